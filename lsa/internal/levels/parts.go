package levels

import (
	"math"

	"github.com/lsalab/lsalab/internal/numeric"
)

// rounding is the share of its terms' size that a gain must exceed.
const rounding = 0x1p-46

// Joined says what [Terms.Join] found.
type Joined struct {
	// Differing counts the variables in which the two labellings differ, and Taken those that changed.
	Differing, Taken int
	// Offered is how far the other labelling lay below x, and Gain how far x has come down.
	Offered, Gain float64
}

// Join gives x the labels of y in each connected part of their difference where that lowers the
// energy by more than rounding could. It uses y up.
func (t Terms) Join(x, y []int32) Joined {
	// A variable of the present part is marked in y as waiting. Once its turn comes, it is flipped in x.
	const waiting = 2
	var joined Joined
	var offered, gain numeric.Sum
	var part []int32
	r := t.reader()
	for _, first := range t.differing(x, y) {
		if x[first] == y[first] {
			continue
		}
		var change numeric.Sum
		var size float64
		part = append(part[:0], first)
		for i := 0; i < len(part); i++ {
			p := part[i]
			slope := t.Unary[p]
			size += math.Abs(slope)
			neighbors, weights := r.row(p)
			for k, q := range neighbors {
				w := weights[k] * float64(x[q])
				slope, size = slope+w, size+math.Abs(w)
				if x[q]^y[q] == 1 {
					part, y[q] = append(part, q), waiting
				}
			}
			change.Add(signs[x[p]&1] * slope)
			x[p] ^= 1
			y[p] = x[p]
		}
		offered.Add(-change.Value())
		if joined.Differing += len(part); change.Value() < -rounding*size {
			gain.Add(-change.Value())
			joined.Taken += len(part)
			continue
		}
		for _, p := range part {
			x[p] ^= 1
			y[p] = x[p]
		}
	}
	joined.Offered, joined.Gain = offered.Value(), gain.Value()
	return joined
}

func (t Terms) differing(x, y []int32) []int32 {
	return t.collect(len(x), share, func(from, to int) (list []int32) {
		const run = 64 // which is compared as a whole, since most are equal
		for ; from < to; from += run {
			if from+run <= to && *(*[run]int32)(x[from:]) == *(*[run]int32)(y[from:]) {
				continue
			}
			for p := from; p < min(from+run, to); p++ {
				if x[p] != y[p] {
					list = append(list, int32(p))
				}
			}
		}
		return list
	})
}
