package certify

import (
	"iter"
	"math"

	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
)

// Lattice says that any sum of some costs is within Error of a multiple of Step,
// so that a bound on such sums can be rounded up. The zero value says nothing.
type Lattice struct{ Step, Error float64 }

// NewLattice measures how far the costs are from the multiples of step, which may be any guess.
func NewLattice(costs iter.Seq[float64], step float64) Lattice {
	if !isMultiplier(step) {
		return Lattice{}
	}
	var off spin.Floor
	exact := true
	for cost := range costs {
		rest := math.FMA(-math.Round(cost/step), step, cost)
		off.Add(-math.Abs(rest))
		exact = exact && rest == 0
	}
	if exact {
		return Lattice{Step: step}
	}
	return Lattice{Step: step, Error: -off.Value()}
}

// Raise returns the least sum that the bound leaves possible.
func (l Lattice) Raise(bound float64) float64 {
	steps := (bound - l.Error) / l.Step
	if !(math.Abs(steps) < 0x1p50) {
		return bound
	}
	steps = math.Ceil(steps - 0x1p-51*math.Abs(steps))
	raised := float64(steps * l.Step)
	if l.Error > 0 || math.FMA(steps, l.Step, -raised) < 0 {
		raised -= l.Error + 0x1p-51*(math.Abs(raised)+l.Error)
	}
	return max(bound, raised)
}
