package lsa

import (
	"errors"
	"fmt"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/internal/approx"
	"github.com/lsalab/lsalab/lsa/internal/bitset"
	"github.com/lsalab/lsalab/lsa/internal/edt"
)

// Distance measures how far a labelling s lies from the current one, x, as a sum
// over the flipped variables: dist(s, x) = Σ_{p: s_p ≠ x_p} cost_p.
type Distance interface {
	// Begin is called once a run. It returns the function that gives each
	// variable's cost, at the start and after every accepted step. Costs must be
	// positive and finite. The run only reads that slice.
	Begin(s *State) (func() []float64, error)
}

// Hamming costs 1 for each flipped variable. It works on any graph.
type Hamming struct{}

// Begin implements [Distance].
func (Hamming) Begin(s *State) (func() []float64, error) {
	costs := make([]float64, len(s.x))
	for p := range costs {
		costs[p] = 1
	}
	return func() []float64 { return costs }, nil
}

func (d Hamming) beginSparse(s *State) (approx.Distance, error) {
	measure, err := d.Begin(s)
	return approx.Distance{Costs: func([]int32) ([]float64, error) { return measure(), nil }}, err
}

// String returns "hamming".
func (Hamming) String() string { return "hamming" }

// Euclidean costs a flipped pixel its exact distance to the nearest pixel with the
// other label, less one half. It needs a [Grid], or a [Volume], in which the unit is
// the finest spacing. On a [Reduced] energy it measures in the whole image.
//
// A constant x has no such pixel. At the start it measures to the nearest pixel
// outside the image, so that a boundary can come in from the border. If x becomes
// constant later, every flip costs 1, so that an object can appear anywhere.
type Euclidean struct{}

// Begin implements [Distance].
func (d Euclidean) Begin(s *State) (func() []float64, error) {
	measure, err := d.beginSparse(s)
	if err != nil {
		return nil, err
	}
	return func() []float64 {
		costs, _ := measure.Costs(nil) // a transform cannot fail
		return costs
	}, nil
}

// distanceTransform keeps the Euclidean costs of a labelling that changes.
type distanceTransform interface {
	Follow(flips []int32)
	Restart()
	Costs(wanted []int32) []float64
}

// bandedTransform can cheaply take out of a set the variables whose cost is high.
type bandedTransform interface {
	Narrow(set bitset.Set, cost float64) []float64
}

// newTransform measures x, a labelling of e, which the caller changes and then calls Follow.
func newTransform(e *Energy, x Labels) (distanceTransform, error) {
	switch g, v := e.grid, e.volume; {
	case !v.IsZero():
		return edt.NewSpace(v.Width, v.Height, v.Depth, v.Spacing, x), nil
	case !g.IsZero() || len(x) == 0:
		return edt.NewPlane(g.Width, g.Height, x), nil
	case e.places != nil:
		return newLiftedTransform(e.places, x)
	}
	return nil, errors.New("the Euclidean distance needs a grid, and this energy has none: call Builder.SetGrid or SetVolume, or use Hamming")
}

func (Euclidean) beginSparse(s *State) (approx.Distance, error) {
	transform, err := newTransform(s.energy, s.x)
	if err != nil {
		return approx.Distance{}, err
	}
	if plane, ok := transform.(*edt.Plane); ok {
		plane.Threads = s.run.Threads()
	}
	seen := s.at.Moves
	follow := func() {
		if s.at.Moves == seen+1 {
			transform.Follow(s.at.Moved)
		} else if s.at.Moves != seen {
			transform.Restart()
		}
		seen = s.at.Moves
	}
	measure := approx.Distance{Costs: func(wanted []int32) ([]float64, error) {
		follow()
		return transform.Costs(wanted), nil
	}}
	if banded, ok := transform.(bandedTransform); ok {
		measure.Narrow = func(set bitset.Set, cost float64) []float64 {
			follow()
			return banded.Narrow(set, cost)
		}
	}
	return measure, nil
}

// String returns "euclidean".
func (Euclidean) String() string { return "euclidean" }

// DistanceFunc is a [Distance] given by the cost of flipping p.
type DistanceFunc func(s *State, p int) float64

// Begin implements [Distance].
func (f DistanceFunc) Begin(s *State) (func() []float64, error) {
	if f == nil {
		return nil, errors.New("the distance has no function")
	}
	costs := make([]float64, len(s.x))
	return func() []float64 {
		for p := range costs {
			costs[p] = f(s, p)
		}
		return costs
	}, nil
}

// beginDistance begins a distance. A nil distance is Hamming.
func beginDistance(distance Distance, s *State) (approx.Distance, error) {
	// These two can measure some variables alone, and their costs need no check.
	if d, ok := is[Hamming](distance); ok || distance == nil {
		return d.beginSparse(s)
	}
	if d, ok := is[Euclidean](distance); ok {
		return d.beginSparse(s)
	}
	measure, err := distance.Begin(s)
	if err != nil {
		return approx.Distance{}, err
	}
	if measure == nil {
		return approx.Distance{}, errors.New("the distance has no function")
	}
	var costs []float64
	seen := -1
	return approx.Distance{Costs: func([]int32) ([]float64, error) {
		if seen == s.at.Moves {
			return costs, nil
		}
		costs, seen = measure(), s.at.Moves
		return costs, checkCosts(costs, s)
	}}, nil
}

func checkCosts(costs []float64, s *State) error {
	if len(costs) != len(s.x) {
		return fmt.Errorf("step %d: the distance gave %d costs for %d variables", s.Step(), len(costs), len(s.x))
	}
	for p, cost := range costs {
		if !(cost > 0 && numeric.IsFinite(cost)) {
			return fmt.Errorf("step %d: the distance gave variable %d a cost of %v, which is not positive and finite", s.Step(), p, cost)
		}
	}
	return nil
}
