package lsa

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// largePicture is too large to be given rows at once. Of its pairs, about that share repel.
func largePicture(t *testing.T, repelling float64) *Energy {
	const width, height = 191, 173
	rng, b := rand.New(rand.NewPCG(1, 2)), NewBuilder(width*height)
	b.SetGrid(Grid{Width: width, Height: height})
	for p := range width * height {
		b.AddUnary(p, 0, rng.NormFloat64())
		for _, d := range [][2]int{{1, 0}, {-2, 1}, {0, 1}} {
			if x, y := p%width+d[0], p/width+d[1]; x >= 0 && x < width && y < height {
				b.AddPotts(p, x+width*y, rng.Float64()-repelling)
			}
		}
	}
	e, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestLSATakesTheSameStepsOnAStencilAndMakesNoRows(t *testing.T) {
	for _, method := range []Method{TrustRegion{}, TrustRegion{LinearizeAll: true}, Auxiliary{}, Auxiliary{Bound: Permutation{}}} {
		e := largePicture(t, 0.3)
		var results [2]*Result
		for k := range results {
			res, err := Minimize(t.Context(), e, method, &Settings{MaxSteps: 12, NoTrace: true})
			if err != nil || k == 0 && e.onlyStencil() == nil {
				t.Fatalf("%s has made rows, or failed: %v", method.Name(), err)
			}
			results[k] = res
			e.rows()
		}
		if a, b := results[0], results[1]; a.Energy != b.Energy || a.Cuts != b.Cuts || !slices.Equal(a.Labels, b.Labels) {
			t.Errorf("%s gives %v on the stencil and %v on the rows", method.Name(), a, b)
		}
	}
}

func TestOneCutOfAStencilIsThatOfAGraph(t *testing.T) {
	e := largePicture(t, 0)
	got, err := Minimize(t.Context(), e, Multiscale{}, nil)
	if err != nil || !got.Optimal || got.Cuts != 1 || e.onlyStencil() == nil {
		t.Fatalf("the cut has made rows, or failed: %v", err)
	}
	b := NewBuilder(e.NumVariables())
	for p, u := range e.unary {
		b.AddUnary(p, 0, u)
	}
	for pair := range e.Pairs() {
		b.AddProduct(pair.P, pair.Q, pair.W)
	}
	graph, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	want, err := Minimize(t.Context(), graph, Auxiliary{}, nil)
	if err != nil || !slices.Equal(got.Labels, want.Labels) {
		t.Errorf("got %v, want %v, %v", got, want, err)
	}
}
