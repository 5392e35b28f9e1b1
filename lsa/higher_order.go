package lsa

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/internal/magnitude"
	"github.com/lsalab/lsalab/lsa/internal/sparse"
)

// HigherOrder is a pairwise [Energy] plus terms of any order.
//
// [TrustRegion] takes it as it is, [Auxiliary] does if every term is a
// [BoundedTerm], and any other binary method does through [Reduction].
// It never changes, and is safe to share between goroutines if its terms are.
type HigherOrder struct {
	pairwise *Energy
	terms    []Term
	scale    float64
	total    float64 // bounds the range of the finite energies
	forced   Labels  // set only in the copy without hard constraints that methods get
}

// NewHigherOrder returns pairwise plus the terms. It copies each [Product] and
// [Table], and adds those of order two or less to the pairwise part, where
// submodular ones need no approximation.
func NewHigherOrder(pairwise *Energy, terms ...Term) (*HigherOrder, error) {
	if pairwise == nil {
		return nil, errors.New("lsa: the pairwise part is nil; build it with NewBuilder, even if it has no terms")
	}
	h := &HigherOrder{pairwise: pairwise, terms: make([]Term, 0, len(terms))}
	var low []Table
	var sizes []float64
	for i, term := range terms {
		if nilcheck.IsNil(term) {
			return nil, fmt.Errorf("lsa: term %d is nil", i)
		}
		term = cloneTerm(term)
		size, err := measure(term, pairwise.NumVariables())
		if err != nil {
			return nil, fmt.Errorf("lsa: term %d (%T): %w", i, term, err)
		}
		if table, ok := lowOrder(term); ok {
			low = append(low, table)
		} else {
			h.terms = append(h.terms, term)
			sizes, h.total = append(sizes, size), h.total+size
		}
	}
	if len(low) > 0 {
		var err error
		if h.pairwise, err = plusTables(pairwise, low); err != nil {
			return nil, err
		}
	}
	if h.total += h.pairwise.total; !numeric.IsFinite(16 * h.total) {
		return nil, errors.New("lsa: the terms are so large that their sum overflows float64")
	}
	h.scale = meanOrOne(h.clippedTotal(sizes), h.NumVariables())
	return h, nil
}

// clippedTotal is the total in which no unary, product or table, of those sizes,
// counts for much more than the model's typical cost.
func (h *HigherOrder) clippedTotal(sizes []float64) float64 {
	e := h.pairwise
	var sample magnitude.Sample
	sample.Add(len(e.unary), e.Unary)
	sample.Add(len(e.unary), func(p int) float64 {
		_, weights := e.rows().Row(p)
		return magnitude.Typical(weights)
	})
	sample.Add(len(h.terms), func(i int) float64 {
		if t, ok := listed(h.terms[i]); ok {
			_, typical := t.sizes()
			return typical
		}
		return sizes[i]
	})
	limit, total := sample.Limit(), 0.0
	for _, u := range e.unary {
		total += min(math.Abs(u), limit)
	}
	for t := range e.Pairs() {
		total += math.Abs(t.W)
	}
	for i, size := range sizes {
		if _, ok := listed(h.terms[i]); ok {
			size = min(size, limit)
		}
		total += size
	}
	return total
}

// span is at least the range of the finite energies, and never zero.
func (h *HigherOrder) span() float64 { return max(h.total, h.scale*float64(h.NumVariables())) }

// NumVariables returns the number of variables.
func (h *HigherOrder) NumVariables() int { return h.pairwise.NumVariables() }

// NumLabels returns 2.
func (h *HigherOrder) NumLabels(int) int { return 2 }

// Grid returns the grid of the pairwise part.
func (h *HigherOrder) Grid() Grid { return h.pairwise.grid }

// Scale is [Energy.Scale] with the terms counted in: a product by its weight, a
// table by the range of its finite costs, and any other term by the larger of
// its approximations at all zeros and at all ones. A unary, a product or a table
// counts for at most 1024 times the model's typical cost.
func (h *HigherOrder) Scale() float64 { return h.scale }

// Pairwise returns the part of order two or less.
func (h *HigherOrder) Pairwise() *Energy { return h.pairwise }

// NumTerms returns the number of terms outside the pairwise part.
func (h *HigherOrder) NumTerms() int { return len(h.terms) }

// Terms yields the terms outside the pairwise part, in the order given. A
// built-in one comes as a copy, of type [Product] or [Table].
func (h *HigherOrder) Terms() iter.Seq[Term] {
	return func(yield func(Term) bool) {
		for _, term := range h.terms {
			if !yield(h.held(term)) {
				return
			}
		}
	}
}

// Eval returns the energy of x, which is +Inf if x breaks a hard constraint.
func (h *HigherOrder) Eval(x Labels) (float64, error) {
	pairwise, err := h.pairwise.Eval(x)
	if err != nil {
		return 0, err
	}
	terms, err := h.termsAt(x)
	return pairwise + terms, err
}

// termsAt returns the sum of the terms.
func (h *HigherOrder) termsAt(x Labels) (float64, error) {
	x = h.withForced(x)
	var total numeric.Sum
	for _, term := range h.terms {
		value := term.Value(x)
		if !numeric.IsFinite(value) {
			if forbids(term) {
				return value, nil
			}
			return 0, fmt.Errorf("lsa: a term of type %T has the value %v", term, value)
		}
		total.Add(value)
	}
	return total.Value(), nil
}

// cloneTerm copies a built-in term, by value even if it came as a pointer.
func cloneTerm(term Term) Term {
	if t, ok := listed(term); ok {
		return t.clone()
	}
	return term
}

// measure checks a term and returns its part in the scale.
func measure(term Term, n int) (float64, error) {
	if checked, ok := term.(checkedTerm); ok {
		if err := checked.Check(n); err != nil {
			return 0, err
		}
	}
	if t, ok := listed(term); ok {
		spread, _ := t.sizes()
		return spread, nil
	}
	var size float64
	for label := range int32(2) {
		b := NewBuilder(n)
		term.Approximate(slices.Repeat(Labels{label}, n), b)
		if err := b.checkSubmodular(); err != nil {
			return 0, fmt.Errorf("its approximation: %w", err)
		}
		var sum float64
		for _, u := range b.unary {
			sum += math.Abs(u)
		}
		for _, t := range b.products {
			sum -= t.W
		}
		size = max(size, sum)
	}
	return size, nil
}

// lowOrder returns a built-in term of order two or less as a table.
func lowOrder(term Term) (Table, bool) {
	if t, ok := listed(term); ok {
		return t.lowOrder()
	}
	return Table{}, false
}

func plusTables(e *Energy, tables []Table) (*Energy, error) {
	b := NewBuilder(len(e.unary))
	b.copyShape(e)
	b.addEnergy(e)
	for _, t := range tables {
		switch len(t.Variables) {
		case 0:
			b.AddConstant(t.Costs[0])
		case 1:
			b.AddUnary(t.Variables[0], t.Costs[0], t.Costs[1])
		default:
			b.addTable("table", t.Variables[0], t.Variables[1], [4]float64(t.Costs))
		}
	}
	return b.Build()
}

// addEnergy adds e on the builder's first variables.
func (b *Builder) addEnergy(e *Energy) {
	b.constant.Add(e.constant)
	for p, u := range e.unary {
		b.unary[p] += u
	}
	b.Grow(e.NumPairs())
	for t := range e.Pairs() {
		b.addPair(t.P, t.Q, t.W)
	}
	b.forbidden = append(b.forbidden, e.forbidden...)
}

// checkSubmodular merges the pairs, and reports why one cut cannot take the sum.
func (b *Builder) checkSubmodular() error {
	if b.err != nil {
		return b.err
	}
	if len(b.forbidden) > 0 {
		return fmt.Errorf("a cost on variable %d is +Inf", b.forbidden[0].P)
	}
	for p, u := range b.unary {
		if !numeric.IsFinite(u) {
			return fmt.Errorf("the slope of variable %d overflows", p)
		}
	}
	b.listPairs()
	b.products = sparse.Merge(len(b.unary), b.products)
	for _, t := range b.products {
		if !(t.W < 0) {
			return fmt.Errorf("the pair (%d, %d) has the weight %v, which is not submodular", t.P, t.Q, t.W)
		}
	}
	return nil
}
