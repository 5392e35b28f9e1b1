package lsa

import (
	"iter"
	"math"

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

// newRounding returns the rule by which a lower bound proves an energy of m minimal.
func newRounding(m Model) magnitude.Rounding {
	costs, size := iter.Seq[float64](func(func(float64) bool) {}), 0.0
	if lister, ok := m.(CostLister); ok {
		costs = lister.Costs()
	}
	if scaled, ok := m.(Scaled); ok {
		size = scaled.Scale() * float64(m.NumVariables())
	}
	return magnitude.NewRounding(size, costs)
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
