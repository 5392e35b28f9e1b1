package exact_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/internal/testkit/instances"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact"
	"github.com/lsalab/lsalab/lsa/exact/internal/exacttest"
	"github.com/lsalab/lsalab/lsa/lsatest"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// patience only ends a search that has gone wrong. Each of these takes a second or less.
const patience = 20 * time.Second

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestSolverConforms(t *testing.T) {
	if err := lsatest.Check(t.Context(), exact.Solver{}, nil); err != nil {
		t.Error(err)
	}
}

func TestSolverAgainstBruteForce(t *testing.T) {
	for seed := range uint64(3000) {
		draw := exacttest.Draw
		if seed%3 == 0 {
			draw = exacttest.DrawPicture
		}
		c := draw(seed)
		res := must(lsa.Minimize(t.Context(), c.Original, exact.Solver{}, &lsa.Settings{Seed: seed}))
		// Taking out variables rounds the costs that are left, which Minimize allows for where it matters.
		if res.LowerBound > c.Minimum+0x1p-51*c.Size || res.Energy > c.Minimum+1e-12*c.Size {
			t.Fatalf("seed %d: %v above %v, but the minimum is %v", seed, res.Energy, res.LowerBound, c.Minimum)
		}
		if wrong := res.Energy-c.Minimum > 1e-6*max(c.Unit, math.Abs(c.Minimum)); res.Optimal && wrong {
			t.Fatalf("seed %d: %v is proven, but the minimum is %v", seed, res.Energy, c.Minimum)
		}
		if !res.Optimal && (c.Plain || len(c.Original.Forbidden()) > 0) {
			t.Fatalf("seed %d: %v above %v is not proven", seed, res.Energy, res.LowerBound)
		}
	}
}

func TestPublishedOptimaAreProven(t *testing.T) {
	for _, known := range instances.Smaller {
		if strings.HasPrefix(known.Name, "deconvolution") {
			continue
		}
		res := must(lsa.Minimize(t.Context(), known.Open(t), exact.Solver{}, &lsa.Settings{TimeLimit: patience}))
		if !res.Optimal || math.Abs(res.Energy-known.Best) > 1e-3 {
			t.Errorf("%s: %v above %v, want %v", known.Name, res.Energy, res.LowerBound, known.Best)
		}
	}
}

// These are beyond brute force. A second proof on the flipped energy shares no multiplier with the first.
func TestLargerEnergiesWithHardConstraintsAreProven(t *testing.T) {
	for seed, shape := range []brute.Shape{
		{Variables: 40, Density: 1, Forbidden: 10},
		{Variables: 60, Density: 0.3, Forbidden: 40},
		{Variables: 60, Density: 0.3, Forbidden: 40, Integer: true},
		{Grid: lsa.Grid{Width: 16, Height: 16}, Forbidden: 60},
	} {
		e := brute.Random(uint64(seed), shape)
		flipped := must(e.Switched(brute.RandomLabels(9, e.NumVariables())))
		res := must(lsa.Minimize(t.Context(), e, exact.Solver{}, &lsa.Settings{TimeLimit: patience}))
		again := must(lsa.Minimize(t.Context(), flipped, exact.Solver{}, &lsa.Settings{TimeLimit: patience}))
		if !res.Optimal || !again.Optimal || math.Abs(res.Energy-again.Energy) > 1e-9 {
			t.Errorf("%+v: %v above %v, and flipped %v above %v", shape, res.Energy, res.LowerBound, again.Energy, again.LowerBound)
		}
	}
}

func TestInfeasibleConstraintsHaveAnInfiniteBound(t *testing.T) {
	b, never := lsa.NewBuilder(3), math.Inf(1)
	for p := range 3 {
		b.AddTable(p, (p+1)%3, never, 0, 0, never)
	}
	if bound := must(exact.LowerBound(t.Context(), must(b.Build()), 0)); bound != never {
		t.Errorf("the bound is %v", bound)
	}
}

func TestHigherOrderTermsAreReduced(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 0))
		var terms []lsa.Term
		for range 6 {
			terms = append(terms, lsa.Product{Variables: rng.Perm(9)[:3+rng.IntN(2)], Weight: 3 * rng.NormFloat64()})
		}
		model := must(lsa.NewHigherOrder(brute.Random(seed, brute.Shape{Variables: 9, Forbidden: int(seed % 3)}), terms...))
		minimum, _ := brute.Minimum(model)
		res := must(lsa.Minimize(t.Context(), model, lsa.Reduction{Method: exact.Solver{}}, nil))
		if bound := must(exact.LowerBound(t.Context(), model, 0)); !res.Optimal || max(math.Abs(res.Energy-minimum), math.Abs(bound-minimum)) > 1e-9 {
			t.Fatalf("seed %d: %v and the bound %v, but the minimum is %v", seed, res, bound, minimum)
		}
	}
}

func TestTheTraceHasBothSidesAndThreadsDoNotChangeIt(t *testing.T) {
	e := instances.Open(t, "character")
	one := must(lsa.Minimize(t.Context(), e, exact.Solver{}, &lsa.Settings{Threads: 1}))
	four := must(lsa.Minimize(t.Context(), e, exact.Solver{}, &lsa.Settings{Threads: 4}))
	same := func(a, b lsa.Step) bool {
		return a.Energy == b.Energy && a.LowerBound == b.LowerBound && a.Source == b.Source
	}
	if !slices.EqualFunc(one.Trace, four.Trace, same) {
		t.Errorf("one thread has the trace %v, and four %v", one.Trace, four.Trace)
	}
	for i, step := range one.Trace[1:] {
		if before := one.Trace[i]; !(step.Energy <= before.Energy && step.LowerBound >= before.LowerBound) {
			t.Errorf("step %d has %v above %v, after %v above %v", step.Index, step.Energy, step.LowerBound, before.Energy, before.LowerBound)
		}
	}
	if last := one.Trace[len(one.Trace)-1]; last.Source != "cycles" || last.LowerBound != one.LowerBound {
		t.Errorf("the last step is %+v", last)
	}
}

func TestAnInterruptAtAnyStepKeepsTheBestOfEach(t *testing.T) {
	for _, shape := range []brute.Shape{{Variables: 50, Density: 1}, {Grid: lsa.Grid{Width: 20, Height: 20}}} {
		e := brute.Random(5, shape)
		full := must(lsa.Minimize(t.Context(), e, exact.Solver{}, nil))
		for _, last := range full.Trace[:len(full.Trace)-1] {
			ctx, cancel := context.WithCancel(t.Context())
			res := must(lsa.Minimize(ctx, e, exact.Solver{}, &lsa.Settings{OnStep: func(step lsa.Step) error {
				if step.Index == last.Index {
					cancel()
				}
				return nil
			}}))
			if cancel(); res.Optimal || math.Abs(res.Energy-last.Energy) > 1e-9 || res.LowerBound != last.LowerBound {
				t.Errorf("ended after step %d, it has %v above %v, want %v above %v", last.Index, res.Energy, res.LowerBound, last.Energy, last.LowerBound)
			}
		}
	}
}
