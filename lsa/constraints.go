package lsa

import (
	"cmp"
	"slices"

	"github.com/lsalab/lsalab/lsa/internal/poll"
	"github.com/lsalab/lsalab/lsa/internal/twosat"
)

// Forbidden is a hard constraint: s_P = LabelP and s_Q = LabelQ may not both
// hold. P ≤ Q, and P = Q forbids one label of one variable.
type Forbidden struct {
	P, Q           int
	LabelP, LabelQ int32
}

func (f Forbidden) takenBy(x Labels) bool { return x[f.P] == f.LabelP && x[f.Q] == f.LabelQ }

func sortedForbidden(list []Forbidden) []Forbidden {
	return slices.Compact(slices.SortedFunc(slices.Values(list), func(a, b Forbidden) int {
		return cmp.Or(a.P-b.P, a.Q-b.Q, int(a.LabelP-b.LabelP), int(a.LabelQ-b.LabelQ))
	}))
}

const undecided = twosat.Undecided

// constraints are those of an energy, solved.
type constraints struct {
	*twosat.Solver
	limits poll.Poller
}

// newConstraints returns nil if no labelling meets the constraints of e, or with the error of interrupted.
func newConstraints(e *Energy, interrupted func() error) (*constraints, error) {
	literals := make([][2]int32, len(e.forbidden))
	for i, f := range e.forbidden {
		literals[i] = [2]int32{2*int32(f.P) + f.LabelP, 2*int32(f.Q) + f.LabelQ}
	}
	solver, err := twosat.New(len(e.unary), literals, interrupted)
	if solver == nil {
		return nil, err
	}
	return &constraints{solver, poll.Poller{Check: interrupted}}, nil
}

// onPairs reports whether any constraint does more than fix a variable.
func (s *constraints) onPairs() bool { return s.NumPairs() > 0 }
