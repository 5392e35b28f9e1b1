package exact

import (
	"math"

	"github.com/lsalab/lsalab/lsa"
)

// penalties stand in for an energy's hard constraints. Those that [lsa.Minimize] gives a method are
// safe for any labelling, and so large that no relaxation converges. Any smaller ones still give a
// lower bound. These start at about the size of the terms nearby, and grow where they prove too small.
type penalties struct {
	original    *lsa.Energy
	constraints []lsa.Forbidden
	costs       []float64 // powers of two, which keep whole costs whole
}

func newPenalties(original *lsa.Energy) *penalties {
	// The most that a variable's own flip can cost.
	reach := func(p int) float64 {
		field, pairs := original.Unary(p), 0.0
		for _, w := range original.Neighbors(p) {
			field, pairs = field+w/2, pairs+math.Abs(w)/2
		}
		return math.Abs(field) + pairs
	}
	s := &penalties{original: original, constraints: original.Forbidden()}
	for _, f := range s.constraints {
		_, exponent := math.Frexp(max(min(reach(f.P), reach(f.Q)), original.Scale()))
		s.costs = append(s.costs, math.Ldexp(1, exponent))
	}
	return s
}

// energy returns one without hard constraints, which equals the original wherever that is finite.
func (s *penalties) energy() (*lsa.Energy, error) {
	e := s.original
	if len(s.constraints) == 0 {
		return e, nil
	}
	b := lsa.NewBuilder(e.NumVariables())
	b.SetGrid(e.Grid())
	b.AddConstant(e.Constant())
	for p := range e.NumVariables() {
		b.AddUnary(p, 0, e.Unary(p))
	}
	for pair := range e.Pairs() {
		b.AddProduct(pair.P, pair.Q, pair.W)
	}
	for k, f := range s.constraints {
		var table [4]float64
		if table[2*f.LabelP+f.LabelQ] = s.costs[k]; f.P == f.Q {
			b.AddUnary(f.P, table[0], table[3])
		} else {
			b.AddTable(f.P, f.Q, table[0], table[1], table[2], table[3])
		}
	}
	return b.Build()
}

// raise makes the constraints that x breaks dearer, and reports whether there are any.
func (s *penalties) raise(x lsa.Labels) (broken bool) {
	const growth = 4
	for k, f := range s.constraints {
		if x[f.P] == f.LabelP && x[f.Q] == f.LabelQ {
			s.costs[k], broken = growth*s.costs[k], true
		}
	}
	return broken
}
