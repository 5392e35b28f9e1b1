package stencil

import (
	"iter"
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/internal/simd"
)

// Reach is the pairs that join the variables of one line to their neighbours in one direction:
// the variable at From + i has the weight Weights[i], which may be 0, to the one Step further on.
type Reach struct {
	Step, From int
	Weights    []float64
	// Signs has at least the kinds of pair among Weights.
	Signs Sign
}

// Reaches appends those of a line that have a pair of one of these kinds, in order of Step.
// The first of them lead back, and have negative steps.
func (s *Stencil) Reaches(line int, kinds Sign, reaches []Reach) []Reach {
	for i := len(s.Arms) - 1; i >= 0; i-- {
		a := &s.Arms[i]
		if from := line - a.Y - s.Height*a.Z; from >= 0 && a.Signs(from)&kinds != 0 {
			reaches = append(reaches, Reach{-a.Step, max(a.X, 0), a.inside(from), a.Signs(from)})
		}
	}
	return s.Ahead(line, kinds, reaches)
}

// Ahead is [Stencil.Reaches] without those that lead back, so that it has each pair once.
func (s *Stencil) Ahead(line int, kinds Sign, reaches []Reach) []Reach {
	for i := range s.Arms {
		if a := &s.Arms[i]; a.Signs(line)&kinds != 0 {
			reaches = append(reaches, Reach{a.Step, max(-a.X, 0), a.inside(line), a.Signs(line)})
		}
	}
	return reaches
}

// inside returns a line's weights without those at its ends whose pairs would leave the grid.
func (a *Arm) inside(line int) []float64 {
	weights := a.Line(line)
	return weights[max(-a.X, 0) : len(weights)-max(a.X, 0)]
}

// At returns the weight for the variable at x, or 0.
func (r *Reach) At(x int) float64 {
	if i := x - r.From; uint(i) < uint(len(r.Weights)) {
		return r.Weights[i]
	}
	return 0
}

// Slopes sets Σ_q w_pq x_q for each p on a line.
func (s *Stencil) Slopes(line int, x []int32, sums []float64) {
	clear(sums)
	s.AddSlopes(line, Submodular, x, sums)
	s.AddSlopes(line, Supermodular, x, sums)
}

// AddSlopes adds Σ_q w_pq x_q, over the pairs of one kind, to the sum of each p on a line.
// It adds in order of q, and so gives the bits that a row of the pairs would.
func (s *Stencil) AddSlopes(line int, kind Sign, x []int32, sums []float64) {
	low, high := math.Inf(-1), 0.0
	if kind == Supermodular {
		low, high = 0, math.Inf(1)
	}
	var room [2 * cubeArms]Reach
	for _, r := range s.Reaches(line, kind, room[:0]) {
		simd.AddWeighted(sums[r.From:], r.Weights, x[line*s.Width+r.From+r.Step:], low, high)
	}
}

// Pairs calls yield for each pair, in order of p, then submodular before supermodular,
// then in order of q, until it returns false.
func (s *Stencil) Pairs(yield func(p, q int, w float64) bool) {
	for line := range s.NumLines() {
		if !s.PairsFrom(line, yield) {
			return
		}
	}
}

// PairsFrom is [Stencil.Pairs] for those that start on a line. It reports false once yield does.
func (s *Stencil) PairsFrom(line int, yield func(p, q int, w float64) bool) bool {
	var room [2][cubeArms]Reach
	submodular, supermodular := s.Ahead(line, Submodular, room[0][:0]), s.Ahead(line, Supermodular, room[1][:0])
	for x := range s.Width {
		p := line*s.Width + x
		for i := range submodular {
			if w := submodular[i].At(x); w < 0 && !yield(p, p+submodular[i].Step, w) {
				return false
			}
		}
		for i := range supermodular {
			if w := supermodular[i].At(x); w > 0 && !yield(p, p+supermodular[i].Step, w) {
				return false
			}
		}
	}
	return true
}

// Census counts the pairs, and adds up their sizes in order of p and q.
func (s *Stencil) Census() (pairs, supermodular int, size float64) {
	var reaches []Reach
	for line := range s.NumLines() {
		reaches = s.Ahead(line, Submodular|Supermodular, reaches[:0])
		for x := range s.Width {
			for i := range reaches {
				if w := reaches[i].At(x); w < 0 {
					pairs, size = pairs+1, size-w
				} else if w > 0 {
					pairs, supermodular, size = pairs+1, supermodular+1, size+w
				}
			}
		}
	}
	return pairs, supermodular, size
}

// LinesToward yields, in order, the lines on which a pair with a marked variable could start.
func (s *Stencil) LinesToward(marked func(p int) bool) iter.Seq[int] {
	has := make([]bool, s.NumLines())
	for line := range has {
		for p := line * s.Width; p < (line+1)*s.Width && !has[line]; p++ {
			has[line] = marked(p)
		}
	}
	return func(yield func(int) bool) {
		for line := range has {
			leadsToMark := func(a Arm) bool {
				to := line + a.Y + s.Height*a.Z
				return to < len(has) && has[to]
			}
			if (has[line] || slices.ContainsFunc(s.Arms, leadsToMark)) && !yield(line) {
				return
			}
		}
	}
}
