package semidefinite

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/exact/internal/certify"
	"github.com/lsalab/lsalab/lsa/exact/internal/workers"
)

const (
	polishSteps = 60
	// The dual matrix is shifted until it has a factor, from a little below the last shift that had one.
	firstShift, shiftGrowth, maxShift = 3e-3, 2, 1e6
)

// Prove returns a certified bound that is within the margin of the spins' value,
// if the multipliers prove them a minimum, and otherwise −Inf.
func (s *Search) Prove(ctx context.Context, spins []int8, margin float64) float64 {
	// The certificate loses at most a quarter of Σd.
	d := slices.Repeat([]float64{3 * margin / float64(len(spins))}, len(spins))
	return certify.NewQuadratic(s.problem, spins, s.Inequalities(spins)).Bound(ctx, d)
}

// Bound returns the certified bound of the present multipliers, or −Inf if ctx ends first.
func (s *Search) Bound(ctx context.Context, pool *workers.Pool) float64 {
	spins := s.Spins(0)
	q := certify.NewQuadratic(s.problem, spins, s.Inequalities(nil))
	dual, cheapness := s.dualDiagonal(ctx, pool)
	diagonal, d := q.Diagonal(), make([]float64, len(spins))
	if s.shift == 0 {
		s.shift = firstShift
	}
	for s.shift /= shiftGrowth; s.shift < maxShift && ctx.Err() == nil; s.shift *= shiftGrowth {
		for i := range d {
			d[i] = s.unit*(dual[i]+s.shift*cheapness[i]) - diagonal[i]
		}
		if bound := q.Bound(ctx, d); bound > math.Inf(-1) {
			return bound
		}
	}
	s.shift = 0
	return math.Inf(-1)
}

// dualDiagonal minimises the Lagrangian of the averaged multipliers, which makes the dual matrix
// nearly semidefinite. It returns that matrix's diagonal, and how freely each entry may be raised:
// that costs the bound little where a vector is near the root's axis.
func (s *Search) dualDiagonal(ctx context.Context, pool *workers.Pool) (dual, cheapness []float64) {
	vectors, cliques := slices.Clone(s.vectors), slices.Clone(s.cliques)
	for k := range cliques {
		cliques[k].Lambda = s.averages[k]
	}
	clear(s.tilt)
	s.shake(vectors, 0.02)
	_, _ = s.minimise(ctx, pool, point{vectors, cliques, 0}, polishSteps) // The caller looks at ctx.
	dual, cheapness = make([]float64, len(s.radial)), make([]float64, len(s.radial))
	for i, radial := range s.radial {
		along := float64(vectors[i*s.rank])
		dual[i], cheapness[i] = -2*float64(radial), 1/math.Sqrt(1.01-along*along)
	}
	for _, c := range cliques { // The kernel's ‖Σ b_i v_i‖² has a diagonal, which the certificate's has not.
		for _, a := range c.Literals[:c.Size] {
			for _, b := range c.Literals[:c.Size] {
				if a == b {
					dual[a/2] -= 2 * float64(c.Lambda)
				}
			}
		}
	}
	return dual, cheapness
}

// Inequalities yields the literals and the averaged multiplier of those in use.
// If spins are given, it leaves out those that the spins do not meet with equality.
func (s *Search) Inequalities(spins []int8) iter.Seq2[[]int32, float64] {
	return func(yield func([]int32, float64) bool) {
		for k := range s.cliques {
			literals := s.cliques[k].Literals[:s.cliques[k].Size]
			if isTight(literals, spins) && !yield(literals, s.unit*float64(s.averages[k])) {
				return
			}
		}
	}
}

// isTight reports whether the spins meet the inequality with equality, or are nil.
func isTight(literals []int32, spins []int8) bool {
	if spins == nil {
		return true
	}
	var sum float64
	for _, l := range literals {
		sum += certify.Sign(l) * float64(spins[l/2])
	}
	return sum*sum == 1
}
