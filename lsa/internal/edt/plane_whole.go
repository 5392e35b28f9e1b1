package edt

import (
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/internal/parallel"
)

const far = math.MaxInt32 / 2

// parabola is (c − centre)² + vertical², held as lifted = centre² + vertical².
type parabola struct{ centre, lifted float64 }

// whole is what the last measurement of the whole image has left for the next.
type whole struct {
	vertical []int32 // to the other label in the same column, or far
	inStep   bool    // whether only the moved pixels have changed since
	moved    []int32
	freshRow []bool
	hulls    [][]parabola // one for each thread
}

func (t *Plane) noteFlips(flips []int32) {
	// Walking down a column misses the cache, so many columns are best done together.
	if t.inStep = t.inStep && len(t.moved)+len(flips) <= cap(t.moved); t.inStep {
		t.moved = append(t.moved, flips...)
	}
}

// measureAll finds the distances along columns, and combines them along each row by
// the lower envelope of parabolas (Felzenszwalb and Huttenlocher, 2012).
func (t *Plane) measureAll() {
	if t.vertical == nil {
		t.whole = whole{
			vertical: make([]int32, len(t.x)), moved: make([]int32, 0, t.width/2),
			freshRow: make([]bool, t.height),
		}
		for range max(t.Threads, 1) {
			t.hulls = append(t.hulls, make([]parabola, t.width+2))
		}
	}
	if t.inStep && !t.isConstant() {
		for i, p := range t.moved {
			t.freshRow[int(p)/t.width], t.moved[i] = false, p%int32(t.width)
		}
		slices.Sort(t.moved)
		for _, col := range slices.Compact(t.moved) {
			measureLine(t.x, t.vertical, t.width, int(col), t.freshRow)
		}
	} else if clear(t.freshRow); !t.isConstant() {
		measureAcross(t.x, t.vertical, t.width)
	}
	if len(t.hulls) > 1 && len(t.x) >= worthThreads {
		const rows = 16
		parallel.Each(len(t.hulls), (t.height+rows-1)/rows, func(worker, k int) {
			t.measureRows(k*rows, min((k+1)*rows, t.height), t.hulls[worker])
		})
	} else {
		t.measureRows(0, t.height, t.hulls[0])
	}
	t.inStep, t.moved = !t.isConstant(), t.moved[:0]
}

// measureAcross sets each distance to the other label in its column, for rows of w labels.
func measureAcross(labels, vertical []int32, w int) {
	for col := range w {
		vertical[col] = far
	}
	for p := w; p < len(labels); p += w {
		x, xAbove, v, above := labels[p:][:w], labels[p-w:][:w], vertical[p:][:w], vertical[p-w:][:w]
		for col := range v {
			v[col] = above[col]&((x[col]^xAbove[col])-1) + 1 // 1 where the labels differ
		}
	}
	for p := len(labels) - 2*w; p >= 0 && w > 0; p -= w {
		x, xBelow, v, below := labels[p:][:w], labels[p+w:][:w], vertical[p:][:w], vertical[p+w:][:w]
		for col := range v {
			v[col] = min(v[col], below[col]&((x[col]^xBelow[col])-1)+1)
		}
	}
}

func (t *Plane) measureRows(from, to int, room []parabola) {
	for row := from; row < to; row++ {
		if !t.freshRow[row] {
			t.measureRow(row, room)
			t.freshRow[row] = true
		}
	}
}

func (t *Plane) measureRow(row int, room []parabola) {
	w := t.width
	x, vertical, costs := t.x[row*w:][:w], t.vertical[row*w:][:w], t.costs[row*w:][:w]
	if t.isConstant() {
		for col := range costs {
			if costs[col] = 1; !t.hasMoved {
				costs[col] = float64(min(col, row, w-1-col, t.height-1-row)) + 0.5
			}
		}
		return
	}
	// Nothing beyond the ends of a run of one label is nearer than those ends.
	for from, to := 0, 0; from < w; from = to {
		hull := room[:0]
		if from > 0 {
			hull = extendHull(hull, from-1, 0)
		}
		for ; to < w && x[to] == x[from]; to++ {
			if vertical[to] < far {
				hull = extendHull(hull, to, vertical[to])
			}
		}
		if to < w {
			hull = extendHull(hull, to, 0)
		}
		for col := from; col < to; col++ {
			at := float64(col)
			least := hull[0].lifted - 2*at*hull[0].centre
			for ; len(hull) > 1; hull = hull[1:] {
				next := hull[1].lifted - 2*at*hull[1].centre
				if next > least {
					break
				}
				least = next
			}
			costs[col] = math.Sqrt(least+at*at) - 0.5
		}
	}
}

func extendHull(hull []parabola, centre int, vertical int32) []parabola {
	return addParabola(hull, float64(centre), float64(vertical)*float64(vertical))
}

// addParabola adds one on the right, and drops those that are then nowhere the lowest.
func addParabola(hull []parabola, c, least float64) []parabola {
	next := parabola{centre: c, lifted: c*c + least}
	for k := len(hull); k >= 2; k-- {
		a, b := hull[k-2], hull[k-1]
		if (b.lifted-a.lifted)*(c-b.centre) < (next.lifted-b.lifted)*(b.centre-a.centre) {
			break
		}
		hull = hull[:k-1]
	}
	return append(hull, next)
}
