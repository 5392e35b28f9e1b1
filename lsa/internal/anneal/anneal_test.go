package anneal_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/internal/anneal"
)

func TestSweepsSampleTheBoltzmannDistribution(t *testing.T) {
	const sweeps, temperature = 400_000, 1.0
	b := lsa.NewBuilder(70) // Two words. All but five variables are held by their unaries.
	free := []int{3, 20, 63, 64, 69}
	for p := range 70 {
		if !slices.Contains(free, p) {
			b.AddUnary(p, 0, 100)
		}
	}
	// Variable 63 sleeps unless 64 is 1, and 69 always does while it is 0.
	for i, u := range []float64{0.4, -0.7, 6, 1.3, 5.5} {
		b.AddUnary(free[i], 0, u)
	}
	b.AddProduct(3, 20, 1.1)
	b.AddProduct(20, 64, -0.6)
	b.AddProduct(63, 64, -5)
	b.AddProduct(3, 69, 0.2)
	e, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	x := make(lsa.Labels, 70)
	small, err := e.Restrict(x, free)
	if err != nil {
		t.Fatal(err)
	}
	var want, got [5]float64
	var total float64
	for y, energy := range brute.All(small) {
		total += math.Exp(-energy / temperature)
		for i, label := range y {
			want[i] += float64(label) * math.Exp(-energy/temperature)
		}
	}
	c := anneal.NewGraph(e).NewChain()
	c.Reset(x, 1)
	for range sweeps {
		c.Sweep(temperature)
		c.Current(x)
		for i, p := range free {
			got[i] += float64(x[p]) / sweeps
		}
	}
	for i, p := range free {
		if share := want[i] / total; math.Abs(got[i]-share) > 5*math.Sqrt(share/sweeps) {
			t.Errorf("variable %d is 1 in a share %.5f of the sweeps, want %.5f", p, got[i], share)
		}
	}
}

func TestCoolingEndsAtALocalMinimumOfTheStatedEnergy(t *testing.T) {
	for seed := range uint64(60) {
		e := brute.Varied(seed, 200)
		g, x := anneal.NewGraph(e), make(lsa.Labels, e.NumVariables())
		c := g.NewChain()
		r, err := c.Survey(t.Context(), seed)
		if err != nil || !(r.Hot >= r.Cold && r.Cold > 0) {
			t.Fatalf("seed %d: range %v: %v", seed, r, err)
		}
		for i, cool := range []func() error{
			func() error { return c.Cool(t.Context(), r, 5*g.SweepWork()) },
			func() error { return c.CoolSweeps(t.Context(), r, 10) },
			func() error { return c.CoolFor(t.Context(), r, 100*time.Microsecond) },
		} {
			start := brute.RandomLabels(seed, len(x))
			c.Reset(start, seed)
			if err := cool(); err != nil {
				t.Fatal(err)
			}
			current := c.Current(x)
			gains, _ := e.Gains(x)
			if math.Abs(current-brute.Eval(e, x)) > 1e-8 || slices.Max(gains) > 1e-8 {
				t.Fatalf("seed %d, way %d: energy %v for %v, and a flip gains %v", seed, i, current, brute.Eval(e, x), slices.Max(gains))
			}
			if best := c.Best(x); math.Abs(best-brute.Eval(e, x)) > 1e-8 || best > min(current, brute.Eval(e, start)+1e-8) {
				t.Fatalf("seed %d, way %d: the best is %v for %v, and the current %v", seed, i, best, brute.Eval(e, x), current)
			}
		}
	}
}

func TestAChainIsReusedWithoutAllocatingAndRepeats(t *testing.T) {
	e := brute.Random(1, brute.Shape{Grid: lsa.Grid{Width: 20, Height: 20}})
	g, ctx := anneal.NewGraph(e), t.Context()
	c := g.NewChain()
	start, first, x := brute.RandomLabels(1, 400), make(lsa.Labels, 400), make(lsa.Labels, 400)
	cool := func(to lsa.Labels) {
		if err := c.Cool(ctx, anneal.Range{Hot: 2, Cold: 0.1}, 10*g.SweepWork()); err != nil {
			t.Fatal(err)
		}
		c.Best(to)
	}
	allocations := testing.AllocsPerRun(3, func() {
		c.Reset(start, 7)
		cool(first)
		c.Reset(start, 7)
		cool(x)
	})
	if allocations != 0 || !slices.Equal(x, first) {
		t.Errorf("%v allocations; the same labels: %v", allocations, slices.Equal(x, first))
	}
	c.Reset(start, 8)
	if cool(x); slices.Equal(x, first) {
		t.Error("another seed gave the same labels")
	}
}

func TestTheRangeFollowsTheUnits(t *testing.T) {
	survey := func(unit float64) anneal.Range {
		r, err := anneal.NewGraph(brute.Random(1, brute.Shape{Variables: 100, Unit: unit})).NewChain().Survey(t.Context(), 1)
		if err != nil {
			t.Fatal(err)
		}
		return anneal.Range{Hot: r.Hot / unit, Cold: r.Cold / unit}
	}
	if want := survey(1); survey(0x1p-600) != want || survey(0x1p600) != want {
		t.Errorf("got %v and %v, want %v", survey(0x1p-600), survey(0x1p600), want)
	}
}

func TestCancellingEndsAnAnneal(t *testing.T) {
	c := anneal.NewGraph(brute.Varied(1, 30)).NewChain()
	c.Scramble(1)
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(time.Millisecond, cancel)
	if err := c.Cool(ctx, anneal.Range{Hot: 1, Cold: 0.1}, math.MaxInt64); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
