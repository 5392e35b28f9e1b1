// Package highorder holds the arithmetic of higher-order terms: a table's bound and
// polynomial, and the reduction of a product to pairs.
package highorder

import (
	"math"
	"math/bits"
	"slices"
)

// MaxOrder keeps an index into a table within 32 bits.
const MaxOrder = 30

// Table has a cost for each labelling of its variables. Each has a bit of the index.
type Table []float64

// Bound sets, by bit, the price of flipping each variable in a plane that lies above the table
// and touches it at a labelling. Where the Taylor plane falls short for a set of flips, its
// members share the shortfall equally, and each variable pays the largest of its shares.
func (t Table) Bound(at int, prices []float64) {
	var share [MaxOrder]float64
	for k := range prices {
		prices[k] = t[at^1<<k] - t[at]
	}
	for flips := uint(3); flips < uint(len(t)); flips++ {
		shortfall := t[at^int(flips)] - t[at]
		for rest := flips; rest != 0; rest &= rest - 1 {
			shortfall -= prices[bits.TrailingZeros(rest)]
		}
		shortfall /= float64(bits.OnesCount(flips))
		for rest := flips; rest != 0; rest &= rest - 1 {
			k := bits.TrailingZeros(rest)
			share[k] = max(share[k], shortfall)
		}
	}
	for k := range prices {
		prices[k] += share[k]
	}
}

// Polynomial returns the weight of the product of each set of variables. The costs must be finite.
func (t Table) Polynomial() []float64 {
	weights := slices.Clone(t)
	for bit := len(t) / 2; bit > 0; bit /= 2 {
		for set := range weights {
			if set&bit != 0 {
				weights[set] -= weights[set&^bit]
			}
		}
	}
	return weights
}

// Held returns the table that sees the variables of mask as they are in ones.
func (t Table) Held(mask, ones int) Table {
	held := make(Table, len(t))
	for k := range held {
		held[k] = t[k&^mask|ones]
	}
	return held
}

// Penalised returns a copy in which +Inf has become a cost that much above the others.
func (t Table) Penalised(penalty float64) Table {
	_, high := t.FiniteRange()
	costs := make(Table, len(t))
	for k, cost := range t {
		costs[k] = min(cost, high+penalty)
	}
	return costs
}

// FiniteRange returns the least and the greatest finite cost, or zeros.
func (t Table) FiniteRange() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, cost := range t {
		if !math.IsInf(cost, 0) {
			low, high = min(low, cost), max(high, cost)
		}
	}
	if low > high {
		return 0, 0
	}
	return low, high
}
