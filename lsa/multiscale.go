package lsa

import (
	"fmt"
	"strconv"
)

// Multiscale is the method to try first on a binary pairwise energy. It needs no setting,
// and a seed gives one result on any processor and any number of threads.
//
// It moves whole rows and columns of a picture at once, or single variables of any other
// graph, under noise that dies away. Where regions must move as one, it contracts them into
// the variables of a coarser energy, and solves that by cuts. Of each move it keeps the
// connected parts that lower the energy. A submodular energy takes one cut.
//
// Each step's Source is its stage: "presolve", "lines", "flips", "levels", "cuts" or "noise".
// Unless a limit ends the run, no single flip gains at its end.
type Multiscale struct {
	// Cycles is the number of cycles of noise and levels. More give lower energies.
	// By default it makes a few, and with a time limit it goes on until then. So in a
	// [Chain] with a time limit, set Cycles or put it last.
	Cycles int
	// Coarse solves the coarse levels, from the labels so far. Their variables keep their places
	// in the picture, so a geometric [Bound] works. The default is two rounds of [Adaptive].
	Coarse Method

	// NoPresolve leaves out [Energy.Presolve], which is used wherever lines are not.
	NoPresolve bool
	// NoLines moves a picture by single flips, like any other graph.
	NoLines bool
	// NoLevels leaves out the coarse levels, and with them their cuts.
	NoLevels bool
	// NoCuts leaves the coarse levels to noise alone.
	NoCuts bool
	// NoNoise makes only moves that lead downhill.
	NoNoise bool

	_ struct{}
}

// Name returns "lsa-multiscale".
func (Multiscale) Name() string { return "lsa-multiscale" }

// Solve implements [Method].
func (m Multiscale) Solve(run *Run) error {
	if m.Cycles < 0 {
		return fmt.Errorf("Cycles is %d, but cannot be negative", m.Cycles)
	}
	e, err := run.Energy()
	if err != nil {
		return err
	}
	if isSubmodular(e) && !m.NoCuts {
		return e.solveByCut(run)
	}
	at, err := newLevel(run, e, !m.NoLines && suitsLines(e))
	if err != nil {
		return err
	}

	// Set aside the variables that their own terms decide, and go downhill.
	if !at.byLines && !m.NoPresolve {
		if at, err = at.presolve(); err != nil || run.Optimal() {
			return err
		}
	}
	if err := at.settle(); err != nil {
		return err
	}

	plan := m.plan(at)
	run.SetParam("cycles", strconv.Itoa(plan.cycles))
	for cycle := 0; cycle < plan.cycles || plan.untilLimit; cycle++ {
		// Move whole regions: contract, solve by cuts, lift and refine.
		if cycle == plan.levelsDue {
			if err := m.solveLevels(at, plan); err != nil {
				return err
			}
		}

		// Shake the labels, and keep the parts that come to rest lower.
		if err := at.shake(plan.noise(cycle)); err != nil {
			return err
		}
	}
	return at.finish()
}

// solveLevels contracts the finest level again and again, and improves each level on
// the way back. No level can lose, since each can express the labels so far.
func (m Multiscale) solveLevels(finest *level, plan *plan) error {
	soft, before := finest.byLines && plan.softOnly(), finest.value
	coarsest, err := finest.coarsen(soft)
	if err != nil {
		return err
	}
	for l := coarsest; l != finest; l = l.refine() {
		if !m.NoCuts && (l == coarsest || len(l.x)*cutShrink < len(finest.x)) {
			if err := l.solveBy(m.Coarse); err != nil {
				return err
			}
		}
		// Lines will do the work of the first level above a whole picture, and more quickly.
		if soft || !l.finer.byLines {
			if err := l.anneal(m.levelNoise()); err != nil {
				return err
			}
			l.join()
		}
	}
	step := NewStep(finest.value)
	step.Actual, step.Accepted = before-finest.value, finest.value < before
	if err := finest.report("levels", step); err != nil {
		return err
	}
	if !m.NoCuts && nearlySubmodular(finest.energy) && plan.levelsDue > 0 {
		if err := finest.solveBy(Auxiliary{}); err != nil {
			return err
		}
	}
	plan.levelsDone(finest.value < before)
	return nil
}
