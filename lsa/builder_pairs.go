package lsa

import (
	"fmt"
	"slices"

	"github.com/lsalab/lsalab/lsa/internal/sparse"
	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

// Grow makes room for that many more pairwise terms. It only saves time and memory.
func (b *Builder) Grow(pairs int) {
	if b.draft == nil {
		b.products = slices.Grow(b.products, min(max(pairs, 0), maxCount))
	}
}

// startStencil has the pairs to come go into a stencil, if the builder has a shape and no pairs yet.
func (b *Builder) startStencil() {
	shape, shaped := stencilShape(b.grid, b.volume)
	if b.draft != nil && b.draft.Shape() == shape {
		return
	}
	if b.listPairs(); shaped && b.err == nil && len(b.products) == 0 {
		b.draft, b.products = stencil.NewDraft(shape), nil
	}
}

// addPair adds w·s_p·s_q, for p < q.
func (b *Builder) addPair(p, q int, w float64) {
	if b.draft != nil {
		if len(b.products) == 0 && b.draft.Add(p, q, w) {
			return
		}
		b.listPairs()
	}
	b.products = append(b.products, sparse.Product{P: int32(p), Q: int32(q), W: w})
}

// listPairs gives up the stencil, and puts its pairs before the listed ones.
func (b *Builder) listPairs() {
	if b.draft == nil {
		return
	}
	var drafted []sparse.Product
	b.draft.Finish().Pairs(func(p, q int, w float64) bool {
		drafted = append(drafted, sparse.Product{P: int32(p), Q: int32(q), W: w})
		return true
	})
	b.draft, b.products = nil, append(drafted, b.products...)
}

// buildPairs gives e the pairs so far, and returns Σ|w|.
func (b *Builder) buildPairs(e *Energy) (size float64, err error) {
	if b.draft != nil && len(b.products) == 0 {
		return e.setStencil(b.draft.Finish()), nil
	}
	if b.listPairs(); len(b.products) > maxCount {
		return 0, fmt.Errorf("lsa: %d pairwise terms, more than the limit of %d", len(b.products), maxCount)
	}
	b.products = sparse.Merge(len(b.unary), b.products)
	return e.setProducts(b.products), nil
}
