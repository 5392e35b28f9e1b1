package format

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/internal/numeric"
)

// comment is what follows a comment's mark.
type comment struct {
	line int
	text string
	used bool // a reader took a value from it
}

// cutComment returns a line's comment. The marks are the scanner's, but not within a
// word, since a CSV file may have names like x#1.
func cutComment(line []byte) (text []byte, found bool) {
	rest := bytes.TrimLeft(line, " \t\"")
	if len(rest) > 1 && rest[0]|0x20 == 'c' && isSpace(rest[1]) {
		return rest[1:], true
	}
	for at, b := range rest {
		if b <= '/' && (b == '#' || b == '%' || b == '/' && bytes.HasPrefix(rest[at:], []byte("//"))) && (at == 0 || isSpace(rest[at-1])) {
			return bytes.TrimLeft(rest[at:], "#%/"), true
		}
	}
	return nil, false
}

// commentsOf returns the first comments, and any later ones that look like constants.
func commentsOf(text []byte) (comments []comment) {
	const mostComments, mostLength = 1 << 12, 1 << 10
	const block = 1 << 12
	for number := 0; len(text) > 0; {
		// Most of a large file has no mark, and is passed in blocks of whole lines.
		rest, _, _ := bytes.Cut(text[min(block, len(text)):], []byte("\n"))
		lines := text[:min(block+len(rest)+1, len(text))]
		text = text[len(lines):]
		if !slices.ContainsFunc([]byte("#%/cC"), func(mark byte) bool { return bytes.IndexByte(lines, mark) >= 0 }) {
			number += bytes.Count(lines, []byte("\n"))
			continue
		}
		for line := range bytes.Lines(lines) {
			number++
			words, _ := cutComment(line)
			if words = words[:min(len(words), mostLength)]; len(words) > 1 && (len(comments) < mostComments || constantLike.Match(words)) {
				comments = append(comments, comment{line: number, text: strings.TrimSpace(string(plainText(words)))})
			}
		}
	}
	return comments
}

// constantComment follows a comment's mark, in formats that have comments but no
// place for a constant.
const constantComment = " lsalab constant "

// The comments whose meaning is published.
var (
	ownConstant   = regexp.MustCompile(`(?:^|\s)lsalab\s+constant\s+(\S+)`)
	qoblibOffset  = regexp.MustCompile(`(?i)^ObjectiveOffset[\s:=]+(\S+)$`)
	bqpjsonOffset = regexp.MustCompile(`(?i)^offset\s+:\s*([-+.\d]\S*)$`)
	bqpjsonScale  = regexp.MustCompile(`(?i)^scale\s+:\s*(\+?[.\d]\S*)$`)
)

func (c comment) mayApply() bool {
	return slices.ContainsFunc([]*regexp.Regexp{ownConstant, qoblibOffset, bqpjsonOffset, bqpjsonScale},
		func(pattern *regexp.Regexp) bool { return pattern.MatchString(c.text) })
}

// commentValue returns the number in the first comment that matches, or else neutral.
func (in *input) commentValue(pattern *regexp.Regexp, neutral float64, use string) (float64, error) {
	for k, c := range in.comments {
		match := pattern.FindStringSubmatch(c.text)
		if match == nil {
			continue
		}
		s := scanner{line: c.line}
		v := s.finite([]byte(match[1]), "the number in the comment")
		if in.comments[k].used = true; v != neutral {
			in.notef("line %d: "+use, c.line, v)
			// The first release took only our own constant, in the formats in which we write it.
			in.corrected = in.corrected || pattern != ownConstant || !slices.Contains([]Format{QUBO, MatrixMarket, Dimod, COOBinary, COOSpin}, in.format)
		}
		return v, s.err
	}
	return neutral, nil
}

// applyComments takes the constants and the scale that other programs keep in comments.
func (l *entryList) applyComments(in *input) error {
	if l.oneOfSeveral {
		return nil
	}
	own, err := in.commentValue(ownConstant, 0, "the constant %v was taken from a comment, which other programs skip")
	if err != nil {
		return err
	}
	offset, err := in.commentValue(qoblibOffset, 0, "the ObjectiveOffset %v of a comment was added to the objective")
	if l.constant += own + offset; err != nil || in.format != QUBO {
		return err
	}
	if offset, err = in.commentValue(bqpjsonOffset, 0, "the offset %v of a comment was added to the objective, as bqpjson defines"); err != nil {
		return err
	}
	scale, err := in.commentValue(bqpjsonScale, 1, "the objective, with its offset, was multiplied by the scale %v of a comment, as bqpjson defines")
	l.constant = scale * (l.constant + offset)
	for k := range l.entries {
		if l.entries[k].w *= scale; !numeric.IsFinite(l.entries[k].w) {
			return lineError{l.entries[k].line, fmt.Errorf("the value times the scale %v overflows float64", scale)}
		}
	}
	return err
}

var (
	constantLike = regexp.MustCompile(`(?i)(?:(offset|constant|\bconst\b|shift)|scale|scaling|multiplier|\bfactor\s*[:=])[^\d\n]{0,24}?([-+]?\.?\d[\d.]*(?:e[-+]?\d+)?)`)
	spinLike     = regexp.MustCompile(`(?i)^var(iable)?[ _]?(type|domain)\W+spin`)
	maximizeLike = regexp.MustCompile(`(?i)^(maximi[sz]e\b|(objective[ _]?)?sense\W+max)`)
)

// noteComments tells of comments that may change the objective, and were not applied.
func (in *input) noteComments(p *Problem) {
	const mostNotes = 3
	noted := 0
	for _, c := range in.comments {
		if c.used || noted == mostNotes {
			continue
		}
		if looksLikeConstant(c.text) {
			noted++
			in.notef("line %d: the comment %s may give a constant or a scale, but has no published meaning here and was not applied", c.line, quote(c.text))
		} else if !p.Maximize && maximizeLike.MatchString(c.text) {
			noted++
			in.notef("line %d: the comment %s speaks of a maximum, but the file's values are minimised", c.line, quote(c.text))
		} else if !p.Spin && in.options.Meaning == "" && spinLike.MatchString(c.text) {
			noted++
			in.notef("line %d: the comment %s speaks of spins, but the variables are 0 and 1; for ±1 pass --meaning spins", c.line, quote(c.text))
		}
	}
}

// looksLikeConstant passes over an offset of 0 and a scale of 1.
func looksLikeConstant(text string) bool {
	for _, match := range constantLike.FindAllStringSubmatch(text, -1) {
		if v, ok := parseNumber([]byte(match[2])); !ok || v != 0 && match[1] != "" || v != 1 && match[1] == "" {
			return true
		}
	}
	return false
}
