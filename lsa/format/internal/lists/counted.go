package lists

import (
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
)

// Four formats have a line "n m" and then m lines "i j w" that count from 1. They
// differ in what the entries mean.

// readCounted reads from the current line, the header, up to the next line of two
// words if another instance may follow. It reports whether it stopped at one.
func readCounted(l *triplets.List, s *codec.Scanner, in *codec.Input, more bool) bool {
	if len(s.Words) == 3 {
		if _, numeric := codec.ParseNumber(s.Words[2]); !numeric {
			in.Notef("line %d: the stray %s after the header was skipped", s.Line, codec.Quote(s.Words[2]))
			s.Words = s.Words[:2]
		}
	}
	if !s.LineHas(2, "n m") {
		return false
	}
	l.N = s.Variables(s.Words[0], in.Limits)
	declared := s.Terms(s.Words[1], "entries", in.Limits)
	l.Reserve(s, declared)
	for s.NextLine() {
		if more && len(s.Words) == 2 {
			s.CheckCount(declared, len(l.Entries), "entries")
			return s.Err == nil
		}
		l.ReadEntry(s, 1)
	}
	s.CheckCount(declared, len(l.Entries), "entries")
	return false
}

// readOnlyInstance reads a file that has one header, at the current line.
func readOnlyInstance(l *triplets.List, s *codec.Scanner, in *codec.Input) (*codec.Problem, error) {
	if readCounted(l, s, in, false); s.Err != nil {
		return nil, s.Err
	}
	return l.Problem(in)
}

// writeCounted writes a model in the conventions of l, after the preface.
func writeCounted(out *codec.Output, p *codec.Problem, conventions triplets.List, preface string) error {
	l, err := triplets.Of(p.Model, conventions)
	if err != nil {
		return err
	}
	if err := out.DropConstant(l.Constant); err != nil {
		return err
	}
	out.Printf("%s%d %d\n", preface, l.N, len(l.Entries))
	triplets.Print(out, l.Entries, 1, ' ')
	return nil
}
