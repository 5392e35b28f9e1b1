package lsa

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/internal/highorder"
	"github.com/lsalab/lsalab/lsa/internal/magnitude"
)

// Table is a term with a cost for each labelling of Variables, which must differ.
// The last variable runs fastest: for three, Costs lists 000, 001, 010, …, 111.
// A cost of +Inf forbids its labelling.
type Table struct {
	Variables []int
	Costs     []float64

	_ struct{}
}

// Check reports why the table does not fit a model of n variables.
func (t Table) Check(n int) error {
	order := len(t.Variables)
	if order > highorder.MaxOrder {
		return fmt.Errorf("a table has %d variables, more than the limit of %d", order, highorder.MaxOrder)
	}
	if len(t.Costs) != 1<<order {
		return fmt.Errorf("a table on %d variables needs %d costs, but has %d", order, 1<<order, len(t.Costs))
	}
	for i, cost := range t.Costs {
		if !isCost(cost) || order == 0 && !numeric.IsFinite(cost) {
			return fmt.Errorf("cost %d is %v", i, cost)
		}
	}
	return checkVariables(t.Variables, n)
}

// Value implements [Term].
func (t Table) Value(x Labels) float64 { return t.Costs[t.index(x)] }

// Approximate adds the Taylor plane at x.
func (t Table) Approximate(x Labels, b *Builder) {
	at := t.index(x)
	for i, p := range t.Variables {
		b.AddUnary(p, 0, t.Costs[at|t.bit(i)]-t.Costs[at&^t.bit(i)])
	}
}

// Bound adds a plane that touches the table at x. Where the Taylor plane falls
// short for a set of flips, its members share the shortfall equally, and each
// variable pays the largest of its shares. For a supermodular pair that is [Half].
func (t Table) Bound(x Labels, b *Builder) {
	var prices [highorder.MaxOrder]float64
	highorder.Table(t.Costs).Bound(t.index(x), prices[:len(t.Variables)])
	for i, p := range t.Variables {
		b.AddUnary(p, 0, flipSign(x[p])*prices[len(t.Variables)-1-i])
	}
}

// Products yields the table's polynomial. The costs must be finite.
func (t Table) Products() iter.Seq[Product] {
	return func(yield func(Product) bool) {
		var variables []int
		for set, w := range highorder.Table(t.Costs).Polynomial() {
			variables = variables[:0]
			for i, p := range t.Variables {
				if set&t.bit(i) != 0 {
					variables = append(variables, p)
				}
			}
			if w != 0 && !yield(Product{Variables: variables, Weight: w}) {
				return
			}
		}
	}
}

func (t Table) index(x Labels) int {
	at := 0
	for _, p := range t.Variables {
		at = at<<1 | int(x[p])
	}
	return at
}

// bit returns the part of an index that belongs to Variables[i].
func (t Table) bit(i int) int { return 1 << (len(t.Variables) - 1 - i) }

func (t Table) costs() ([]int, []float64) { return t.Variables, t.Costs }

func (t Table) clone() listedTerm {
	return Table{Variables: slices.Clone(t.Variables), Costs: slices.Clone(t.Costs)}
}

func (t Table) sizes() (spread, typical float64) {
	low, high := highorder.Table(t.Costs).FiniteRange()
	return high - low, min(high-low, magnitude.Typical(t.Costs))
}

func (t Table) lowOrder() (Table, bool) { return t, len(t.Variables) <= 2 }

func (t Table) forbids() bool { return slices.Contains(t.Costs, math.Inf(1)) }

func (t Table) penalised(penalty float64) listedTerm {
	return Table{Variables: t.Variables, Costs: highorder.Table(t.Costs).Penalised(penalty)}
}

func (t Table) held(h *HigherOrder) listedTerm {
	var mask, ones int
	for i, p := range t.Variables {
		if label := h.forced[p]; label != undecided {
			mask, ones = mask|t.bit(i), ones|int(label)*t.bit(i)
		}
	}
	return Table{Variables: slices.Clone(t.Variables), Costs: highorder.Table(t.Costs).Held(mask, ones)}
}

func (t Table) appendIdentity(data []byte) []byte {
	return appendFactor(append(data, 'T'), t.Variables, t.Costs...)
}
