package lsa

import (
	"errors"
	"fmt"

	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/internal/approx"
)

// PlaneFunc is a [Linearization] given pair by pair, which works under every [Split].
//
// Taylor's plane misses the weight W of a [Tie] when both its variables flip. The
// function returns the fractions of W that each is charged for flipping, on top of that
// plane: (0, 0) is Taylor's plane, and any two of zero or more that add up to 1 are a bound.
type PlaneFunc func(t Tie) (toP, toQ float64)

// Begin implements [Linearization].
func (f PlaneFunc) Begin(s *State) func() ([]float64, error) {
	return chargedSlopes(s, f.beginPairs(s))
}

func (f PlaneFunc) beginPairs(s *State) approx.Charges {
	charge := func(p, q int, w float64, label int32) (toP, toQ float64, err error) {
		if toP, toQ = f(Tie{P: p, Q: q, W: w, Label: label, State: s}); !numeric.IsFinite(toP) || !numeric.IsFinite(toQ) {
			err = fmt.Errorf("step %d: the plane charged the pair (%d, %d) %v and %v, which must be finite", s.Step(), p, q, toP, toQ)
		}
		return toP, toQ, err
	}
	return func() (approx.Charge, error) {
		if f == nil {
			return nil, errors.New("the plane has no function")
		}
		return charge, nil
	}
}

// Damped is the plane at θ on the way from Taylor's (θ = 0) to a bound (θ = 1). It
// holds a step back without a distance.
type Damped struct {
	// Theta is θ, in [0, 1].
	Theta float64
	// Random draws θ anew at each step, uniformly between Theta and 1.
	Random bool
	// Bound is the plane at θ = 1. The default is [Half].
	Bound Bound

	_ struct{}
}

// Begin implements [Linearization].
func (d Damped) Begin(s *State) func() ([]float64, error) { return chargedSlopes(s, d.beginPairs(s)) }

func (d Damped) beginPairs(s *State) approx.Charges {
	bound := UpperBound{Bound: d.Bound}.beginPairs(s)
	return func() (approx.Charge, error) {
		theta := d.Theta
		if !(theta >= 0 && theta <= 1) {
			return nil, fmt.Errorf("θ (Theta) is %v, outside [0, 1]", theta)
		}
		if d.Random {
			theta += (1 - theta) * s.rng.Float64()
		}
		charge, err := bound()
		return func(p, q int, w float64, label int32) (float64, float64, error) {
			toP, toQ, err := charge(p, q, w, label)
			return theta * toP, theta * toQ, err
		}, err
	}
}

// String returns "damped", θ or its range, and the bound.
func (d Damped) String() string {
	theta := formatFloat(d.Theta)
	if d.Random {
		theta += "..1"
	}
	return fmt.Sprintf("damped(%s, %v)", theta, UpperBound{Bound: d.Bound})
}

// pairPlane is a linearisation that is given pair by pair.
type pairPlane interface {
	// beginPairs returns nil for Taylor's plane.
	beginPairs(s *State) approx.Charges
}

// pairwisePlane returns a linearisation that is one of ours.
func pairwisePlane(l Linearization) (pairPlane, bool) {
	switch l.(type) {
	case Taylor, UpperBound, Damped, PlaneFunc, *Taylor, *UpperBound, *Damped, *PlaneFunc:
		plane, ok := l.(pairPlane)
		return plane, ok && !nilcheck.IsNil(l)
	}
	return nil, false
}

// chargedSlopes sums a plane under the paper's split.
func chargedSlopes(s *State, next approx.Charges) func() ([]float64, error) {
	slopes := make([]float64, len(s.x))
	return func() ([]float64, error) {
		charge, err := next()
		if err != nil {
			return nil, err
		}
		copy(slopes, s.at.SupSlope)
		for t := range s.ties {
			toP, toQ, err := charge(t.P, t.Q, t.W, t.Label)
			if err != nil {
				return nil, err
			}
			slopes[t.P] += flipSign(t.Label) * t.W * toP
			slopes[t.Q] += flipSign(t.Label) * t.W * toQ
		}
		return slopes, nil
	}
}
