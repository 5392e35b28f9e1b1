// Package semidefinite searches for the multipliers of the semidefinite relaxation,
// strengthened by inequalities on three and five nodes.
//
// Each spin becomes a unit vector v_i of a few dozen float32s, and σ_i·σ_j becomes v_i·v_j (Burer and
// Monteiro). An inequality is ‖Σ b_i v_i‖² ≥ 1 with b_i = ±1, on nodes that need not be neighbours.
// An augmented Lagrangian method finds the multipliers λ: with μ = max(0, λ − ρ(‖Σ b_i v_i‖² − 1)/2), minimise
//
//	Σ c_ij v_i·v_j + Σ (μ² − λ²)/(2ρ)
//
// over the vectors, and then set λ to μ. All costs here are in the problem's unit.
package semidefinite

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
	"github.com/lsalab/lsalab/lsa/exact/internal/workers"
	"github.com/lsalab/lsalab/lsa/internal/simd"
)

const (
	updatesPerRound, stepsPerUpdate = 4, 10
	// ρ falls from round to round: a large one moves λ fast, and a small one lets the vectors follow.
	firstRho, rhoDecay, lastRho = 2, 0.92, 0.05
	childRho                    = 0.3
	// averageDecay smooths the multipliers, whose errors would add up in the bound.
	averageDecay = 0.9
	// A problem with more than fewNodes needs the higher rank for a proof. One that has windows cannot afford it.
	fewNodes, lowRank, highRank = 300, 32, 64
)

// Search holds the vectors, the inequalities in use, and their multipliers.
type Search struct {
	problem *spin.Problem
	unit    float64
	rng     *rand.Rand
	round   int
	rho     float64

	rank    int
	vectors []float32 // one after another; the root's stays at the first axis

	cliques  []simd.Clique
	averages []float32 // of their multipliers
	estimate float64
	scale    float64 // of the reward for leaving the target, which falls as the search settles
	shift    float64 // that last gave the dual matrix a factor

	// The rest is laid out when the first round needs it, so that a search that waits takes little room.
	*lagrangian
	window window
	known  map[simd.Key]bool
}

// New starts a search near the given spins.
func New(p *spin.Problem, spins []int8, seed uint64) *Search {
	s := &Search{problem: p, unit: p.Unit(), rng: rand.New(rand.NewPCG(seed, 0)), rho: firstRho, scale: 1, rank: lowRank}
	if p.Nodes() > fewNodes && p.Nodes() <= wholeWindow {
		s.rank = highRank
	}
	s.vectors = make([]float32, p.Nodes()*s.rank)
	for i, sign := range spins {
		s.vectors[i*s.rank] = float32(sign * spins[spin.Root])
	}
	s.shake(s.vectors, 1)
	return s
}

func (s *Search) vector(vectors []float32, i int) []float32 {
	return vectors[i*s.rank : (i+1)*s.rank]
}

// shake moves each vector but the root's by about that much, since a descent never raises their rank.
func (s *Search) shake(vectors []float32, length float64) {
	spread := float32(length * math.Sqrt(12/float64(s.rank)))
	for i := 1; i < s.problem.Nodes(); i++ {
		v := s.vector(vectors, i)
		for k := range v {
			v[k] += spread * (s.rng.Float32() - 0.5)
		}
		normalise(v)
	}
}

func normalise(v []float32) {
	simd.Combine(v, float32(1/math.Sqrt(float64(simd.Dot(v, v)))), v, 0, v)
}

// Round exchanges idle inequalities for violated ones, and improves the vectors and the
// multipliers. Given a target, it makes the multipliers settle on a proof that those spins are a minimum.
func (s *Search) Round(ctx context.Context, pool *workers.Pool, target []int8) error {
	if s.lagrangian == nil {
		s.lagrangian = newLagrangian(s.problem, s.unit, s.rank)
	}
	if s.round > 0 {
		if err := s.renewCliques(ctx, pool, target); err != nil {
			return err
		}
	}
	if s.round++; target != nil {
		s.settle(target)
	} else {
		clear(s.tilt)
		s.rho, s.scale = max(s.rho*rhoDecay, lastRho), 1
	}
	for range updatesPerRound {
		value, err := s.minimise(ctx, pool, point{s.vectors, s.cliques, s.rho}, stepsPerUpdate)
		if err != nil {
			return err
		}
		s.estimate = s.problem.Constant + s.unit*value
		for k := range s.cliques {
			s.cliques[k].Lambda = s.cliques[k].Mu
			s.averages[k] += (1 - averageDecay) * (s.cliques[k].Mu - s.averages[k])
		}
	}
	return nil
}

// settle rewards each vector for leaving its spin. Multipliers that hold the vectors there all the same
// have something to spare on the true costs, which a proof needs. Where the vectors have left, the reward is kept small.
func (s *Search) settle(target []int8) {
	const settledRho, maxTilt, firstReward, decay, leastScale = 1, 0.1, 0.002, 0.75, 0.01
	for i, sign := range target {
		away := (1 - float64(sign)*float64(s.vectors[i*s.rank])) / 2
		s.tilt[i] = float32(float64(sign) * min(maxTilt, firstReward*s.scale/max(away, 1e-9)) / 2)
	}
	s.rho, s.scale = settledRho, max(s.scale*decay, leastScale)
}

// Estimate returns about what the relaxation is worth so far. It is no bound.
func (s *Search) Estimate() float64 { return s.estimate }

// Unit returns the size of a typical cost.
func (s *Search) Unit() float64 { return s.unit }

// Spins rounds the vectors by a plane: that of the root, turned at random by about the given angle.
func (s *Search) Spins(angle float64) []int8 {
	normal := make([]float32, s.rank)
	for k := range normal {
		normal[k] = float32(angle * s.rng.NormFloat64())
	}
	normal[0] = 1
	spins := make([]int8, s.problem.Nodes())
	for i := range spins {
		if spins[i] = 1; simd.Dot(normal, s.vector(s.vectors, i)) < 0 {
			spins[i] = -1
		}
	}
	return spins
}

// Branch splits the problem on one node, and returns the searches for its two signs.
// They inherit the vectors and the inequalities.
func (s *Search) Branch() [2]*Search {
	node := s.mostInfluential()
	return [2]*Search{s.fix(node, 1), s.fix(node, -1)}
}

// mostInfluential returns the node with the largest Σ_j (X_ij − X_i0·X_j0)², where X_ij = v_i·v_j:
// that whose sign would tell most about the others. Without its first entry, that is Σ_j (v_i·v_j)².
func (s *Search) mostInfluential() int32 {
	moments := make([]float32, s.rank*s.rank)
	for i := range s.problem.Nodes() {
		v := s.vector(s.vectors, i)
		for k := 1; k < s.rank; k++ {
			simd.Combine(s.vector(moments, k), 1, s.vector(moments, k), v[k], v)
		}
	}
	best, highest := 1, float32(0)
	for i := 1; i < s.problem.Nodes(); i++ {
		v, influence := s.vector(s.vectors, i), float32(0)
		for k := 1; k < s.rank; k++ {
			influence += v[k] * (simd.Dot(s.vector(moments, k), v) - moments[k*s.rank]*v[0])
		}
		if influence > highest {
			best, highest = i, influence
		}
	}
	return int32(best)
}

func (s *Search) fix(node int32, sign int8) *Search {
	child := &Search{
		problem: s.problem.Fix(node, sign), unit: s.unit, rng: rand.New(rand.NewPCG(s.rng.Uint64(), 0)),
		round: s.round, shift: s.shift, rho: childRho, scale: 1, rank: s.rank,
		vectors: slices.Concat(s.vectors[:int(node)*s.rank], s.vectors[int(node+1)*s.rank:]),
	}
	child.shake(child.vectors, 0.05)
	for k, clique := range s.cliques {
		literals := clique.Literals[:0]
		for _, l := range s.cliques[k].Literals[:clique.Size] {
			if l/2 == node && sign < 0 {
				l ^= 1
			}
			l = 2*spin.Renumber(l/2, node) + l&1
			if opposite := slices.Index(literals, l^1); opposite >= 0 {
				literals = slices.Delete(literals, opposite, opposite+1)
			} else {
				literals = append(literals, l)
			}
		}
		if len(literals) > 1 && clique.Lambda > 0 {
			child.cliques = append(child.cliques, simd.Clique{Key: keyOf(literals), Lambda: clique.Lambda})
			child.averages = append(child.averages, s.averages[k])
		}
	}
	return child
}

// Problem returns the problem that the search is on.
func (s *Search) Problem() *spin.Problem { return s.problem }

// Bytes returns about how much room the search takes before its first round.
func (s *Search) Bytes() int {
	return 16*len(s.problem.Edges) + 4*len(s.vectors) + 48*len(s.cliques)
}
