package message

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/internal/testkit/brute/multirandom"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/multilabel"
)

func never() error { return nil }

func newSolver(t *testing.T, model lsa.Model, options Options) *Solver {
	t.Helper()
	s, err := New(model, options, never)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// step iterates once and decodes into x.
func step(t *testing.T, s *Solver, x lsa.Labels) (bound, energy float64) {
	t.Helper()
	bound, err := s.Iterate()
	if err != nil {
		t.Fatal(err)
	}
	if energy, err = s.Decode(x); err != nil {
		t.Fatal(err)
	}
	return bound, energy
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-9 }

// A run keeps the highest bound so far, which would hide a fall. These are the solver's own.
func TestBoundIsValidAndNeverFalls(t *testing.T) {
	for seed := range uint64(400) {
		for _, model := range []lsa.Model{brute.Varied(seed, 9), multirandom.Varied(seed)} {
			minimum, _ := brute.Minimum(model)
			for _, triplets := range []bool{false, true} {
				s, x := newSolver(t, model, Options{Triplets: triplets}), make(lsa.Labels, model.NumVariables())
				last := math.Inf(-1)
				for i := range 30 {
					bound, energy := step(t, s, x)
					if !(bound <= minimum+1e-9 && bound >= last-1e-9) || !near(energy, brute.Eval(model, x)) {
						t.Fatalf("seed %d, %T, triplets %v, iteration %d: bound %v after %v, minimum %v; energy %v of labels with %v",
							seed, model, triplets, i, bound, last, minimum, energy, brute.Eval(model, x))
					}
					if last = bound; math.IsInf(bound, 1) {
						break
					}
					if i%5 == 4 && triplets {
						added, err := s.Tighten(x, 5)
						if err != nil {
							t.Fatal(err)
						}
						if added > 0 { // the shares have changed, and monotony is promised only for fixed ones
							last = math.Inf(-1)
						}
					}
				}
			}
		}
	}
}

// received adds up the messages into p, in either kernel for binary energies.
func received(k kernel, p int) float64 {
	if k, ok := k.(*loopy); ok {
		return sum(k.inbox[k.first[p]:k.first[p+1]])
	}
	ks := k.(*scalars)
	total := ks.variables[p].fromLater
	for i, q := range ks.later {
		if int(q) == p {
			total += ks.pairs[i].toLater
		}
	}
	return total
}

func TestKernelsAgreeOnBinaryEnergies(t *testing.T) {
	for seed := range uint64(100) {
		binary := brute.Random(seed, brute.Shape{Variables: 12})
		general, err := multilabel.EnergyOf(binary)
		if err != nil {
			t.Fatal(err)
		}
		for _, options := range []Options{{}, {Loopy: true}, {Loopy: true, Damping: 0.3}} {
			scalar, vector := newSolver(t, binary, options), newSolver(t, general, options)
			x, y := make(lsa.Labels, 12), make(lsa.Labels, 12)
			for i := range 5 {
				a, _ := step(t, scalar, x)
				b, _ := step(t, vector, y)
				if !options.Loopy && !near(a, b) {
					t.Fatalf("seed %d, iteration %d: the bound is %v by scalars and %v by vectors", seed, i, a, b)
				}
				kv := vector.kernel.(*vectors)
				for p := range x {
					want := binary.Unary(p) + received(scalar.kernel, p)
					if belief := kv.gather(p, kv.first[p], kv.first[p+1]); !near(belief[1]-belief[0], want) {
						t.Fatalf("seed %d, %+v, iteration %d: variable %d believes %v by scalars and %v by vectors", seed, options, i, p, want, belief)
					}
				}
			}
		}
	}
}

func TestTransformsMatchTheirDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func(n int) []float64 {
		costs := make([]float64, n)
		for i := range costs {
			if costs[i] = math.Round(40*rng.NormFloat64()) / 4; rng.IntN(6) == 0 {
				costs[i] = inf
			}
		}
		return costs
	}
	for trial := range 20000 {
		sizes := [2]int{1 + rng.IntN(12), 1 + rng.IntN(12)}
		limit := []float64{0, 1, 2.5, 4, 9, 30, inf}[rng.IntN(7)]
		table := []*multilabel.Table{
			multilabel.Potts(), multilabel.TruncatedLinear(limit), multilabel.TruncatedQuadratic(limit),
			multilabel.NewTable(sizes[0], sizes[1], draw(sizes[0]*sizes[1])),
		}[trial%4]
		term := multilabel.Pair{P: 0, Q: 1, Table: table, Weight: []float64{-1.5, 0, 1e-300, 0.3, 2, inf}[rng.IntN(6)]}
		if term.Weight == inf && table.Kind() == multilabel.KindExplicit {
			continue // Build refuses negative costs at this weight
		}
		from := rng.IntN(2)
		in, out := draw(sizes[from]), make([]float64, sizes[1-from])
		f := newTransformer(12)
		if form := f.formOf(term, from); form.takes(term.Weight) {
			f.transform(form, term.Weight, in, out)
		} else {
			(&network{interrupted: never}).transformSlowly(&edge{p: 0, q: 1, terms: []multilabel.Pair{term}}, from, in, out)
		}
		for b, got := range out {
			want := inf
			for a, cost := range in {
				labels := [2]int{a, b}
				want = min(want, cost+term.Cost(labels[from], labels[1-from]))
			}
			if !near(got, want) {
				t.Fatalf("kind %d, limit %v, weight %v, from %d, in %v: label %d gets %v, want %v", table.Kind(), limit, term.Weight, from, in, b, got, want)
			}
		}
	}
}

func TestSetUpAndTighteningCanBeInterruptedAnywhere(t *testing.T) {
	const side = 100
	rng, b := rand.New(rand.NewPCG(1, 2)), lsa.NewBuilder(side*side)
	for p := range side * (side - 2) {
		for _, step := range []int{1, side - 1, side, side + 1} {
			b.AddPotts(p, p+step, rng.NormFloat64())
		}
	}
	e, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	x, stopped := make(lsa.Labels, side*side), [3]int{}
	for allowed := 0; ; allowed++ {
		polls, phase := 0, 0
		s, err := New(e, Options{Triplets: true}, func() error {
			if polls++; polls > allowed {
				return context.Canceled
			}
			return nil
		})
		if err == nil {
			phase = 1
			_, err = s.Decode(x)
		}
		if err == nil {
			phase = 2
			_, err = s.Tighten(x, 1)
		}
		if err == nil {
			break
		}
		if stopped[phase]++; !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
	}
	if stopped[0] < 6 || stopped[1] < 1 || stopped[2] < 6 {
		t.Errorf("the set-up, the decoding and the tightening could be stopped at only %v places", stopped)
	}
}
