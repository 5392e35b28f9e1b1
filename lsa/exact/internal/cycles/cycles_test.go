package cycles_test

import (
	"slices"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact/internal/cycles"
	"github.com/lsalab/lsalab/lsa/exact/internal/exacttest"
	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
	"github.com/lsalab/lsalab/lsa/exact/internal/workers"
)

// bounds returns that after each round.
func bounds(t *testing.T, e *lsa.Energy, threads, rounds int) (all []float64) {
	t.Helper()
	p := spin.FromEnergy(e)
	s, err := cycles.New(t.Context(), p, slices.Repeat([]int8{1}, p.Nodes()))
	for ; err == nil && len(all) < rounds; all = append(all, s.Bound()) {
		err = s.Round(t.Context(), workers.New(threads))
	}
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestBoundsAgainstBruteForce(t *testing.T) {
	const cases = 2000
	tight := 0
	for seed := range uint64(cases) {
		if c := exacttest.Draw(seed); c.Check(t, slices.Max(bounds(t, c.Energy, 1, 24))) {
			tight++
		}
	}
	if t.Log(tight, "are tight"); tight < cases*8/10 {
		t.Fail()
	}
}

func TestALongOddRingIsClosed(t *testing.T) {
	const n = 41
	b := lsa.NewBuilder(n)
	for p := range n {
		b.AddPotts(p, (p+1)%n, -1)
	}
	e, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	if bound := slices.Max(bounds(t, e, 1, 200)); bound > 1-n || bound < 1-n-1e-6 {
		t.Errorf("the bound is %v, want %v", bound, 1-n)
	}
}

func TestThreadsChangeNoBit(t *testing.T) {
	e := brute.Random(1, brute.Shape{Grid: lsa.Grid{Width: 100, Height: 100}})
	if one, four := bounds(t, e, 1, 3), bounds(t, e, 4, 3); !slices.Equal(one, four) {
		t.Errorf("one thread gives %v, and four %v", one, four)
	}
}
