package codec

import (
	"bytes"
	"strconv"
	"strings"
)

// leastLongWhole is the number of digits in 2⁵³, above which float64 skips whole numbers.
const leastLongWhole = 16

// NoteRounded is for an array of 64-bit integers.
func (in *Input) NoteRounded(name string) {
	in.Notef("%s has whole numbers above 2⁵³, which were rounded to the nearest float64", name)
}

// NoteRoundedText tells of the first whole number that no float64 equals.
func (in *Input) NoteRoundedText() {
	text := in.Text
	isDigit := func(at int) bool { return at >= 0 && at < len(text) && text[at]-'0' <= 9 }
	// A run of that many digits cannot lie between two of the places that are tried.
	for at := leastLongWhole - 1; at < len(text); at += leastLongWhole {
		if !isDigit(at) {
			continue
		}
		from, to := at, at
		for isDigit(from - 1) {
			from--
		}
		for isDigit(to) {
			to++
		}
		if at = to; to-from < leastLongWhole || !isWholeAt(text, from, to) {
			continue
		}
		digits := text[from:to]
		if v, ok := ParseNumber(digits); ok && v < in.Infinity && !holdsExactly(v, digits) && !inComment(text, from) {
			in.Notef("line %d: the whole number %s is above 2⁵³, and was rounded to %.0f; so is any other that float64 cannot hold", LineAt(text, from), digits, v)
			return
		}
	}
}

// isWholeAt reports whether a run of digits is a whole number, and no part of a
// fraction or a name. Zeros may follow a decimal point.
func isWholeAt(text []byte, from, to int) bool {
	const around = " \t\n,;|[]{}:\"+-"
	if from > 0 && strings.IndexByte(around, text[from-1]) < 0 {
		return false
	}
	after := text[to:]
	if len(after) > 0 && after[0] == '.' {
		after = bytes.TrimLeft(after[1:], "0")
	}
	return len(after) == 0 || strings.IndexByte(around+"#", after[0]) >= 0
}

func holdsExactly(v float64, digits []byte) bool {
	return v < 1<<53 || strconv.FormatFloat(v, 'f', 0, 64) == string(bytes.TrimLeft(digits, "0"))
}

// inComment looks back no further than a comment is long, since JSON can be one line.
func inComment(text []byte, at int) bool {
	before := text[max(at-1<<10, 0):at]
	line := before[bytes.LastIndexByte(before, '\n')+1:]
	_, commented := cutComment(line)
	return commented
}
