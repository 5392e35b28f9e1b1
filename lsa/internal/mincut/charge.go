package mincut

import (
	"math/bits"
	"slices"

	"github.com/lsalab/lsalab/lsa/internal/bitset"
	"github.com/lsalab/lsalab/lsa/internal/parallel"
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

const (
	pageWords    = 8192 / 64 // of the variables whose terminals one thread at a time may set in a flow.Grid
	worthThreads = 1 << 11   // variables that take longer than waking a thread
)

// SideBySide reports whether [Cut.InPages] pays for that many variables.
func (c *Cut) SideBySide(variables bitset.Set) bool {
	return c.grid != nil && c.threads > 1 && len(variables) > pageWords && variables.Len() >= worthThreads
}

// InPages calls do, from several threads, for ranges of the words of a set. Each may set the costs of its own variables.
func (c *Cut) InPages(words int, do func(from, to int)) {
	parallel.Ranges(c.threads, words, pageWords, do)
}

// Charge gives variables their costs in a region, and reports whether that has changed the graph.
func (c *Cut) Charge(variables bitset.Set, r Region) bool { return c.update(variables, r, false) }

// Cheapen is Charge for only those variables that it makes cheaper to take off their labels.
func (c *Cut) Cheapen(variables bitset.Set, r Region) { c.update(variables, r, true) }

func (c *Cut) update(variables bitset.Set, r Region, onlyCheaper bool) bool {
	b := &c.batch
	if len(b.changed) != len(variables) {
		b.changed = make(bitset.Set, len(variables))
	}
	b.terminals = simd.Terminals{
		Unary: r.Unary, Slopes: r.Slopes, Distances: r.Distances, Labels: r.Labels, Lambda: r.Lambda,
		OnlyCheaper: onlyCheaper, Reach: c.reach, Held: c.held, Ahead: b.terminals.Ahead,
	}
	if c.SideBySide(variables) {
		c.InPages(len(variables), func(from, to int) { c.updateWords(variables, from, to) })
	} else {
		c.updateWords(variables, 0, len(variables))
	}
	return slices.ContainsFunc(b.changed, func(word uint64) bool { return word != 0 })
}

func (c *Cut) updateWords(variables bitset.Set, from, to int) {
	c.batch.terminals.Update(variables, c.batch.changed, from, to)
	for i := from; i < to; i++ {
		for word := c.batch.changed[i]; word != 0; word &= word - 1 {
			p := 64*i + bits.TrailingZeros64(word)
			c.hold(p, c.held[p])
		}
	}
}
