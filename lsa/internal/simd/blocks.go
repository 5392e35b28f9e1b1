package simd

import "math"

// Blocks is a run of 2×2 blocks with the spins a, b in the top row and c, d below. Each
// slice has one coefficient of every block: of a spin, or of the product of two.
type Blocks struct{ A, B, C, D, AB, AC, BD, CD, AD, BC []float64 }

// Messages has, for each block, a function of the spins b and d, and one of c and d.
type Messages struct{ B, DWithB, BD, C, DWithC, CD []float64 }

// MinMarginals sets the messages of the first n blocks to share times the block's
// minimum over its other two spins, less a constant.
func MinMarginals(m *Messages, blocks *Blocks, n int, share float64) {
	minMarginals(m, blocks, n, share/4)
}

func minMarginalsGo(m *Messages, t *Blocks, from, to int, weight float64) {
	for i := from; i < to; i++ {
		same, differ, bc := t.AB[i]+t.AC[i], t.AB[i]-t.AC[i], t.BC[i]
		// half takes the coefficients of a, b and c at one value of d, and minimises over a and then over c or b.
		half := func(a, b, c float64) (slopeB, sumB, slopeC, sumC float64) {
			both, neither := (bc+(b+c))-math.Abs(a+same), (bc-(b+c))-math.Abs(a-same)
			onlyB, onlyC := ((b-c)-bc)-math.Abs(a+differ), ((c-b)-bc)-math.Abs(a-differ)
			withB, withoutB, withC, withoutC := min(both, onlyB), min(onlyC, neither), min(both, onlyC), min(onlyB, neither)
			return withB - withoutB, withB + withoutB, withC - withoutC, withC + withoutC
		}
		slopeB, sumB, slopeC, sumC := half(t.A[i]+t.AD[i], t.B[i]+t.BD[i], t.C[i]+t.CD[i])
		otherSlopeB, otherSumB, otherSlopeC, otherSumC := half(t.A[i]-t.AD[i], t.B[i]-t.BD[i], t.C[i]-t.CD[i])
		d := 4 * t.D[i]
		m.B[i], m.BD[i], m.DWithB[i] = weight*(slopeB+otherSlopeB), weight*(slopeB-otherSlopeB), weight*((sumB-otherSumB)+d)
		m.C[i], m.CD[i], m.DWithC[i] = weight*(slopeC+otherSlopeC), weight*(slopeC-otherSlopeC), weight*((sumC-otherSumC)+d)
	}
}

// Transfer takes each amount off its entry of from, and adds it to that of to.
func Transfer(from, to, amounts []float64) {
	transfer(from[:len(amounts)], to[:len(amounts)], amounts)
}

func transferGo(from, to, amounts []float64) {
	for i, amount := range amounts {
		from[i] -= amount
		to[i] += amount
	}
}
