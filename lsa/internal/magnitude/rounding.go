package magnitude

import (
	"iter"
	"math"

	"github.com/lsalab/lsalab/internal/numeric"
)

// Rounding is the one rule by which a lower bound proves an energy minimal. A gap counts
// as closed only if it is within what the model's sums can be off by, and too small to
// matter beside its ordinary costs. Where sums can be off by more than that, as
// with penalties of 1e15, each bound is lowered by as much, and proves nothing.
type Rounding struct {
	size  float64 // of the sums that methods form; 0 if the model has no scale
	doubt float64 // how far rounding alone can move a bound
	costs Costs
}

// NewRounding takes the size of the sums that methods form, or 0 if that is unknown. It does not read the costs yet.
func NewRounding(size float64, costs iter.Seq[float64]) Rounding {
	r := Rounding{size: size, costs: NewCosts(costs)}
	r.Include(size)
	return r
}

// Include takes note that bounds come from sums of that size.
func (r *Rounding) Include(size float64) { r.doubt = max(r.doubt, 0x1p-51*size) }

// Lowered returns a bound that rounding cannot have raised by an amount that matters.
func (r *Rounding) Lowered(bound float64) float64 { return r.costs.Lowered(bound, r.doubt) }

// Whole reports whether any two energies differ by a whole number.
func (r *Rounding) Whole() bool { return r.size > 0 && r.size < 0x1p53 && r.costs.Whole() }

// Proves reports whether a bound, once lowered, meets an energy.
func (r *Rounding) Proves(bound, energy float64) bool {
	switch gap := energy - bound; {
	case !numeric.IsFinite(energy) || math.IsNaN(gap):
		return false
	case gap <= 0:
		return true
	case gap > r.Tolerance(energy):
		// Between whole numbers, a bound that was lowered for rounding is still near enough.
		return gap < Fraction && r.Whole() && gap <= 2*r.doubt+0x1p-48*r.costs.Profile().Total
	case r.Whole():
		return gap < Fraction
	default:
		return gap <= 1e-15*math.Abs(energy) || gap <= r.costs.Profile().Negligible(energy)
	}
}

// Tolerance is how near a method that converges on the minimum can be asked to come.
func (r *Rounding) Tolerance(energy float64) float64 {
	size := r.size
	if size == 0 {
		size = max(1, math.Abs(energy))
	}
	return 1e-12*size + 1e-15*math.Abs(energy)
}

// IsDrift reports whether a sum kept up to date over many steps may be that far off.
func (r *Rounding) IsDrift(off, energy float64) bool {
	return off <= 1e4*r.Tolerance(energy) || off <= 1e-8*r.costs.Profile().Total
}
