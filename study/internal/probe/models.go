package probe

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/multilabel"
)

// Stored runs hold hashes of what methods do here, so nothing in this file can change
// unless the version in a fingerprint does.

// outcome hashes a method's results on the models. It leaves out the trace, and the last
// digits, which differ between processors.
func outcome(ctx context.Context, method lsa.Method, models []lsa.Model, steps int) string {
	sum := sha256.New()
	for i, model := range models {
		start := []lsa.Start{lsa.Ones, lsa.Random}[i%2]
		res, err := lsa.Minimize(ctx, model, method, &lsa.Settings{Start: start, Seed: uint64(i % 2), MaxSteps: steps, Threads: 1, NoTrace: true})
		if err == nil { // Most methods refuse some of the models.
			fmt.Fprintf(sum, "%d: %v %.5f %.5f %d %d\n", i, res.Labels, res.Energy, res.LowerBound, res.Steps, res.Cuts)
		}
	}
	return fmt.Sprintf("%.4x", sum.Sum(nil))
}

// small has a model of each kind that sends a method another way.
var small = sync.OnceValue(func() []lsa.Model {
	rng := dice{rand.NewPCG(1, 2)}
	fine, whole := rng.fine, rng.whole
	constrained := graph(rng, 30, fine)
	constrained.Fix(3, 0)
	constrained.Fix(17, 1)
	var terms []lsa.Term
	for p := range 12 {
		terms = append(terms, lsa.Product{Variables: []int{p, p + 5, p + 11}, Weight: 2 * fine()})
	}
	return []lsa.Model{
		must(picture(20, 0.25, fine).Build()), must(picture(10, 1, fine).Build()), must(picture(12, 1, whole).Build()),
		must(graph(rng, 60, fine).Build()), must(graph(rng, 40, whole).Build()), must(constrained.Build()),
		must(lsa.NewHigherOrder(must(graph(rng, 24, fine).Build()), terms...)), must(labelling(5, fine).Build()),
	}
})

// inexact have many ties that rounding breaks, as pictures do. So what a method does here
// can differ between kinds of processor.
var inexact = sync.OnceValue(func() []lsa.Model {
	weak, strong := must(curvature(16, 0.5, dice{rand.NewPCG(2, 8)}).Build()), must(curvature(16, 1, dice{rand.NewPCG(3, 8)}).Build())
	return []lsa.Model{weak, weak, strong, strong} // from each start
})

// curvature is a black and white disc with some pixels turned, under weights that are the same everywhere.
func curvature(side int, weight float64, rng dice) *lsa.Builder {
	b := lsa.NewBuilder(side * side)
	b.SetGrid(lsa.Grid{Width: side, Height: side})
	for p := range side * side {
		x, y, lean := p%side, p/side, 1.0
		if dx, dy := 2*x-side, 2*y-side; 2*(dx*dx+dy*dy) < side*side != (rng.below(12) == 0) {
			lean = -1
		}
		b.AddUnary(p, 0, lean)
		for _, n := range [][3]int{{1, 0, 2}, {0, 1, 2}, {1, 1, -1}, {-1, 1, -1}} {
			if x+n[0] >= 0 && x+n[0] < side && y+n[1] < side {
				b.AddPotts(p, p+n[1]*side+n[0], float64(n[2])*weight*(math.Pi*math.Pi/8))
			}
		}
	}
	return b
}

// large is for the methods that treat a small picture otherwise.
var large = sync.OnceValue(func() []lsa.Model {
	return append(slices.Clip(small()), must(picture(96, 0.25, dice{rand.NewPCG(3, 4)}.fine).Build()))
})

// descent stands in for the method inside another, which is probed by itself.
type descent struct{}

func (descent) Name() string { return "descent" }

func (descent) Solve(run *lsa.Run) error {
	e, err := run.Energy()
	if err != nil {
		return err
	}
	x := run.Start()
	for p := range x {
		slope := e.Unary(p)
		for q, w := range e.Neighbors(p) {
			slope += w * float64(x[q])
		}
		if x[p] = 0; slope < 0 {
			x[p] = 1
		}
	}
	energy, err := e.Eval(x)
	return cmp.Or(err, run.Keep(x, energy))
}

// picture is a noisy disc whose near neighbours attract, and whose diagonal ones repel.
func picture(side int, noise float64, draw func() float64) *lsa.Builder {
	b := lsa.NewBuilder(side * side)
	b.SetGrid(lsa.Grid{Width: side, Height: side})
	for p := range side * side {
		x, y, lean := p%side, p/side, 0.5
		if dx, dy := 2*x-side, 2*y-side; 2*(dx*dx+dy*dy) < side*side {
			lean = -0.5
		}
		b.AddUnary(p, 0, lean+draw())
		for _, n := range []struct {
			dx, dy int
			weight float64
		}{{1, 0, 1}, {0, 1, 1}, {1, 1, -0.5}, {-1, 1, -0.5}} {
			if x+n.dx >= 0 && x+n.dx < side && y+n.dy < side {
				b.AddPotts(p, p+n.dy*side+n.dx, n.weight+noise*draw())
			}
		}
	}
	return b
}

func graph(rng dice, n int, draw func() float64) *lsa.Builder {
	b := lsa.NewBuilder(n)
	for p := range n {
		b.AddUnary(p, 0, draw()/2)
		for range 3 {
			b.AddPotts(p, (p+1+rng.below(n-1))%n, draw())
		}
	}
	return b
}

func labelling(side int, draw func() float64) *multilabel.Builder {
	counts := make([]int, side*side)
	for p := range counts {
		counts[p] = 4
	}
	b := multilabel.NewBuilder(counts)
	for p := range counts {
		b.AddUnary(p, draw(), draw(), draw(), draw())
		b.AddPair(p, (p+1)%len(counts), 0.25+draw()/2, multilabel.TruncatedQuadratic(4))
		b.AddPair(p, (p+side)%len(counts), 0.25+draw()/2, multilabel.Potts())
	}
	return b
}

// dice uses only the generator's own stream, which Go keeps from one release to the next.
type dice struct{ *rand.PCG }

func (d dice) below(n int) int { return int(d.Uint64() % uint64(n)) }

// fine is from −1 to 1, so that sums are exact and seldom tie. Those of whole often do.
func (d dice) fine() float64  { return float64(d.below(1<<16)-1<<15) / (1 << 15) }
func (d dice) whole() float64 { return float64(d.below(5) - 2) }

func must[T lsa.Model](model T, err error) T {
	if err != nil {
		panic(err)
	}
	return model
}
