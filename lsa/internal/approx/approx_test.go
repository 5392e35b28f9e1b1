package approx

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lsalab/lsalab/lsa/internal/mincut"
	"github.com/lsalab/lsalab/lsa/internal/sparse"
)

// small is an energy with few enough variables to try every move.
type small struct {
	unary, costs []float64 // costs are those of the distance
	pairs        []sparse.Product
	rng          *rand.Rand
}

const numVariables = 8

func newSmall(seed uint64) small {
	e := small{rng: rand.New(rand.NewPCG(seed, 1))}
	for p := range int32(numVariables) {
		e.unary, e.costs = append(e.unary, 2*e.rng.NormFloat64()), append(e.costs, 0.5+e.rng.Float64())
		for q := p + 1; q < numVariables; q++ {
			if e.rng.IntN(5) < 2 {
				e.pairs = append(e.pairs, sparse.Product{P: p, Q: q, W: 2 * e.rng.NormFloat64()})
			}
		}
	}
	return e
}

func (e small) eval(x []int32) (sum float64) {
	for p, u := range e.unary {
		sum += u * float64(x[p])
	}
	for _, t := range e.pairs {
		sum += t.W * float64(x[t.P]*x[t.Q])
	}
	return sum
}

func (e small) numSupermodular() int {
	return len(slices.DeleteFunc(slices.Clone(e.pairs), func(t sparse.Product) bool { return t.W < 0 }))
}

type endlessRun struct{}

func (endlessRun) Context() context.Context { return context.Background() }
func (endlessRun) Err() error               { return nil }
func (endlessRun) Threads() int             { return 1 }
func (endlessRun) AddCuts(int)              {}

// position stands at a random labelling.
func (e small) position() *Position {
	rows, x := sparse.NewRows(numVariables, e.pairs), make([]int32, numVariables)
	for p := range x {
		x[p] = e.rng.Int32N(2)
	}
	at := NewPoint(Energy{
		Unary: e.unary, NumPairs: len(e.pairs), Scale: 1, Variable: e.eval,
		NewRows: func() *sparse.Rows { return &rows },
		NewCut: func(ctx context.Context, _ int) (*mincut.Cut, error) {
			return mincut.New(ctx, numVariables, rows.SubmodularPairs)
		},
	}, x)
	return NewPosition(endlessRun{}, at, Distance{Costs: func([]int32) ([]float64, error) { return e.costs, nil }})
}

func flipped(x, flips []int32) []int32 {
	s := slices.Clone(x)
	for _, p := range flips {
		s[p] ^= 1
	}
	return s
}

func everyMove(yield func([]int32) bool) {
	for set := range 1 << numVariables {
		var flips []int32
		for p := range int32(numVariables) {
			if set>>p&1 == 1 {
				flips = append(flips, p)
			}
		}
		if !yield(flips) {
			return
		}
	}
}

// value returns the P, the R and the distance of any flips, P by the formula of [Model].
func (e small) value(model Model, flips []int32) (predicted, actual, distance float64) {
	x := model.Here().X
	s := flipped(x, flips)
	for _, p := range flips {
		predicted, distance = predicted+model.ModelGain(int(p)), distance+e.costs[p]
	}
	for t := range model.Here().CutPairs {
		predicted -= t.W * float64((s[t.P]-x[t.P])*(s[t.Q]-x[t.Q]))
	}
	return predicted, e.eval(x) - e.eval(s), distance
}

func near(a, b float64) bool { return math.Abs(a-b) < 1e-7 }

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T *Pairwise | *Patched | *Move | []float64](value T, err error) T {
	check(err)
	return value
}

func halves() (Charge, error) {
	return func(int, int, float64, int32) (float64, float64, error) { return 0.5, 0.5, nil }, nil
}

// withLoosePair is the ½ bound, and on top of it an attraction that costs nothing at x.
func withLoosePair(e small, at *Position) Model {
	plane := HalfPlane(at.Point, e.numSupermodular())
	return must(NewPatched(at, func() (Patch, error) {
		patch := Patch{Plane: must(plane()), Unary: make([]float64, numVariables)}
		if p := e.rng.Int32N(numVariables - 1); at.X[p] == at.X[p+1] {
			patch.Unary[p], patch.Unary[p+1], patch.Pairs = 1, 1, []sparse.Product{{P: p, Q: p + 1, W: -2}}
		}
		return patch, nil
	}, nil, false))
}

// Each model is either an upper bound, or exact on single flips.
var models = []struct {
	name    string
	isBound bool
	build   func(e small, at *Position) Model
}{
	{"taylor", false, func(e small, at *Position) Model { return must(NewPairwise(at, nil, e.numSupermodular(), false)) }},
	{"all linearised", false, func(e small, at *Position) Model { return must(NewPairwise(at, nil, e.numSupermodular(), true)) }},
	{"half", true, func(e small, at *Position) Model {
		return must(NewPairwise(at, HalfPlane(at.Point, e.numSupermodular()), e.numSupermodular(), false))
	}},
	{"switched", false, func(_ small, at *Position) Model {
		return NewSwitched(at, func() Splitting { return Splitting{Switch: func(p int) int32 { return at.X[p] }} }, nil)
	}},
	{"switched at random", true, func(e small, at *Position) Model {
		return NewSwitched(at, func() Splitting {
			z, held := e.rng.Int32(), e.rng.IntN(numVariables)
			return Splitting{Switch: func(p int) int32 { return z >> p & 1 }, Hold: func(p int) bool { return p == held }}
		}, halves)
	}},
	{"grown", true, func(e small, at *Position) Model {
		return NewGrown(at, e.rng, func() []int32 { return slices.Repeat([]int32{-1}, numVariables) })
	}},
	{"patched", true, withLoosePair},
}

func TestEachStepMinimisesItsModelAndKnowsItsPAndR(t *testing.T) {
	for _, c := range models {
		for seed := range uint64(25) {
			e := newSmall(seed)
			model, m := c.build(e, e.position()), NewMove(numVariables)
			for _, lambda := range []float64{2, 0.5, 0, 0} {
				if c.name == "grown" {
					lambda = 0 // as in lsa-adaptive
				}
				check(model.Linearize())
				check(model.Propose(lambda, m))
				check(model.Judge(m))
				p, r, distance := e.value(model, m.Flips)
				if !near(m.Predicted, p) || !near(m.Actual, r) || !near(m.Distance, distance) {
					t.Fatalf("%s, seed %d: got %+v, want P = %v, R = %v and a distance of %v", c.name, seed, m, p, r, distance)
				}
				for flips := range everyMove {
					switch p, r, distance := e.value(model, flips); {
					case p-lambda*distance > m.Predicted-lambda*m.Distance+1e-7:
						t.Fatalf("%s, seed %d: %v is better than %v", c.name, seed, flips, m.Flips)
					case c.isBound && p > r+1e-7, !c.isBound && len(flips) == 1 && !near(p, r):
						t.Fatalf("%s, seed %d: %v has P = %v and R = %v", c.name, seed, flips, p, r)
					}
				}
				if m.Actual > 0 {
					model.Accept(m)
				}
				if want := e.eval(model.Here().X); !near(model.Value(), want) {
					t.Fatalf("%s, seed %d: the value is %v, want %v", c.name, seed, model.Value(), want)
				}
			}
		}
	}
}

func TestTheSmallestMoveGainsMostForItsDistance(t *testing.T) {
	for seed := range uint64(60) {
		e := newSmall(seed)
		model := models[0].build(e, e.position())
		search := NewSearch(model, true)
		for range 3 {
			check(model.Linearize())
			var most float64
			for flips := range everyMove {
				if p, _, distance := e.value(model, flips); distance > 0 {
					most = max(most, p/distance)
				}
			}
			m := must(search.At(math.Inf(1)))
			if !near(m.Predicted, most*m.Distance) || (most > 0) != (len(m.Flips) > 0) {
				t.Fatalf("seed %d: got %+v, want P/dist = %v", seed, m, most)
			}
			model.Accept(m)
		}
	}
}

func TestThePartsOfAMoveAddUpAndOnlyGainingOnesStay(t *testing.T) {
	for seed := range uint64(60) {
		e := newSmall(seed)
		model, m := models[0].build(e, e.position()), NewMove(numVariables)
		check(model.Linearize())
		check(model.Propose(0, m))
		check(model.Judge(m))
		rest, gaining := m.Actual, 0.0
		check(model.Here().KeepParts(m, func(part Part) Ruling {
			if p, r, _ := e.value(model, part.Variables); !near(part.Predicted, p) || !near(part.Actual, r) {
				t.Errorf("seed %d: got %+v, want P = %v and R = %v", seed, part, p, r)
			}
			rest, gaining = rest-part.Actual, gaining+max(part.Actual, 0)
			return Ruling{Accept: true}
		}))
		if _, r, _ := e.value(model, m.Flips); !near(rest, 0) || !near(r, gaining) || !near(m.Actual, gaining) {
			t.Errorf("seed %d: %v is left over, and %+v gains %v, want %v", seed, rest, m, r, gaining)
		}
	}
}

func TestDescentEndsWhereNoFlipGains(t *testing.T) {
	for seed := range uint64(60) {
		e := newSmall(seed)
		at := e.position()
		s := slices.Clone(at.X)
		for _, p := range at.Descent() {
			s[p] ^= 1
		}
		for p := range int32(numVariables) {
			if energy := e.eval(s); energy > e.eval(at.X) || e.eval(flipped(s, []int32{p})) < energy-1e-9 {
				t.Errorf("seed %d: from %v it ends at %v, where %d gains", seed, at.X, s, p)
			}
		}
	}
}

func TestRestGivesNoMoreThanAPairHas(t *testing.T) {
	rows := sparse.NewRows(3, []sparse.Product{{P: 0, Q: 1, W: 4}, {P: 1, Q: 2, W: -2}})
	rest := NewRest(&rows)
	for _, c := range []struct {
		p, q int32
		w    float64
		ok   bool
	}{{1, 0, 3, true}, {0, 1, 2, false}, {0, 1, -1, false}, {2, 1, -2, true}, {1, 2, -1, false}, {0, 2, 1, false}, {0, 2, 0, true}} {
		if rest.Take(c.p, c.q, c.w) != c.ok {
			t.Errorf("taking %+v", c)
		}
	}
	if got, want := slices.Collect(rest.Taken), []sparse.Product{{P: 0, Q: 1, W: 3}, {P: 1, Q: 2, W: -2}}; !slices.Equal(got, want) {
		t.Errorf("taken are %v, want %v", got, want)
	}
	// At all zeros, the ½ bound of what is left of the first pair.
	whole := func() ([]float64, error) { return []float64{2, 2, 0}, nil }
	if got := must(rest.Without(whole, make([]int32, 3), true)()); !slices.Equal(got, []float64{0.5, 0.5, 0}) {
		t.Errorf("the slopes are %v", got)
	}
	if rest.Restore(); rest.Weight(0, 1) != 4 || rest.Weight(2, 1) != -2 || len(slices.Collect(rest.Taken)) > 0 {
		t.Error("the pairs are not restored")
	}
}
