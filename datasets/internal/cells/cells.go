// Package cells relates the pixels of a picture to those of a copy of another size.
package cells

import (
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

// Scaled returns the shape whose sides are those of s times the factor, and that spans the same space.
func Scaled(s *lattice.Shape, factor float64) *lattice.Shape {
	side := func(n int) int { return max(int(math.Round(factor*float64(n))), 1) }
	scaled := &lattice.Shape{Width: side(s.Width), Height: side(s.Height), Depth: side(s.Depth), Volume: s.Volume}
	if v := &scaled.Volume; s.IsVolume() {
		v.Width, v.Height, v.Depth = scaled.Width, scaled.Height, scaled.Depth
		if v.Spacing == [3]float64{} {
			v.Spacing = [3]float64{1, 1, 1}
		}
		for axis, ratio := range [3]float64{float64(s.Width) / float64(v.Width), float64(s.Height) / float64(v.Height), float64(s.Depth) / float64(v.Depth)} {
			v.Spacing[axis] *= ratio
		}
	}
	return scaled
}

// FactorFor returns a factor at which s has at most that many places.
func FactorFor(s *lattice.Shape, places int) float64 {
	factor := 1.0
	for Scaled(s, factor).Len() > max(places, 1) {
		factor *= 0.99
	}
	return factor
}
