package lsa_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/diagnose"
)

// meddler takes random shares of count pairs and adds as many others, anywhere. It keeps a
// second account of each step's model, from the same calls and Taylor's plane or the ½ bound.
type meddler struct {
	count  int
	half   bool
	models *[]*lsa.Energy
}

func (m meddler) Begin(s *lsa.State) lsa.SurrogateFunc {
	pairs, n := slices.Collect(s.Energy().Pairs()), s.Energy().NumVariables()
	return func(r *lsa.Replacement) {
		rng, b := r.Rand(), lsa.NewBuilder(n)
		for range m.count {
			pair, p, q, w := pairs[rng.IntN(len(pairs))], rng.IntN(n), rng.IntN(n), rng.Float64()
			r.Take(pair.Q, pair.P, r.Weight(pair.P, pair.Q)*min(1, 2*rng.Float64()))
			for _, to := range []*lsa.Builder{r.Builder, b} {
				to.AddPotts(p, q, w)
				to.AddUnary(pair.P, 0, pair.W/2)
			}
		}
		for p := range n {
			b.AddUnary(p, 0, s.Energy().Unary(p))
		}
		for _, t := range pairs {
			w, xp, xq := r.Weight(t.P, t.Q), float64(s.At(t.P)), float64(s.At(t.Q))
			if m.half {
				xp, xq = (1+xp-xq)/2, (1+xq-xp)/2
			}
			if w < 0 {
				b.AddProduct(t.P, t.Q, w)
			} else {
				b.AddUnary(t.P, 0, w*xq)
				b.AddUnary(t.Q, 0, w*xp)
			}
		}
		model, _ := b.Build()
		*m.models = append(*m.models, model)
	}
}

func TestASurrogatesStepsAreExact(t *testing.T) {
	middle := lsa.UpperBound{Bound: lsa.BoundFunc(func(lsa.Tie) float64 { return 0.5 })}
	for seed := range uint64(48) {
		// Few changes leave the graph as it is, and many have it built again.
		var models []*lsa.Energy
		surrogate := meddler{count: []int{1, 60}[seed%2], half: seed%3 > 0, models: &models}
		method := lsa.TrustRegion{Surrogate: surrogate, Linearization: []lsa.Linearization{nil, lsa.UpperBound{}, middle}[seed%3]}
		if seed%4 > 1 {
			method.Verdict = lsa.VerdictFunc(func(part lsa.Part) lsa.Ruling { return lsa.Ruling{Accept: true} })
		}
		e := brute.Random(seed, brute.Shape{Grid: lsa.Grid{Width: 20, Height: 16}})
		run, err := diagnose.Record(t.Context(), e, method, &lsa.Settings{Start: lsa.Random, Seed: seed, MaxSteps: 12, KeepSubproblems: true})
		if err != nil {
			t.Fatal(err)
		}
		for i, step := range run.Trace {
			move, _ := run.Move(i + 1)
			x, s := move.From, move.Step.CandidateLabels
			var ofParts float64
			for _, part := range move.Parts {
				y := slices.Clone(x)
				for _, p := range part.Variables {
					y[p] ^= 1
				}
				ofParts += math.Abs(part.Predicted - brute.Eval(models[i], x) + brute.Eval(models[i], y))
			}
			least := solve(t, step.Subproblem, lsa.TrustRegion{}, nil)
			for name, wrong := range map[string]float64{
				"P":              step.Predicted - brute.Eval(models[i], x) + brute.Eval(models[i], s),
				"R":              step.Actual - brute.Eval(e, x) + brute.Eval(e, s),
				"the parts' P":   ofParts,
				"the subproblem": brute.Eval(step.Subproblem, s) - brute.Eval(e, x) + step.Predicted - step.Lambda*step.Distance,
				"the minimiser":  brute.Eval(step.Subproblem, s) - least.Energy,
			} {
				if !(math.Abs(wrong) < 1e-7) || !least.Optimal {
					t.Fatalf("seed %d, step %d: %s is off by %v", seed, step.Index, name, wrong)
				}
			}
		}
	}
}

func TestASurrogatesMistakesAreNamed(t *testing.T) {
	b := lsa.NewBuilder(4)
	b.AddProduct(0, 1, 2)
	e := build(t, b)
	for want, surrogate := range map[string]lsa.SurrogateFunc{
		"the pair (1, 3) has the weight 0.5":          func(r *lsa.Replacement) { r.AddProduct(3, 1, 0.5) },
		"the pair (0, 2) has the weight 1":            func(r *lsa.Replacement) { r.SetGrid(lsa.Grid{Width: 2, Height: 2}); r.AddProduct(0, 2, 1) },
		"takes 3 from the pair (0, 1), of which 2":    func(r *lsa.Replacement) { r.Take(0, 1, 3) },
		"takes -1 from the pair (0, 1)":               func(r *lsa.Replacement) { r.Take(0, 1, -1) },
		"takes NaN from the pair (0, 1)":              func(r *lsa.Replacement) { r.Take(0, 1, math.NaN()) },
		"takes 1 from the pair (2, 3), of which 0":    func(r *lsa.Replacement) { r.Take(2, 3, 1) },
		"(0, 9): index out of range":                  func(r *lsa.Replacement) { r.Weight(0, 9) },
		"takes term 0, but the model has 0 higher-or": func(r *lsa.Replacement) { r.TakeTerm(0) },
		"the surrogate has no function":               nil,
	} {
		if _, err := lsa.Minimize(t.Context(), e, lsa.Auxiliary{Surrogate: surrogate}, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := lsa.Minimize(t.Context(), e, lsa.Auxiliary{Surrogate: lsa.Triangles{}, Split: lsa.Grown{}}, nil); err == nil {
		t.Error("a surrogate ran under another split")
	}
}

// unbounded hides a product's bound.
type unbounded struct{ lsa.Term }

func TestASurrogateCanStandForATerm(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var products, hidden []lsa.Term
	for range 20 {
		product := lsa.Product{Variables: rng.Perm(30)[:3], Weight: 3 * rng.NormFloat64()}
		products, hidden = append(products, product), append(hidden, unbounded{product})
	}
	e := brute.Random(1, brute.Shape{Variables: 30, Density: 0.1})
	plain, _ := lsa.NewHigherOrder(e, products...)
	opaque, _ := lsa.NewHigherOrder(e, hidden...)
	bounds := lsa.SurrogateFunc(func(r *lsa.Replacement) {
		x := make(lsa.Labels, 30)
		for p := range x {
			x[p] = r.At(p)
		}
		for i, product := range products {
			r.TakeTerm(i)
			product.(lsa.BoundedTerm).Bound(x, r.Builder)
		}
	})
	want, got := solve(t, plain, lsa.Auxiliary{}, nil), solve(t, opaque, lsa.Auxiliary{Surrogate: bounds, Patience: 1}, nil)
	if want.Steps < 2 || !slices.EqualFunc(stepLines(got), stepLines(want), sameNumbers) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// taylorAsBound passes a product's Taylor plane off as a bound.
type taylorAsBound struct{ lsa.Product }

func (b taylorAsBound) Bound(x lsa.Labels, to *lsa.Builder) { b.Approximate(x, to) }

func TestABrokenBoundIsReported(t *testing.T) {
	b := lsa.NewBuilder(2)
	b.AddUnary(0, 0, -1)
	b.AddUnary(1, 0, -1)
	h, _ := lsa.NewHigherOrder(build(t, b), taylorAsBound{lsa.Product{Variables: []int{0, 1}, Weight: 3}})
	for _, method := range []lsa.Method{lsa.Auxiliary{}, lsa.TrustRegion{Linearization: lsa.UpperBound{}}} {
		res := solve(t, h, method, &lsa.Settings{Start: lsa.Zeros, MaxSteps: 1})
		const want = "Warning: the bound is broken: at step 1 it lay 3 below the energy (P = 2, R = -1)"
		if res.Trace[0].Slack != -3 || res.MeanSlack() != -3 || len(res.Notes) != 1 || !strings.HasPrefix(res.Notes[0], want) {
			t.Errorf("got %v with slack %v", res, res.Trace[0].Slack)
		}
	}
}

func TestASoundBoundIsNeverReported(t *testing.T) {
	for seed := range uint64(120) {
		e := brute.Random(seed, brute.Shape{Variables: 40, Unit: math.Pow(1e6, float64(seed%5)-2), Forbidden: int(seed % 3)})
		method := []lsa.Method{
			lsa.Auxiliary{}, lsa.Auxiliary{Bound: lsa.GainOrder{}, Surrogate: lsa.Triangles{}}, lsa.Adaptive{},
			lsa.TrustRegion{Linearization: lsa.UpperBound{Bound: lsa.GainOrder{}}},
		}[seed%4]
		res := solve(t, e, method, &lsa.Settings{Seed: seed, Start: lsa.Random})
		if slices.ContainsFunc(res.Trace, func(s lsa.Step) bool { return s.Slack < 0 }) || strings.Contains(res.String(), "Warning") {
			t.Errorf("seed %d: %v", seed, res)
		}
	}
}
