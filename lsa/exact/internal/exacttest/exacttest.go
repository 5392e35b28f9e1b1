// Package exacttest draws the small energies on which every bound is held to brute force.
package exacttest

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
)

// Case is an energy with its minimum.
type Case struct {
	Seed uint64
	// Original may have hard constraints. Energy has penalties for them, as a method gets it.
	Original, Energy *lsa.Energy
	// Minimum is the greatest float64 that is not above the minimum of Energy in exact arithmetic.
	Minimum float64
	// Size is the sum of the sizes of Energy's costs, and of its constant.
	Size float64
	// Unit is the size of an ordinary cost.
	Unit float64
	// Plain says that the costs are of like size, so that a bound should come near the minimum.
	Plain bool
}

// Draw returns an energy of 2 to 10 variables: dense or sparse, with or without ties and hard constraints, and at times badly scaled.
func Draw(seed uint64) Case {
	rng := rand.New(rand.NewPCG(seed, 1))
	return draw(seed, rng, brute.Shape{Variables: 2 + max(rng.IntN(9), rng.IntN(9)), Density: []float64{0.3, 0.6, 1}[rng.IntN(3)]})
}

// DrawPicture is Draw for up to 12 pixels with eight neighbours. A hard constraint may join any two.
func DrawPicture(seed uint64) Case {
	rng := rand.New(rand.NewPCG(seed, 2))
	grids := []lsa.Grid{{Width: 3, Height: 2}, {Width: 3, Height: 3}, {Width: 5, Height: 2}, {Width: 4, Height: 3}, {Width: 3, Height: 4}}
	return draw(seed, rng, brute.Shape{Grid: grids[rng.IntN(len(grids))]})
}

func draw(seed uint64, rng *rand.Rand, shape brute.Shape) Case {
	shape.Integer, shape.NoUnaries = rng.IntN(3) == 0, rng.IntN(4) == 0
	kind := rng.IntN(8)
	switch kind {
	case 0:
		shape.Forbidden = 1 + rng.IntN(4)
	case 1:
		shape.Unit = []float64{1e-300, 1e-30, 0.1, 1e30, 1e290}[rng.IntN(5)]
	}
	c := Case{Seed: seed, Original: brute.Random(seed, shape), Unit: cmp.Or(shape.Unit, 1), Plain: kind > 2}
	if kind == 2 {
		c.Original = spread(c.Original, rng)
	}
	must(lsa.Minimize(context.Background(), c.Original, modelTaker{&c.Energy}, nil))
	c.Size = math.Abs(c.Energy.Constant())
	for cost := range c.Energy.Costs() {
		c.Size += math.Abs(cost)
	}
	c.Minimum = math.Inf(1)
	for _, x := range brute.Minimizers(c.Energy, 1e-14*c.Size) {
		c.Minimum = min(c.Minimum, exactValue(c.Energy, x))
	}
	return c
}

// spread multiplies some terms by up to 10¹⁶.
func spread(e *lsa.Energy, rng *rand.Rand) *lsa.Energy {
	factor := func() float64 { return math.Pow(10, float64(max(0, rng.IntN(41)-24))) }
	b := lsa.NewBuilder(e.NumVariables())
	b.SetGrid(e.Grid())
	b.AddConstant(factor() * e.Constant())
	for p := range e.NumVariables() {
		b.AddUnary(p, 0, factor()*e.Unary(p))
	}
	for pair := range e.Pairs() {
		b.AddPotts(pair.P, pair.Q, factor()*pair.W)
	}
	return must(b.Build())
}

// exactValue adds without rounding, and then rounds down.
func exactValue(e *lsa.Energy, x lsa.Labels) float64 {
	sum := big.NewFloat(e.Constant()).SetPrec(2200)
	for p, label := range x {
		sum.Add(sum, big.NewFloat(e.Unary(p)*float64(label)))
	}
	for pair := range e.Pairs() {
		sum.Add(sum, big.NewFloat(pair.W*float64(x[pair.P]*x[pair.Q])))
	}
	value, accuracy := sum.Float64()
	if accuracy == big.Above {
		return math.Nextafter(value, math.Inf(-1))
	}
	return value
}

type modelTaker struct{ to **lsa.Energy }

func (modelTaker) Name() string { return "taker" }

func (m modelTaker) Solve(run *lsa.Run) (err error) {
	*m.to, err = run.Energy()
	return err
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err) // The shapes are our own.
	}
	return value
}

// Check fails the test if the bound is above the minimum by any amount at all. It reports whether the two nearly meet.
func (c Case) Check(tb testing.TB, bound float64) (tight bool) {
	tb.Helper()
	if !(bound <= c.Minimum) {
		tb.Fatalf("seed %d: the bound %v is above the minimum %v", c.Seed, bound, c.Minimum)
	}
	return c.Minimum-bound <= 1e-6*c.Size
}
