package flow

import (
	"context"
	"math"
	"slices"
)

// The search trees have a budget of work, in passes over the nodes and arcs. New trees get
// little, and earn more with each path, so they keep going while paths are short. Trees that
// are left from the last cut get it all, since they have more to lose.
const (
	firstPasses = 3
	maxPasses   = 16
	pathCredit  = 48 // arcs
)

// maxGrowth is how many times the flow so far one arc may carry in a pseudoflow.
const maxGrowth = 1 << 10

// arcLimit is the most that one arc may carry in a pseudoflow. An excess moves in one
// piece, and one far above the flow's value would wipe out the digits of all that it meets.
// Where the limit holds the flow back, the flow has grown by maxGrowth, and so does the next limit.
func arcLimit(carried float64) float64 {
	// A power of two keeps whole capacities whole, and a sum of 2³⁰ limits must not overflow.
	_, exponent := math.Frexp(min(carried, 0x1p980))
	return math.Ldexp(maxGrowth, exponent)
}

// runPseudoflow hands the flow over to a pseudoflow, which uses up the trees and lists.
func (s *search) runPseudoflow(ctx context.Context, limit float64) error {
	if s.hasInfinitePath() {
		return ErrUnbounded
	}
	clipped := s.clipArcs(limit)
	f := newPseudoflow(s)
	err := f.run(ctx)
	for _, c := range clipped {
		s.setResidual(int32(c.arc), s.arcs[c.arc].residual+c.rest)
	}
	clear(s.waiting[s.lo:s.hi])
	s.overflows = true
	return err
}

// clipping is the capacity that an arc is short of.
type clipping struct {
	arc  int
	rest float64
}

// clipArcs lowers the residuals to a limit.
func (s *search) clipArcs(limit float64) (clipped []clipping) {
	for i := s.first[s.lo]; i < s.first[s.hi]; i++ {
		if a := &s.arcs[i]; a.residual > limit && a.head >= s.lo && a.head < s.hi {
			clipped, a.residual = append(clipped, clipping{int(i), a.residual - limit}), limit
		}
	}
	return clipped
}

// hasInfinitePath reports whether infinite arcs lead from an infinite excess to an infinite deficit.
func (s *search) hasInfinitePath() bool {
	reached, seen := s.list(0)[:0], s.list(1)
	clear(seen)
	for p := s.lo; p < s.hi; p++ {
		if s.nodes[p].excess > math.MaxFloat64 {
			reached, seen[p-s.lo] = append(reached, p), 1
		}
	}
	for k := 0; k < len(reached); k++ {
		if s.nodes[reached[k]].excess < -math.MaxFloat64 {
			return true
		}
		for _, a := range s.arcsOf(reached[k]) {
			if q := uint(a.head - s.lo); q < uint(len(seen)) && seen[q] == 0 && a.residual > math.MaxFloat64 {
				reached, seen[q] = append(reached, a.head), 1
			}
		}
	}
	return false
}

// returnOverflow turns a pseudoflow into a flow. A node on the source's side may have
// taken in more than it can pass to the sink, and that goes back to the nodes that drew it
// from the source. Neither the cut nor the value changes, so it waits until someone looks.
func (g *Graph) returnOverflow() {
	if !g.overflows || !g.finished {
		return
	}
	g.overflows, g.planted = false, false
	back := search{residualGraph: g.residualGraph, lists: make([]int32, len(g.lists)), hi: g.hi}
	back.nodes = slices.Clone(g.nodes)
	for p, t := range g.terminals {
		n := &back.nodes[p]
		if n.excess = 0; g.tree[p] == sourceTree && t.sink <= math.MaxFloat64 {
			n.excess = -n.outflow - t.sink
		}
	}
	f := newPseudoflow(&back)
	_ = f.run(context.Background()) // Only a context can fail it.
	for p := range g.nodes {
		n := &g.nodes[p]
		n.excess = max(n.excess-(back.nodes[p].outflow-n.outflow), min(n.excess, 0)) // rounding makes no deficit
		n.outflow = back.nodes[p].outflow
	}
}
