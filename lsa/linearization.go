package lsa

import (
	"errors"
	"fmt"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/internal/approx"
)

// Linearization replaces the supermodular pairs, E_sup, by a plane that equals
// them at the current labelling x:
//
//	E_sup(s) ≈ E_sup(x) + Σ_p slope_p (s_p − x_p)
//
// LSA-TR uses [Taylor] and LSA-AUX uses [UpperBound], but either can run inside
// a trust region, as can the planes between them: [Damped] and [PlaneFunc].
type Linearization interface {
	// Begin is called once a run. It returns the function that gives one slope
	// for each variable before each step. The run only reads that slice.
	Begin(s *State) func() ([]float64, error)
}

// Majorant is a [Linearization] that can tell whether its plane lies above E_sup at
// every labelling. If so, the terms of a [HigherOrder] give their bounds too, and the
// steps of LSA-TR have a slack.
type Majorant interface {
	LiesAbove() bool
}

// Taylor is the first-order expansion at x: slope_p = Σ_{q: w_pq>0} w_pq x_q.
type Taylor struct{}

// Begin implements [Linearization].
func (Taylor) Begin(s *State) func() ([]float64, error) {
	slopes := make([]float64, len(s.x))
	return func() ([]float64, error) {
		copy(slopes, s.at.SupSlope)
		return slopes, nil
	}
}

func (Taylor) beginPairs(*State) approx.Charges { return nil }

// String returns "taylor".
func (Taylor) String() string { return "taylor" }

// UpperBound is the plane that a [Bound] chooses among those that lie above E_sup
// and touch it at x. A nil Bound is [Half].
type UpperBound struct {
	Bound Bound

	_ struct{}
}

// Begin implements [Linearization].
func (u UpperBound) Begin(s *State) func() ([]float64, error) {
	if u.isHalf() {
		return approx.HalfPlane(s.at, s.energy.numSupermodular)
	}
	return boundSlopes(s, u.bound())
}

func (u UpperBound) beginPairs(s *State) approx.Charges { return boundCharges(s, u.bound()) }

func (u UpperBound) bound() Bound {
	if u.Bound == nil {
		return Half{}
	}
	return u.Bound
}

func (u UpperBound) isHalf() bool {
	_, ok := is[Half](u.bound())
	return ok
}

// LiesAbove returns true.
func (UpperBound) LiesAbove() bool { return true }

// String returns the name of the bound.
func (u UpperBound) String() string { return nameOf(u.bound()) }

// checkedSlopes begins a linearisation, and checks the slopes that it gives.
func checkedSlopes(linearization Linearization, s *State) (approx.Plane, error) {
	linearize := linearization.Begin(s)
	if linearize == nil {
		return nil, errors.New("the linearisation has no function")
	}
	return func() ([]float64, error) {
		slopes, err := linearize()
		if err != nil {
			return nil, err
		}
		if len(slopes) != len(s.x) {
			return nil, fmt.Errorf("step %d: the linearisation gave %d slopes for %d variables", s.Step(), len(slopes), len(s.x))
		}
		for p, slope := range slopes {
			if !numeric.IsFinite(slope) {
				return nil, fmt.Errorf("step %d: the linearisation gave variable %d a slope of %v", s.Step(), p, slope)
			}
		}
		return slopes, nil
	}, nil
}
