package lsa_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/internal/testkit/instances"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
	"github.com/lsalab/lsalab/lsa/lsatest"
)

func valueAt(m lsa.Model, x lsa.Labels) float64 {
	energy, err := m.Eval(x)
	if err != nil {
		panic(err)
	}
	return energy
}

func randomLabels(rng *rand.Rand, n int) lsa.Labels {
	x := make(lsa.Labels, n)
	for p := range x {
		x[p] = rng.Int32N(2)
	}
	return x
}

func sameValue(a, b float64) bool { return a == b || nearly(a, b) }

func TestAReducedEnergyHasTheValuesOfTheWhole(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		rng := rand.New(rand.NewPCG(seed, 0))
		e := brute.Random(seed, brute.Shape{Variables: 9, Forbidden: int(seed % 3)})
		var both *lsa.Reduced
		for smaller := e; smaller.NumVariables() > 1; smaller = both.Energy() {
			with := make([]lsa.Literal, smaller.NumVariables())
			for p := range with {
				with[p] = lsa.Literal{Variable: rng.Int32N(int32(len(with))) - 1, Label: rng.Int32N(2)}
			}
			next, err := smaller.Substitute(with)
			if err != nil {
				if !strings.Contains(err.Error(), "cost +Inf") {
					t.Fatal(err)
				}
				return
			}
			if both == nil {
				both = next
			} else {
				both = both.Then(next)
			}
			x := both.Lift(randomLabels(rng, both.Energy().NumVariables()))
			if y := both.Project(x); !slices.Equal(both.Lift(y), x) || !sameValue(valueAt(e, x), valueAt(both.Energy(), y)) {
				t.Fatalf("%v has the value %v, but %v has %v", x, valueAt(e, x), y, valueAt(both.Energy(), y))
			}
		}
	})
}

func TestThePartsAddUpToTheWhole(t *testing.T) {
	split := 0
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 0))
		e := brute.Random(seed, brute.Shape{Variables: 12, Density: 0.1, Forbidden: int(seed % 3)})
		rest, err := e.Presolve()
		if err != nil {
			t.Fatal(err)
		}
		parts, err := rest.Energy().Parts()
		if err != nil {
			t.Fatal(err)
		}
		x, sum := randomLabels(rng, rest.Energy().NumVariables()), rest.Energy().Constant()
		for _, part := range parts {
			least, y := brute.Minimum(part.Energy())
			if sum += least; !math.IsInf(least, 1) {
				part.LiftInto(x, y)
			}
		}
		x = rest.Lift(x)
		if want, _ := brute.Minimum(e); !sameValue(sum, want) || !sameValue(valueAt(e, x), want) {
			t.Errorf("seed %d: the parts' minima add up to %v and lift to %v, want %v", seed, sum, valueAt(e, x), want)
		}
		split += min(len(parts)/2, 1)
	}
	if split == 0 {
		t.Error("no energy had two parts")
	}
}

func TestPresolveKeepsAMinimiserAndLeavesNothingToFix(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// Small whole costs make ties, and huge ones come and go from the running sums.
		cost := rapid.SampledFrom([]float64{0, 0, 0, 0, 0, 1, -1, 2, -2, 3, -3, 5, -5, 0x1p48, -0x1p48})
		n := rapid.IntRange(1, 8).Draw(t, "n")
		b := lsa.NewBuilder(n)
		for p := range n {
			for q := range p + 1 {
				b.AddProduct(p, q, cost.Draw(t, "cost")/8)
			}
		}
		e, _ := b.Build()
		rest, err := e.Presolve()
		if err != nil {
			t.Fatal(err)
		}
		want, _ := brute.Minimum(e)
		if got, y := brute.Minimum(rest.Energy()); got != want || valueAt(e, rest.Lift(y)) != want {
			t.Fatalf("with %v fixed the minimum is %v, want %v", rest.Fixed(), got, want)
		}
		x := lsa.Labels(rapid.SliceOfN(rapid.Int32Range(0, 1), n, n).Draw(t, "x"))
		if valueAt(e, rest.Lift(rest.Project(x))) > valueAt(e, x) {
			t.Fatalf("fixing %v raises the energy of %v", rest.Fixed(), x)
		}
		for p := range rest.Energy().NumVariables() {
			low, high := rest.Energy().Unary(p), rest.Energy().Unary(p)
			for _, w := range rest.Energy().Neighbors(p) {
				low, high = low+min(w, 0), high+max(w, 0)
			}
			if low >= 0 || high <= 0 {
				t.Fatalf("open variable %d has slopes from %v to %v", p, low, high)
			}
		}
	})
}

func TestPresolveIsNotMisledByAHugeWeightThatHasGone(t *testing.T) {
	b := lsa.NewBuilder(3)
	b.AddUnary(0, 0, 4e20)
	b.AddProduct(0, 1, -1e20) // Beside it, the next two round to nothing.
	b.AddUnary(1, 0, 1)
	b.AddProduct(1, 2, -3)
	b.AddUnary(2, 0, 1)
	if res := solve(t, build(t, b), lsa.Presolved{}, nil); res.Energy != -1 || res.Params["fixed"] != "1" {
		t.Errorf("%v with %v", res, res.Params)
	}
}

func TestPresolvedMethodsConform(t *testing.T) {
	for _, method := range []lsa.Method{nil, lsa.Auxiliary{Bound: lsa.Permutation{}}, baseline.QPBO{}, baseline.TRWS{Iterations: 20}} {
		if err := lsatest.Check(t.Context(), lsa.Presolved{Method: method}, nil); err != nil {
			t.Error(err)
		}
	}
}

func TestPresolveOnTheCharacter(t *testing.T) {
	res := solve(t, instances.Open(t, "character"), lsa.Presolved{}, nil)
	if want := -25953.8836; res.Params["fixed"] != "4316" || res.Params["distance"] != "euclidean" || res.Energy > want*(1-1e-4) {
		t.Errorf("%v with %v", res, res.Params)
	}
}

// costsOf runs LSA-TR, and hands each step's Euclidean costs to check.
type costsOf func(s *lsa.State, costs []float64)

func (check costsOf) Begin(s *lsa.State) (func() []float64, error) {
	measure, err := lsa.Euclidean{}.Begin(s)
	return func() []float64 {
		check(s, measure())
		return measure()
	}, err
}

func TestAReducedEnergyKeepsItsPlaces(t *testing.T) {
	flat := gridEnergy(12)
	solid, err := flat.WithVolume(lsa.Volume{Width: 6, Height: 6, Depth: 4})
	if err != nil {
		t.Fatal(err)
	}
	for e, side := range map[*lsa.Energy]int{flat: 12, solid: 6} {
		partial := slices.Repeat(lsa.Labels{lsa.Open}, 144)
		partial[3], partial[50], partial[51] = 1, 0, 1
		fixed, _ := e.Fix(partial)
		inPairs := make([]lsa.Literal, 141)
		for i := range inPairs {
			inPairs[i].Variable = int32(i % 100)
		}
		merged, _ := fixed.Energy().Substitute(inPairs)
		rest, checked := fixed.Then(merged), 0
		solve(t, rest.Energy(), lsa.TrustRegion{Distance: costsOf(func(s *lsa.State, costs []float64) {
			y := make(lsa.Labels, len(costs))
			for i := range y {
				y[i] = s.At(i)
			}
			x := rest.Lift(y)
			for i, got := range costs {
				y[i] ^= 1
				var want float64
				for p, label := range rest.Lift(y) {
					if label != x[p] {
						want += distanceToOtherLabel(x, p, side) - 0.5
					}
				}
				if y[i] ^= 1; !nearly(got, want) {
					t.Fatalf("variable %d costs %v, want %v", i, got, want)
				}
			}
			checked++
		})}, nil)
		if checked < 3 {
			t.Errorf("only %d labellings were measured", checked)
		}
	}
}

func distanceToOtherLabel(x lsa.Labels, p, side int) float64 {
	nearest := math.Inf(1)
	for q := range x {
		if dx, dy, dz := p%side-q%side, p/side%side-q/side%side, p/side/side-q/side/side; x[q] != x[p] {
			nearest = min(nearest, math.Sqrt(float64(dx*dx+dy*dy+dz*dz)))
		}
	}
	return nearest
}

func TestBadSubstitutionsAreNamed(t *testing.T) {
	for want, with := range map[string][]lsa.Literal{
		"the energy has 1": {}, "label 2": {{Label: 2}}, "by variable -2": {{Variable: -2}}, "by variable 1": {{Variable: 1}},
	} {
		if _, err := gridEnergy(1).Substitute(with); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkPresolve(b *testing.B) {
	e := instances.Open(b, "character")
	b.Run("rule", func(b *testing.B) {
		for b.Loop() {
			if _, err := e.Presolve(); err != nil {
				b.Fatal(err)
			}
		}
	})
	for _, method := range []lsa.Method{lsa.TrustRegion{}, lsa.Presolved{}} {
		b.Run(method.Name(), func(b *testing.B) {
			for b.Loop() {
				solve(b, e, method, nil)
			}
		})
	}
}
