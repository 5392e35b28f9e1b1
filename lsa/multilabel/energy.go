package multilabel

import (
	"fmt"
	"iter"
	"math"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
)

// Energy is a pairwise function of variables with any numbers of labels,
//
//	E(x) = c + Σ_p D_p(x_p) + Σ_pq w_pq V_pq(x_p, x_q)
//
// where each V is a [Table] that many pairs may share, so that memory grows with
// pairs plus tables. A cost of +Inf forbids its labels.
//
// An Energy is made by a [Builder], never changes, and is safe to share
// between goroutines.
type Energy struct {
	shape    shape
	constant float64
	unary    []float64 // laid out by shape
	terms    []term
	tables   []*Table
	first    []int32 // the terms that p is in are incident[first[p]:first[p+1]]
	incident []int32
	grid     lsa.Grid
	scale    float64
	span     float64 // the sum of the terms' largest finite |cost|
}

// term is a [Pair] in half the memory, and without a pointer for the collector to follow.
type term struct {
	p, q, table int32
	weight      float64
}

// other returns the variable of t that is not p.
func (t *term) other(p int32) int32 { return t.p ^ t.q ^ p }

// Pair is the term Weight·Table(x_P, x_Q).
type Pair struct {
	P, Q   int
	Weight float64
	Table  *Table
}

// Cost returns the term's value when x_P = a and x_Q = b.
func (t Pair) Cost(a, b int) float64 { return weighted(t.Weight, t.Table.Cost(a, b)) }

// weighted keeps a forbidden entry forbidden at any weight, and a zero entry zero
// at an infinite one.
func weighted(weight, cost float64) float64 {
	if cost == 0 || cost > math.MaxFloat64 {
		return cost
	}
	return weight * cost
}

// NumVariables returns the number of variables.
func (e *Energy) NumVariables() int { return e.shape.numVariables() }

// NumLabels returns how many labels variable p can take.
func (e *Energy) NumLabels(p int) int { return e.shape.numLabels(p) }

// MaxLabels returns the most labels that any variable has.
func (e *Energy) MaxLabels() int {
	most := 0
	for p := range e.NumVariables() {
		most = max(most, e.NumLabels(p))
	}
	return most
}

// NumPairs returns the number of pairwise terms.
func (e *Energy) NumPairs() int { return len(e.terms) }

// Grid returns the shape of the image, or the zero Grid if there is none.
func (e *Energy) Grid() lsa.Grid { return e.grid }

// Scale returns the sum over the terms of their largest finite |cost|, divided by
// the number of variables, or 1 if that is zero. Tolerances are set in this unit.
// A huge cost only rules its labels out, so a term counts for at most 1024 times
// the model's typical cost.
func (e *Energy) Scale() float64 { return e.scale }

// Constant returns c.
func (e *Energy) Constant() float64 { return e.constant }

// Unary returns D_p(label), for a label that p has.
func (e *Energy) Unary(p, label int) float64 { return e.unaries(p)[label] }

func (e *Energy) unaries(p int) []float64 { return e.unary[e.shape[p]:e.shape[p+1]] }

// Pairs yields every pairwise term once, the way round that it was given, in order
// of its lower variable and then its higher one. Terms on the same two variables
// follow each other. Pairs whose tables are equal have the same *Table.
func (e *Energy) Pairs() iter.Seq[Pair] {
	return func(yield func(Pair) bool) {
		for _, t := range e.terms {
			if !yield(Pair{P: int(t.p), Q: int(t.q), Weight: t.weight, Table: e.tables[t.table]}) {
				return
			}
		}
	}
}

// PairsOf yields the terms that p is in, as their P or their Q.
func (e *Energy) PairsOf(p int) iter.Seq[Pair] {
	return func(yield func(Pair) bool) {
		for _, i := range e.termsOf(p) {
			t := e.terms[i]
			if !yield(Pair{P: int(t.p), Q: int(t.q), Weight: t.weight, Table: e.tables[t.table]}) {
				return
			}
		}
	}
}

func (e *Energy) termsOf(p int) []int32 { return e.incident[e.first[p]:e.first[p+1]] }

func (e *Energy) cost(t *term, a, b int32) float64 {
	return weighted(t.weight, e.tables[t.table].Cost(int(a), int(b)))
}

// Eval returns E(x), which is +Inf if x takes a forbidden label or pair of labels.
func (e *Energy) Eval(x lsa.Labels) (float64, error) {
	if err := x.Check(e); err != nil {
		return 0, fmt.Errorf("multilabel: %w", err)
	}
	sum := e.total(x)
	return sum.value(), nil
}

func (e *Energy) total(x lsa.Labels) total {
	sum := total{sum: numeric.SumOf(e.constant)}
	for p, label := range x {
		sum.add(e.unary[e.shape[p]+label])
	}
	for i := range e.terms {
		t := &e.terms[i]
		sum.add(e.cost(t, x[t.p], x[t.q]))
	}
	return sum
}
