package codec

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/lsalab/lsalab/internal/numeric"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// IsIndexBelow reports whether v is one of 0..n−1.
func IsIndexBelow(v float64, n int) bool { return v >= 0 && v < float64(n) && v == math.Trunc(v) }

// IsName reports whether a cell is neither blank, a number, nor a mark of a missing one.
func IsName(cell string) bool {
	if _, ok := ParseNumber([]byte(strings.Replace(cell, ",", ".", 1))); ok {
		return false
	}
	return !slices.Contains([]string{"", "-", "nan", "-nan", "na", "n/a", "null", "none"}, strings.ToLower(cell)) && !FailedCell.MatchString(cell)
}

// IsIndex reports whether a cell is a whole number that could be an index.
func IsIndex(cell string) bool {
	v, ok := ParseWhole([]byte(cell))
	return ok && v >= 0
}

// dimod's JSON form is what BinaryQuadraticModel.to_serializable gives.

// IsJSON reports whether text starts as a JSON object does.
func IsJSON(text []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) }

// DecodeText returns data as UTF-8 with "\n" line ends and no byte-order mark.
func DecodeText(data []byte) ([]byte, error) {
	if from := encodingOf(data); from != nil {
		var err error
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return nil, fmt.Errorf("not readable as text: %w", err)
		}
	}
	data = bytes.TrimRight(data, "\x1a") // the end-of-file mark of DOS
	if at := bytes.IndexByte(data, 0); at >= 0 {
		return nil, LineError{LineAt(data, at), errors.New("a zero byte: the file is damaged, or is in no format that is read")}
	}
	if bytes.IndexByte(data, '\r') >= 0 {
		data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	return bytes.TrimLeft(data, "\ufeff"), nil
}

// encodingOf returns nil for UTF-8.
func encodingOf(data []byte) encoding.Encoding {
	long := len(data) >= 2
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")), long && data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")), long && data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case !utf8.Valid(data):
		return charmap.Windows1252
	}
	return nil
}

// LineAt returns the line of a byte, counted from 1.
func LineAt(text []byte, offset int) int {
	return 1 + bytes.Count(text[:min(offset, len(text))], []byte("\n"))
}

// typography undoes what word processors and web pages do to numbers and spaces.
var typography = strings.NewReplacer("\u2212", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u3000", " ", "\u200b", "", "\ufeff", "")

// PlainText replaces typographic minus signs and spaces by those of ASCII.
func PlainText(text []byte) []byte {
	if isASCII(text) {
		return text
	}
	return []byte(typography.Replace(string(text)))
}

func isASCII(text []byte) bool {
	var bits uint64
	for ; len(text) >= 8; text = text[8:] {
		bits |= binary.LittleEndian.Uint64(text)
	}
	for _, b := range text {
		bits |= uint64(b)
	}
	return bits&0x8080808080808080 == 0
}

// ParseNumber takes what C, Python and Fortran print. NaN is no number.
func ParseNumber(field []byte) (float64, bool) {
	if v, ok := ParseDigits(field); ok {
		return float64(v), true
	}
	if len(field) > 1 && field[0] == '-' {
		if v, ok := ParseDigits(field[1:]); ok {
			return float64(-v), true
		}
	}
	v, err := strconv.ParseFloat(string(field), 64)
	if at := bytes.IndexAny(field, "dD"); err != nil && at > 0 {
		v, err = strconv.ParseFloat(string(field[:at])+"e"+string(field[at+1:]), 64)
	}
	return v, err == nil && !math.IsNaN(v) && bytes.IndexByte(field, '_') < 0
}

// ParseDigits takes up to 15 digits and nothing else.
func ParseDigits(field []byte) (int64, bool) {
	var v int64
	for _, b := range field {
		if b-'0' > 9 {
			return 0, false
		}
		v = 10*v + int64(b-'0')
	}
	return v, len(field) > 0 && len(field) <= 15
}

// ParseWhole also takes 3.0 and 3e+00, as NumPy and MATLAB save indices.
func ParseWhole(field []byte) (float64, bool) {
	v, ok := ParseNumber(field)
	return v, ok && v == math.Trunc(v) && numeric.IsFinite(v)
}

// NotANumber says why parseNumber refused a field.
func NotANumber(what string, field []byte) error {
	hint := ""
	if _, ok := ParseNumber(bytes.Replace(field, []byte(","), []byte("."), 1)); ok {
		hint = "; write a decimal point for the comma, and no thousands separator"
	} else if _, err := strconv.ParseFloat(string(field), 64); errors.Is(err, strconv.ErrRange) {
		hint = " that float64 can hold"
	}
	return fmt.Errorf("%s is %s, not a number%s", what, Quote(field), hint)
}

// Quote shortens a field for a message.
func Quote[T string | []byte](field T) string {
	const most = 40
	if len(field) > most {
		return strconv.Quote(string(field[:most])) + "…"
	}
	return strconv.Quote(string(field))
}

// AppendNumber writes the shortest digits that read back as v, and a whole number
// without an exponent, for programs that expect integers.
func AppendNumber(text []byte, v float64) []byte {
	if v == math.Trunc(v) && math.Abs(v) < 1<<53 {
		return strconv.AppendInt(text, int64(v), 10)
	}
	return strconv.AppendFloat(text, v, 'g', -1, 64)
}

// FailedCell matches what a spreadsheet leaves in a cell that it could not compute.
var FailedCell = regexp.MustCompile(`^#(N/A|NV|[A-Z/0]+[!?])"?\s*([,;\t|]|$)`)
