package levels

import (
	"math"

	"github.com/lsalab/lsalab/internal/numeric"
)

// Descend flips single variables of x until none lowers the energy by more than rounding could.
func (t Terms) Descend(x []int32) (flips int, gain float64) {
	var gains numeric.Sum
	r := t.reader()
	for pending := t.suspects(x); len(pending) > 0; {
		p := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		slope, size := t.Unary[p], math.Abs(t.Unary[p])
		neighbors, weights := r.row(p)
		for k, q := range neighbors {
			w := weights[k] * labels[x[q]&1]
			slope, size = slope+w, size+math.Abs(w)
		}
		if change := signs[x[p]&1] * slope; change < -rounding*size {
			x[p] ^= 1
			flips, pending = flips+1, append(pending, neighbors...)
			gains.Add(-change)
		}
	}
	return flips, gains.Value()
}

// suspects lists at least the variables whose flip gains.
func (t Terms) suspects(x []int32) (list []int32) {
	if t.Rows != nil {
		list = make([]int32, len(x))
		for p := range list {
			list[p] = int32(p)
		}
		return list
	}
	slopes := make([]float64, t.Stencil.Width)
	for line := range t.Stencil.NumLines() {
		t.Stencil.Slopes(line, x, slopes)
		for i, slope := range slopes {
			if p := line*len(slopes) + i; signs[x[p]&1]*(t.Unary[p]+slope) < 0 {
				list = append(list, int32(p))
			}
		}
	}
	return list
}
