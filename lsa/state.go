package lsa

import (
	"math/rand/v2"

	"github.com/lsalab/lsalab/lsa/internal/approx"
)

// State is a live, read-only view of an LSA run, for a part such as a [Bound],
// a [Split] or a [Distance]. It follows the run as x changes.
type State struct {
	run    *Run
	energy *Energy
	at     *approx.Point
	x      Labels // at.X
	rng    *rand.Rand

	rest    *approx.Rest // what a surrogate has left of the pairs, or nil
	growth  []uint32     // each variable's rank under the split Grown
	failure error        // of a bound of ours that cannot work here
}

// newState stands at the run's start on e, with tolerances in units of scale.
func newState(run *Run, e *Energy, scale float64) *State {
	plain := approx.Energy{
		Constant: e.constant, Unary: e.unary, Scale: scale,
		NumPairs: e.numPairs, NewRows: e.rows, Stencil: e.onlyStencil(), NewCut: e.newCut,
		Variable: func(x []int32) float64 { return e.variablePart(x) },
	}
	x := run.Start()
	return &State{run: run, energy: e, at: approx.NewPoint(plain, x), x: x, rng: run.rng}
}

// Energy returns the energy being minimised, as [Run.Model] has it: for a
// [HigherOrder] model, its pairwise part.
func (s *State) Energy() *Energy { return s.energy }

// At returns x_p, the current label of p.
func (s *State) At(p int) int32 { return s.x[p] }

// Step returns the number of the step being prepared, from 1.
func (s *State) Step() int { return s.at.Step }

// Gain returns how much flipping p alone would lower the energy.
func (s *State) Gain(p int) float64 { return s.at.Gain(p) }

// Rand returns the run's random source.
func (s *State) Rand() *rand.Rand { return s.rng }
