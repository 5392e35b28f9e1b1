package lsa

import (
	"errors"
	"fmt"

	"github.com/lsalab/lsalab/lsa/internal/approx"
	"github.com/lsalab/lsalab/lsa/internal/mincut"
)

// approximation is the submodular model E_x of an energy around the current labelling x.
// The loops of LSA-TR and LSA-AUX reach the energy through it, and package approx keeps its books.
type approximation struct {
	approx.Model
	state    *State
	pairwise bool // whether the energy has no higher-order terms
}

// move is a candidate s*, as its difference from x.
type move = approx.Move

// approximationOptions say which approximation a method wants.
type approximationOptions struct {
	linearization Linearization
	distance      Distance // nil for none
	linearizeAll  bool
	split         Split // nil for the paper's
	surrogate     Surrogate
}

// newApproximation begins the parts, and chooses the model that suits them.
func newApproximation(run *Run, options approximationOptions) (a approximation, err error) {
	h, hasTerms := run.model.(*HigherOrder)
	if !hasTerms {
		e, err := run.Energy() // which says what to use instead
		if err != nil {
			return a, err
		}
		h = &HigherOrder{pairwise: e, scale: e.scale}
	}
	papers := isPapers(options.split)
	// Only the paper's own model reads a stencil, and one with many offsets is quicker to read as rows.
	dense := h.pairwise.numPairs > mincut.MaxGridArms*len(h.pairwise.unary)
	if hasTerms || !papers || options.surrogate != nil || dense {
		if err := h.pairwise.layRows(run); err != nil {
			return a, err
		}
	}
	a.state, a.pairwise = newState(run, h.pairwise, h.scale), !hasTerms
	switch {
	case !papers && run.Err() != nil:
		return a, run.Err()
	case hasTerms && !papers:
		return a, fmt.Errorf("%w: the split %s needs a pairwise energy; wrap the method in lsa.Reduction", ErrUnsupported, nameOf(options.split))
	case options.surrogate != nil && !papers:
		return a, errors.New("a surrogate chooses the pairs of the cut, so it goes with no split but the paper's")
	case options.surrogate != nil || hasTerms:
		a.Model, err = options.patched(run, a.state, h)
		return a, err
	}
	distance, err := beginDistance(options.distance, a.state)
	if err != nil {
		return a, err
	}
	if at := approx.NewPosition(run, a.state.at, distance); papers {
		a.Model, err = options.underPapersSplit(at, a.state)
	} else {
		a.Model, err = options.underOtherSplit(at, a.state)
	}
	return a, err
}

func (o approximationOptions) underPapersSplit(at *approx.Position, s *State) (_ approx.Model, err error) {
	var plane approx.Plane
	if _, tracked := is[Taylor](o.linearization); !tracked { // The point has Taylor's slopes.
		if plane, err = checkedSlopes(o.linearization, s); err != nil {
			return nil, err
		}
	}
	return approx.NewPairwise(at, plane, s.energy.NumSupermodular(), o.linearizeAll)
}

func (o approximationOptions) underOtherSplit(at *approx.Position, s *State) (approx.Model, error) {
	if o.linearizeAll {
		return nil, errors.New("LinearizeAll leaves no pair in the cut, so it goes with no split but the paper's")
	}
	plane, ok := pairwisePlane(o.linearization)
	if !ok {
		return nil, fmt.Errorf("%w: the linearisation %s gives slopes for the paper's split alone; under another, write it as a PlaneFunc",
			ErrUnsupported, nameOf(o.linearization))
	}
	split := o.split.Begin(s)
	if split == nil {
		return nil, errors.New("the split has no function")
	}
	return approx.NewSwitched(at, func() approx.Splitting { return split(s).plain() }, plane.beginPairs(s)), nil
}

func (a approximation) newMove() *move { return approx.NewMove(len(a.state.x)) }

// subproblem returns what the step at λ minimises, as an energy.
func (a approximation) subproblem(lambda float64) (*Energy, error) {
	costs, err := a.Here().Costs(nil)
	if err != nil {
		return nil, err
	}
	e, x := a.state.energy, a.state.x
	b := NewBuilder(len(x))
	b.copyShape(e)
	b.AddConstant(a.Value())
	// Every term is written to be zero at x.
	for p, label := range x {
		var cost [2]float64
		// Beyond the energy's whole range, a larger price changes no minimiser.
		cost[1-label] = min(lambda*costs[p], max(4*e.total, 1e100)) - a.ModelGain(p)
		b.AddUnary(p, cost[0], cost[1])
	}
	for t := range a.Here().CutPairs {
		var table [4]float64
		table[3-2*x[t.P]-x[t.Q]] = t.W * flipSign(x[t.P]) * flipSign(x[t.Q])
		b.addTable("table", int(t.P), int(t.Q), table)
	}
	return b.Build()
}

// isSubmodular reports whether one cut minimises m exactly.
func isSubmodular(m Model) bool {
	e, ok := m.(*Energy)
	return ok && e.NumSupermodular() == 0
}
