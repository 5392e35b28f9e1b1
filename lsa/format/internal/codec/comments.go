package codec

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// Comment is what follows a comment's mark.
type Comment struct {
	line int
	Text string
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

// CommentsOf returns the first comments, and any later ones that look like constants.
func CommentsOf(text []byte) (comments []Comment) {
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
				comments = append(comments, Comment{line: number, Text: strings.TrimSpace(string(PlainText(words)))})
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
	OwnConstant   = regexp.MustCompile(`(?:^|\s)lsalab\s+constant\s+(\S+)`)
	QOBLIBOffset  = regexp.MustCompile(`(?i)^ObjectiveOffset[\s:=]+(\S+)$`)
	BQPJSONOffset = regexp.MustCompile(`(?i)^offset\s+:\s*([-+.\d]\S*)$`)
	BQPJSONScale  = regexp.MustCompile(`(?i)^scale\s+:\s*(\+?[.\d]\S*)$`)
)

// MayApply reports whether the comment has a form that changes the objective.
func (c Comment) MayApply() bool {
	return slices.ContainsFunc([]*regexp.Regexp{OwnConstant, QOBLIBOffset, BQPJSONOffset, BQPJSONScale},
		func(pattern *regexp.Regexp) bool { return pattern.MatchString(c.Text) })
}

// CommentValue returns the number in the first comment that matches, or else neutral.
func (in *Input) CommentValue(pattern *regexp.Regexp, neutral float64, use string) (float64, error) {
	for k, c := range in.Comments {
		match := pattern.FindStringSubmatch(c.Text)
		if match == nil {
			continue
		}
		s := Scanner{Line: c.line}
		v := s.Finite([]byte(match[1]), "the number in the comment")
		if in.Comments[k].used = true; v != neutral {
			in.Notef("line %d: "+use, c.line, v)
			// The first release took only our own constant, in the formats in which we write it.
			in.Corrected = in.Corrected || pattern != OwnConstant || !slices.Contains([]Format{QUBO, MatrixMarket, Dimod, COOBinary, COOSpin}, in.Format)
		}
		return v, s.Err
	}
	return neutral, nil
}

var (
	constantLike = regexp.MustCompile(`(?i)(?:(offset|constant|\bconst\b|shift)|scale|scaling|multiplier|\bfactor\s*[:=])[^\d\n]{0,24}?([-+]?\.?\d[\d.]*(?:e[-+]?\d+)?)`)
	spinLike     = regexp.MustCompile(`(?i)^var(iable)?[ _]?(type|domain)\W+spin`)
	maximizeLike = regexp.MustCompile(`(?i)^(maximi[sz]e\b|(objective[ _]?)?sense\W+max)`)
)

// NoteComments tells of comments that may change the objective, and were not applied.
func (in *Input) NoteComments(p *Problem) {
	const mostNotes = 3
	noted := 0
	for _, c := range in.Comments {
		if c.used || noted == mostNotes {
			continue
		}
		if looksLikeConstant(c.Text) {
			noted++
			in.Notef("line %d: the comment %s may give a constant or a scale, but has no published meaning here and was not applied", c.line, Quote(c.Text))
		} else if !p.Maximize && maximizeLike.MatchString(c.Text) {
			noted++
			in.Notef("line %d: the comment %s speaks of a maximum, but the file's values are minimised", c.line, Quote(c.Text))
		} else if !p.Spin && in.Options.Meaning == "" && spinLike.MatchString(c.Text) {
			noted++
			in.Notef("line %d: the comment %s speaks of spins, but the variables are 0 and 1; for ±1 pass --meaning spins", c.line, Quote(c.Text))
		}
	}
}

// looksLikeConstant passes over an offset of 0 and a scale of 1.
func looksLikeConstant(text string) bool {
	for _, match := range constantLike.FindAllStringSubmatch(text, -1) {
		if v, ok := ParseNumber([]byte(match[2])); !ok || v != 0 && match[1] != "" || v != 1 && match[1] == "" {
			return true
		}
	}
	return false
}
