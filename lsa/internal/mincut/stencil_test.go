package mincut_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/lsalab/lsalab/lsa/internal/mincut"
	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

func TestAStencilIsCutAsItsPairsAre(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
		shape := stencil.Shape{Width: 1 + rng.IntN(9), Height: 1 + rng.IntN(9), Depth: 1 + rng.IntN(3)}
		draft, n := stencil.NewDraft(shape), shape.Size()
		for range rng.IntN(12) {
			step, share := 1+rng.IntN(n), rng.Float64()
			for p := range n - step {
				if rng.Float64() < 2*share {
					draft.Add(p, p+step, float64(rng.IntN(8)-6))
				}
			}
		}
		s := draft.Finish()
		var got mincut.Cut
		want, err := mincut.New(t.Context(), n, mincut.PairsOf(s))
		if errGot := got.ResetToStencil(t.Context(), 2, s, mincut.PairsOf(s)); err != nil || errGot != nil {
			t.Fatal(err, errGot)
		}
		for range 3 {
			for p := range n {
				cost := float64(rng.IntN(30) - 5)
				got.SetCost(p, cost)
				want.SetCost(p, cost)
			}
			if err, errGot := want.Solve(t.Context()), got.Solve(t.Context()); err != nil || errGot != nil {
				t.Fatal(err, errGot)
			}
			if !slices.Equal(got.Labels(), want.Labels()) || !slices.Equal(slices.Sorted(got.Changed()), slices.Sorted(want.Changed())) {
				t.Fatalf("labels %v, want %v", got.Labels(), want.Labels())
			}
		}
	})
}
