package geodesic_test

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lsalab/lsalab/datasets/internal/geodesic"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/lattice"
)

func TestSpreadAgreesWithBellmanAndFord(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, img := range []image.Image{
		&vision.Intensity{Width: 9, Height: 7},
		&vision.Intensity{Width: 1, Height: 5},
		&vision.Stack{Width: 4, Height: 3, Depth: 5, Spacing: [3]float64{1, 2, 3}},
	} {
		shape := lattice.Of(img)
		heights, got := make([]float64, shape.Len()), slices.Repeat([]float64{math.Inf(1)}, shape.Len())
		for p := range heights {
			heights[p] = 10 * random.Float64()
		}
		got[0], got[random.IntN(len(got))] = 7, 0
		cost := func(p, q int, length float64) float64 { return length + math.Abs(heights[p]-heights[q]) }

		want := slices.Clone(got)
		for range want {
			for p, from := range shape.Places {
				for q, to := range shape.Places {
					if d := to.Minus(from).Abs(); max(d.X, d.Y, d.Z) == 1 {
						want[q] = min(want[q], want[p]+cost(p, q, shape.Distance(d)))
					}
				}
			}
		}
		if err := geodesic.Spread(t.Context(), shape, got, cost); err != nil || !slices.Equal(got, want) {
			t.Errorf("%v: got %v (%v), want %v", shape, got, err, want)
		}
	}
}
