package lsa

import (
	"context"
	"iter"

	"github.com/lsalab/lsalab/lsa/internal/mincut"
)

// newCut returns the cut of the submodular pairs of e, with no costs yet. It is the same
// in whichever form e holds its pairs, and makes no rows of a stencil.
func (e *Energy) newCut(ctx context.Context, threads int) (*mincut.Cut, error) {
	var pairs iter.Seq[mincut.Pair]
	if s := e.onlyStencil(); s != nil {
		pairs = mincut.PairsOf(s)
	} else {
		pairs = e.rows().SubmodularPairs
	}
	cut := new(mincut.Cut)
	if fewOffsets := e.numPairs <= mincut.MaxGridArms*len(e.unary); fewOffsets && e.stencil() != nil {
		return cut, cut.ResetToStencil(ctx, threads, e.stencil(), pairs)
	}
	return cut, cut.Reset(ctx, threads, len(e.unary), pairs)
}

// cutsDirectly reports whether a run can solve a submodular e with none of LSA's books.
func (e *Energy) cutsDirectly(run *Run) bool {
	return e.stencil() != nil && !run.settings.KeepMoves && !run.settings.KeepSubproblems
}

// pinsSeeds reports whether the method will make one cut that can hold the fixed variables
// itself, so that the energy need not be copied to soften them.
func (r *Run) pinsSeeds(method Method) bool {
	m, isMultiscale := method.(Multiscale)
	e, isEnergy := r.model.(*Energy)
	return isMultiscale && !m.NoCuts && isEnergy && isSubmodular(e) && e.cutsDirectly(r) && !r.constraints.onPairs()
}

// solveByCut minimises a submodular energy in one step.
func (e *Energy) solveByCut(run *Run) error {
	if !e.cutsDirectly(run) {
		return Auxiliary{}.minimize(run, 1)
	}
	x, err := e.minimizeByCut(run)
	if err != nil {
		return err
	}
	least, err := e.Eval(x)
	if err != nil {
		return err
	}
	step := NewStep(least)
	step.Candidate, step.CandidateLabels, step.Accepted = least, x, true
	step.Actual = run.result.Energy - least
	for p, label := range run.result.Labels {
		step.Flipped += int(label ^ x[p])
	}
	run.SetLowerBound(least)
	return run.Report(x, step)
}

// minimizeByCut returns the minimiser with the fewest ones of a submodular energy. It keeps
// none of LSA's books, so it is the way to solve the largest pictures.
func (e *Energy) minimizeByCut(run *Run) (Labels, error) {
	cut, err := e.newCut(run.Context(), run.Threads())
	if err != nil {
		return nil, err
	}
	if err := cut.SetCosts(run.Context(), e.unary); err != nil {
		return nil, err
	}
	for _, f := range e.forbidden {
		cut.Pin(f.P, run.constraints.Forced[f.P])
	}
	if err := cut.Solve(run.Context()); err != nil {
		return nil, err
	}
	run.AddCuts(1)
	return cut.Labels(), nil
}
