package known_test

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/known"
	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/internal/testkit/brute/multirandom"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact"
	"github.com/lsalab/lsalab/lsa/external"
	"github.com/lsalab/lsalab/lsa/fusion"
)

// eachRun tries every method of the table, bare, in each wrapper and in a chain, on random models of each kind that it takes.
func eachRun(t *testing.T, check func(t *testing.T, solve func(lsa.Settings) *lsa.Result)) {
	for i, row := range known.Methods {
		t.Run(row.Value.Name(), func(t *testing.T) {
			methods := []lsa.Method{row.Value}
			switch row.Value.(type) {
			case external.Program:
				return // It needs a command.
			case external.ILP, external.MCBC:
				testenv.Program(t, "highs")
			case external.Toulbar2:
				testenv.Program(t, "toulbar2")
			default: // An outside program would be started thousands of times.
				methods = append(methods, lsa.Chain{lsa.Auxiliary{StopRule: lsa.SingleFlips{}}, row.Value})
				for _, prefix := range slices.Sorted(maps.Keys(known.Wrappers)) {
					methods = append(methods, known.Wrappers[prefix](row.Value))
				}
			}
			for m, method := range methods {
				seed := uint64(10*i + m)
				for kind, model := range models(t, seed) {
					t.Run(fmt.Sprint(method.Name(), "/", kind), func(t *testing.T) {
						check(t, func(s lsa.Settings) *lsa.Result {
							s.Seed, s.Start, s.MaxSteps, s.Threads = seed, lsa.Random, 16, 2
							res, err := lsa.Minimize(t.Context(), model, method, &s)
							if err != nil && !errors.Is(err, lsa.ErrUnsupported) {
								t.Fatal(err)
							}
							return res
						})
					})
				}
			}
		})
	}
}

func models(t *testing.T, seed uint64) map[string]lsa.Model {
	rng := rand.New(rand.NewPCG(seed, 1))
	var terms []lsa.Term
	for p := range 7 {
		costs := make([]float64, 8)
		for k := range costs {
			costs[k] = 2 * rng.NormFloat64()
		}
		terms = append(terms, lsa.Table{Variables: []int{p, p + 1, (p + 4) % 10}, Costs: costs})
	}
	higher, err := lsa.NewHigherOrder(brute.Random(seed, brute.Shape{Variables: 10, Forbidden: 1}), terms...)
	if err != nil {
		t.Fatal(err)
	}
	return map[string]lsa.Model{
		"grid":         brute.Random(seed, brute.Shape{Grid: lsa.Grid{Width: 6, Height: 5}}),
		"tied":         brute.Random(seed, brute.Shape{Variables: 16, Integer: true}),
		"constrained":  brute.Random(seed, brute.Shape{Variables: 16, Forbidden: 6}),
		"multi-label":  multirandom.Energy(seed, multirandom.Shape{Variables: 8, Labels: 3}),
		"higher-order": higher,
	}
}

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-9*(1+math.Abs(a)) || math.IsNaN(a) && math.IsNaN(b)
}

func checkCuts(t *testing.T, solve func(lsa.Settings) *lsa.Result) {
	var budgets []lsa.Budget
	for _, cuts := range []int{1, 2, 3, 5, 8, 13, 21, 55} {
		budgets = append(budgets, lsa.Budget{Cuts: cuts})
	}
	full := solve(lsa.Settings{Budgets: budgets})
	for _, budget := range budgets {
		if full == nil || budget.Cuts > full.Cuts+1 {
			return
		}
		got, err := full.At(budget)
		if err != nil {
			t.Fatal(err)
		}
		want := solve(lsa.Settings{MaxCuts: budget.Cuts})
		if !near(got.Energy, want.Energy) || !near(got.LowerBound, want.LowerBound) || got.Optimal != want.Optimal ||
			got.Cuts != want.Cuts || got != full && (got.Steps != want.Steps || !slices.Equal(got.Labels, want.Labels)) {
			t.Fatalf("at %v\nread %v, %d cuts, %d steps\nran  %v, %d cuts, %d steps", budget, got, got.Cuts, got.Steps, want, want.Cuts, want.Steps)
		}
	}
}

func TestReadingARunAtItsCutsEqualsRunningItToThem(t *testing.T) { eachRun(t, checkCuts) }

// Levels, tiles and the stages of a proof begin only on a picture that is large enough.
func TestReadingAPictureAtItsCutsEqualsRunningItToThem(t *testing.T) {
	for _, name := range []string{"synthetic/disc-0.5_72x72", "synthetic/spinglass_24x24"} {
		inst, err := datasets.Open(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, method := range []lsa.Method{
			lsa.Multiscale{}, lsa.Lines{}, lsa.Adaptive{}, exact.Solver{}, fusion.Search{}, lsa.Presolved{Method: lsa.Multiscale{}},
		} {
			t.Run(name+"/"+method.Name(), func(t *testing.T) {
				checkCuts(t, func(s lsa.Settings) *lsa.Result {
					s.MaxSteps, s.Threads = 40, 2
					res, err := lsa.Minimize(t.Context(), inst.Model, method, &s)
					if err != nil {
						t.Fatal(err)
					}
					return res
				})
			})
		}
	}
}

// No two runs take the same time, so a hook ends the second where the first is read.
func TestReadingARunAtATimeEqualsEndingItThen(t *testing.T) {
	eachRun(t, func(t *testing.T, solve func(lsa.Settings) *lsa.Result) {
		full := solve(lsa.Settings{})
		for i := 0; full != nil && i < len(full.Trace); i = 3*i + 1 {
			got, err := full.At(lsa.Budget{Time: full.Trace[i].Elapsed})
			if err != nil {
				t.Fatal(err)
			}
			want := solve(lsa.Settings{OnStep: func(step lsa.Step) error {
				if step.Index > i {
					return lsa.ErrStop
				}
				return nil
			}})
			if !near(got.Energy, want.Energy) {
				t.Fatalf("at step %d\nread %v\nran  %v", i+1, got, want)
			}
		}
	})
}

func TestAdaptiveIsReadWithinItsStarts(t *testing.T) {
	inst, err := datasets.Select("synthetic/disc-0.5")[0].Open()
	if err != nil {
		t.Fatal(err)
	}
	full, err := lsa.Minimize(t.Context(), inst.Model, lsa.Adaptive{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if at, err := full.At(lsa.Budget{Cuts: 20}); err != nil || math.Abs(at.Energy-192.98) > 0.005 {
		t.Errorf("at 20 cuts: %v, %v; want 192.98", at, err)
	}
}
