// Package dominance fixes each variable whose better label is the same whatever its open neighbours do.
package dominance

import (
	"math"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/internal/sparse"
)

// Open is the label of a variable that is not fixed.
const Open = -1

// Labels returns the labels that some minimiser has, and [Open] elsewhere. The variables in leave stay open.
func Labels(unary []float64, rows *sparse.Rows, leave []int) []int32 {
	n := len(unary)
	d := search{unary: unary, rows: rows, labels: make([]int32, n), slopes: make([][2]float64, n), doubt: make([]float64, n)}
	for p := range n {
		d.labels[p] = Open
		_, submodular := rows.Submodular(p)
		_, supermodular := rows.Supermodular(p)
		d.reset(int32(p), unary[p], total(submodular), total(supermodular))
	}
	for _, p := range leave {
		d.slopes[p] = unwatched
	}
	for p := range int32(n) {
		d.watch(p, 0)
		d.watch(p, 1)
		for len(d.queue) > 0 {
			last := d.queue[len(d.queue)-1]
			d.queue = d.queue[:len(d.queue)-1]
			d.decide(last)
		}
	}
	return d.labels
}

// search finds the variables whose slope, u_p + Σ w_pq s_q, has one sign.
type search struct {
	unary  []float64
	rows   *sparse.Rows
	labels []int32
	// slopes[p][l] is the least that label l is sure to save over the other, plus the
	// doubt, so that rounding cannot hide a tie. Once it reaches 0, p joins the queue.
	slopes [][2]float64
	doubt  []float64
	queue  []candidate
}

// candidate is a variable that may be fixed at its label, and is sure to be if certain.
type candidate struct {
	variable, label int32
	certain         bool
}

var unwatched = [2]float64{math.Inf(-1), math.Inf(-1)}

// reset takes the slope of p with its open neighbours at 0, and the sums of their negative and positive weights.
func (d *search) reset(p int32, slope, negative, positive float64) {
	d.doubt[p] = 0x1p-40 * (positive - negative)
	d.slopes[p] = [2]float64{slope + negative + d.doubt[p], -slope - positive + d.doubt[p]}
}

func (d *search) watch(p, label int32) {
	if saved := d.slopes[p][label]; saved >= 0 {
		d.queue, d.slopes[p] = append(d.queue, candidate{p, label, saved >= 2*d.doubt[p]}), unwatched
	}
}

// decide fixes a candidate, and narrows the slopes of its neighbours.
func (d *search) decide(c candidate) {
	if !c.certain && !d.confirm(c.variable, &c.label) {
		return
	}
	d.labels[c.variable] = c.label
	// A pair that no longer pulls towards one label leaves more for the other to save.
	neighbors, weights := d.rows.Submodular(int(c.variable))
	d.narrow(neighbors, weights, -1, c.label)
	neighbors, weights = d.rows.Supermodular(int(c.variable))
	d.narrow(neighbors, weights, 1, 1-c.label)
}

func (d *search) narrow(neighbors []int32, weights []float64, sign float64, label int32) {
	weights, slopes := weights[:len(neighbors)], d.slopes
	for i, q := range neighbors {
		saved := &slopes[q][label&1]
		if *saved += sign * weights[i]; *saved >= 0 {
			d.watch(q, label)
		}
	}
}

// confirm sums the slope of p afresh, since a huge weight that has come and gone leaves
// its rounding behind. It sets the label if there is one, and else watches p again.
func (d *search) confirm(p int32, label *int32) bool {
	low, high := numeric.SumOf(d.unary[p]), numeric.SumOf(d.unary[p])
	var negative, positive float64
	neighbors, weights := d.rows.Row(int(p))
	for i, w := range weights {
		switch other := d.labels[neighbors[i]]; {
		case other == 1:
			low.Add(w)
			high.Add(w)
		case other == Open && w < 0:
			low.Add(w)
			negative += w
		case other == Open:
			high.Add(w)
			positive += w
		}
	}
	switch {
	case low.Value() >= 0:
		*label = 0
	case high.Value() <= 0:
		*label = 1
	default:
		d.doubt[p] = 0x1p-40 * (positive - negative)
		d.slopes[p] = [2]float64{low.Value() + d.doubt[p], d.doubt[p] - high.Value()}
		return false
	}
	return true
}

// total adds in two halves, which do not wait for each other.
func total(weights []float64) float64 {
	var even, odd float64
	for ; len(weights) >= 2; weights = weights[2:] {
		even, odd = even+weights[0], odd+weights[1]
	}
	if len(weights) > 0 {
		even += weights[0]
	}
	return even + odd
}
