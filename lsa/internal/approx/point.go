package approx

import (
	"context"
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/internal/mincut"
	"github.com/lsalab/lsalab/lsa/internal/pages"
	"github.com/lsalab/lsalab/lsa/internal/sparse"
	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

// Energy is Constant + Σ Unary_p s_p + Σ w_pq s_p s_q.
type Energy struct {
	Constant float64
	Unary    []float64
	NumPairs int
	// NewRows returns the pairs as rows. If Stencil is not nil it has them too, and rows are costly to make.
	NewRows func() *sparse.Rows
	Stencil *stencil.Stencil
	// NewCut returns the cut of the submodular pairs.
	NewCut func(ctx context.Context, threads int) (*mincut.Cut, error)
	Scale  float64 // the unit of tolerances
	// Variable sums the energy afresh, without its constant.
	Variable func(x []int32) float64
}

// Tolerance is the gain below which a move counts as none.
func (e *Energy) Tolerance() float64 { return 1e-12 * e.Scale }

// Point is a labelling x with the slopes of E_sub and E_sup there, kept up to date flip by flip.
type Point struct {
	Energy
	X        []int32
	SubSlope []float64 // u_p + Σ_{w<0} w_pq x_q
	SupSlope []float64 // g_p = Σ_{w>0} w_pq x_q

	Step  int     // the number of the step being prepared
	Moves int     // how many steps were accepted
	Moved []int32 // the variables that the last of them flipped

	rows   *sparse.Rows // nil while the stencil will do
	reader rowReader
}

// NewPoint returns the point x, whose slice it goes on to change.
func NewPoint(e Energy, x []int32) *Point {
	at := &Point{Energy: e, X: x, SubSlope: pages.Make[float64](len(x)), SupSlope: pages.Make[float64](len(x)), Moved: make([]int32, 0, len(x))}
	if s := e.Stencil; s != nil {
		for line := range s.NumLines() {
			first, end := line*s.Width, (line+1)*s.Width
			s.AddSlopes(line, Submodular, x, at.SubSlope[first:end])
			s.AddSlopes(line, Supermodular, x, at.SupSlope[first:end])
		}
	} else {
		at.rows = e.NewRows()
		for p := range x {
			neighbors, weights := at.rows.Submodular(p)
			at.SubSlope[p] = dot(neighbors, weights, x)
			neighbors, weights = at.rows.Supermodular(p)
			at.SupSlope[p] = dot(neighbors, weights, x)
		}
	}
	for p, u := range e.Unary {
		at.SubSlope[p] += u
	}
	return at
}

// Gain returns how much flipping p alone would lower the energy.
func (at *Point) Gain(p int) float64 { return -flipSign(at.X[p]) * (at.SubSlope[p] + at.SupSlope[p]) }

// flip moves x by flipping the given variables.
func (at *Point) flip(flips []int32) {
	if rows := at.rows; rows == nil {
		at.flipRuns(flips)
	} else {
		for _, p := range flips {
			sign := flipSign(at.X[p])
			at.X[p] ^= 1
			neighbors, weights := rows.Submodular(int(p))
			addScaled(at.SubSlope, neighbors, weights, sign)
			neighbors, weights = rows.Supermodular(int(p))
			addScaled(at.SupSlope, neighbors, weights, sign)
		}
	}
	at.Moved = append(at.Moved[:0], flips...)
	at.Moves++
}

// Descent returns the variables that differ from x where no single flip gains.
func (at *Point) Descent() (flips []int) {
	queue := at.Gaining()
	if len(queue) == 0 {
		return nil
	}
	x, slopes := slices.Clone(at.X), make([]float64, len(at.X))
	for p := range slopes {
		slopes[p] = at.SubSlope[p] + at.SupSlope[p]
	}
	gains := func(p int32) bool { return -flipSign(x[p])*slopes[p] > at.Tolerance() }
	for ; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		if !gains(p) || !at.surelyGains(x, p) {
			continue
		}
		sign := flipSign(x[p])
		x[p] ^= 1
		neighbors, weights := at.Row(int(p), AllPairs)
		for i, q := range neighbors {
			if slopes[q] += sign * weights[i]; gains(q) {
				queue = append(queue, q)
			}
		}
	}
	for p, label := range x {
		if label != at.X[p] {
			flips = append(flips, p)
		}
	}
	return flips
}

// Gaining lists the variables whose flip alone lowers the energy.
func (at *Point) Gaining() (variables []int32) {
	for p := range at.X {
		if at.Gain(p) > at.Tolerance() && at.surelyGains(at.X, int32(p)) {
			variables = append(variables, int32(p))
		}
	}
	return variables
}

// surelyGains sums the gain of p afresh, and reports whether it exceeds its rounding error.
func (at *Point) surelyGains(x []int32, p int32) bool {
	slope, size := at.Unary[p], math.Abs(at.Unary[p])
	neighbors, weights := at.Row(int(p), AllPairs)
	for i, q := range neighbors {
		term := weights[i] * float64(x[q])
		slope, size = slope+term, size+math.Abs(term)
	}
	return -flipSign(x[p])*slope > 0x1p-52*float64(len(neighbors))*size
}

func addScaled(to []float64, neighbors []int32, weights []float64, factor float64) {
	weights = weights[:len(neighbors)]
	for i, q := range neighbors {
		to[q] += factor * weights[i]
	}
}

// dot returns Σ w_q x_q over part of a row.
func dot(neighbors []int32, weights []float64, x []int32) (sum float64) {
	weights = weights[:len(neighbors)]
	for i, q := range neighbors {
		sum += weights[i] * float64(x[q])
	}
	return sum
}

// flipSign returns s_p − x_p when p flips: +1 from label 0, −1 from label 1.
func flipSign(label int32) float64 { return float64(1 - 2*label) }
