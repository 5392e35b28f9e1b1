package lsa

import (
	"iter"
	"math"
	"slices"
)

// forbids reports whether a built-in term has an infinite cost.
func forbids(term Term) bool {
	t, ok := listed(term)
	return ok && t.forbids()
}

func (h *HigherOrder) constrained() (*Energy, bool) {
	return h.pairwise, len(h.pairwise.forbidden) > 0 || slices.ContainsFunc(h.terms, forbids)
}

// softened returns a finite model that equals h wherever h is finite. Its terms
// see a forced variable at its forced label, whatever label it has.
func (h *HigherOrder) softened(c *constraints) (Model, error) {
	// Its penalties must outweigh the terms too.
	pairwise, err := h.pairwise.penalised(c, h.span())
	if err != nil {
		return nil, err
	}
	soft := &HigherOrder{pairwise: pairwise, terms: h.penalised(), scale: h.scale, total: h.total}
	if slices.ContainsFunc(c.Forced, func(label int32) bool { return label != undecided }) {
		soft.forced = c.Forced
	}
	return soft, nil
}

// penalised returns the terms with a cost above the whole range of h in place of +Inf.
func (h *HigherOrder) penalised() []Term {
	_, exponent := math.Frexp(h.span())
	penalty := math.Ldexp(2, exponent)
	terms := slices.Clone(h.terms)
	for i, term := range terms {
		if t, ok := listed(term); ok && t.forbids() {
			terms[i] = t.penalised(penalty)
		}
	}
	return terms
}

// withForced returns x as the terms are to see it.
func (h *HigherOrder) withForced(x Labels) Labels {
	if h.forced == nil {
		return x
	}
	x = slices.Clone(x)
	for p, label := range h.forced {
		if label != undecided {
			x[p] = label
		}
	}
	return x
}

// holdForced takes the forced variables out of what the terms have added to b.
func (h *HigherOrder) holdForced(b *Builder) {
	if h.forced == nil {
		return
	}
	free := b.products[:0]
	for _, t := range b.products {
		switch lp, lq := h.forced[t.P], h.forced[t.Q]; {
		case lp == undecided && lq == undecided:
			free = append(free, t)
		case lp == 1:
			b.unary[t.Q] += t.W
		case lq == 1:
			b.unary[t.P] += t.W
		}
	}
	b.products = free
	for p, label := range h.forced {
		if label != undecided {
			b.unary[p] = 0
		}
	}
}

// held returns a term as h evaluates it: with the forced variables at their labels.
// A built-in one comes as a copy.
func (h *HigherOrder) held(term Term) Term {
	if h.forced == nil {
		return cloneTerm(term)
	}
	if t, ok := listed(term); ok {
		return t.held(h)
	}
	if t, ok := term.(PolynomialTerm); ok {
		return heldPolynomial{heldTerm{h, t}, t}
	}
	return heldTerm{h, term}
}

func (h *HigherOrder) heldProduct(t Product) Product {
	if t.Check(h.NumVariables()) != nil {
		return t // for the caller to refuse
	}
	if free, ok := h.freeVariables(nil, t.Variables); ok {
		return Product{Variables: free, Weight: t.Weight}
	}
	return Product{}
}

type heldTerm struct {
	model *HigherOrder
	term  Term
}

func (t heldTerm) Value(x Labels) float64 { return t.term.Value(t.model.withForced(x)) }

func (t heldTerm) Approximate(x Labels, b *Builder) {
	own := NewBuilder(len(x))
	t.term.Approximate(t.model.withForced(x), own)
	t.model.holdForced(own)
	if e, err := own.Build(); err != nil {
		b.fail(err)
	} else {
		b.addEnergy(e)
	}
}

type heldPolynomial struct {
	heldTerm
	polynomial PolynomialTerm
}

func (t heldPolynomial) Products() iter.Seq[Product] {
	return func(yield func(Product) bool) {
		for product := range t.polynomial.Products() {
			if !yield(t.model.heldProduct(product)) {
				return
			}
		}
	}
}
