package viz

import (
	"strings"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/diagnose"
)

func TestBoundsDrawThePapersPlanes(t *testing.T) {
	b := lsa.NewBuilder(2)
	b.AddProduct(0, 1, 2)
	pair := succeeded(b.Build())
	first := lsa.BoundFunc(func(lsa.Tie) float64 { return 1 })
	f := Bounds(pair, lsa.Labels{1, 1}, lsa.Auxiliary{}, lsa.Auxiliary{Bound: first}, lsa.TrustRegion{})
	wantValues(t, "the energy", f.panels[0].Series[0].Y, 0, 0, 0, 2)
	for i, want := range [][]float64{{0, 1, 1, 2}, {0, 0, 2, 2}, {-2, 0, 0, 2}} {
		wantValues(t, f.panels[i].Plot.Title.Text, f.panels[i].Series[1].Y, want...)
	}
	wantText(t, f, "LSA-AUX (half)", "x = 11, mean slack 0.5", "x = 11, too low at 00")

	for want, f := range map[string]*Figure{
		"at least one method": Bounds(pair, lsa.Labels{1, 1}),
		"has 5 variables":     Bounds(brute.Random(1, brute.Shape{Variables: 5}), nil, lsa.Auxiliary{}),
		"has 1 labels":        Bounds(pair, lsa.Labels{1}, lsa.Auxiliary{}),
		"at λ = 0":            Bounds(pair, lsa.Labels{1, 1}, lsa.TrustRegion{Lambda0: new(1.0)}),
	} {
		if err := f.Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestBoundsDrawACliqueLabellingByLabelling(t *testing.T) {
	b := lsa.NewBuilder(3)
	b.AddProduct(0, 1, 1)
	b.AddProduct(1, 2, -1)
	surrogate := lsa.SurrogateFunc(func(r *lsa.Replacement) {
		r.Take(0, 1, 1)
		r.Take(1, 2, -1)
		r.AddUnary(0, 0, 1)
		r.AddProduct(0, 2, -1)
	})
	e, method := succeeded(b.Build()), lsa.Auxiliary{Surrogate: surrogate}
	f := Bounds(e, lsa.Labels{0, 0, 0}, method)
	wantValues(t, "s0 − s0·s2", f.panels[0].Series[1].Y, 0, 0, 0, 0, 1, 0, 1, 0)
	wantText(t, f, "101", "LSA-AUX (half, custom surrogate)")
	if rows := f.Frame().Nrow(); rows != 16 {
		t.Errorf("the frame has %d rows, want one for each labelling of the energy and of the bound", rows)
	}
}

func TestAMoveShowsAPairThatOnlyTheCutHas(t *testing.T) {
	b := lsa.NewBuilder(9)
	b.SetGrid(lsa.Grid{Width: 3, Height: 3})
	b.AddUnary(0, 0, -1)
	b.AddUnary(8, 0, -1)
	corners := lsa.SurrogateFunc(func(r *lsa.Replacement) { r.AddPotts(0, 8, 1) })
	inst := datasets.New("corners", succeeded(b.Build()))
	run := succeeded(diagnose.Record(t.Context(), inst.Energy, lsa.Auxiliary{Surrogate: corners}, &lsa.Settings{Start: lsa.Zeros}))
	move := succeeded(run.Move(1))
	if len(move.Pairs) != 1 || move.Pairs[0].Error != 2 || len(move.Parts) != 1 || move.Parts[0].Predicted != 2 {
		t.Errorf("got %v, want one part with P = 2, and an error of 2 on one pair", move)
	}
	wantText(t, Move(nil, move), "slack on pairs")
	if err := Explore(inst, run).Err(); err != nil {
		t.Error(err)
	}
}

func TestAMoveWarnsOfABrokenBound(t *testing.T) {
	b := lsa.NewBuilder(2)
	b.AddUnary(0, 0, -1)
	b.AddUnary(1, 0, -1)
	b.AddProduct(0, 1, 3)
	forgetful := lsa.SurrogateFunc(func(r *lsa.Replacement) { r.Take(0, 1, 3) })
	run := succeeded(diagnose.Record(t.Context(), succeeded(b.Build()), lsa.Auxiliary{Surrogate: forgetful}, &lsa.Settings{Start: lsa.Zeros}))
	wantNote(t, Move(nil, succeeded(run.Move(1))), "the bound is broken: at this step it lies 3 below")
	wantNote(t, Trace(run.Result), "the bound is broken: at step 1 it lay 3 below")
}
