// Package cycles searches for the multipliers of triangle and cycle inequalities.
//
// It relaxes each product σ_I·σ_J to a number x_e in [−1, 1], and solves that linear
// program by a proximal method: coordinate ascent on the multipliers λ of
//
//	min c·x + ‖x − centre‖²/(2γ),  whose solution is  z = centre − γ(c − Aᵀλ)  clipped to ±1,
//
// and every few sweeps the centre moves to that solution. Plain message passing would
// stall short of the program's value.
package cycles

import (
	"context"
	"iter"
	"slices"

	"github.com/lsalab/lsalab/lsa/exact/internal/certify"
	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
	"github.com/lsalab/lsalab/lsa/exact/internal/workers"
)

const (
	sweepsPerCentre = 3 // With one, the search oscillates.
	centresPerRound = 4
	// γ is in units of one over a typical cost.
	firstGamma, gammaGrowth, lastGamma = 1, 1.1, 10
	overRelaxation                     = 1.5
	// minViolation is by how much an inequality must fail to be added.
	minViolation = 1e-9
)

// Search holds the inequalities in use, and their multipliers.
type Search struct {
	problem *spin.Problem
	graph   spin.Graph
	rooted  bool // whether the root has an edge to every node

	unit, gamma float64
	z, centre   []float64

	triangles triangles
	long      longCycles
}

// New starts a search at the given spins.
func New(ctx context.Context, p *spin.Problem, spins []int8) (*Search, error) {
	s := &Search{problem: p, graph: p.Graph(), unit: p.Unit(), z: make([]float64, len(p.Edges)), centre: make([]float64, len(p.Edges))}
	s.rooted, s.gamma = len(s.graph.Arcs(spin.Root)) == p.Nodes()-1, firstGamma/s.unit
	for e, edge := range p.Edges {
		s.centre[e] = float64(spins[edge.I] * spins[edge.J])
		s.z[e] = s.centre[e] - s.gamma*edge.Cost
	}
	return s, s.triangles.list(ctx, p, s.graph)
}

// Round exchanges idle inequalities for violated ones, and improves the multipliers.
func (s *Search) Round(ctx context.Context, pool *workers.Pool) error {
	if err := pool.Each(ctx, len(s.triangles.groups), func(i int) error { s.triangles.groups[i].renew(s.centre); return nil }); err != nil {
		return err
	}
	if err := s.long.renew(ctx, s); err != nil {
		return err
	}
	for i := range centresPerRound {
		for range sweepsPerCentre {
			if err := s.triangles.sweep(ctx, pool, s.z, s.gamma); err != nil {
				return err
			}
			s.long.sweep(s.z, s.gamma)
		}
		gamma := s.gamma
		if i == centresPerRound-1 {
			gamma = min(gamma*gammaGrowth, lastGamma/s.unit)
		}
		s.moveCentre(gamma)
	}
	return nil
}

func (s *Search) moveCentre(gamma float64) {
	growth := gamma / s.gamma
	for e, z := range s.z {
		x := clip(z)
		s.z[e], s.centre[e] = x+growth*(z-s.centre[e]), x
	}
	s.gamma = gamma
}

func clip(z float64) float64 { return max(-1, min(1, z)) }

// Terms counts the edges and the triangles, with which the time of a round grows.
func (s *Search) Terms() int { return 1 + len(s.problem.Edges) + s.triangles.count }

// Bound returns the certified bound of the present multipliers.
func (s *Search) Bound() float64 { return certify.Cycles(s.problem, s.Inequalities()) }

// Inequalities yields the literals and the multiplier of each inequality in use.
func (s *Search) Inequalities() iter.Seq2[[]int32, float64] {
	return func(yield func([]int32, float64) bool) {
		for _, g := range s.triangles.groups {
			for i := range g.active {
				if t := &g.active[i]; !yield(t.Literals[:], t.Lambda) {
					return
				}
			}
		}
		for _, c := range s.long.active {
			if !yield(c.literals, c.lambda) {
				return
			}
		}
	}
}

// Spins rounds the relaxed solution: by the root's edges if it has all, and
// otherwise along a spanning tree of the edges that are nearest to ±1.
func (s *Search) Spins() []int8 {
	const levels = 8
	spins := make([]int8, s.problem.Nodes())
	var waiting [levels + 1][]spin.Arc // by how far the edge is from ±1
	reach := func(i int32, sign int8) {
		spins[i] = sign
		if s.rooted && i != spin.Root {
			return
		}
		for _, arc := range s.graph.Arcs(i) {
			if x := s.centre[arc.Edge]; spins[arc.To] == 0 {
				level := min(max(int(levels*(1-x*x)), 0), levels)
				waiting[level] = append(waiting[level], arc)
			}
		}
	}
	reach(spin.Root, 1)
	for {
		level := slices.IndexFunc(waiting[:], func(arcs []spin.Arc) bool { return len(arcs) > 0 })
		if level < 0 {
			return spins
		}
		arc := waiting[level][0]
		if waiting[level] = waiting[level][1:]; spins[arc.To] != 0 {
			continue
		}
		edge := s.problem.Edges[arc.Edge]
		sign := spins[edge.I+edge.J-arc.To]
		if s.centre[arc.Edge] < 0 {
			sign = -sign
		}
		reach(arc.To, sign)
	}
}
