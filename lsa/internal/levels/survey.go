package levels

import (
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

// Survey holds the sizes of an ordinary variable's terms.
type Survey struct {
	// Coupling is √Σ_q w_pq², the unit of temperature.
	Coupling float64
	// Field is what its label matters with every pair in Potts form.
	Field float64
	// Tension is what its pairs charge for a straight boundary along an axis, for each pixel of that
	// boundary. It is 0 under curvature, and without a stencil.
	Tension float64
	// Pattern is what its pairs save at best if the labels form stripes or a chequerboard. It is 0
	// under a prior that favours regions, such as length or curvature, and without a stencil.
	Pattern float64
}

// samples is the most variables that a survey reads.
const samples = 256

// Survey reads some variables that have pairs, spread evenly.
func (t Terms) Survey() Survey {
	var couplings, fields, tensions []float64
	r, n := t.reader(), len(t.Unary)
	for i := 0; i < n && len(couplings) < samples; i++ {
		p := spread(i, n)
		neighbors, weights := r.row(p)
		if len(neighbors) == 0 {
			continue
		}
		var largest, squares, tension float64
		field := t.Unary[p]
		for _, w := range weights {
			largest, field = larger(largest, w), field+w/2
		}
		for k, w := range weights {
			if squares += float64((w / largest) * (w / largest)); t.Stencil != nil {
				tension -= float64(w * crossings(t.Stencil.Shape, int(p), int(neighbors[k])) / 4)
			}
		}
		couplings, fields, tensions = append(couplings, largest*math.Sqrt(squares)), append(fields, math.Abs(field)), append(tensions, max(tension, 0))
	}
	s := Survey{Coupling: ordinary(couplings), Field: ordinary(fields), Tension: ordinary(tensions)}
	if t.Stencil != nil {
		s.Pattern = pattern(t.Stencil)
	}
	return s
}

// spread returns sample i of n variables. A prime step visits them all, and falls in with no width.
func spread(i, n int) int32 { return int32(uint64(i) * 2654435761 % uint64(n)) }

// crossings is how many planes across an axis lie between p and q, in the mean over the axes.
func crossings(s stencil.Shape, p, q int) float64 {
	var steps, axes int
	for _, size := range []int{s.Width, s.Height, s.Depth} {
		steps, axes = steps+max(p%size-q%size, q%size-p%size), axes+min(size-1, 1)
		p, q = p/size, q/size
	}
	return float64(steps) / float64(axes)
}

// ordinary is the mean of sizes, in which none counts for more than four times the upper quartile.
// So a few penalties or seeds do not set it.
func ordinary(sizes []float64) (mean float64) {
	slices.Sort(sizes)
	for _, size := range sizes {
		mean += min(size, 4*sizes[len(sizes)*3/4]) / float64(len(sizes))
	}
	return mean
}
