package lsa_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
)

func TestOneCutKeepsAPicturesSeeds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width, height := rapid.IntRange(1, 4).Draw(t, "width"), rapid.IntRange(1, 3).Draw(t, "height")
		b, cost := lsa.NewBuilder(width*height), rapid.IntRange(0, 20)
		b.SetGrid(lsa.Grid{Width: width, Height: height})
		for p := range width * height {
			b.AddUnary(p, float64(cost.Draw(t, "cost 0")), float64(cost.Draw(t, "cost 1")))
			if label := rapid.IntRange(0, 4).Draw(t, "seed"); label < 2 {
				b.Fix(p, label)
			}
			if p%width > 0 {
				b.AddPotts(p-1, p, float64(cost.Draw(t, "beside")))
			}
			if p >= width {
				b.AddPotts(p-width, p, float64(cost.Draw(t, "above")))
			}
		}
		if rapid.IntRange(0, 4).Draw(t, "tied") == 0 {
			b.AddTable(0, width*height-1, 0, math.Inf(1), 0, 0)
		}
		e := build(t, b)
		least, _ := brute.Minimum(e)
		if res := solve(t, e, lsa.Multiscale{}, nil); res.Energy != least || res.Feasible() && (!res.Optimal || res.LowerBound != least) {
			t.Fatalf("%v with the bound %v, but the minimum is %v", res, res.LowerBound, least)
		}
	})
}
