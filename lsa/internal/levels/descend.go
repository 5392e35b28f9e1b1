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
	width := t.Stencil.Width
	return t.collect(t.Stencil.NumLines(), 1+share/width, func(from, to int) (list []int32) {
		slopes := make([]float64, width)
		for line := from; line < to; line++ {
			t.Stencil.Slopes(line, x, slopes)
			own, unary := x[line*width:][:len(slopes)], t.Unary[line*width:][:len(slopes)]
			for i, slope := range slopes {
				if signs[own[i]&1]*(unary[i]+slope) < 0 {
					list = append(list, int32(line*width+i))
				}
			}
		}
		return list
	})
}
