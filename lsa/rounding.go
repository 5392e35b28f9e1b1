package lsa

import (
	"iter"
	"math"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/internal/magnitude"
)

// Scaled is a [Model] with a unit for tolerances, as [Energy.Scale] describes.
type Scaled interface {
	Scale() float64
}

// CostLister is a [Model] that lists the costs from which its energies are summed,
// in any order. [Minimize] tells from them how small a gap to a bound still matters.
type CostLister interface {
	Costs() iter.Seq[float64]
}

var _, _ interface {
	Scaled
	CostLister
} = (*Energy)(nil), (*HigherOrder)(nil)

// rounding is the one rule by which a lower bound proves an energy minimal. A gap counts
// as closed only if it is within what the model's sums can be off by, and too small to
// matter beside its ordinary costs. Where sums can be off by more than that, as
// with penalties of 1e15, each bound is lowered by as much, and proves nothing.
type rounding struct {
	size  float64 // of the sums that methods form; 0 if the model has no scale
	doubt float64 // how far rounding alone can move a bound
	costs magnitude.Costs
}

func newRounding(m Model) rounding {
	var r rounding
	costs := func(func(float64) bool) {}
	if lister, ok := m.(CostLister); ok {
		costs = lister.Costs()
	}
	if scaled, ok := m.(Scaled); ok {
		r.size = scaled.Scale() * float64(m.NumVariables())
	}
	r.include(r.size)
	r.costs = magnitude.NewCosts(costs)
	return r
}

// include takes note that bounds come from sums of that size.
func (r *rounding) include(size float64) { r.doubt = max(r.doubt, 0x1p-51*size) }

// lowered returns a bound that rounding cannot have raised by an amount that matters.
func (r *rounding) lowered(bound float64) float64 { return r.costs.Lowered(bound, r.doubt) }

// whole reports whether any two energies differ by a whole number.
func (r *rounding) whole() bool { return r.size > 0 && r.size < 0x1p53 && r.costs.Whole() }

// proves reports whether a bound, once lowered, meets an energy.
func (r *rounding) proves(bound, energy float64) bool {
	switch gap := energy - bound; {
	case !numeric.IsFinite(energy) || math.IsNaN(gap):
		return false
	case gap <= 0:
		return true
	case gap > r.tolerance(energy):
		// Between whole numbers, a bound that was lowered for rounding is still near enough.
		return gap < magnitude.Fraction && r.whole() && gap <= 2*r.doubt+0x1p-48*r.costs.Profile().Total
	case r.whole():
		return gap < magnitude.Fraction
	default:
		return gap <= 1e-15*math.Abs(energy) || gap <= r.costs.Profile().Negligible(energy)
	}
}

// tolerance is how near a method that converges on the minimum can be asked to come.
func (r *rounding) tolerance(energy float64) float64 {
	size := r.size
	if size == 0 {
		size = max(1, math.Abs(energy))
	}
	return 1e-12*size + 1e-15*math.Abs(energy)
}

// isDrift reports whether a sum kept up to date over many steps may be that far off.
func (r *rounding) isDrift(off, energy float64) bool {
	return off <= 1e4*r.tolerance(energy) || off <= 1e-8*r.costs.Profile().Total
}

// Costs yields each u_p and each w_pq. It implements [CostLister].
func (e *Energy) Costs() iter.Seq[float64] {
	return func(yield func(float64) bool) {
		next := 0 // the first variable whose u_p is still to come
		unaries := func(end int) bool {
			for ; next < end; next++ {
				if !yield(e.unary[next]) {
					return false
				}
			}
			return true
		}
		for t := range e.Pairs() {
			if !unaries(t.P+1) || !yield(t.W) {
				return
			}
		}
		unaries(len(e.unary))
	}
}

// Costs yields those of the pairwise part, and of each [Product] and [Table]. It
// implements [CostLister].
func (h *HigherOrder) Costs() iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for cost := range h.pairwise.Costs() {
			if !yield(cost) {
				return
			}
		}
		for _, term := range h.terms {
			for _, cost := range costsOf(term) {
				if !yield(cost) {
					return
				}
			}
		}
	}
}

// costsOf returns NaN, an unknown cost, for a term that does not list its own.
func costsOf(term Term) []float64 {
	if t, ok := listed(term); ok {
		_, costs := t.costs()
		return costs
	}
	return []float64{math.NaN()}
}
