// Package cells relates the pixels of a picture to those of a copy of another size.
package cells

import (
	"cmp"
	"math"

	"github.com/lsalab/lsalab/internal/lattice"
)

// Map takes each place of one shape to the place of another that holds its centre.
type Map struct {
	from *lattice.Shape
	// Each axis has what its coordinate adds to the other shape's index.
	x, y, z []int
}

// Between returns the map from one shape to another.
func Between(from, to *lattice.Shape) Map {
	along := func(n, m, stride int) []int {
		steps := make([]int, n)
		for i := range steps {
			steps[i] = int((2*int64(i)+1)*int64(m)/(2*int64(n))) * stride
		}
		return steps
	}
	return Map{from, along(from.Width, to.Width, 1), along(from.Height, to.Height, to.Width), along(from.Depth, to.Depth, to.Width*to.Height)}
}

// Of returns the variable that p is taken to.
func (m Map) Of(p int) int {
	row := p / m.from.Width
	return m.x[p%m.from.Width] + m.y[row%m.from.Height] + m.z[row/m.from.Height]
}

// All yields every variable, in order, with the one that it is taken to.
func (m Map) All(yield func(p, q int) bool) {
	p := 0
	for _, z := range m.z {
		for _, y := range m.y {
			for _, x := range m.x {
				if !yield(p, x+y+z) {
					return
				}
				p++
			}
		}
	}
}

// Resize gives each place of to the value of from that is at its centre.
func Resize[T bool | int32 | float64](values []T, from, to *lattice.Shape) []T {
	if values == nil {
		return nil
	}
	resized := make([]T, to.Len())
	for p, q := range Between(to, from).All {
		resized[p] = values[q]
	}
	return resized
}

// Means gives each place of a smaller shape the mean of the values in it that are not
// missing, or NaN if all are.
func Means(values []float64, missing []bool, from, to *lattice.Shape) []float64 {
	means, counts := make([]float64, to.Len()), make([]int32, to.Len())
	for p, q := range Between(from, to).All {
		if missing == nil || !missing[p] {
			counts[q]++
			means[q] += (values[p] - means[q]) / float64(counts[q])
		}
	}
	for q, count := range counts {
		if count == 0 {
			means[q] = math.NaN()
		}
	}
	return means
}

// Interpolate returns the value at each place of to, linear between the centres of from.
func Interpolate(values []float64, from, to *lattice.Shape) func(p int) float64 {
	type span struct {
		first, next int
		share       float64 // of the next
	}
	along := func(n, m, stride int) []span {
		spans := make([]span, m)
		for i := range spans {
			first, share := math.Modf(max((float64(i)+0.5)*float64(n)/float64(m)-0.5, 0))
			spans[i] = span{int(first) * stride, min(int(first)+1, n-1) * stride, share}
		}
		return spans
	}
	xs, ys, zs := along(from.Width, to.Width, 1), along(from.Height, to.Height, from.Width), along(from.Depth, to.Depth, from.Width*from.Height)
	mix := func(a, b, share float64) float64 { return a + share*(b-a) }
	inSlice := func(slice []float64, x, y span) float64 {
		above, below := slice[y.first:], slice[y.next:]
		return mix(mix(above[x.first], above[x.next], x.share), mix(below[x.first], below[x.next], x.share), y.share)
	}
	return func(p int) float64 {
		row := p / to.Width
		x, y, z := xs[p%to.Width], ys[row%to.Height], zs[row/to.Height]
		return mix(inSlice(values[z.first:], x, y), inSlice(values[z.next:], x, y), z.share)
	}
}

// Scaled returns the shape whose sides are those of s times the factor, and that spans the same space.
func Scaled(s *lattice.Shape, factor float64) *lattice.Shape {
	side := func(n int) int { return max(int(math.Round(factor*float64(n))), 1) }
	if !s.IsVolume() {
		return lattice.OfGrid(side(s.Width), side(s.Height))
	}
	v := s.Volume
	v.Width, v.Height, v.Depth, v.Spacing = side(s.Width), side(s.Height), side(s.Depth), cmp.Or(v.Spacing, [3]float64{1, 1, 1})
	for axis, ratio := range [3]float64{float64(s.Width) / float64(v.Width), float64(s.Height) / float64(v.Height), float64(s.Depth) / float64(v.Depth)} {
		v.Spacing[axis] *= ratio
	}
	return lattice.OfVolume(v)
}

// FactorFor returns a factor at which s has at most that many places.
func FactorFor(s *lattice.Shape, places int) float64 {
	factor := 1.0
	for Scaled(s, factor).Len() > max(places, 1) {
		factor *= 0.99
	}
	return factor
}
