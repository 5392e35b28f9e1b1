package multilabel

import (
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
)

// descent makes one move after another, and takes those that lower the energy.
type descent struct {
	*move
	run    *lsa.Run
	solver moveSolver
	// partial leaves out of a move's binary energy the variables that got no offer.
	partial bool
	// tryWhole also tries giving every variable its new label, which a solver may miss.
	tryWhole bool

	total     total
	candidate lsa.Labels // equal to x between moves
}

// moveSolver returns the free variables that should take their other label, and
// whether that is known to be the best move. The next call may overwrite the slice.
type moveSolver func() (flips []int32, optimal bool, err error)

func newDescent(run *lsa.Run, method lsa.Method) (*descent, error) {
	e, err := EnergyOf(run.Model())
	if err != nil {
		return nil, err
	}
	x := run.Start()
	d := &descent{move: newMove(e, x), run: run, total: e.total(x), candidate: slices.Clone(x)}
	if method == nil {
		run.SetParam("move", "default")
		d.solver = newDefaultSolver(run, d.move).solve
	} else {
		run.SetParam("move", method.Name())
		d.solver = newMethodSolver(d, method).solve
	}
	return d, nil
}

// cycle goes round that many moves until none of them gains. Each call of next makes
// the offers of the next move, and returns its name.
func (d *descent) cycle(moves int64, next func() string) error {
	if err := d.run.Keep(d.x, d.total.value()); err != nil {
		return err
	}
	for idle := int64(0); idle < moves; idle++ {
		if err := d.run.Err(); err != nil {
			return err
		}
		d.reset()
		name := next()
		if len(d.free) == 0 {
			continue
		}
		accepted, optimal, err := d.try(name)
		if err != nil {
			return err
		}
		if accepted {
			// The best move need not be tried again until another has gained.
			if idle = -1; optimal {
				idle = 0
			}
		}
	}
	return nil
}

// try solves the move on offer.
func (d *descent) try(name string) (accepted, optimal bool, err error) {
	d.addPairs()
	var subproblem *lsa.Energy
	if d.run.KeepsSubproblems() {
		subproblem, err = d.binary()
	}
	var flips []int32
	if err == nil {
		flips, optimal, err = d.solver()
	}
	if err != nil {
		return false, false, fmt.Errorf("move %q: %w", name, err)
	}
	accepted, err = d.conclude(name, flips, subproblem)
	return accepted, optimal, err
}

// binary returns the move's energy, whose values are the model's.
func (d *descent) binary() (*lsa.Energy, error) {
	b := lsa.NewBuilder(len(d.offered))
	if !d.partial {
		b.SetGrid(d.energy.grid)
	}
	b.AddConstant(d.total.finite() + float64(d.total.broken)*d.penalty)
	for i, p := range d.offered {
		if c := &d.choices[p]; c.isFree() {
			d.place[p] = int32(i)
			b.AddUnary(i, 0, c.unary)
			b.AddConstant(-c.unary * float64(d.start[i]))
		}
	}
	products := d.listProducts(d.free)
	for _, p := range d.free {
		d.place[p] = -1
	}
	b.Grow(len(products))
	for _, t := range products {
		b.AddProduct(int(t.i), int(t.j), t.w)
		if d.start[t.i]&d.start[t.j] == 1 {
			b.AddConstant(-t.w)
		}
	}
	return b.Build()
}

// conclude takes the flips if they gain, and reports the step.
func (d *descent) conclude(name string, flips []int32, subproblem *lsa.Energy) (bool, error) {
	change := d.propose(flips)
	if d.tryWhole {
		d.withdraw(flips)
		if whole := d.propose(d.free); whole.below(change.total) {
			change, flips = whole, d.free
		} else {
			d.withdraw(d.free)
			d.propose(flips)
		}
	}
	after := d.total
	after.merge(change.total)

	accepted := change.below(total{})
	if accepted {
		// What is left of a huge cost that has gone would be rounding.
		if change.magnitude > 1e3*d.energy.scale*float64(len(d.x)) {
			after = d.energy.total(d.candidate)
		}
		d.total = after
		for _, p := range flips {
			d.x[p] = d.candidate[p]
		}
	}
	step := lsa.NewStep(d.total.value())
	step.Source, step.Accepted, step.Flipped = name, accepted, len(flips)
	step.Candidate, step.CandidateLabels, step.Subproblem = after.value(), d.candidate, subproblem
	if change.broken == 0 && after.broken == 0 {
		step.Actual = 0 - change.finite() // not −0
	}
	err := d.run.Report(d.x, step)
	d.withdraw(flips)
	return accepted, err
}

// difference is a change in the energy, with the size of the costs that it was summed from.
type difference struct {
	total
	magnitude float64
}

func (c *difference) replace(old, cost float64) {
	if old == cost {
		return
	}
	c.remove(old)
	c.add(cost)
	if size := math.Abs(old) + math.Abs(cost); numeric.IsFinite(size) {
		c.magnitude += size
	}
}

// below reports whether c is lower than t by more than the rounding of those costs.
func (c *difference) below(t total) bool {
	if c.broken != t.broken {
		return c.broken < t.broken
	}
	return c.finite() < t.finite()-0x1p-50*c.magnitude
}

// propose flips those variables in the candidate, and values that on the model itself.
func (d *descent) propose(flips []int32) difference {
	e, x, y := d.energy, d.x, d.candidate
	for _, p := range flips {
		y[p] = d.choices[p].labels[1-d.side(p)]
	}
	var change difference
	for _, p := range flips {
		costs := e.unaries(int(p))
		change.replace(costs[x[p]], costs[y[p]])
		for _, i := range e.termsOf(int(p)) {
			t := &e.terms[i]
			if q := t.other(p); q > p || y[q] == x[q] {
				change.replace(e.cost(t, x[t.p], x[t.q]), e.cost(t, y[t.p], y[t.q]))
			}
		}
	}
	return change
}

func (d *descent) withdraw(flips []int32) {
	for _, p := range flips {
		d.candidate[p] = d.x[p]
	}
}
