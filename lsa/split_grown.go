package lsa

import (
	"errors"

	"github.com/lsalab/lsalab/lsa/internal/approx"
)

// Grown is a random split that adapts to x. At each step it grows a set of variables
// within which the cut can keep every pair, along the pairs that x satisfies, and
// starts where a flip costs least. With the bound [GrowthOrder], the model is exact on that set.
type Grown struct{}

// Begin implements [Split].
func (Grown) Begin(s *State) SplitFunc {
	grow := approx.Growth(s.run, s.at, s.rng)
	return func(s *State) Splitting {
		rank, turned, ended := grow()
		if ended != nil {
			return Splitting{} // The step will not be taken.
		}
		s.growth = rank
		return Splitting{Switch: func(p int) int32 { return s.x[p] ^ int32(turned[p]) }}
	}
}

// String returns "grown".
func (Grown) String() string { return "grown" }

// GrowthOrder is the bound for the split [Grown]: of a pair that the cut leaves out, the
// variable that joined later, or not at all, pays the whole weight.
type GrowthOrder struct{}

// Begin implements [Bound].
func (GrowthOrder) Begin(s *State) (share BoundFunc, prepare func()) {
	share = func(t Tie) float64 { return t.shareIfPPays(s.growth[t.P] > s.growth[t.Q]) }
	return share, func() {
		if s.growth == nil && len(s.x) > 0 {
			s.failure = errors.New("the bound growth needs the split grown")
		}
	}
}

// String returns "growth".
func (GrowthOrder) String() string { return "growth" }
