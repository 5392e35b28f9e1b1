package exact

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"
	"sync/atomic"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact/internal/certify"
	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
	"github.com/lsalab/lsalab/lsa/exact/internal/workers"
)

// shared is what all tasks of a run have in common.
type shared struct {
	ctx  context.Context
	pool *workers.Pool
	cuts atomic.Int64 // not yet passed on to the run
}

// task is an energy whose minimum is being closed in on, from above and from below.
type task struct {
	*shared
	energy *lsa.Energy
	spins  func() *spin.Problem // the same energy, as most stages want it
	rng    *rand.Rand

	labels lsa.Labels // the best so far
	value  float64    // their energy
	bound  float64

	tolerance float64 // a gap that counts as closed
	lattice   certify.Lattice

	stages   []stage // those that are left
	source   string  // the name of the latest
	annealer annealer
}

// newTask returns one that has no stages yet, and owns the labels.
func (s *shared) newTask(e *lsa.Energy, labels lsa.Labels, tolerance float64, seed uint64) *task {
	t := &task{shared: s, energy: e, rng: rand.New(rand.NewPCG(seed, 0)), labels: labels, bound: math.Inf(-1), tolerance: tolerance}
	t.spins = sync.OnceValue(func() *spin.Problem { return spin.FromEnergy(e) })
	t.value = t.eval(labels)
	return t
}

func (t *task) eval(x lsa.Labels) float64 {
	value, _ := t.energy.Eval(x) // The stages make only labellings that fit.
	return value
}

// advance does a slice of the first stage's work, and drops that stage once it has no more to give.
func (t *task) advance() error {
	more, err := t.stages[0].advance(t)
	if t.closes(t.bound) {
		t.stages, t.spins, t.annealer = nil, nil, annealer{}
	} else if !more && err == nil {
		t.stages[0], t.stages = nil, t.stages[1:]
	}
	return err
}

func (t *task) finished() bool { return len(t.stages) == 0 }

func (t *task) gap() float64 { return t.value - t.bound }

// closes reports whether a bound leaves no room for a better labelling.
func (t *task) closes(bound float64) bool { return t.lattice.Raise(bound) >= t.value-t.tolerance }

// slack is about how far below the best energy a bound that closes the gap can be.
func (t *task) slack() float64 { return max(t.tolerance, t.lattice.Step-2*t.lattice.Error) }

// offerBound takes a certified bound.
func (t *task) offerBound(bound float64) {
	if bound = t.lattice.Raise(bound); bound > t.bound {
		t.bound = bound
	}
}

// offerLabels takes from y each connected set of differences that lowers the energy.
func (t *task) offerLabels(y lsa.Labels) {
	x, seen, improved := t.labels, make([]bool, len(y)), false
	var set []int
	for first := range y {
		if seen[first] || x[first] == y[first] {
			continue
		}
		var change float64
		set, seen[first] = append(set[:0], first), true
		for i := 0; i < len(set); i++ {
			p := set[i]
			slope := t.energy.Unary(p) // halfway from x to y, which is exact for a quadratic
			for q, w := range t.energy.Neighbors(p) {
				if x[q] == y[q] {
					slope += w * float64(x[q])
				} else if slope += w / 2; !seen[q] {
					set, seen[q] = append(set, q), true
				}
			}
			change += slope * float64(y[p]-x[p])
		}
		if change < 0 {
			for _, p := range set {
				x[p], improved = y[p], true
			}
		}
	}
	if improved {
		t.value = t.eval(x)
	}
}
