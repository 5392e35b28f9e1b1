package segment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
)

// Prior is a regulariser: [Length], [Contrast], [Curvature], [TripleCurvature], [Repulsion],
// [Convexity], [Volume] or [PriorFunc].
//
// Seeds or a box mark out an object that grows with the picture. So with them, the default
// weights of the first five are multiplied by the picture's mean side over 100, if that is
// above 1. The mean side is the square root of its pixels, or the cube root of its voxels.
//
// The default weights of Length, Contrast and Curvature are divided by a voxel's volume, in units
// of the finest spacing. Its faces grow with that but its data term does not, so thick slices
// would otherwise be smoothed away.
type Prior interface {
	// weight returns the one given, or the default.
	weight(pic *picture) float64
	// term returns the prior times w.
	term(ctx context.Context, pic *picture, w float64) (term, error)
}

// Priors is a sum of priors.
type Priors []Prior

// term is a prior laid on a picture: Potts terms, or what add adds, or a term of higher order.
type term struct {
	potts  lattice.Potts
	pairs  int64
	add    func(b *lsa.Builder) error
	higher lsa.Term
}

func pottsTerm(pic *picture, potts lattice.Potts) term {
	return term{potts: potts, pairs: pic.Count(potts.Offsets)}
}

// merged sums the Potts terms that have the same pairs, which spares listing and sorting them twice.
func merged(terms []term) (sum []term) {
	for _, t := range terms {
		i := slices.IndexFunc(sum, func(s term) bool { return t.potts.Offsets != nil && slices.Equal(s.potts.Offsets, t.potts.Offsets) })
		if i < 0 {
			sum = append(sum, t)
			continue
		}
		before := sum[i].potts.Weight
		sum[i].potts.Weight = func(pair lattice.Pair) float64 { return before(pair) + t.potts.Weight(pair) }
	}
	return sum
}

// planes halves a default weight in a volume, whose voxels have more pairs than pixels do.
func (pic *picture) planes() float64 { return float64(min(pic.Depth, 2)) }

func valueOr(given *float64, fallback float64) float64 { return *cmp.Or(given, &fallback) }

// Length is the length of the boundary, or in a volume its area: Σ l_pq [s_p ≠ s_q].
// With 4 or 6 neighbours, l is the face between the two cells, which favours boxes. With
// more, it is the weight of the Cauchy–Crofton formula, which treats directions nearly alike.
type Length struct {
	// Weight nil means 0.5.
	Weight *float64
	// Neighbors is 4, 8 or 16, and in a volume 6, 18 or 26. Zero means 8, or 26.
	Neighbors int

	_ struct{}
}

func (l Length) weight(pic *picture) float64 {
	return valueOr(l.Weight, 0.5*pic.weightFactor/pic.CellSize())
}

func (l Length) term(_ context.Context, pic *picture, w float64) (term, error) {
	offsets, err := pic.Neighbors(l.Neighbors, 8, 26)
	lengths := pic.Lengths(offsets)
	return pottsTerm(pic, lattice.Potts{Offsets: offsets, Weight: func(pair lattice.Pair) float64 { return w * lengths[pair.Kind] }}), err
}

// Contrast is [Length] that is cheap along the picture's edges: Σ l_pq·exp(−d²/2m)·[s_p ≠ s_q],
// where d² is the mean over the channels of the two pixels' squared difference, and m is
// the mean of d² over all pairs.
type Contrast struct {
	// Weight nil means 3.
	Weight *float64
	// Neighbors is as for Length.
	Neighbors int

	_ struct{}
}

func (c Contrast) weight(pic *picture) float64 {
	return valueOr(c.Weight, 3*pic.weightFactor/pic.CellSize())
}

func (c Contrast) term(ctx context.Context, pic *picture, w float64) (term, error) {
	offsets, err := pic.Neighbors(c.Neighbors, 8, 26)
	if err != nil {
		return term{}, err
	}
	lengths := pic.Lengths(offsets)
	mean, err := pic.meanEdge(ctx, offsets)
	return pottsTerm(pic, lattice.Potts{Offsets: offsets, Weight: func(pair lattice.Pair) float64 {
		return w * lengths[pair.Kind] * math.Exp(-pic.edge(pair.P, pair.Q)/(2*mean))
	}}), err
}

// Curvature is the term of [vision.Curvature]: a corner costs (π/2)², and a straight
// boundary along an axis nothing. So it keeps thin parts that Length would cut.
//
// Use it to add curvature to any data term and other priors, at a weight relative to the data.
// For the paper's whole energy, with absolute weights, use [vision.Curvature].
type Curvature struct {
	// Weight nil means 0.2, and in a volume 0.1.
	Weight *float64

	_ struct{}
}

func (c Curvature) weight(pic *picture) float64 {
	return valueOr(c.Weight, 0.2*pic.weightFactor/pic.planes()/pic.CellSize())
}

func (Curvature) term(_ context.Context, pic *picture, w float64) (term, error) {
	return pottsTerm(pic, pic.Curvature(w)), nil
}

// TripleCurvature is the squared curvature of [vision.TripleCurvature], which favours
// no direction. It takes no volume.
type TripleCurvature struct {
	// Weight nil means 3.
	Weight *float64
	// Reach is from 1 to 16. Zero means 3.
	Reach int

	_ struct{}
}

func (c TripleCurvature) weight(pic *picture) float64 { return valueOr(c.Weight, 3*pic.weightFactor) }

func (c TripleCurvature) pairsPerPixel() int { return 12 * min(max(cmp.Or(c.Reach, 3), 0), 16) }

func (c TripleCurvature) term(_ context.Context, pic *picture, w float64) (term, error) {
	return term{pairs: int64(pic.Len()) * int64(c.pairsPerPixel()), add: func(b *lsa.Builder) error {
		e, err := vision.TripleCurvature{Weight: &w, Reach: c.Reach, Appearance: new(0.0)}.Build(imageOf(pic.Shape, pic.intensity))
		if err != nil {
			return err
		}
		for p := range e.NumVariables() {
			b.AddUnary(p, 0, e.Unary(p))
		}
		for pair := range e.Pairs() {
			b.AddProduct(pair.P, pair.Q, pair.W)
		}
		return nil
	}}, nil
}

// Repulsion ties like neighbours and parts unlike ones: Σ (1 − d/c)/dist(p, q)·[s_p ≠ s_q],
// with d as for [Contrast].
type Repulsion struct {
	// Weight nil means 0.2, and in a volume 0.1.
	Weight *float64
	// Contrast is c, as a share of the picture's range. Zero means three times the
	// root mean square of d.
	Contrast float64
	// Neighbors is as for Length, but zero means 16 in an image.
	Neighbors int

	_ struct{}
}

func (r Repulsion) weight(pic *picture) float64 {
	return valueOr(r.Weight, 0.2*pic.weightFactor/pic.planes())
}

func (r Repulsion) term(ctx context.Context, pic *picture, w float64) (term, error) {
	if !(r.Contrast >= 0 && numeric.IsFinite(r.Contrast)) {
		return term{}, fmt.Errorf("Contrast is %v, but must be finite and zero or more", r.Contrast)
	}
	offsets, err := pic.Neighbors(r.Neighbors, 16, 26)
	if err != nil {
		return term{}, err
	}
	mean, err := pic.meanEdge(ctx, offsets)
	c := cmp.Or(r.Contrast, 3*math.Sqrt(mean))
	return pottsTerm(pic, pic.Repulsion(offsets, w/c, c, func(p, q int) float64 { return math.Sqrt(pic.edge(p, q)) })), err
}

// Convexity is the term of [vision.Convexity], which asks for one convex object.
// It makes the model an [lsa.HigherOrder], and takes no volume.
type Convexity struct {
	// Weight is the cost of one triple. Nil means 0.01.
	Weight *float64
	// Reach is from 1 to 16. Zero means 2.
	Reach int

	_ struct{}
}

func (c Convexity) weight(*picture) float64 { return valueOr(c.Weight, 0.01) }

func (c Convexity) term(_ context.Context, pic *picture, w float64) (term, error) {
	if pic.Depth > 1 {
		return term{}, errors.New("it takes no volume")
	}
	convexity := vision.Convexity{Grid: lsa.Grid{Width: pic.Width, Height: pic.Height}, Weight: w, Reach: c.Reach}
	return term{higher: convexity}, convexity.Check(pic.Len())
}

// Volume is the term of [vision.Volume] on the size of the object, (Σ s_p − Target)², in an
// image or a stack. It makes the model an [lsa.HigherOrder].
type Volume struct {
	// Target is the wanted number of pixels or voxels of the object, and must be given.
	Target float64
	// Weight nil means 10/Target, at which being 5% off pulls on each pixel with one unit.
	Weight *float64

	_ struct{}
}

func (v Volume) weight(*picture) float64 { return valueOr(v.Weight, 10/max(v.Target, 1)) }

func (v Volume) term(_ context.Context, pic *picture, w float64) (term, error) {
	if v.Target == 0 {
		return term{}, errors.New("it needs a Target")
	}
	volume := vision.Volume{Grid: lsa.Grid{Width: pic.Width, Height: pic.Height * pic.Depth}, Target: v.Target, Weight: w}
	return term{higher: volume}, volume.Check(pic.Len())
}

// PriorFunc is a prior of your own, which adds its terms to b. The unit is that of the weights.
type PriorFunc func(b *lsa.Builder, unit float64)

func (PriorFunc) weight(*picture) float64 { return 1 }

func (f PriorFunc) term(_ context.Context, _ *picture, unit float64) (term, error) {
	return term{add: func(b *lsa.Builder) error {
		f(b, unit)
		return nil
	}}, nil
}
