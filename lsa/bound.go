package lsa

import (
	"errors"
	"fmt"

	"github.com/lsalab/lsalab/lsa/internal/approx"
)

// Bound chooses among the tight linear upper bounds of the supermodular pairs,
//
//	w s_p s_q ≤ w (t s_p + (1 − t) s_q)    for any t in [0, 1].
//
// Where x_p ≠ x_q, touching at x forces t. Where they tie, t is free, and the
// Bound gives it. A rule without state of its own is just a [BoundFunc].
type Bound interface {
	// Begin is called once a run, so state that it makes belongs to that run alone.
	// Before each step the run calls prepare, unless it is nil, and then share for
	// every tied supermodular pair.
	Begin(s *State) (share BoundFunc, prepare func())
}

// Tie is a supermodular pair W·s_P·s_Q, with P < Q, whose variables both have Label.
// Under a [Split] that switches them, W and Label are those of the switched pair.
// Beside a [Surrogate], W is what that has left of the pair.
type Tie struct {
	_ struct{}

	P, Q  int
	W     float64
	Label int32
	*State
}

// shareIfPPays returns the t at which one variable pays the whole weight for flipping, and the other nothing.
func (t Tie) shareIfPPays(pays bool) float64 {
	if pays == (t.Label == 0) {
		return 1
	}
	return 0
}

// ties yields the tied pairs of the paper's split.
func (s *State) ties(yield func(Tie) bool) {
	for p, label := range s.x {
		neighbors, weights := s.at.Row(p, approx.Supermodular)
		if s.rest != nil {
			neighbors, weights = s.rest.Supermodular(p)
		}
		for i := len(neighbors) - 1; i >= 0 && int(neighbors[i]) > p; i-- {
			if q := int(neighbors[i]); s.x[q] == label && weights[i] != 0 && !yield(Tie{P: p, Q: q, W: weights[i], Label: label, State: s}) {
				return
			}
		}
	}
}

// BoundFunc returns t, the share of a tied pair's weight that P takes; Q takes the
// rest. A value outside [0, 1], or NaN, ends the run with an error.
type BoundFunc func(t Tie) float64

// Begin implements [Bound].
func (f BoundFunc) Begin(*State) (share BoundFunc, prepare func()) { return f, nil }

// Half is the bound of LSA-AUX: t = ½.
type Half struct{}

// Begin implements [Bound].
func (Half) Begin(*State) (share BoundFunc, prepare func()) {
	return func(Tie) float64 { return 0.5 }, nil
}

// Deterministic returns true.
func (Half) Deterministic() bool { return true }

// String returns "half".
func (Half) String() string { return "half" }

// Permutation is the bound of LSA-AUX-P: the variable that comes later in a random
// order takes the whole weight.
type Permutation struct {
	// Fixed draws the order once. The default draws it again at every step.
	Fixed bool

	_ struct{}
}

// Begin implements [Bound].
func (b Permutation) Begin(s *State) (share BoundFunc, prepare func()) {
	rank := make([]uint64, len(s.x))
	draw := func() {
		for p := range rank {
			rank[p] = s.rng.Uint64()
		}
	}
	share = func(t Tie) float64 {
		var later uint8
		if rank[t.P] > rank[t.Q] {
			later = 1
		}
		return float64(later)
	}
	if b.Fixed {
		draw()
		return share, nil
	}
	return share, draw
}

// Deterministic returns Fixed.
func (b Permutation) Deterministic() bool { return b.Fixed }

// Suffix returns "p".
func (Permutation) Suffix() string { return "p" }

// String returns "permutation" or "fixed-permutation".
func (b Permutation) String() string {
	if b.Fixed {
		return "fixed-permutation"
	}
	return "permutation"
}

// beginBound returns the function that gives the shares of each step.
func beginBound(s *State, bound Bound) func() (BoundFunc, error) {
	share, prepare := bound.Begin(s)
	return func() (BoundFunc, error) {
		if share == nil {
			return nil, errors.New("the bound has no function")
		}
		if prepare != nil {
			prepare()
		}
		return share, s.failure
	}
}

func (t Tie) wrongShare(share float64) error {
	return fmt.Errorf("step %d: the bound gave the pair (%d, %d) a share of %v, outside [0, 1]", t.Step(), t.P, t.Q, share)
}

// boundSlopes sums the planes of all supermodular pairs.
func boundSlopes(s *State, bound Bound) func() ([]float64, error) {
	next, slopes := beginBound(s, bound), make([]float64, len(s.x))
	return func() ([]float64, error) {
		share, err := next()
		if err != nil {
			return nil, err
		}
		// A pair with labels (0, 1) puts its whole weight on the variable at 0.
		for p, label := range s.x {
			slopes[p] = float64(1-label) * s.at.SupSlope[p]
		}
		for tie := range s.ties {
			t := share(tie)
			if !(t >= 0 && t <= 1) {
				return nil, tie.wrongShare(t)
			}
			slopes[tie.P] += tie.W * t
			slopes[tie.Q] += tie.W * (1 - t)
		}
		return slopes, nil
	}
}

// boundCharges is the same plane, pair by pair.
func boundCharges(s *State, bound Bound) approx.Charges {
	next := beginBound(s, bound)
	return func() (approx.Charge, error) {
		share, err := next()
		return func(p, q int, w float64, label int32) (toP, toQ float64, err error) {
			tie := Tie{P: p, Q: q, W: w, Label: label, State: s}
			t := share(tie)
			if !(t >= 0 && t <= 1) {
				return 0, 0, tie.wrongShare(t)
			}
			if tie.Label == 1 {
				return 1 - t, t, nil
			}
			return t, 1 - t, nil
		}, err
	}
}
