// Package mincut minimises a submodular function of binary variables,
//
//	Σ_p cost_p s_p + Σ w_pq s_p s_q,    w_pq < 0,
//
// by one minimum cut. The pairs stay, and the costs may change between cuts, each of
// which then starts from the flow of the last. Among tied minimisers it gives the one
// with the fewest ones.
package mincut

import (
	"cmp"
	"context"
	"iter"
	"math"
	"sync"

	"github.com/lsalab/lsalab/flow"
	"github.com/lsalab/lsalab/lsa/internal/pages"
	"github.com/lsalab/lsalab/lsa/internal/simd"
)

// Pair is the term W·s_P·s_Q, with W < 0.
type Pair struct {
	P, Q int
	W    float64
}

// Cut holds the function in Potts form, w s_p s_q = (w/2)(s_p + s_q) − (w/2)[s_p ≠ s_q],
// as a graph whose source's side is label 1.
type Cut struct {
	graph    flow.Graph
	grid     *flow.Grid // which takes its place if it is not nil
	err      error      // the first cost that the graph refused
	refusing sync.Mutex

	reach []float64 // the capacity of each variable's edges
	// held is the cost of label 1 in Potts form, as the terminals have it. Costs that outweigh all of a
	// variable's edges give the same cut and would cost the flow its precision, so they are clipped.
	held    []float64
	threads int
	batch   batch
}

// New returns a cut that has been [Cut.Reset], for one thread.
func New(ctx context.Context, n int, pairs iter.Seq[Pair]) (*Cut, error) {
	c := new(Cut)
	return c, c.Reset(ctx, 1, n, pairs)
}

// Reset builds the graph of n variables, each of whose costs must be set before the first
// cut. It reuses the memory of the last graph, and reads pairs more than once, so they must
// not change. A large cut may use several threads, and has the same minimiser on any number.
func (c *Cut) Reset(ctx context.Context, threads, n int, pairs iter.Seq[Pair]) error {
	c.begin(n, threads)
	c.graph.SetThreads(threads)
	first := true
	err := c.graph.Reset(n, func(yield func(flow.Edge) bool) {
		count := 0
		for t := range pairs {
			if first {
				c.reach[t.P] -= t.W / 2
				c.reach[t.Q] -= t.W / 2
			}
			if count++; count%(1<<14) == 0 && ctx.Err() != nil {
				return
			}
			if !yield(flow.Edge{From: t.P, To: t.Q, Capacity: -t.W / 2, Reverse: -t.W / 2}) {
				return
			}
		}
		first = false
	})
	return cmp.Or(ctx.Err(), err)
}

func (c *Cut) begin(n, threads int) {
	if n > cap(c.held) {
		c.reach, c.held = pages.Make[float64](n), pages.Make[float64](n)
	} else {
		c.reach, c.held = c.reach[:n], c.held[:n]
		clear(c.reach)
		clear(c.held)
	}
	c.grid, c.err, c.threads, c.batch.terminals.Ahead = nil, nil, threads, 0
}

// SetCost sets cost_p, and reports whether that has changed the graph.
func (c *Cut) SetCost(p int, cost float64) bool {
	held := simd.Clip(cost-c.reach[p], simd.Limit(c.reach[p]))
	if held == c.held[p] {
		return false
	}
	c.hold(p, held)
	return true
}

// SetCosts sets the costs of all variables, unless ctx ends first.
func (c *Cut) SetCosts(ctx context.Context, costs []float64) error {
	for p, cost := range costs {
		if p%(1<<16) == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		c.SetCost(p, cost)
	}
	return nil
}

// Pin keeps p at a label until its cost is set again.
func (c *Cut) Pin(p int, label int32) { c.hold(p, float64(1-2*label)*simd.Limit(c.reach[p])) }

// CostToLeave returns what taking p off a label costs, in Potts form, if cost_p is as given.
// It also returns the most that the edges of p could give back.
func (c *Cut) CostToLeave(p int, label int32, cost float64) (toLeave, reach float64) {
	reach = c.reach[p]
	return float64(1-2*label) * (cost - reach), reach
}

// Deter sets the cost to leave a label to a share of that reach.
func (c *Cut) Deter(p int, label int32, share float64) {
	c.hold(p, float64(1-2*label)*(share*c.reach[p]+simd.LeastCost))
}

// Changed yields the variables whose label may differ from that of the cut before. Before the first, all are 0.
func (c *Cut) Changed() iter.Seq[int] {
	return func(yield func(int) bool) {
		if c.grid != nil {
			c.grid.Changed()(yield)
		} else {
			c.graph.Changed()(yield)
		}
	}
}

func (c *Cut) hold(p int, cost float64) {
	c.held[p] = cost
	size, negative := math.Float64bits(math.Abs(cost)), uint64(int64(math.Float64bits(cost))>>63)
	source, sink := math.Float64frombits(size&negative), math.Float64frombits(size&^negative)
	var err error
	if c.grid != nil {
		err = c.grid.SetTerminals(p, source, sink)
	} else {
		err = c.graph.SetTerminals(p, source, sink)
	}
	if err != nil {
		c.refuse(err)
	}
}

func (c *Cut) refuse(err error) {
	c.refusing.Lock()
	defer c.refusing.Unlock()
	c.err = cmp.Or(c.err, err)
}

// Solve finds the minimiser, which [Cut.Label] then gives.
func (c *Cut) Solve(ctx context.Context) (err error) {
	switch {
	case c.err != nil:
		err = c.err
	case c.grid != nil:
		_, err = c.grid.Solve(ctx)
	default:
		_, err = c.graph.Solve(ctx)
	}
	return err
}

// Label returns s_p in the last minimiser. The sides of a cut are numbered as the labels are.
func (c *Cut) Label(p int) int32 {
	if c.grid != nil {
		return int32(c.grid.Side(p))
	}
	return int32(c.graph.Side(p))
}

// Labels returns the last minimiser.
func (c *Cut) Labels() []int32 {
	labels := make([]int32, len(c.held))
	for p := range labels {
		labels[p] = c.Label(p)
	}
	return labels
}
