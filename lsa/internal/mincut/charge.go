package mincut

import (
	"math/bits"

	"github.com/lsalab/lsalab/lsa/internal/bitset"
	"github.com/lsalab/lsalab/lsa/internal/simd"
)

// Region gives each variable the cost Unary + Slopes, and Lambda·Distances more for leaving its label.
type Region struct {
	Unary, Slopes, Distances []float64
	Labels                   []int32
	Lambda                   float64
}

// batch is the scratch of setting many costs at once.
type batch struct {
	terminals simd.Terminals
	changed   bitset.Set
}

// Charge gives variables their costs in a region, and reports whether that has changed the graph.
func (c *Cut) Charge(variables bitset.Set, r Region) bool { return c.update(variables, r, false) }

// Cheapen is Charge for only those variables that it makes cheaper to take off their labels.
func (c *Cut) Cheapen(variables bitset.Set, r Region) { c.update(variables, r, true) }

func (c *Cut) update(variables bitset.Set, r Region, onlyCheaper bool) (changed bool) {
	b := &c.batch
	if len(b.changed) != len(variables) {
		b.changed = make(bitset.Set, len(variables))
	}
	b.terminals = simd.Terminals{
		Unary: r.Unary, Slopes: r.Slopes, Distances: r.Distances, Labels: r.Labels, Lambda: r.Lambda,
		OnlyCheaper: onlyCheaper, Reach: c.reach, Held: c.held,
	}
	b.terminals.Update(variables, b.changed, 0, len(variables))
	for i, word := range b.changed {
		for ; word != 0; word &= word - 1 {
			p := 64*i + bits.TrailingZeros64(word)
			c.hold(p, c.held[p])
			changed = true
		}
	}
	return changed
}
