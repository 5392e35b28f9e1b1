package approx

import (
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/internal/sparse"
)

// Rest is what is left of an energy's pairs while a surrogate takes weight from them.
type Rest struct {
	rows      *sparse.Rows
	neighbors []int32
	whole     []float64
	left      []float64  // by entry of the rows; right only under the lower variable of a pair
	taken     [][2]int32 // that variable and the entry, of each pair that has lost weight
}

// NewRest returns all of the pairs.
func NewRest(rows *sparse.Rows) *Rest {
	neighbors, weights := rows.Span(0, int32(2*rows.NumPairs()))
	return &Rest{rows: rows, neighbors: neighbors, whole: weights, left: slices.Clone(weights)}
}

// find returns the entry of a pair in the row of its lower variable, or −1.
func find(rows *sparse.Rows, p, q int32) int32 {
	p, q = min(p, q), max(p, q)
	first, split, end := rows.Bounds()
	for _, span := range [2][2]int32{{first[p], split[p]}, {split[p], end[p]}} {
		neighbors, _ := rows.Span(span[0], span[1])
		if i, found := slices.BinarySearch(neighbors, q); found {
			return span[0] + int32(i)
		}
	}
	return -1
}

// Weight returns what is left of a pair.
func (r *Rest) Weight(p, q int32) float64 {
	if k := find(r.rows, p, q); k >= 0 {
		return r.left[k]
	}
	return 0
}

// Take subtracts w from a pair. It reports false unless w lies between zero and what is left.
func (r *Rest) Take(p, q int32, w float64) bool {
	k := find(r.rows, p, q)
	if k < 0 || w == 0 {
		return w == 0
	}
	whole, left := r.whole[k], r.left[k]-w
	const rounding = 1e-12
	if !(w/whole > 0 && left/whole >= -rounding) {
		return false
	}
	if math.Abs(left/whole) <= rounding {
		left = 0
	}
	if r.left[k] == whole && left != whole {
		r.taken = append(r.taken, [2]int32{min(p, q), k})
	}
	r.left[k] = left
	return true
}

// Taken yields the weight that each pair has lost.
func (r *Rest) Taken(yield func(sparse.Product) bool) {
	for _, t := range r.taken {
		if k := t[1]; !yield(sparse.Product{P: t[0], Q: r.neighbors[k], W: r.whole[k] - r.left[k]}) {
			return
		}
	}
}

// Restore gives every pair its weight back.
func (r *Rest) Restore() {
	for _, t := range r.taken {
		r.left[t[1]] = r.whole[t[1]]
	}
	r.taken = r.taken[:0]
}

// Supermodular is [sparse.Rows.Supermodular] with what is left of the pairs to later variables.
func (r *Rest) Supermodular(p int) ([]int32, []float64) {
	_, split, end := r.rows.Bounds()
	return r.neighbors[split[p]:end[p]], r.left[split[p]:end[p]]
}
