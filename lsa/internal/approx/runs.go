package approx

import (
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/internal/bitset"
	"github.com/lsalab/lsalab/lsa/internal/simd"
	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

// On a picture the flips of a move come in runs along its lines, and a stencil can take a whole
// run at once. The sums here keep the order, and so the bits, that they have row by row.

// A run is taken at once if its length is within these.
const shortestRun, longestRun = 4, 256

// firstRun returns how many variables at the start of a list make a run of the stencil, or 1.
func (at *Point) firstRun(list []int32) int {
	if len(list) < shortestRun || list[shortestRun-1] != list[0]+shortestRun-1 {
		return 1
	}
	most := min(len(list), longestRun, at.Stencil.Width-int(uint32(list[0])%uint32(at.Stencil.Width)))
	length := 1
	for length < most && list[length] == list[length-1]+1 {
		length++
	}
	return length
}

// within returns the weights that a reach has for the variables first..first+length−1 of
// the line, and which of those variables takes the first of them.
func (l *line) within(r *stencil.Reach, first, length int) (weights []float64, skipped int) {
	start := first - l.first - r.From
	from, to := max(start, 0), min(start+length, len(r.Weights))
	if from >= to {
		return nil, 0
	}
	return r.Weights[from:to], from - start
}

// rangeOf returns the limits of the weights of one kind.
func rangeOf(kind stencil.Sign) (low, high float64) {
	if kind == Submodular {
		return math.Inf(-1), 0
	}
	return 0, math.Inf(1)
}

// runSums returns Σ_q w_pq d_q, over pairs of these kinds, for each p of a run. The next call overwrites them.
func (at *Point) runSums(first, length int, kinds stencil.Sign, d []int32) []float64 {
	sums := at.reader.sums[:length]
	clear(sums)
	for kind := Submodular; kind <= Supermodular; kind++ {
		if kinds&kind == 0 {
			continue
		}
		l := at.reader.lineOf(at.Stencil, first, kind)
		low, high := rangeOf(kind)
		for i := range l.reaches {
			if weights, skipped := l.within(&l.reaches[i], first, length); weights != nil {
				simd.AddWeighted(sums[skipped:], weights, d[first+skipped+l.reaches[i].Step:], low, high)
			}
		}
	}
	return sums
}

// flipRuns flips variables of the stencil, and brings the slopes up to date.
func (at *Point) flipRuns(flips []int32) {
	var signs [longestRun]int32
	var length int
	for rest := flips; len(rest) > 0; rest = rest[length:] {
		length = at.firstRun(rest)
		for i, p := range rest[:length] {
			signs[i], at.X[p] = 1-2*at.X[p], at.X[p]^1
		}
		p := int(rest[0])
		if length > 1 {
			at.spreadRun(p, signs[:length], Submodular, at.SubSlope)
			at.spreadRun(p, signs[:length], Supermodular, at.SupSlope)
			continue
		}
		neighbors, weights := at.Row(p, Submodular)
		addScaled(at.SubSlope, neighbors, weights, float64(signs[0]))
		neighbors, weights = at.Row(p, Supermodular)
		addScaled(at.SupSlope, neighbors, weights, float64(signs[0]))
	}
}

// spreadRun adds w_pq·signs_p to the slope of q, for each pair of one kind of each p of a run.
func (at *Point) spreadRun(first int, signs []int32, kind stencil.Sign, slopes []float64) {
	l := at.reader.lineOf(at.Stencil, first, kind)
	low, high := rangeOf(kind)
	for i := range slices.Backward(l.reaches) {
		if weights, skipped := l.within(&l.reaches[i], first, len(signs)); weights != nil {
			simd.AddWeighted(slopes[first+skipped+l.reaches[i].Step:], weights, signs[skipped:], low, high)
		}
	}
}

// addWithNeighbors puts in a set the listed variables, and at least all that they share a pair with.
func (at *Point) addWithNeighbors(set bitset.Set, list []int32) {
	for length := 1; len(list) > 0; list = list[length:] {
		first := int(list[0])
		if at.rows == nil {
			length = at.firstRun(list)
		}
		set.AddRange(first, first+length)
		if length == 1 {
			neighbors, _ := at.Row(first, AllPairs)
			for _, q := range neighbors {
				set.Add(q)
			}
			continue
		}
		for kind := Submodular; kind <= Supermodular; kind++ {
			l := at.reader.lineOf(at.Stencil, first, kind)
			for i := range l.reaches {
				weights, skipped := l.within(&l.reaches[i], first, length)
				from := first + skipped + l.reaches[i].Step
				set.AddRange(from, from+len(weights))
			}
		}
	}
}
