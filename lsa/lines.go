package lsa

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
)

// Lines is one anneal by line moves, for an energy on a grid or a volume. A line move holds
// all variables but those of one row or column, and gives those their best labels by dynamic
// programming. Noise on the unaries, which dies away, lets it leave local minima.
//
// It is the main stage of [Multiscale] on its own, for comparisons. It cannot move a large
// region whose pairs attract, so use Multiscale to solve a problem.
type Lines struct {
	// Sweeps is the number of sweeps with noise, each along one axis. The default is 32.
	Sweeps int
	// Heat is the first sweep's noise, in units of √Σ_q w_pq² for an ordinary variable.
	// The default follows the energy: about 0.03 under curvature, and 0.3 under repulsion.
	Heat float64
	// NoNoise makes only the moves that lead downhill.
	NoNoise bool

	_ struct{}
}

// Name returns "lsa-lines".
func (Lines) Name() string { return "lsa-lines" }

// Solve implements [Method].
func (m Lines) Solve(run *Run) error {
	if m.Sweeps < 0 || !(m.Heat >= 0) || math.IsInf(m.Heat, 1) {
		return fmt.Errorf("Sweeps is %d and Heat is %v, but both must be finite and not negative", m.Sweeps, m.Heat)
	}
	e, err := run.Energy()
	if err != nil {
		return err
	}
	if e.stencil() == nil && e.numPairs > 0 {
		return fmt.Errorf("%w: line moves need a grid or a volume whose pairs lie at a few offsets; use lsa-multiscale", ErrUnsupported)
	}
	at, err := newLevel(run, e, e.numPairs > 0)
	if err != nil {
		return err
	}
	anneal := noise{heat: cmp.Or(m.Heat, at.lineHeat()), sweeps: cmp.Or(m.Sweeps, 32)}
	if m.NoNoise {
		anneal.heat = 0
	}
	run.SetParam("sweeps", strconv.Itoa(anneal.sweeps))
	run.SetParam("heat", formatFloat(anneal.heat))
	if err := at.settle(); err != nil {
		return err
	}
	if err := at.shake(anneal); err != nil {
		return err
	}
	return at.finish()
}
