package flow

import (
	"cmp"
	"math"
	"slices"
)

const (
	// wideRatio is how many times its flow both capacities of an edge must be for digits to be missed.
	wideRatio = 1 << 10
	// roundingShare is the part of the flow through a node that rounding alone may leave unexplained.
	roundingShare = 0x1p-46
)

// ledger is what the flows in the edges leave unexplained of a node's outflow.
type ledger struct{ missing, turnover float64 }

func (l ledger) isBalanced() bool { return math.Abs(l.missing) <= roundingShare*l.turnover }

// restoreDigits mends the net flows, by arc, in the edges that are wide both ways. Their two
// residuals are huge, and have rounded the flow away. The nodes' outflows have kept it, so
// conservation gives it back, along a forest of the widest edges from its leaves inwards.
func (g *Graph) restoreDigits(flows []float64) {
	ledgers, balanced := make([]ledger, len(g.nodes)), true
	for p, n := range g.nodes {
		l := ledger{n.outflow, math.Abs(n.outflow)}
		for _, flow := range flows[g.first[p]:g.first[p+1]] {
			l = ledger{l.missing - flow, l.turnover + math.Abs(flow)}
		}
		ledgers[p], balanced = l, balanced && l.isBalanced()
	}
	if balanced {
		return
	}
	// A leaf's one arc is the exclusive or of all that it has had, and of those that it has lost.
	degree, arcOf := make([]int32, len(g.nodes)), make([]int32, len(g.nodes))
	for _, i := range g.widestForest(flows) {
		j := g.arcs[i].sister()
		p, q := g.arcs[j].head, g.arcs[i].head
		degree[p], arcOf[p] = degree[p]+1, arcOf[p]^i
		degree[q], arcOf[q] = degree[q]+1, arcOf[q]^j
	}
	for leaf := range g.nodes {
		for p := int32(leaf); degree[p] == 1; {
			i, l := arcOf[p], ledgers[p]
			j, q := g.arcs[i].sister(), g.arcs[i].head
			if !l.isBalanced() {
				flows[i] += max(-g.arcs[j].residual, min(l.missing, g.arcs[i].residual))
				flows[j] = 0 - flows[i]
				ledgers[q] = ledger{ledgers[q].missing + l.missing, max(ledgers[q].turnover, l.turnover)}
			}
			degree[p], degree[q], arcOf[q] = 0, degree[q]-1, arcOf[q]^j
			p = q
		}
	}
}

// widestForest returns one arc of each edge of a maximum spanning forest of the wide edges.
func (g *Graph) widestForest(flows []float64) []int32 {
	width := func(i int32) float64 { return min(g.arcs[i].residual, g.arcs[g.arcs[i].sister()].residual) }
	var wide []int32
	for i := range int32(len(g.arcs)) {
		if i < g.arcs[i].sister() && width(i) > wideRatio*math.Abs(flows[i]) {
			wide = append(wide, i)
		}
	}
	slices.SortStableFunc(wide, func(i, j int32) int { return cmp.Compare(width(j), width(i)) })
	leader := slices.Repeat([]int32{none}, len(g.nodes))
	find := func(p int32) int32 {
		for ; leader[p] != none; p = leader[p] {
			if above := leader[leader[p]]; above != none {
				leader[p] = above
			}
		}
		return p
	}
	forest := wide[:0]
	for _, i := range wide {
		if p, q := find(g.arcs[i].head), find(g.arcs[g.arcs[i].sister()].head); p != q {
			leader[p], forest = q, append(forest, i)
		}
	}
	return forest
}
