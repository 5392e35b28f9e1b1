package certify

import (
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
)

// Eliminate solves a problem by dynamic programming. It returns the best spins, and their value less a margin.
// If the order does not have each node but the root once, the bound is −Inf.
//
// The nodes join in that order. A table has the least cost so far for all spins of the frontier,
// which is the nodes that wait for a neighbour. The time is exponential in their number; see [spin.Graph.NarrowOrder].
func Eliminate(p *spin.Problem, order []int32) ([]int8, float64) {
	spins := slices.Repeat([]int8{1}, p.Nodes())
	sorted := slices.Sorted(slices.Values(order))
	if n := p.Nodes() - 1; len(order) != n || len(slices.Compact(sorted)) != n || n > 0 && (sorted[0] != 1 || int(sorted[n-1]) != n) {
		return spins, math.Inf(-1)
	}
	f := frontier{problem: p, graph: p.Graph(), table: []float64{0}, waits: make([]int, p.Nodes()), weights: make([]float64, p.Nodes())}
	f.bound.Add(p.Constant)
	for _, node := range order {
		f.join(node)
		for place := len(f.nodes) - 1; place >= 0; place-- {
			if f.waits[f.nodes[place]] == 0 {
				f.leave(place)
			}
		}
	}
	for _, c := range slices.Backward(f.choices) {
		index := 0
		for place, node := range c.given {
			index |= int(1-spins[node]) / 2 << place
		}
		if c.negative[index] {
			spins[c.node] = -1
		}
	}
	f.bound.Add(f.table[0])
	return spins, f.bound.Value()
}

type frontier struct {
	problem *spin.Problem
	graph   spin.Graph

	nodes         []int32   // bit k of an index is set where nodes[k] is −1
	table, fields []float64 // fields is spare room
	waits         []int     // of each node that has joined: how many edges lead to one that has not
	weights       []float64 // and Σ|c| over all its edges

	choices []choice
	bound   spin.Floor
}

// choice is the best spin of a node for all spins of the frontier that it left.
type choice struct {
	node     int32
	given    []int32
	negative []bool
}

// join doubles the table. It moves the first entry into the bound, so that no
// entry is above twice the weight of the frontier, and rounding stays small.
func (f *frontier) join(node int32) {
	costs, field, sums := make([]float64, len(f.nodes)), 0.0, 1.0
	for _, arc := range f.graph.Arcs(node) {
		cost := f.problem.Edges[arc.Edge].Cost
		f.weights[node] += math.Abs(cost)
		if place := slices.Index(f.nodes, arc.To); place >= 0 {
			costs[place] = cost
			f.waits[arc.To]--
		} else if arc.To != spin.Root {
			f.waits[node]++
			continue
		}
		field, sums = field+cost, sums+2 // One is here, and one where the neighbour is flipped.
	}
	size := len(f.table)
	f.table, f.fields = slices.Grow(f.table, size)[:2*size], slices.Grow(f.fields[:0], size)[:size]
	f.fields[0] = field
	for place, cost := range costs {
		flipped := f.fields[1<<place:]
		for i, before := range f.fields[:1<<place] {
			flipped[i] = before - 2*cost
		}
	}
	first, positive, negative := f.table[0], f.table[:size], f.table[size:]
	for i, own := range f.fields {
		rest := positive[i] - first
		positive[i], negative[i] = rest+own, rest-own
	}
	f.bound.Add(first)
	f.bound.Allow(sums * f.weights[node])
	for _, other := range f.nodes {
		f.bound.Allow(4 * f.weights[other])
	}
	f.nodes = append(f.nodes, node)
}

// leave halves the table, by taking the better spin of the node at that place.
func (f *frontier) leave(place int) {
	node, low := f.nodes[place], 1<<place-1
	f.nodes = slices.Delete(f.nodes, place, place+1)
	table, negative := f.table, make([]bool, len(f.table)/2)
	for i := range negative {
		at := i + i&^low
		negative[i] = table[at+low+1] < table[at]
		table[i] = min(table[at], table[at+low+1])
	}
	f.table, f.choices = table[:len(negative)], append(f.choices, choice{node, slices.Clone(f.nodes), negative})
}
