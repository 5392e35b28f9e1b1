package certify

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
	"github.com/lsalab/lsalab/lsa/internal/simd"
)

// Quadratic is a problem less some inequalities, written around a labelling x as
//
//	base + sᵀAs,  where s_i is 1 if node i differs from x, and 0 otherwise.
//
// It is nowhere above the problem. The root never differs, so its row is empty.
type Quadratic struct {
	base spin.Floor
	// rows[i] is row i of A from column first[i] up to the diagonal. The Cholesky factor has that shape too.
	first []int
	rows  [][]float64
	// rounded[i] adds up the sizes of the results that were rounded in row and column i.
	rounded []float64
}

// NewQuadratic takes inequalities off the problem, each with its multiplier.
//
// With b_i the signs of its literals, an inequality is ((Σ b_i σ_i)² − 1)/2 ≥ 0.
// That holds whenever their number is odd.
func NewQuadratic(p *spin.Problem, x []int8, inequalities iter.Seq2[[]int32, float64]) *Quadratic {
	n := p.Nodes()
	terms := func(add func(i, j int32, cost float64)) {
		for _, edge := range p.Edges {
			add(edge.I, edge.J, edge.Cost)
		}
		for literals, lambda := range inequalities {
			if !isMultiplier(lambda) || len(literals)%2 == 0 || slices.Min(literals) < 0 || int(slices.Max(literals)/2) >= n {
				continue
			}
			add(spin.Root, spin.Root, -lambda*float64(len(literals)/2))
			for k, a := range literals {
				for _, b := range literals[:k] {
					add(min(a, b)/2, max(a, b)/2, -lambda*Sign(a^b))
				}
			}
		}
	}
	q := &Quadratic{first: make([]int, n), rows: make([][]float64, n), rounded: make([]float64, n)}
	for i := range n {
		q.first[i] = i
	}
	terms(func(i, j int32, _ float64) {
		if i != spin.Root {
			q.first[j] = min(q.first[j], int(i))
		}
	})
	for i := range n {
		q.rows[i] = make([]float64, i-q.first[i]+1)
	}
	q.base.Add(p.Constant)
	terms(func(i, j int32, cost float64) { // σ_i·σ_j = x_i·x_j·(1 − 2(s_i − s_j)²)
		if (x[i] < 0) != (x[j] < 0) {
			cost = -cost
		}
		if q.base.Add(cost); i != j {
			q.add(i, i, -2*cost)
			q.add(j, j, -2*cost)
			q.add(i, j, 2*cost)
		}
	})
	return q
}

func (q *Quadratic) add(i, j int32, value float64) {
	if i != spin.Root {
		entry := &q.rows[j][int(i)-q.first[j]]
		*entry += value
		q.rounded[i] += math.Abs(*entry)
		q.rounded[j] += math.Abs(*entry)
	}
}

// Diagonal returns that of A.
func (q *Quadratic) Diagonal() []float64 {
	diagonal := make([]float64, len(q.rows))
	for i, row := range q.rows {
		diagonal[i] = row[len(row)-1]
	}
	return diagonal
}

// Bound returns a bound for any choice of d, which is −Inf unless A + diag d has a Cholesky factor L.
//
// Since s_i² = s_i, sᵀAs = sᵀ(A + diag d)s − d·s, and that is at least −‖L⁻¹d‖²/4.
// So with d = 0 a factor proves that x is a minimum.
//
// The factor is that of a matrix whose diagonal is a little smaller. That pays for the
// rounding in A, and for the factor's own: of order m, it is exact for a matrix that is off by at most
// γ·√(a_ii·a_jj), with γ about (m + 1)·2⁻⁵³ (Rump, "Verification of positive definiteness", BIT 2006).
// Such errors change sᵀAs by at most m·γ·Σ a_ii·s_i².
func (q *Quadratic) Bound(ctx context.Context, d []float64) float64 {
	m := float64(len(q.rows))
	margin := 0x1p-52 * (m + 2) * (m + 2)
	underflow := 0x1p-1022 * m
	factor, solved := make([][]float64, len(q.rows)), make([]float64, len(q.rows))
	var squares float64
	for i := 1; i < len(q.rows); i++ {
		row, from := slices.Clone(q.rows[i]), q.first[i]
		for j := from; j < i; j++ {
			shared := max(from, q.first[j])
			above := factor[j][shared-q.first[j]:]
			row[j-from] = (row[j-from] - simd.Dot64(row[shared-from:j-from], above)) / above[j-shared]
		}
		before := row[:i-from]
		diagonal := (row[i-from]+d[i])*(1-margin) - 0x1p-52*q.rounded[i] - underflow
		pivot := diagonal - simd.Dot64(before, before)
		if !(pivot > 0 && pivot <= math.MaxFloat64) || ctx.Err() != nil {
			return math.Inf(-1)
		}
		row[i-from] = math.Sqrt(pivot)
		factor[i], solved[i] = row, (d[i]/2-simd.Dot64(before, solved[from:]))/row[i-from]
		squares += solved[i] * solved[i]
	}
	bound := q.base
	bound.Add(-squares*(1+margin) - underflow)
	return bound.Value()
}
