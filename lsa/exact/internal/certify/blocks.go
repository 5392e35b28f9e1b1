package certify

import (
	"iter"
	"math"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
)

// Table is a function of the spins of a 2×2 block, with a, b in the top row and c, d below.
// Each entry is the coefficient of a spin, or of the product of two.
type Table struct{ A, B, C, D, AB, AC, BD, CD, AD, BC float64 }

// Least returns the table's minimum, with at most nine roundings.
func (t *Table) Least() float64 {
	at := func(b, c float64) float64 {
		a, d := t.A+b*t.AB+c*t.AC, t.D+b*t.BD+c*t.CD
		return b*t.B + c*t.C + b*c*t.BC + min(t.AD-math.Abs(a+d), -t.AD-math.Abs(a-d))
	}
	return min(at(1, 1), at(1, -1), at(-1, 1), at(-1, -1))
}

// Size returns the sum of the coefficients' sizes.
func (t *Table) Size() float64 {
	return math.Abs(t.A) + math.Abs(t.B) + math.Abs(t.C) + math.Abs(t.D) +
		math.Abs(t.AB) + math.Abs(t.AC) + math.Abs(t.BD) + math.Abs(t.CD) + math.Abs(t.AD) + math.Abs(t.BC)
}

// Region is an energy on some pixels of a picture.
type Region struct {
	Energy *lsa.Energy
	Pixels []int   // of its variables
	Bound  float64 // certified already
}

// Blocks returns the bound on a picture's energy that tables give, each with the top left pixel of its block, and regions.
//
// Each table is no less than its minimum. When the tables and the regions are taken off
// the energy, little should be left, and there each term is free to take its better sign.
func Blocks(e *lsa.Energy, tables iter.Seq2[int, *Table], regions []Region) float64 {
	n, width := e.NumVariables(), e.Grid().Width
	left := remainder{width: width, costs: make([][slots]float64, n)}
	left.addEnergy(e, 1, func(v int) int { return v })
	for _, r := range regions {
		left.addEnergy(r.Energy, -1, func(v int) int { return r.Pixels[v] })
		left.bound.Add(r.Bound)
	}
	for p, t := range tables {
		if p < 0 || p+width+1 >= n {
			continue
		}
		left.bound.Add(t.Least())
		a, b, c, d := &left.costs[p], &left.costs[p+1], &left.costs[p+width], &left.costs[p+width+1]
		left.bound.Allow(9*t.Size() + add(&a[own], -t.A) + add(&b[own], -t.B) + add(&c[own], -t.C) + add(&d[own], -t.D) +
			add(&a[right], -t.AB) + add(&a[down], -t.AC) + add(&b[down], -t.BD) + add(&c[right], -t.CD) +
			add(&a[downRight], -t.AD) + add(&b[downLeft], -t.BC))
	}
	for _, costs := range left.costs {
		size := math.Abs(costs[own]) + math.Abs(costs[right]) + math.Abs(costs[down]) + math.Abs(costs[downRight]) + math.Abs(costs[downLeft])
		left.bound.Add(-size)
		left.bound.Allow(slots * size)
	}
	return left.bound.Value()
}

// A pixel has a slot for the cost of its own spin, and one for its product with each later neighbour.
const (
	own = iota
	right
	down
	downRight
	downLeft
	slots
)

// remainder is an energy in spins. Its constant, and any pair that has no slot, go straight into the bound.
type remainder struct {
	width int
	costs [][slots]float64
	bound spin.Floor
}

// add returns the size of the rounded result.
func add(cost *float64, amount float64) float64 {
	*cost += amount
	return math.Abs(*cost)
}

// addEnergy adds sign times e, in which the label s stands for (1 − σ)/2.
func (r *remainder) addEnergy(e *lsa.Energy, sign float64, pixel func(v int) int) {
	r.bound.Add(sign * e.Constant())
	for v := range e.NumVariables() {
		half := sign * e.Unary(v) / 2
		r.bound.Add(half)
		r.bound.Allow(add(&r.costs[pixel(v)][own], -half))
	}
	for pair := range e.Pairs() {
		p, q, quarter := pixel(pair.P), pixel(pair.Q), sign*pair.W/4
		r.bound.Add(quarter)
		rounded := add(&r.costs[p][own], -quarter) + add(&r.costs[q][own], -quarter)
		switch q - p {
		case 1:
			rounded += add(&r.costs[p][right], quarter)
		case r.width:
			rounded += add(&r.costs[p][down], quarter)
		case r.width + 1:
			rounded += add(&r.costs[p][downRight], quarter)
		case r.width - 1:
			rounded += add(&r.costs[p][downLeft], quarter)
		default:
			r.bound.Add(-math.Abs(quarter))
		}
		r.bound.Allow(rounded)
	}
}
