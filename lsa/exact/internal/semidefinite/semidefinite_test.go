package semidefinite_test

import (
	"slices"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact/internal/exacttest"
	"github.com/lsalab/lsalab/lsa/exact/internal/semidefinite"
	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
	"github.com/lsalab/lsalab/lsa/exact/internal/workers"
)

func search(t *testing.T, p *spin.Problem, pool *workers.Pool, rounds int) *semidefinite.Search {
	t.Helper()
	s := semidefinite.New(p, slices.Repeat([]int8{1}, p.Nodes()), 1)
	for range rounds {
		if err := s.Round(t.Context(), pool, nil); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

func TestBoundsAgainstBruteForce(t *testing.T) {
	var plain, near, proven int
	pool := workers.New(1)
	for seed := range uint64(1000) {
		c := exacttest.Draw(seed)
		p := spin.FromEnergy(c.Energy)
		s := search(t, p, pool, 7)
		bound := s.Bound(t.Context(), pool)
		c.Check(t, bound)

		// A search that is told to prove poor spins must fail to.
		_, best := brute.Minimum(c.Energy)
		target, margin := p.Spins(best), 1e-9*c.Size
		if seed%4 == 0 {
			target = p.Spins(brute.RandomLabels(seed, len(best)))
		}
		for range 10 {
			if err := s.Round(t.Context(), pool, target); err != nil {
				t.Fatal(err)
			}
			if c.Check(t, s.Prove(t.Context(), target, margin)) {
				proven++
				break
			}
		}
		if c.Plain {
			if plain++; c.Minimum-bound < 0.02*c.Size {
				near++
			}
		}
	}
	if t.Logf("%d are proven, and %d of the %d plain ones have a near bound", proven, near, plain); proven < 500 || near < plain*9/10 {
		t.Fail()
	}
}

func TestWindowsGiveABoundOnALargeProblemOnAnyThreads(t *testing.T) {
	e := brute.Random(1, brute.Shape{Grid: lsa.Grid{Width: 20, Height: 160}})
	p := spin.FromEnergy(e)
	var bounds []float64
	for _, threads := range []int{1, 3} {
		pool := workers.New(threads)
		s := search(t, p, pool, 4)
		bounds = append(bounds, s.Bound(t.Context(), pool))
		if value := p.Value(s.Spins(0)); bounds[0] > value || bounds[0] < 1.2*value {
			t.Errorf("the bound is %v, and the rounded vectors have %v", bounds[0], value)
		}
	}
	if bounds[0] != bounds[1] {
		t.Errorf("the threads change the bound: %v", bounds)
	}
}

func TestAWideProblemDoesNotFit(t *testing.T) {
	for height, want := range map[int]bool{10: true, 80: false} {
		if p := spin.FromEnergy(brute.Random(1, brute.Shape{Grid: lsa.Grid{Width: 1000, Height: height}})); semidefinite.Fits(p) != want {
			t.Errorf("with %d rows, Fits is %v", height, !want)
		}
	}
}
