package lattice_test

import (
	"math"
	"testing"

	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/lsa"
)

func TestLengthsMeasureACircleAndASphere(t *testing.T) {
	const radius = 20
	for _, c := range []struct {
		shape *lattice.Shape
		want  float64
	}{
		{lattice.OfGrid(48, 48), 2 * math.Pi * radius},
		{lattice.OfVolume(lsa.Volume{Width: 48, Height: 48, Depth: 24, Spacing: [3]float64{3, 3, 6}}), 4 * math.Pi * radius * radius},
	} {
		s := c.shape
		inside := func(p int) bool {
			return s.Distance(s.Place(p).Minus(lattice.Offset{X: 24, Y: 24, Z: s.Depth / 2})) < radius
		}
		offsets, err := s.Neighbors(0, 16, 26)
		lengths, got := s.Lengths(offsets), 0.0
		s.Visit(offsets, func(pair lattice.Pair) {
			if inside(pair.P) != inside(pair.Q) {
				got += lengths[pair.Kind]
			}
		})
		if err != nil || math.Abs(got/c.want-1) > 0.03 {
			t.Errorf("%v: got %v (%v), want %v", s, got, err, c.want)
		}
	}
}
