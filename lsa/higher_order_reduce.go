package lsa

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/internal/highorder"
)

// maxReducedSize caps the variables of all products together, at a few gigabytes of memory.
const maxReducedSize = 1 << 25

// Reduce returns a pairwise energy whose first variables are those of h, and
// whose minimum over the others is h. Every term must be a [PolynomialTerm].
//
// Products on the same variables are added up first. A negative product of order
// k > 2 then takes one extra variable (Freedman and Drineas, CVPR 2005) and a
// positive one ⌊(k−1)/2⌋ (Ishikawa, PAMI 2011). The grid is kept if there are none.
// A term's +Inf becomes a cost above the whole range of h.
func (h *HigherOrder) Reduce() (*Energy, error) {
	e, err := h.reduce(context.Background())
	if err != nil {
		return nil, fmt.Errorf("lsa: %w", err)
	}
	return e, nil
}

func (h *HigherOrder) reduce(ctx context.Context) (*Energy, error) {
	b := NewBuilder(h.NumVariables())
	b.addEnergy(h.pairwise)
	products, err := h.expand(ctx, b)
	if err != nil {
		return nil, err
	}
	for _, t := range products {
		b.addReduced(t)
	}
	if len(b.unary) == h.NumVariables() {
		b.copyShape(h)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return b.Build()
}

// expand writes the terms out. It adds the products of order two or less to b,
// and returns the others, merged, in order of first appearance.
func (h *HigherOrder) expand(ctx context.Context, b *Builder) ([]Product, error) {
	var merged []Product
	place := map[string]int{}
	var free []int
	var key []byte
	size := 0
	for _, term := range h.penalised() {
		polynomial, ok := term.(PolynomialTerm)
		if !ok {
			return nil, fmt.Errorf("%w: a term of type %T has no Products method, so it cannot be reduced to pairs; use lsa-tr", ErrUnsupported, term)
		}
		for t := range polynomial.Products() {
			if err := t.Check(h.NumVariables()); err != nil {
				return nil, fmt.Errorf("a product of a term of type %T: %w", term, err)
			}
			if !numeric.IsFinite(t.Weight) {
				return nil, fmt.Errorf("a product of a term of type %T: the weight is %v", term, t.Weight)
			}
			if size += len(t.Variables); size > maxReducedSize {
				return nil, fmt.Errorf("%w: written out as products, the terms name more than %d variables, too many to reduce to pairs; use lsa-tr", ErrUnsupported, maxReducedSize)
			}
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if free, ok = h.freeVariables(free[:0], t.Variables); !ok {
				continue
			}
			if len(free) <= 2 {
				b.addReduced(Product{Variables: free, Weight: t.Weight})
				continue
			}
			key = key[:0]
			for _, p := range free {
				key = binary.AppendUvarint(key, uint64(p))
			}
			if i, seen := place[string(key)]; seen {
				merged[i].Weight += t.Weight
			} else {
				place[string(key)] = len(merged)
				merged = append(merged, Product{Variables: slices.Clone(free), Weight: t.Weight})
			}
		}
	}
	return merged, nil
}

// freeVariables appends the variables of a product that are not forced, sorted.
// It reports false if one is forced to 0, which makes the product vanish.
func (h *HigherOrder) freeVariables(free, variables []int) ([]int, bool) {
	for _, p := range variables {
		if h.forced == nil || h.forced[p] == undecided {
			free = append(free, p)
		} else if h.forced[p] == 0 {
			return free, false
		}
	}
	slices.Sort(free)
	return free, true
}

// addReduced adds a product as pairs.
func (b *Builder) addReduced(t Product) {
	v, w, k := t.Variables, t.Weight, len(t.Variables)
	switch {
	case w == 0:
	case k == 0:
		b.AddConstant(w)
	case k <= 2:
		b.AddProduct(v[0], v[k-1], w)
	default:
		highorder.Reduce(v, w, func(cost float64) int {
			b.unary = append(b.unary, cost)
			return len(b.unary) - 1
		}, b.AddProduct)
	}
}
