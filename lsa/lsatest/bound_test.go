package lsatest_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/lsatest"
)

// A plane that charges each end of a tied pair a quarter of its weight is no bound.
func ExampleCheckBound() {
	quarter := lsa.PlaneFunc(func(lsa.Tie) (toP, toQ float64) { return 0.25, 0.25 })
	fmt.Println(lsatest.CheckBound(context.Background(), lsa.TrustRegion{Linearization: quarter}))
	// Output:
	// lsatest: the bound lies 2 below the energy, at step 1 with seed 0 on a small case from a synthetic energy:
	//   energy  4·s2·s3
	//   at      x2 = 0, x3 = 0
	//   flip    s2, s3
	//   change  +4 in the energy, but +2 in the bound
}

// triple is 3·s_p·s_{p+1}·s_{p+2}. Its bound charges each of the zeros that share of what it must.
type triple struct {
	P     int
	Share float64
}

func (t triple) product(scale float64) lsa.Product {
	return lsa.Product{Variables: []int{t.P, t.P + 1, t.P + 2}, Weight: 3 * scale}
}
func (t triple) Value(x lsa.Labels) float64               { return t.product(1).Value(x) }
func (t triple) Approximate(x lsa.Labels, b *lsa.Builder) { t.product(1).Approximate(x, b) }
func (t triple) Bound(x lsa.Labels, b *lsa.Builder) {
	if x[t.P]+x[t.P+1]+x[t.P+2] == 0 {
		t.product(t.Share).Bound(x, b)
	} else {
		t.product(1).Bound(x, b)
	}
}

func withTriples(t *testing.T, share float64) lsa.Model {
	var terms []lsa.Term
	for p := range 10 {
		terms = append(terms, triple{9 * p, share})
	}
	h, err := lsa.NewHigherOrder(brute.Random(1, brute.Shape{Grid: lsa.Grid{Width: 10, Height: 10}}), terms...)
	if err != nil {
		t.Fatal(err)
	}
	return h
}

// anyLabels uses the inequality of lsa.Triangles also where it does not touch at x.
func anyLabels(r *lsa.Replacement) {
	for t := range r.Energy().Pairs() {
		for k := range r.Energy().Neighbors(t.Q) {
			if c := min(r.Weight(t.P, t.Q), -r.Weight(t.Q, k)); c > 0 {
				r.Take(t.P, t.Q, c)
				r.Take(t.Q, k, -c)
				r.AddUnary(t.P, 0, c)
				r.AddProduct(t.P, k, -c)
			}
		}
	}
}

// farOut drops the pairs around variables that no small energy has.
func farOut(r *lsa.Replacement) {
	for t := range r.Energy().Pairs() {
		if t.P > 300 && t.W > 0 && r.At(t.P)+r.At(t.Q) == 0 {
			for _, p := range []int{t.P, t.Q} {
				for q := range r.Energy().Neighbors(p) {
					if w := r.Weight(p, q); w > 0 && r.At(p) == r.At(q) {
						r.Take(p, q, w)
					}
				}
			}
		}
	}
}

func TestCheckBoundPassesSoundBounds(t *testing.T) {
	grid := lsa.Grid{Width: 12, Height: 10}
	models := []lsa.Model{brute.Random(1, brute.Shape{Grid: grid, Forbidden: 4, Unit: 1e9}), brute.Random(2, brute.Shape{Grid: grid, Unit: 1e-9})}
	for _, method := range []lsa.Method{
		lsa.Auxiliary{Bound: lsa.BoundaryOrder{}}, lsa.Auxiliary{Bound: lsa.GainOrder{}, Surrogate: lsa.Triangles{}}, lsa.Adaptive{},
		lsa.Presolved{Method: lsa.Auxiliary{Bound: lsa.GrowthOrder{}, Split: lsa.Grown{}}},
		lsa.TrustRegion{Linearization: lsa.PlaneFunc(func(lsa.Tie) (float64, float64) { return 0.3, 0.7 })},
	} {
		if err := lsatest.CheckBound(t.Context(), method, models...); err != nil {
			t.Errorf("%#v: %v", method, err)
		}
	}
	if err := lsatest.CheckBound(t.Context(), lsa.Auxiliary{}, withTriples(t, 1)); err != nil {
		t.Error(err)
	}
}

func TestCheckBoundShrinksAFailure(t *testing.T) {
	with := func(f lsa.SurrogateFunc) lsa.Method { return lsa.Auxiliary{Surrogate: f} }
	for _, c := range []struct {
		method lsa.Method
		models []lsa.Model
		want   string
		terms  int // the most that may be left
	}{
		{with(anyLabels), nil, "below the energy", 2},
		{lsa.Chain{lsa.TrustRegion{}, with(anyLabels)}, nil, "below the energy", 2},
		{lsa.TrustRegion{}, nil, "below the energy", 1},
		{with(farOut), []lsa.Model{brute.Random(1, brute.Shape{Grid: lsa.Grid{Width: 20, Height: 20}})}, "on a small case from model 1:", 1},
		{lsa.Auxiliary{}, []lsa.Model{withTriples(t, 0.9)}, "+3 in the energy, but +2.7 in the bound", 1},
		{with(func(r *lsa.Replacement) { r.AddProduct(0, 1, max(r.Weight(0, 1), 0)) }), nil, "the pair (0, 1) has the weight", 1},
		{lsa.Auxiliary{Bound: lsa.BoundFunc(func(t lsa.Tie) float64 { return t.W })}, nil, "outside [0, 1]", 1},
		{with(func(r *lsa.Replacement) { r.At(-1) }), nil, "panic: runtime error", 1},
	} {
		err := lsatest.CheckBound(t.Context(), c.method, c.models...)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
			continue
		}
		energy := strings.Split(err.Error(), "\n")[1]
		if terms := 1 + strings.Count(energy, " + ") + strings.Count(energy, " - "); terms > c.terms || strings.Contains(energy, "more") {
			t.Errorf("more than %d terms are left: %v", c.terms, err)
		}
	}
}

func TestCheckRunsCheckBound(t *testing.T) {
	for _, c := range []struct {
		method  lsa.Method
		options *lsatest.Options
	}{
		{lsa.Auxiliary{Surrogate: lsa.SurrogateFunc(anyLabels)}, nil},
		{lsa.Auxiliary{}, &lsatest.Options{Models: []lsa.Model{withTriples(t, 0.9)}}},
	} {
		if err := lsatest.Check(t.Context(), c.method, c.options); err == nil || !strings.Contains(err.Error(), "bound: the bound lies") {
			t.Errorf("got %v", err)
		}
	}
	if err := lsatest.CheckBound(t.Context(), guess{}); err == nil || !strings.Contains(err.Error(), "no bound to check") {
		t.Errorf("got %v", err)
	}
}
