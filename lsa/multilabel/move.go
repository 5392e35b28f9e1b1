package multilabel

import (
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
)

// move gives some variables a choice of two labels, one of which they have now.
// Its binary energy is, up to a constant,
//
//	Σ_p unary_p s_p + Σ_t coupling_t s_p s_q
//
// over the free variables and the model's terms between them.
type move struct {
	energy *Energy
	x      lsa.Labels // the current labelling
	// penalty stands in for +Inf. It outweighs any change in the finite costs, so a
	// move first breaks as few constraints as it can.
	penalty float64

	offered []int32    // in order
	start   lsa.Labels // for each of them, 1 if that stands for its current label
	free    []int32    // those of them that have a real choice
	choices []choice
	// coupling is by term. The first of the terms on one pair holds the sum of them all.
	coupling []float64
	place    []int32   // of each variable in the binary energy being made, else −1
	own      []int32   // p is the lower variable of the terms own[p]..own[p+1]
	products []product // scratch for listProducts
}

// choice is a variable's part in a move. Its two labels are equal unless it is free.
type choice struct {
	labels [2]int32
	unary  float64
}

func (c *choice) isFree() bool { return c.labels[0] != c.labels[1] }

func newMove(e *Energy, x lsa.Labels) *move {
	m := &move{
		energy: e, x: x, penalty: 4 * max(e.span, e.scale*float64(len(x))),
		choices: make([]choice, len(x)), coupling: make([]float64, len(e.terms)),
		place: slices.Repeat([]int32{-1}, len(x)), own: make([]int32, len(x)+1), products: make([]product, 0, len(e.terms)),
	}
	for _, t := range e.terms {
		m.own[min(t.p, t.q)+1]++
	}
	for p, label := range x {
		m.choices[p].labels = [2]int32{label, label}
		m.own[p+1] += m.own[p]
	}
	return m
}

// reset withdraws all offers.
func (m *move) reset() {
	for _, p := range m.free {
		m.choices[p] = choice{labels: [2]int32{m.x[p], m.x[p]}}
	}
	m.offered, m.start, m.free = m.offered[:0], m.start[:0], m.free[:0]
}

// offer lets p choose between two labels, unless it lacks the new one or may not take it.
func (m *move) offer(p int, zero, one int32) {
	side := int32(0)
	if m.x[p] == one {
		side = 1
	}
	m.offered, m.start = append(m.offered, int32(p)), append(m.start, side)
	costs, other := m.energy.unaries(p), zero^one^m.x[p]
	if zero == one || int(other) >= len(costs) || costs[other] > math.MaxFloat64 {
		return
	}
	m.choices[p] = choice{[2]int32{zero, one}, m.finite(costs[one]) - m.finite(costs[zero])}
	m.free = append(m.free, int32(p))
}

func (m *move) finite(cost float64) float64 {
	if cost > math.MaxFloat64 {
		return m.penalty
	}
	return cost
}

// addPairs completes the binary energy, once all offers are made.
func (m *move) addPairs() {
	e := m.energy
	for _, p := range m.free {
		last, first := int32(-1), int32(0) // the neighbour before, and the first term on it
		for _, i := range e.termsOf(int(p)) {
			t := &e.terms[i]
			q := t.other(p)
			free := m.choices[q].isFree()
			if free && q < p {
				continue
			}
			rows, cols := &m.choices[t.p], &m.choices[t.q]
			e00, e01, e10, e11 := m.costs(t, rows.labels, cols.labels)
			rows.unary += e10 - e00
			cols.unary += e01 - e00
			if m.coupling[i] = 0; !free {
				continue
			}
			if q != last {
				last, first = q, i
			}
			// Where a metric's triangle is flat, rounding must not make the move look supermodular.
			if w := (e00 + e11) - (e01 + e10); w < 0 || w > 0x1p-50*(math.Abs(e00)+math.Abs(e01)+math.Abs(e10)+math.Abs(e11)) {
				m.coupling[first] += w
			}
		}
	}
}

// costs returns a term's 2×2 table, for the labels a of its P and b of its Q.
func (m *move) costs(t *term, a, b [2]int32) (e00, e01, e10, e11 float64) {
	table, w := m.energy.tables[t.table], t.weight
	e00, e01 = table.Cost(int(a[0]), int(b[0])), table.Cost(int(a[0]), int(b[1]))
	e10, e11 = table.Cost(int(a[1]), int(b[0])), table.Cost(int(a[1]), int(b[1]))
	if numeric.IsFinite(w * (e00 + e01 + e10 + e11)) {
		return w * e00, w * e01, w * e10, w * e11
	}
	return m.finite(weighted(w, e00)), m.finite(weighted(w, e01)), m.finite(weighted(w, e10)), m.finite(weighted(w, e11))
}

// product is the term w·s_i·s_j of a binary energy.
type product struct {
	i, j int32
	w    float64
}

// listProducts returns the couplings among the free variables that have a place.
// The next call overwrites them.
func (m *move) listProducts(variables []int32) []product {
	products, place := m.products[:0], m.place
	for _, p := range variables {
		for i := m.own[p]; i < m.own[p+1]; i++ {
			if w, j := m.coupling[i], place[m.energy.terms[i].other(p)]; w != 0 && j >= 0 {
				products = append(products, product{place[p], j, w})
			}
		}
	}
	return products
}

// side returns the binary label that stands for a free variable's current label.
func (m *move) side(p int32) int32 {
	if m.choices[p].labels[1] == m.x[p] {
		return 1
	}
	return 0
}
