package codec

import (
	"bytes"
	"fmt"
	"math"
	"slices"
)

// FirstLine returns a scanner at the first line that has words.
func (in *Input) FirstLine() *Scanner {
	s := NewScanner(in.Text)
	s.NextLine()
	return s
}

// Scanner splits text into lines and words, past blank lines and comments.
//
// It keeps the first fault, with its line, and from then on gives zeros and no
// more text, so that a parser need look at err only before it allocates or indexes.
type Scanner struct {
	Text []byte // what is left
	Line int    // of the last word
	next int    // the line at which text starts
	Err  error

	Words [][]byte // of the current line

	cComments bool // any line that starts with c is a comment, as in DIMACS
}

// NewScanner returns a scanner before the first word.
func NewScanner(text []byte) *Scanner { return &Scanner{Text: PlainText(text), Line: 1, next: 1} }

// NewDIMACSScanner returns a scanner at the first line that is no comment.
func NewDIMACSScanner(text []byte) *Scanner {
	s := NewScanner(text)
	s.cComments = true
	s.NextLine()
	return s
}

// Check keeps err, with its line, if it is the first fault.
func (s *Scanner) Check(err error) {
	if err != nil && s.Err == nil {
		s.Err, s.Text = LineError{s.Line, err}, nil
	}
}

// Failf is Check for a message.
func (s *Scanner) Failf(format string, args ...any) { s.Check(fmt.Errorf(format, args...)) }

func isSpace(b byte) bool { return b == ' ' || b-'\t' <= '\r'-'\t' }

// wordOnLine returns nil at the end of the line. A comment starts with #, % or //,
// or is a line whose first word is c.
func (s *Scanner) wordOnLine(first bool) []byte {
	text, from := s.Text, 0
	for from < len(text) && text[from] != '\n' && isSpace(text[from]) {
		from++
	}
	to := from
	for to < len(text) && !isSpace(text[to]) && text[to] != '#' {
		to++
	}
	word := text[from:to]
	if len(word) > 0 && word[0] != '%' && !bytes.HasPrefix(word, []byte("//")) && (!first || word[0]|0x20 != 'c' || len(word) > 1 && !s.cComments) {
		s.Text, s.Line = text[to:], s.next
		return word
	}
	_, s.Text, _ = bytes.Cut(text[to:], []byte("\n"))
	s.next++
	return nil
}

// Word returns the next word on any line, or nil at the end of the text.
func (s *Scanner) Word() []byte {
	for first := s.next > s.Line || s.Words == nil; len(s.Text) > 0; first = true {
		if word := s.wordOnLine(first); word != nil {
			s.Words = append(s.Words[:0], word)
			return word
		}
	}
	return nil
}

// NextLine fills words from the next line that has any, and reports whether there is one.
func (s *Scanner) NextLine() bool {
	if s.Word() == nil {
		return false
	}
	// No line-based format has more words; the rest of an overlong line is dropped.
	const most = 8
	for word := s.wordOnLine(false); word != nil; word = s.wordOnLine(false) {
		if len(s.Words) < most {
			s.Words = append(s.Words, word)
		}
	}
	return true
}

// LineHas reports whether the current line has n words, and fails if not.
func (s *Scanner) LineHas(n int, want string) bool {
	if len(s.Words) != n {
		s.Failf("expected %q, but the line is %s", want, Quote(bytes.Join(s.Words, []byte(" "))))
	}
	return s.Err == nil
}

// StartsWith reports whether the current line starts with these words, in any case.
func (s *Scanner) StartsWith(words ...string) bool {
	return len(s.Words) >= len(words) && slices.EqualFunc(s.Words[:len(words)], words, func(got []byte, want string) bool {
		return bytes.EqualFold(got, []byte(want))
	})
}

// NeedWord is word, and fails at the end of the text.
func (s *Scanner) NeedWord(what string) []byte {
	word := s.Word()
	if word == nil {
		s.Failf("the file is truncated: it ends before %s", what)
	}
	return word
}

// Number takes ±Inf too.
func (s *Scanner) Number(word []byte, what string) float64 {
	v, ok := ParseNumber(word)
	if !ok {
		s.Check(NotANumber(what, word))
		return 0
	}
	return v
}

// Finite is Number without ±Inf.
func (s *Scanner) Finite(word []byte, what string) float64 {
	v := s.Number(word, what)
	if math.IsInf(v, 0) {
		s.Failf("%s is %s, but must be finite in this format", what, Quote(word))
		return 0
	}
	return v
}

// Count returns a whole number that is not negative. It is a float64 until it has
// been checked against its limit.
func (s *Scanner) Count(word []byte, what string) float64 {
	v, ok := ParseWhole(word)
	if !ok || v < 0 {
		s.Failf("%s is %s, not a count", what, Quote(word))
		return 0
	}
	return v
}

// Within returns n if limitErr is nil, and otherwise fails and returns 0.
func (s *Scanner) Within(n float64, limitErr error) int {
	if s.Check(limitErr); s.Err != nil {
		return 0
	}
	return int(n)
}

// Variables returns a number of variables that is within the limits.
func (s *Scanner) Variables(word []byte, limits Limits) int {
	n := s.Count(word, "the number of variables")
	return s.Within(n, CheckVariables(n, limits))
}

// Terms returns a number of terms that is within the limits.
func (s *Scanner) Terms(word []byte, what string, limits Limits) int {
	n := s.Count(word, "the number of "+what)
	return s.Within(n, CheckTerms(n, what, limits))
}

// Index takes one of n numbers that start at base, and counts it from 0.
func (s *Scanner) Index(word []byte, what string, base, n int) int {
	v, ok := ParseWhole(word)
	switch {
	case !ok:
		s.Failf("%s is %s, not a whole number", what, Quote(word))
	case v == 0 && base == 1:
		s.Failf("%s is 0, but this format counts from 1", what)
	case v < float64(base) || v >= float64(base+n):
		s.Failf("%s is %s, out of range %d..%d", what, word[:min(len(word), 40)], base, base+n-1)
	default:
		return int(v) - base
	}
	return 0
}

// Room returns n, or less if the text that is left cannot hold n items of that
// many bytes. It is the capacity to allocate for a count that a header claims.
func (s *Scanner) Room(n, itemBytes int) int { return min(n, len(s.Text)/itemBytes+1) }

// CheckCount fails if the header's count differs from what was found.
func (s *Scanner) CheckCount(declared, found int, what string) {
	if found < declared {
		s.Failf("the header declares %d %s, but the file has only %d: it is truncated, or the count is wrong", declared, what, found)
	} else if found > declared {
		s.Failf("the header declares %d %s, but the file has %d", declared, what, found)
	}
}
