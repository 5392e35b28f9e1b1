package anneal

import (
	"context"
	"math"
	"math/bits"
	"time"
)

// Range is the temperatures of an anneal, with Hot ≥ Cold > 0. The temperature
// falls geometrically from Hot to Cold, and in the last tenth also linearly to zero.
type Range struct{ Hot, Cold float64 }

func (r Range) at(progress float64) float64 {
	return r.Hot * math.Pow(r.Cold/r.Hot, progress) * min(1, 10*(1-progress))
}

// Cool anneals from the current labels for that much work, and ends with
// [Chain.Descend], also when ctx ends it early. Equal work goes to each factor in
// temperature, so there are few of the dear hot sweeps and many cheap cold ones.
func (c *Chain) Cool(ctx context.Context, r Range, work int64) error {
	began := c.work
	return c.cool(ctx, r, min(work/1024, checkWork), func() float64 { return float64(c.work-began) / float64(work) })
}

// CoolFor is Cool by the clock, and so does not repeat.
func (c *Chain) CoolFor(ctx context.Context, r Range, length time.Duration) error {
	began := time.Now()
	return c.cool(ctx, r, min(int64(length)/256, checkWork), func() float64 { return float64(time.Since(began)) / float64(length) })
}

// CoolSweeps is Cool with a set number of sweeps, as many to each factor in temperature.
func (c *Chain) CoolSweeps(ctx context.Context, r Range, sweeps int) error {
	done := -1
	return c.cool(ctx, r, 0, func() float64 { done++; return float64(done) / float64(sweeps) })
}

// checkWork is the most work between two looks at the context.
const checkWork = 100_000

// cool sets the temperature anew after each stage of that much work, or after each sweep.
func (c *Chain) cool(ctx context.Context, r Range, stage int64, progress func() float64) error {
	defer c.Descend()
	for done := progress(); done < 1 && len(c.awake) > 0; done = progress() {
		if err := ctx.Err(); err != nil {
			return err
		}
		for temperature, end := r.at(done), c.work+stage; c.work <= end; {
			c.Sweep(temperature)
		}
	}
	return nil
}

// Survey finds the range in which the energy freezes, by a quick anneal from random
// labels, and leaves the chain at its local minimum. Hot is where one variable
// in twelve goes uphill in a sweep. Cold is where one in 500 does, and at most Hot/6.
func (c *Chain) Survey(ctx context.Context, seed uint64) (Range, error) {
	const factor, molten, frozen, widest = 0.8, 0.08, 0.002, 1e-9
	c.Scramble(seed)
	defer c.Descend()
	n := float64(max(1, len(c.graph.unary)))
	samples := math.Ceil(500 / n) // One look at a few variables would be mostly chance.
	top := c.graph.meltingPoint()
	r, melted := Range{Hot: top}, true
	for r.Cold = top; r.Cold > widest*top; r.Cold *= factor {
		if err := ctx.Err(); err != nil {
			return r, err
		}
		c.Sweep(r.Cold)
		var uphill float64
		for range int(samples) {
			c.Sweep(r.Cold)
			uphill += c.uphill() / samples
		}
		if melted = melted && uphill > molten*n; melted {
			r.Hot = r.Cold * math.Sqrt(factor)
		}
		if uphill < max(frozen*n, 0.5) && r.Cold <= r.Hot/6 {
			break
		}
	}
	return r, nil
}

// uphill is the expected number of flips that cost something, among those now on offer.
func (c *Chain) uphill() (count float64) {
	for word, awake := range c.awake {
		for ; awake != 0; awake &= awake - 1 {
			if cost := c.cost(64*word+bits.TrailingZeros64(awake)) / c.temperature; cost > 1e-6 && cost < sleepCost {
				count += math.Exp(-cost)
			}
		}
	}
	return count
}

// meltingPoint is the mean-field bound on the temperature at which the pairs can
// order a typical variable, where the strongly coupled ones count most.
func (g *Graph) meltingPoint() float64 {
	// Only the penalty of a hard constraint is above the sum of all terms, and it never melts.
	penalty := 1.5 * g.scale * float64(len(g.unary))
	var sum, squares, floor float64
	for p := range len(g.unary) {
		var coupling float64
		_, weights := g.rows.Row(p)
		for _, w := range weights {
			if w = math.Abs(w); w < penalty {
				coupling += w / 4 / g.scale
			} else {
				floor = 1
			}
		}
		sum, squares = sum+coupling, squares+coupling*coupling
	}
	if squares == 0 {
		return g.scale
	}
	return g.scale * max(squares/sum, floor)
}
