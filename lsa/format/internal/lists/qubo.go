package lists

import (
	"fmt"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
)

// qbsolv's format counts from 0, declares its nodes (the diagonal) and its couplers
// apart, and makes a repeated entry an error.

// ReadQUBO reads qbsolv's .qubo.
func ReadQUBO(in *codec.Input) (*codec.Problem, error) {
	s, l := codec.NewDIMACSScanner(in.Text), triplets.List{Maximize: in.Options.Maximize}
	if len(s.Words) != 6 || !s.StartsWith("p", "qubo") {
		s.LineHas(-1, "p qubo TOPOLOGY MAXNODES NODES COUPLERS")
		return nil, s.Err
	}
	l.N = s.Variables(s.Words[3], in.Limits)
	nodes, couplers := s.Terms(s.Words[4], "nodes", in.Limits), s.Terms(s.Words[5], "couplers", in.Limits)
	l.Reserve(s, nodes+couplers)
	for s.NextLine() {
		l.ReadEntry(s, 0)
	}
	if a, b, found := l.FirstRepeat(func(_, _ triplets.Entry) bool { return true }); found && s.Err == nil {
		return nil, codec.LineError{Line: b.Line, Err: fmt.Errorf("the entry %d %d repeats line %d, which this format forbids", b.I, b.J, a.Line)}
	}
	diagonal := diagonalEntries(&l)
	s.CheckCount(nodes, diagonal, "nodes")
	if s.CheckCount(couplers, len(l.Entries)-diagonal, "couplers"); s.Err != nil {
		return nil, s.Err
	}
	if vartype := COOVartype(in.Text); vartype == "SPIN" {
		l.Spin, l.Kind = true, triplets.StatedEntries
		in.Notef("the variables are ±1, as the vartype comment says; qbsolv would skip it, and take 0 and 1")
	} else if vartype != "" && vartype != "BINARY" {
		return nil, badVartype(vartype)
	}
	return l.Problem(in)
}

func diagonalEntries(l *triplets.List) (count int) {
	for _, e := range l.Entries {
		if e.I == e.J {
			count++
		}
	}
	return count
}

// WriteQUBO writes qbsolv's .qubo.
func WriteQUBO(out *codec.Output, p *codec.Problem) error {
	l, err := triplets.Of(p.Model, triplets.List{})
	if err != nil {
		return err
	}
	nodes, couplers := l.SplitDiagonal() // a coupler may only join nodes that are listed
	out.CommentConstant("c", l.Constant)
	out.Printf("p qubo 0 %d %d %d\n", l.N, len(nodes), len(couplers))
	triplets.Print(out, nodes, 0, ' ')
	triplets.Print(out, couplers, 0, ' ')
	return nil
}
