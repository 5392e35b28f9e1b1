// Package anneal is the kernel of simulated annealing on a binary energy.
//
// A [Graph] is made once and shared. Each goroutine has a [Chain], which can be
// reset and cooled any number of times without allocating. Hard constraints are
// ignored; the energy that a method gets from its run has none.
package anneal

import (
	"iter"

	"github.com/lsalab/lsalab/lsa/internal/sparse"
)

// Graph is an energy laid out for annealing. It never changes.
type Graph struct {
	constant, scale float64
	unary           []float64
	rows            *sparse.Rows
	// The neighbours of p, as a set of bits, are masks[first[p]:first[p+1]].
	first []int32
	masks []mask
}

// mask is one word of a set of variables.
type mask struct {
	word int
	bits uint64
}

// pair is lsa.Pair. Package lsa anneals too, so this one cannot name its types.
type pair = struct {
	P, Q int
	W    float64
}

// Energy is what [NewGraph] reads of an *lsa.Energy.
type Energy[Pair ~pair] interface {
	NumVariables() int
	NumPairs() int
	Constant() float64
	Scale() float64
	Unary(p int) float64
	Pairs() iter.Seq[Pair]
}

// NewGraph lays out a copy of e.
func NewGraph[Pair ~pair](e Energy[Pair]) *Graph {
	unary, products := make([]float64, e.NumVariables()), make([]sparse.Product, 0, e.NumPairs())
	for p := range unary {
		unary[p] = e.Unary(p)
	}
	for t := range e.Pairs() {
		products = append(products, sparse.Product{P: int32(pair(t).P), Q: int32(pair(t).Q), W: pair(t).W})
	}
	g := Over(unary, new(sparse.NewRows(len(unary), products)), e.Scale())
	g.constant = e.Constant()
	return g
}

// Over lays out the energy with these terms, which it shares, and with that unit for tolerances.
func Over(unary []float64, rows *sparse.Rows, scale float64) *Graph {
	n := len(unary)
	g := &Graph{scale: scale, unary: unary, rows: rows, first: make([]int32, n+1), masks: make([]mask, 0, 3*n)}
	place := make([]int, words(n)) // 1 + the index of each word's latest mask
	for p := range n {
		neighbors, _ := rows.Row(p)
		for _, q := range neighbors {
			if place[q/64] <= int(g.first[p]) {
				g.masks = append(g.masks, mask{word: int(q / 64)})
				place[q/64] = len(g.masks)
			}
			g.masks[place[q/64]-1].bits |= 1 << (q % 64)
		}
		g.first[p+1] = int32(len(g.masks))
	}
	return g
}

// SweepWork is about the work, very roughly in nanoseconds, of a sweep that flips every variable.
func (g *Graph) SweepWork() int64 {
	return (visitWork+flipWork)*int64(len(g.unary)) + 2*int64(g.rows.NumPairs())
}

func words(n int) int { return (n + 63) / 64 }
