package vision

import (
	"cmp"
	"fmt"
	"image"
	"iter"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
)

// Convexity is the convexity prior of Gorelick et al. (ECCV 2014), as a term for
// [lsa.NewHigherOrder]:
//
//	Weight·Σ s_p (1 − s_q) s_r
//
// over all pixels p, q, r that lie in that order on a line. It is zero if every line
// crosses the object once at most. Its value and its approximations take time in
// proportion to pixels × directions; the triples are listed only for [lsa.Reduction].
type Convexity struct {
	// Grid is the shape of the image.
	Grid lsa.Grid
	// Weight is the cost of one triple.
	Weight float64
	// Reach is the largest coordinate of a line's step, from 1 to 16. Reaches of 1, 2
	// and 3 give 4, 8 and 16 directions. Zero means 2.
	Reach int

	_ struct{}
}

// Check reports why the term does not fit a model of n variables.
func (c Convexity) Check(n int) error {
	return cmp.Or(checkTerm(c.Grid, n, c.Weight), checkReach(c.Reach))
}

// Value implements [lsa.Term].
func (c Convexity) Value(x lsa.Labels) float64 {
	var triples float64
	for l := range c.lines() {
		var ones, gaps, count int64 // the patterns 1, 10 and 101 so far
		for i, p := 0, l.first; i < l.length; i, p = i+1, p+l.step {
			s := int64(x[p])
			ones, gaps, count = ones+s, gaps+(1-s)*ones, count+s*gaps
		}
		triples += float64(count)
	}
	return c.Weight * triples
}

// Approximate adds the Taylor plane at x.
func (c Convexity) Approximate(x lsa.Labels, b *lsa.Builder) {
	slopes := make([]int64, len(x))
	for l := range c.lines() {
		// With k ones and g patterns 10 before a pixel, and k′ and g′ from the other end,
		// label 1 completes g + g′ triples and label 0 completes k·k′.
		var all, ones, gaps int64
		for i, p := 0, l.first; i < l.length; i, p = i+1, p+l.step {
			slopes[p] += gaps
			s := int64(x[p])
			all, gaps = all+s, gaps+(1-s)*all
		}
		if gaps = 0; all == 0 {
			continue
		}
		for i, p := 0, l.last(); i < l.length; i, p = i+1, p-l.step {
			s := int64(x[p])
			slopes[p] += gaps - ones*(all-ones-s)
			ones, gaps = ones+s, gaps+(1-s)*ones
		}
	}
	for p, slope := range slopes {
		b.AddUnary(p, 0, c.Weight*float64(slope))
	}
}

// Bound bounds each triple by the mean of its factors that are 0 at x, or of all three if
// none is. That is tight at x but steep, so LSA-AUX moves far less than LSA-TR.
func (c Convexity) Bound(x lsa.Labels, b *lsa.Builder) {
	sixths := make([]int64, len(x))
	for l := range c.lines() {
		total := tally{}
		for i, p := 0, l.first; i < l.length; i, p = i+1, p+l.step {
			sixths[p] += total.asEnd(x[p])
			total.add(x[p])
		}
		after := tally{}
		for i, p := 0, l.last(); i < l.length; i, p = i+1, p-l.step {
			total.single[x[p]]--
			left, right := total.single, after.single
			middle := shareInSixths(x[p] == 0, left[1]*right[1], left[1]*right[0]+left[0]*right[1], left[0]*right[0])
			sixths[p] += after.asEnd(x[p]) - middle
			after.add(x[p])
		}
	}
	for p, slope := range sixths {
		b.AddUnary(p, 0, c.Weight*float64(slope)/6)
	}
}

// tally counts the labels along a line, alone and as ordered pairs.
type tally struct {
	single [2]int64
	pair   [2][2]int64
}

func (t *tally) add(label int32) {
	t.pair[0][label] += t.single[0]
	t.pair[1][label] += t.single[1]
	t.single[label]++
}

// asEnd returns the share of a pixel in the triples that it ends.
func (t *tally) asEnd(label int32) int64 {
	return shareInSixths(label == 1, t.pair[1][0], t.pair[1][1]+t.pair[0][0], t.pair[0][1])
}

// shareInSixths sums a factor's share over its triples, counted by how many of their
// other two factors are 0.
func shareInSixths(isOne bool, none, one, both int64) int64 {
	if isOne {
		return 2 * none
	}
	return 6*none + 3*one + 2*both
}

// Products yields s_p·s_r once for all the pixels between, and −s_p·s_q·s_r for each.
func (c Convexity) Products() iter.Seq[lsa.Product] {
	return func(yield func(lsa.Product) bool) {
		v := make([]int, 3)
		for l := range c.lines() {
			for i := range l.length {
				for k := i + 2; k < l.length; k++ {
					v[0], v[1] = l.first+i*l.step, l.first+k*l.step
					if !yield(lsa.Product{Variables: v[:2], Weight: c.Weight * float64(k-i-1)}) {
						return
					}
					for j := i + 1; j < k; j++ {
						if v[2] = l.first + j*l.step; !yield(lsa.Product{Variables: v, Weight: -c.Weight}) {
							return
						}
					}
				}
			}
		}
	}
}

// MarshalBinary returns bytes that identify the term to a study.
func (c Convexity) MarshalBinary() ([]byte, error) {
	return fmt.Appendf(nil, "1 %d %d %x %d", c.Grid.Width, c.Grid.Height, c.Weight, cmp.Or(c.Reach, 2)), nil
}

// line is the variables first, first + step, ….
type line struct{ first, step, length int }

func (l line) last() int { return l.first + (l.length-1)*l.step }

// lines yields every line of three pixels or more, from edge to edge.
func (c Convexity) lines() iter.Seq[line] {
	return func(yield func(line) bool) {
		width, height := c.Grid.Width, c.Grid.Height
		for _, d := range directions(cmp.Or(c.Reach, 2)) {
			for y := range height {
				// Below the first rows, a line can only enter from the side.
				from, to := 0, width
				if y >= d.Y && d.X >= 0 {
					to = min(d.X, width)
				} else if y >= d.Y {
					from = max(width+d.X, 0)
				}
				for x := from; x < to; x++ {
					length := 1 + min(stepsWithin(x, d.X, width), stepsWithin(y, d.Y, height))
					if length >= 3 && !yield(line{first: x + width*y, step: d.X + width*d.Y, length: length}) {
						return
					}
				}
			}
		}
	}
}

// stepsWithin returns how many steps from at stay in 0..size-1.
func stepsWithin(at, step, size int) int {
	switch {
	case step > 0:
		return (size - 1 - at) / step
	case step < 0:
		return at / -step
	}
	return MaxPixels
}

// directions returns the shortest step along each direction within reach.
func directions(reach int) []image.Point {
	var steps []image.Point
	for r := 1; r <= reach; r++ {
		for _, d := range halfRing(r) {
			a, b := max(d.X, -d.X), d.Y
			for b != 0 {
				a, b = b, a%b
			}
			if a == 1 {
				steps = append(steps, d)
			}
		}
	}
	return steps
}

func checkTerm(grid lsa.Grid, n int, weight float64) error {
	if grid.Width <= 0 || grid.Height <= 0 || n%grid.Width != 0 || n/grid.Width != grid.Height {
		return fmt.Errorf("a Grid of %d×%d does not fit %d variables", grid.Width, grid.Height, n)
	}
	if !numeric.IsFinite(weight) || weight < 0 {
		return fmt.Errorf("Weight is %v, but must be finite and zero or more", weight)
	}
	return nil
}
