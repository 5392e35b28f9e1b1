package flow

import (
	"fmt"
	"math"
)

// terminal holds a node's two terminal capacities.
type terminal struct{ source, sink float64 }

func (t terminal) isUnbounded() bool { return t.source > math.MaxFloat64 && t.sink > math.MaxFloat64 }

// SetTerminals sets the capacities of the arcs source → p and p → sink. They are
// what a cut pays for putting p on the sink's side and on the source's side.
// +Inf makes p a hard seed.
//
// It may be called between cuts, and the next [Graph.Solve] then starts from the
// last flow and search trees.
func (g *Graph) SetTerminals(p int, source, sink float64) error {
	if uint(p) >= uint(len(g.terminals)) || !(source >= 0 && sink >= 0) {
		return badTerminals(p, len(g.terminals), source, sink)
	}
	t, n := &g.terminals[p], &g.nodes[p]
	if t.source == source && t.sink == sink {
		return nil
	}
	if t.isUnbounded() {
		g.unbounded--
	}
	before := t.share(n.outflow)
	*t = terminal{source, sink}
	g.replace(before, t.share(n.outflow))
	if t.isUnbounded() {
		g.unbounded++
		return nil
	}
	excess := (source - sink) - n.outflow
	if g.planted && !sameSign(excess, n.excess) && g.mark(int32(p), inStale) {
		g.stale = append(g.stale, int32(p))
	}
	n.excess = excess
	return nil
}

func badTerminals(p, n int, source, sink float64) error {
	if uint(p) >= uint(n) {
		return fmt.Errorf("flow: terminals of node %d: out of range for %d nodes", p, n)
	}
	return fmt.Errorf("flow: terminals of node %d: capacities %v and %v must be zero or more", p, source, sink)
}

// sameSign reports whether a and b are both positive or both negative, unless they are
// so small that their product is zero.
func sameSign(a, b float64) bool { return a*b > 0 }
