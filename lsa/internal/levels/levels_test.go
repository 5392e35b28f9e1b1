package levels

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lsalab/lsalab/lsa/internal/sparse"
	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

// problem has whole costs, so that every sum is exact.
type problem struct {
	unary    []float64
	products []sparse.Product
	forms    []Terms // as rows, and as a stencil
	x        []int32
}

func randomProblem(rng *rand.Rand, shape stencil.Shape) problem {
	var pr problem
	draft := stencil.NewDraft(shape)
	for p := range shape.Size() {
		pr.unary, pr.x = append(pr.unary, float64(rng.IntN(21)-10)), append(pr.x, rng.Int32N(2))
		for _, o := range []stencil.Offset{{X: 1}, {X: 2}, {X: -1, Y: 1}, {Y: 1}, {X: 1, Z: 1}} {
			x, y, z := p%shape.Width+o.X, p/shape.Width%shape.Height+o.Y, p/shape.Width/shape.Height+o.Z
			if w := float64(rng.IntN(19) - 11); 0 <= x && x < shape.Width && y < shape.Height && z < shape.Depth {
				q := x + shape.Width*(y+shape.Height*z)
				draft.Add(p, q, w)
				pr.products = append(pr.products, sparse.Product{P: int32(p), Q: int32(q), W: w})
			}
		}
	}
	rows := sparse.NewRows(shape.Size(), sparse.Merge(shape.Size(), slices.Clone(pr.products)))
	pr.forms = []Terms{{Unary: pr.unary, Rows: &rows}, {Unary: pr.unary, Stencil: draft.Finish(), Threads: 3}}
	return pr
}

func (pr problem) value(x []int32) (sum float64) {
	for p, u := range pr.unary {
		sum += u * float64(x[p])
	}
	for _, t := range pr.products {
		sum += t.W * float64(x[t.P]*x[t.Q])
	}
	return sum
}

func valueOfRows(t Terms, y []int32) (sum float64) {
	for p, u := range t.Unary {
		sum += u * float64(y[p])
		neighbors, weights := t.Rows.Row(p)
		for k, q := range neighbors {
			sum += weights[k] * float64(y[p]*y[q]) / 2
		}
	}
	return sum
}

func eachSmallProblem(check func(pr problem, terms Terms, rng *rand.Rand)) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		pr := randomProblem(rng, stencil.Shape{Width: 3, Height: 1 + rng.IntN(2), Depth: 1 + rng.IntN(2)})
		for _, terms := range pr.forms {
			check(pr, terms, rng)
		}
	}
}

func TestALevelHasTheEnergyOfItsLiftedLabels(t *testing.T) {
	eachSmallProblem(func(pr problem, terms Terms, rng *rand.Rand) {
		tied, err := terms.Tie(t.Context(), pr.x, rng)
		if err != nil {
			t.Fatal(err)
		}
		maps := []Map{tied}
		if terms.Stencil != nil {
			maps = append(maps, terms.Softest(pr.x, 0.5))
		}
		for _, m := range maps {
			coarse, err := terms.Contract(t.Context(), m)
			if err != nil {
				t.Fatal(err)
			}
			x, y := make([]int32, len(pr.x)), make([]int32, m.Size)
			if m.Lift(x, m.Project(pr.x)); !slices.Equal(x, pr.x) {
				t.Fatalf("the level of %v cannot express %v", m, pr.x)
			}
			m.Lift(x, y)
			origin := pr.value(x)
			for bits := range int32(1) << m.Size {
				for g := range y {
					y[g] = bits >> g & 1
				}
				if m.Lift(x, y); origin+valueOfRows(coarse, y) != pr.value(x) {
					t.Fatalf("%v has %v on its level, but %v once lifted", y, origin+valueOfRows(coarse, y), pr.value(x))
				}
			}
		}
	})
}

func TestJoinTakesTheBetterOfEachPart(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	// The picture is large enough for threads, and the labellings differ in islands too far apart to share a pair.
	pr := randomProblem(rng, stencil.Shape{Width: 301, Height: 240, Depth: 1})
	other, want := slices.Clone(pr.x), slices.Clone(pr.x)
	for p := 5; p < len(other)-1; p += 301*7 + 11 {
		before := pr.value(want)
		for _, x := range [][]int32{other, want} {
			x[p], x[p+1] = 1-x[p], 1-x[p+1]
		}
		if joined := slices.ContainsFunc(pr.products, func(t sparse.Product) bool { return int(t.P) == p && int(t.Q) == p+1 && t.W != 0 }); !joined {
			other[p], other[p+1], want[p], want[p+1] = pr.x[p], pr.x[p+1], pr.x[p], pr.x[p+1]
		} else if pr.value(want) >= before {
			want[p], want[p+1] = pr.x[p], pr.x[p+1]
		}
	}
	for _, terms := range pr.forms {
		x := slices.Clone(pr.x)
		joined := terms.Join(x, slices.Clone(other))
		if !slices.Equal(x, want) || joined.Gain != pr.value(pr.x)-pr.value(want) || joined.Offered != pr.value(pr.x)-pr.value(other) ||
			joined.Taken == 0 || joined.Taken == joined.Differing {
			t.Errorf("got %+v and the energy %v, want %v", joined, pr.value(x), pr.value(want))
		}
	}
}

func TestDescendEndsWhereNoFlipGains(t *testing.T) {
	eachSmallProblem(func(pr problem, terms Terms, _ *rand.Rand) {
		x := slices.Clone(pr.x)
		_, gain := terms.Descend(x)
		end := pr.value(x)
		if gain != pr.value(pr.x)-end {
			t.Fatalf("it reports a gain of %v for %v", gain, pr.value(pr.x)-end)
		}
		for p := range x {
			if x[p] ^= 1; pr.value(x) < end {
				t.Fatalf("flipping variable %d gains", p)
			}
			x[p] ^= 1
		}
	})
}

func TestAGainOfRoundingAloneIsNotTaken(t *testing.T) {
	// The flip of variable 0 gains 0.1 + 0.2 − 0.3, which is not 0 in floating point.
	rows := sparse.NewRows(3, []sparse.Product{{P: 0, Q: 1, W: -0.1}, {P: 0, Q: 2, W: -0.2}})
	terms := Terms{Unary: []float64{0.3, -1, -1}, Rows: &rows}
	x := []int32{0, 1, 1}
	if joined := terms.Join(x, []int32{1, 1, 1}); joined.Offered <= 0 || joined.Taken > 0 {
		t.Errorf("Join gave %+v", joined)
	}
	if flips, _ := terms.Descend(x); flips > 0 {
		t.Errorf("Descend made %d flips", flips)
	}
}
