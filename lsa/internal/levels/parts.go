package levels

import (
	"math"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/internal/parity"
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
	list := t.differing(x, y)
	for i, p := range list {
		y[p] = int32(i) + listed
	}
	shares := make([]part, len(list))
	links := t.collect(len(list), share/16, func(from, to int) (links []int32) {
		r := t.reader()
		for i := from; i < to; i++ {
			shares[i], links = r.shareOf(list[i], x, y, links)
		}
		return links
	})
	forest := parity.NewForest(len(list))
	for ; len(links) > 0; links = links[2:] {
		forest.Join([2]int32(links), 0)
	}
	for i, own := range shares {
		if root, _ := forest.Find(int32(i)); int(root) != i {
			shares[root].change.Add(own.change.Value())
			shares[root].size += own.size
		}
	}
	joined := Joined{Differing: len(list)}
	var offered, gain numeric.Sum
	for i, p := range list {
		root, _ := forest.Find(int32(i))
		change := shares[root].change.Value()
		taken := change < -rounding*shares[root].size
		if taken {
			x[p] ^= 1
			joined.Taken++
		}
		if int(root) == i {
			if offered.Add(-change); taken {
				gain.Add(-change)
			}
		}
	}
	joined.Offered, joined.Gain = offered.Value(), gain.Value()
	return joined
}

// listed is added to a differing variable's place in the list, which then stands in y for its label.
const listed = 2

// part is what flipping some variables adds to the energy, and the size of the terms in that sum.
type part struct {
	change numeric.Sum
	size   float64
}

// shareOf returns p's share of its part, and appends the places of p and of each later neighbour that differs.
// The energy is quadratic, so the slopes half way from x to y give the change exactly.
func (r *reader) shareOf(p int32, x, y, links []int32) (part, []int32) {
	slope, size := r.Unary[p], math.Abs(r.Unary[p])
	neighbors, weights := r.row(p)
	for k, q := range neighbors {
		w := weights[k] * labels[x[q]&1]
		if y[q] >= listed {
			if w = weights[k] / 2; q > p {
				links = append(links, y[q]-listed, y[p]-listed)
			}
		}
		slope, size = slope+w, size+math.Abs(w)
	}
	return part{numeric.SumOf(signs[x[p]&1] * slope), size}, links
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
