package cells_test

import (
	"math"
	"slices"
	"testing"

	"github.com/lsalab/lsalab/datasets/internal/cells"
	"github.com/lsalab/lsalab/internal/lattice"
)

func TestMeansAndResize(t *testing.T) {
	large, small := &lattice.Shape{Width: 4, Height: 2, Depth: 1}, &lattice.Shape{Width: 2, Height: 1, Depth: 1}
	means := cells.Means([]float64{1, 2, 10, 20, 3, 99, 30, 40}, []bool{5: true, 7: false}, large, small)
	if got, want := cells.Resize(means, small, large), []float64{2, 2, 25, 25, 2, 2, 25, 25}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestInterpolateKeepsARampAndHoldsItsEnds(t *testing.T) {
	small, large := &lattice.Shape{Width: 3, Height: 2, Depth: 2}, &lattice.Shape{Width: 12, Height: 4, Depth: 2}
	var ramp []float64
	for _, at := range small.Places {
		ramp = append(ramp, float64(at.X+10*at.Y+100*at.Z))
	}
	valueAt := cells.Interpolate(ramp, small, large)
	for p, at := range large.Places {
		x, y := min(max((float64(at.X)-1.5)/4, 0), 2), min(max((float64(at.Y)-0.5)/2, 0), 1)
		if want := x + 10*y + 100*float64(at.Z); math.Abs(valueAt(p)-want) > 1e-12 {
			t.Errorf("at %v: got %v, want %v", at, valueAt(p), want)
		}
	}
}
