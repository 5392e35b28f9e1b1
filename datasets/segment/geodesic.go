package segment

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/lsalab/lsalab/datasets/internal/cells"
	"github.com/lsalab/lsalab/datasets/internal/geodesic"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/lsa"
)

// Geodesic joins colour with the geodesic distance from the strokes (Bai and Sapiro, ICCV
// 2007; Price, Morse and Cohen, CVPR 2010). It suits one object that is marked by a few
// strokes, and needs seeds of the object. It holds back regions of the object's colour that have
// no stroke, so use [Mixtures] to find many like objects from strokes on a few. Label 1 costs
//
//	2.5·tanh(m/2.5) + 3.3·(d₁ − d₀)/(d₁ + d₀)
//
// more than label 0, where m is that difference under [Mixtures], and d is the length of the
// shortest path from a label's seeds. A path pays for the distance that it covers, for changes
// of colour, and for changes in the object's probability. The picture's border counts as a
// distant seed of the background. Paths run on a grid of at most 2¹⁴ cells, at any size of picture.
type Geodesic struct {
	_ struct{}
}

const (
	geodesicCells    = 1 << 14
	geodesicExamples = 4000 // of a label, in one fit
)

// Lengths of paths are in sides of the picture.
const (
	colorCost       = 2    // of a step from black to white
	probabilityCost = 0.25 // of a step from certain background to certain object
	rimHandicap     = 0.5  // with which a path starts from the border

	mostColorMargin = 2.5 // Few strokes show few colours, so colour is never certain.
	distanceMargin  = 3.3
	clearLead       = 0.25 // A pixel that leans so far to one label's seeds is an example of it.
)

func (Geodesic) isFitted() bool { return true }

func (Geodesic) fit(ctx context.Context, pic *picture, examples lsa.Labels) (fitted, error) {
	if !slices.Contains(pic.fixed, 1) {
		return nil, errors.New("Geodesic needs seeds of the object; with only a box, or with no seeds, use Mixtures")
	}
	land := newTerrain(pic)
	colors := fitColors(pic, examples, defaultComponents, geodesicExamples)
	leaning, err := land.leaning(ctx, colors)
	if err != nil {
		return nil, err
	}
	if grown := land.grow(pic, examples, leaning); !slices.Equal(grown, examples) {
		colors = fitColors(pic, grown, defaultComponents, geodesicExamples)
		if leaning, err = land.leaning(ctx, colors); err != nil {
			return nil, err
		}
	}
	return func(pic *picture) func(int) (float64, float64) {
		costsAt, leaningAt := colors.costs(pic), cells.Interpolate(leaning, land.Shape, pic.Shape)
		return func(p int) (float64, float64) {
			background, object := costsAt(p)
			return 0, mostColorMargin*math.Tanh((object-background)/mostColorMargin) + distanceMargin*leaningAt(p)
		}
	}, nil
}

// terrain is the coarse copy of a picture that paths cross. Its means have little of the
// noise, which would lengthen every path.
type terrain struct {
	*lattice.Shape
	cellOf cells.Map
	colors []color
	known  []float64 // the number of pixels with a value
	seeded [2][]bool
}

func newTerrain(pic *picture) *terrain {
	shape := cells.Scaled(pic.Shape, cells.FactorFor(pic.Shape, geodesicCells))
	n := shape.Len()
	t := &terrain{shape, cells.Between(pic.Shape, shape), make([]color, n), make([]float64, n), [2][]bool{make([]bool, n), make([]bool, n)}}
	for p, cell := range t.cellOf.All {
		if label := pic.fixed[p]; label != free {
			t.seeded[label][cell] = true
		}
		if pic.isKnown(p) {
			t.known[cell]++
			for i, v := range pic.color(p) {
				t.colors[cell][i] += (v - t.colors[cell][i]) / t.known[cell]
			}
		}
	}
	return t
}

// leaning returns (d₁ − d₀)/(d₁ + d₀) for each cell: −1 on the object's seeds, and 1 on the background's.
func (t *terrain) leaning(ctx context.Context, colors colorModel) ([]float64, error) {
	probability := make([]float64, t.Len())
	for cell, c := range t.colors {
		probability[cell] = 1 / (1 + math.Exp(colors[1].cost(c)-colors[0].cost(c)))
	}
	side := math.Pow(float64(t.Len())*t.CellSize(), 1/float64(1+min(t.Depth, 2)))
	stepCost := func(p, q int, length float64) float64 {
		if t.known[p] == 0 || t.known[q] == 0 {
			return length / side
		}
		change := math.Sqrt(squaredDifference(t.colors[p][:], t.colors[q][:]))
		return length/side + colorCost*change + probabilityCost*math.Abs(probability[p]-probability[q])
	}
	var distances [2][]float64
	for label := range distances {
		distances[label] = t.starts(label)
		if err := geodesic.Spread(ctx, t.Shape, distances[label], stepCost); err != nil {
			return nil, err
		}
	}
	leaning := make([]float64, t.Len())
	for cell := range leaning {
		if background, object := distances[0][cell], distances[1][cell]; background+object > 0 {
			leaning[cell] = (object - background) / (object + background)
		}
	}
	return leaning, nil
}

// starts returns the length with which a label's paths start in each cell.
func (t *terrain) starts(label int) []float64 {
	handicap := 0.0
	if slices.Contains(t.seeded[0], true) {
		handicap = rimHandicap
	}
	starts := slices.Repeat([]float64{math.Inf(1)}, t.Len())
	for cell, at := range t.Places {
		if t.seeded[label][cell] {
			starts[cell] = 0
		} else if label == 0 && t.OnRim(at) {
			starts[cell] = handicap
		}
	}
	return starts
}

// grow adds to the examples the pixels that are clearly nearer to one label's seeds.
func (t *terrain) grow(pic *picture, examples lsa.Labels, leaning []float64) lsa.Labels {
	grown := slices.Clone(examples)
	for p, cell := range t.cellOf.All {
		switch {
		case grown[p] != free || !pic.isKnown(p):
		case leaning[cell] < -clearLead:
			grown[p] = 1
		case leaning[cell] > clearLead:
			grown[p] = 0
		}
	}
	return grown
}
