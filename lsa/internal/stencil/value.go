package stencil

import (
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/internal/parallel"
)

// Value returns Σ u_p x_p + Σ w_pq x_p x_q. It adds in order of p, and so gives the bits
// that rows of the pairs would, on any number of threads.
func (s *Stencil) Value(unary []float64, x []int32, threads int) float64 {
	const blockSize, minShare = 1 << 13, 1 << 16
	var total numeric.Sum
	lines := min(1+blockSize/s.Width, s.NumLines()) // in a block
	terms := make([][]float64, max(1, min(threads, s.Size()/minShare)))
	parallel.InOrder(len(terms), (s.NumLines()+lines-1)/lines, func(worker, block int) {
		list := slices.Grow(terms[worker][:0], lines*s.Width)
		for line := block * lines; line < min((block+1)*lines, s.NumLines()); line++ {
			list = s.appendTerms(list, line, unary, x)
		}
		terms[worker] = list
	}, func(worker, _ int) { total.AddAll(terms[worker]) })
	return total.Value()
}

// appendTerms appends the share of the energy of each variable on a line that has label 1. The list has room for a line.
func (s *Stencil) appendTerms(list []float64, line int, unary []float64, x []int32) []float64 {
	labels := x[line*s.Width:][:s.Width]
	if !slices.Contains(labels, 1) {
		return list
	}
	slopes, count := list[len(list):][:len(labels)], 0
	s.Slopes(line, x, slopes)
	for i, u := range unary[line*s.Width:][:len(labels)] {
		slopes[count] = u + slopes[i]/2
		count += int(labels[i])
	}
	return list[:len(list)+count]
}
