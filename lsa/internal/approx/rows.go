package approx

import (
	"github.com/lsalab/lsalab/lsa/internal/sparse"
	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

// The kinds of pair that a row can have.
const (
	Submodular   = stencil.Submodular
	Supermodular = stencil.Supermodular
	AllPairs     = Submodular | Supermodular
)

// rowReader writes out the rows of a stencil one at a time. It is quickest along a line.
type rowReader struct {
	lines     [2]line // for each of the two kinds
	neighbors []int32
	weights   []float64
	sums      [longestRun]float64
}

// line has the pairs of one kind of the variables first..end−1.
type line struct {
	first, end int
	reaches    []stencil.Reach
}

// Rows returns all the pairs as rows, which on a large picture take much room.
func (at *Point) Rows() *sparse.Rows {
	if at.rows == nil {
		at.rows = at.NewRows()
	}
	return at.rows
}

// Row returns the neighbours of p by pairs of these kinds, and their weights, in the order
// of sparse.Rows. It makes no rows of a stencil, and its slices last only until the next call.
func (at *Point) Row(p int, kinds stencil.Sign) ([]int32, []float64) {
	switch {
	case at.rows == nil:
		return at.reader.row(at.Stencil, p, kinds)
	case kinds == Submodular:
		return at.rows.Submodular(p)
	case kinds == Supermodular:
		return at.rows.Supermodular(p)
	}
	return at.rows.Row(p)
}

func (r *rowReader) row(s *stencil.Stencil, p int, kinds stencil.Sign) ([]int32, []float64) {
	if r.neighbors == nil {
		r.neighbors, r.weights = make([]int32, 2*len(s.Arms)+1), make([]float64, 2*len(s.Arms)+1)
	}
	count := 0
	if kinds&Submodular != 0 {
		count = r.gather(r.lineOf(s, p, Submodular), p, -1, count)
	}
	if kinds&Supermodular != 0 {
		count = r.gather(r.lineOf(s, p, Supermodular), p, 1, count)
	}
	return r.neighbors[:count], r.weights[:count]
}

// lineOf returns the line of p, for one kind of pair.
func (r *rowReader) lineOf(s *stencil.Stencil, p int, kind stencil.Sign) *line {
	l := &r.lines[kind>>1&1]
	if p < l.first || p >= l.end {
		number := p / s.Width
		l.first, l.end, l.reaches = number*s.Width, (number+1)*s.Width, s.Reaches(number, kind, l.reaches[:0])
	}
	return l
}

// gather writes, from count on, the pairs of p whose weights have that sign. It returns the new count.
func (r *rowReader) gather(l *line, p int, sign float64, count int) int {
	neighbors, weights := r.neighbors, r.weights[:len(r.neighbors)]
	for i := range l.reaches {
		w := l.reaches[i].At(p - l.first)
		neighbors[count], weights[count] = int32(p+l.reaches[i].Step), w
		if sign*w > 0 {
			count++
		}
	}
	return count
}
