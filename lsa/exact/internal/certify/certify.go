// Package certify computes every bound that package exact reports.
//
// A search may be rough, or wrong. The routines here read only the energy and the
// search's multipliers, pass over an inequality that is not valid, and allow for their own
// rounding. So whatever they are given, they return a number at or below the minimum.
package certify

import (
	"iter"
	"math"

	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
)

// Sign returns +1 for an even literal and −1 for an odd one. Half a literal is its edge or node.
func Sign(literal int32) float64 { return float64(1 - 2*(literal&1)) }

func isMultiplier(lambda float64) bool { return lambda > 0 && lambda <= math.MaxFloat64 }

// Cycles returns the bound that cycle inequalities give, each with its multiplier.
//
// With x_e = σ_I·σ_J and a_e the literals' signs, an inequality on k edges is
// k − 2 + Σ a_e x_e ≥ 0. The problem is no less than what is left when they are taken
// off it, and there each edge is free to take its better sign.
func Cycles(p *spin.Problem, inequalities iter.Seq2[[]int32, float64]) float64 {
	var bound spin.Floor
	bound.Add(p.Constant)
	left := make([]float64, len(p.Edges))
	for e, edge := range p.Edges {
		left[e] = edge.Cost
	}
	for literals, lambda := range inequalities {
		if !isMultiplier(lambda) || !isFrustratedCycle(p, literals) {
			continue
		}
		bound.Add(-lambda * float64(len(literals)-2))
		for _, l := range literals {
			left[l/2] -= lambda * Sign(l)
			bound.Allow(left[l/2])
		}
	}
	for _, cost := range left {
		bound.Add(-math.Abs(cost))
	}
	return bound.Value()
}

// isFrustratedCycle reports whether the edges form a closed walk on which x_e = −a_e cannot
// hold throughout. That is the only case in which the inequality would fail.
func isFrustratedCycle(p *spin.Problem, literals []int32) bool {
	frustrated := false
	for _, l := range literals {
		if l < 0 || int(l/2) >= len(p.Edges) {
			return false
		}
		frustrated = frustrated != (l&1 == 0)
	}
	if !frustrated {
		return false
	}
	first := p.Edges[literals[0]/2]
	return returnsTo(p, first.I, literals) || returnsTo(p, first.J, literals)
}

func returnsTo(p *spin.Problem, start int32, literals []int32) bool {
	at := start
	for _, l := range literals {
		edge := p.Edges[l/2]
		if at != edge.I && at != edge.J {
			return false
		}
		at = edge.I + edge.J - at
	}
	return at == start
}
