// Package spin is the form in which the bounds see an energy: a graph whose nodes are ±1.
package spin

import (
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
)

// Root is the node that is always +1. Its edges carry the unaries.
const Root = 0

// Edge is the term Cost·σ_I·σ_J, with I < J.
type Edge struct {
	I, J int32
	Cost float64
}

// Problem is Constant + Σ Cost·σ_I·σ_J, where σ is +1 for label 0 and −1 for label 1.
// The constant is lowered by whatever rounding can have added, so a Problem is nowhere
// above the energy that it stands for. It never changes.
type Problem struct {
	Constant float64
	// Edges has those of the root first. No two join the same nodes.
	Edges []Edge

	variables []int32    // of the nodes after the root
	fixed     lsa.Labels // lsa.Open for a variable that has a node
	mirrored  int        // a variable that is 0 only because flipping all labels changes nothing, or −1
}

// FromEnergy returns the problem of an energy without hard constraints.
func FromEnergy(e *lsa.Energy) *Problem {
	n := e.NumVariables()
	p := &Problem{Edges: make([]Edge, n, n+e.NumPairs()), variables: make([]int32, n), fixed: slices.Repeat(lsa.Labels{lsa.Open}, n), mirrored: -1}
	var constant Floor
	var unaries, pairs, heaviest float64
	hub := 0
	constant.Add(e.Constant())
	for v := range n {
		field, weight := numeric.SumOf(e.Unary(v)/2), 0.0
		constant.Add(e.Unary(v) / 2)
		for q, w := range e.Neighbors(v) {
			field.Add(w / 4)
			weight += math.Abs(w / 4)
			if v < q {
				constant.Add(w / 4)
				p.Edges = append(p.Edges, Edge{int32(v + 1), int32(q + 1), w / 4})
			}
		}
		constant.Allow(math.Abs(e.Unary(v)) + 2*weight)
		p.Edges[v], p.variables[v] = Edge{Root, int32(v + 1), -field.Value()}, int32(v)
		unaries, pairs = unaries+math.Abs(field.Value()), pairs+weight
		if weight > heaviest {
			hub, heaviest = v, weight
		}
	}
	if n == 0 || unaries > 0x1p-50*pairs {
		p.Constant = constant.Value()
		return p
	}
	// A max-cut has each minimum twice, which no bound could tell apart.
	for _, edge := range p.Edges[:n] {
		constant.Add(-math.Abs(edge.Cost))
	}
	p.Constant, p.Edges, p.mirrored = constant.Value(), p.Edges[n:], hub
	return p.Fix(int32(hub+1), 1)
}

// Nodes returns the number of nodes, the root included.
func (p *Problem) Nodes() int { return len(p.variables) + 1 }

// Fix returns the problem in which a node has that sign. The later nodes move down by one.
func (p *Problem) Fix(node int32, sign int8) *Problem {
	smaller := &Problem{variables: slices.Delete(slices.Clone(p.variables), int(node-1), int(node)), fixed: slices.Clone(p.fixed), mirrored: p.mirrored}
	smaller.fixed[p.variables[node-1]] = int32(1-sign) / 2
	var constant Floor
	constant.Add(p.Constant)
	fields, others := make([]float64, smaller.Nodes()), make([]Edge, 0, len(p.Edges))
	for _, edge := range p.Edges {
		i, j, cost := Renumber(edge.I, node), Renumber(edge.J, node), edge.Cost
		if edge.I == node || edge.J == node {
			cost *= float64(sign)
		}
		switch {
		case i == j:
			constant.Add(cost)
		case i == Root || j == Root:
			fields[i+j] += cost
			constant.Allow(fields[i+j])
		default:
			others = append(others, Edge{i, j, cost})
		}
	}
	for j, field := range fields {
		if field != 0 {
			smaller.Edges = append(smaller.Edges, Edge{Root, int32(j), field})
		}
	}
	smaller.Constant, smaller.Edges = constant.Value(), append(smaller.Edges, others...)
	return smaller
}

// Renumber returns what node i becomes when another is fixed, and so joins the root.
func Renumber(i, fixed int32) int32 {
	switch {
	case i == fixed:
		return Root
	case i > fixed:
		return i - 1
	}
	return i
}

// Labels returns the energy's labelling for those spins, which may have the root at −1.
func (p *Problem) Labels(spins []int8) lsa.Labels {
	x := slices.Clone(p.fixed)
	for i, v := range p.variables {
		x[v] = int32(1-spins[i+1]*spins[Root]) / 2
	}
	return x
}

// Spins returns the nodes' spins under x. It ignores the labels of fixed variables.
func (p *Problem) Spins(x lsa.Labels) []int8 {
	var flip int32
	if p.mirrored >= 0 {
		flip = x[p.mirrored]
	}
	spins := append(make([]int8, 0, p.Nodes()), 1)
	for _, v := range p.variables {
		spins = append(spins, int8(1-2*(x[v]^flip)))
	}
	return spins
}

// Value returns the problem's value at those spins, as a plain sum.
func (p *Problem) Value(spins []int8) float64 {
	sum := p.Constant
	for _, edge := range p.Edges {
		sum += edge.Cost * float64(spins[edge.I]*spins[edge.J])
	}
	return sum
}

// Unit returns the mean size of a cost, in which a search measures its steps.
// A penalty counts for little more than an ordinary cost.
func (p *Problem) Unit() float64 {
	const sample, outlier = 1024, 64
	var sizes []float64
	for i := 0; i < len(p.Edges); i += 1 + len(p.Edges)/sample {
		if size := math.Abs(p.Edges[i].Cost); size > 0 {
			sizes = append(sizes, size)
		}
	}
	if len(sizes) == 0 {
		return 1
	}
	slices.Sort(sizes)
	var mean float64
	for _, size := range sizes {
		mean += min(size, outlier*sizes[len(sizes)/2]) / float64(len(sizes))
	}
	return mean
}
