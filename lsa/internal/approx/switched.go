package approx

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/internal/local"
	"github.com/lsalab/lsalab/lsa/internal/parity"
)

// Switched is the model under any split. The pairs of its cut change, so
// each step builds a graph, on the variables that could move.
type Switched struct {
	*Position
	problem local.Problem
	chosen  map[[2]int32]bool // the pairs that Splitting.Keep allows, or nil for all

	split   func() Splitting
	charges Charges

	free, flips []int32
	prices      []float64
}

// Splitting is lsa.Splitting.
type Splitting struct {
	Switch func(p int) int32
	Keep   func(p, q int, w float64) bool
	Hold   func(p int) bool
}

// Charge returns the fractions of w that the ends of a tied pair pay for flipping, on top of Taylor's plane.
type Charge func(p, q int, w float64, label int32) (toP, toQ float64, err error)

// Charges gives the [Charge] of the next step. Nil stands for Taylor's plane.
type Charges func() (Charge, error)

// landscape shows a point to package local.
type landscape struct{ at *Point }

func (l landscape) Row(p int32) ([]int32, []float64) { return l.at.Rows().Row(int(p)) }

func (l landscape) Gain(p int32) float64 { return l.at.Gain(int(p)) }

// NewSwitched returns the model that calls split and charges before each step.
func NewSwitched(at *Position, split func() Splitting, charges Charges) *Switched {
	a := &Switched{Position: at, split: split, charges: charges}
	at.model, a.problem.Err = a, at.run.Err
	return a
}

// Linearize implements [Model].
func (a *Switched) Linearize() error {
	a.Step++
	splitting := a.split()
	if err := a.run.Err(); err != nil {
		return err
	}
	a.free = slices.Grow(a.free[:0], len(a.X))
	for p := range a.X {
		if splitting.Hold == nil || !splitting.Hold(p) {
			a.free = append(a.free, int32(p))
		}
	}
	if err := a.problem.Load(landscape{a.Point}, a.X, a.free); err != nil {
		return err
	}
	if err := a.turn(splitting); err != nil {
		return fmt.Errorf("step %d: %w", a.Step, err)
	}
	var keep func(i, k int32) bool
	if a.chosen != nil {
		keep = func(i, k int32) bool { return a.chosen[[2]int32{a.free[min(i, k)], a.free[max(i, k)]}] }
	}
	if a.charges == nil {
		return a.problem.Split(keep, nil)
	}
	charge, err := a.charges()
	if err != nil {
		return err
	}
	ended := a.problem.Split(keep, func(i, k int32, j float64) (float64, float64) {
		toP, toQ, wrong := charge(int(a.free[i]), int(a.free[k]), j, int32(a.problem.Turned[i]))
		err = cmp.Or(err, wrong)
		return j * toP, j * toQ
	})
	return cmp.Or(err, ended)
}

// turn finds the pairs that the user keeps, and the switching under which the cut takes them.
func (a *Switched) turn(splitting Splitting) error {
	z := splitting.Switch
	if a.chosen = nil; splitting.Keep != nil {
		a.chosen = map[[2]int32]bool{}
		sides := parity.NewForest(len(a.X))
		for _, p := range a.free {
			neighbors, weights := a.Rows().Row(int(p))
			for i, q := range neighbors {
				if q < p || a.problem.Place(q) < 0 || !splitting.Keep(int(p), int(q), weights[i]) {
					continue
				}
				ends, opposite := [2]int32{p, q}, int8(0)
				if a.chosen[ends] = true; weights[i] > 0 {
					opposite = 1
				}
				if z == nil && !sides.Join(ends, opposite) {
					return fmt.Errorf("no cut can take the pairs that the split keeps: (%d, %d) closes a cycle with an odd number of supermodular ones", p, q)
				}
			}
		}
		if z == nil {
			z = func(p int) int32 {
				_, side := sides.Find(int32(p))
				return int32(side)
			}
		}
	}
	for i, p := range a.free {
		var side int32
		if z != nil {
			side = z(int(p))
		}
		if side&^1 != 0 {
			return fmt.Errorf("the split switches variable %d by %d, which is neither 0 nor 1", p, side)
		}
		a.problem.Turned[i] = int8(a.X[p] ^ side)
	}
	return nil
}

// ModelGain gives a held variable a cost that no minimiser pays, and that keeps a bound above E.
func (a *Switched) ModelGain(p int) float64 {
	if i := a.problem.Place(int32(p)); i >= 0 {
		return -a.problem.Cost[i]
	}
	_, weights := a.Rows().Row(p)
	cost := a.Scale + math.Abs(a.Gain(p))
	for _, w := range weights {
		cost += math.Abs(w)
	}
	return -cost
}

// Kept implements [Model].
func (a *Switched) Kept(p, q int32, w float64) float64 {
	i, k := a.problem.Place(p), a.problem.Place(q)
	if i >= 0 && k >= 0 && a.problem.CanKeep(i, k, w*flipSign(a.X[p]^a.X[q])) && (a.chosen == nil || a.chosen[[2]int32{min(p, q), max(p, q)}]) {
		return w
	}
	return 0
}

// Propose implements [Model].
func (a *Switched) Propose(lambda float64, m *Move) (err error) {
	*m = Move{Flips: m.Flips[:0], Lambda: lambda}
	variables := a.problem.Variables
	costs, err := a.Costs(variables)
	if err != nil {
		return err
	}
	var prices []float64
	if lambda > 0 {
		a.prices = a.prices[:0]
		for _, p := range variables {
			a.prices = append(a.prices, lambda*costs[p])
		}
		prices = a.prices
	}
	if a.flips, err = a.problem.Solve(a.run.Context(), a.run.Threads(), prices, a.flips[:0]); err != nil {
		return err
	}
	a.run.AddCuts(1)
	m.Predicted = a.problem.Gain(a.flips)
	for _, i := range a.flips {
		m.Flips, m.Distance = append(m.Flips, variables[i]), m.Distance+costs[variables[i]]
	}
	return nil
}

// BestFlip implements [Model].
func (a *Switched) BestFlip() (float64, error) {
	return a.bestFlipAmong(append(a.flips[:0], a.problem.Variables...))
}

// Judge implements [Model].
func (a *Switched) Judge(m *Move) error {
	m.Actual = a.Reduction(m.Flips)
	return nil
}
