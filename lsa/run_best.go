package lsa

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// The best so far is what a run would return if it ended now: the lowest labelling that
// it has kept, or that a nested run has found for it. A limit ends the run with it, and
// the history notes each change of it. So reading a run at a budget of cuts gives what
// running it to that budget gives, whatever the method does.

// offer is a labelling with its energy. The labels are made on demand, since most
// changes of the best so far need only the energy.
type offer struct {
	energy float64
	labels func() Labels
}

// best returns the best so far, with its energy on [Run.Model].
func (r *Run) best() offer {
	best := offer{r.result.Energy, func() Labels { return r.result.Labels }}
	if r.found != nil && r.isBelow(r.found.energy, best.energy) {
		best = *r.found
	}
	if r.inner != nil {
		if nested, ok := r.inner.best(); ok && r.inner.outranks(nested.energy, best.energy) {
			return nested
		}
	}
	return best
}

// isBelow reports a gain that is more than rounding.
func (r *Run) isBelow(energy, other float64) bool {
	return energy < other && !r.rounding.Proves(energy, other)
}

// answer is the best so far as the caller gets it: repaired, and with its energy on [Run.Original].
func (r *Run) answer() offer {
	best := r.best()
	if r.constraints == nil {
		return best
	}
	_, pairwise := r.original.(*Energy)
	if pairwise && r.history.flipsOnly() && !r.constraints.onPairs() {
		return best // No flip that gains breaks a fixed label.
	}
	x := best.labels()
	if pairwise && r.constraints.MetBy(x) {
		return offer{best.energy, func() Labels { return x }}
	}
	x = slices.Clone(x)
	r.constraints.Repair(x)
	energy, err := r.original.Eval(x)
	if err != nil {
		energy = math.Inf(1) // Minimize reports wrong labels at its end.
	}
	return offer{energy, func() Labels { return x }}
}

// adoptBest makes the best so far the result.
func (r *Run) adoptBest() {
	if r.inner == nil && r.found == nil {
		return
	}
	best := r.best()
	copy(r.result.Labels, best.labels())
	r.kept = r.kept || best.energy != r.result.Energy || r.inner != nil && r.inner.traced && r.inner.run.kept
	r.result.Energy, r.inner, r.found = best.energy, nil, nil
}

// halt ends the run with the best so far. Nothing that is found later counts.
func (r *Run) halt(reason error) {
	if !r.clock.halted {
		r.adoptBest()
		r.clock.halt(reason)
	}
}

// change is what happens to the best so far.
type change int

const (
	anyLabels change = iota
	gainingFlips
	boundOnly
)

// changing must come before each change of the best so far or of the bound, and its result be called after it.
func (r *Run) changing(kind change) (done func()) {
	h := r.history
	if h == nil || h.run.clock.halted {
		return func() {}
	}
	now := h.now()
	h.keepLabelsDue(now)
	return func() { h.note(now, kind) }
}

// history notes the best so far of an outermost run, for [Result.At].
type history struct {
	run *Run
	progress
	due        []Budget // whose labels are still to be kept
	latest     change
	lastStepAt int // the count of cuts at the last step
}

func (h *history) flipsOnly() bool { return h != nil && h.latest == gainingFlips }

// now is the least budget within which a change would count.
func (h *history) now() milestone {
	run := h.run
	now := milestone{cuts: run.result.Cuts, elapsed: run.clock.elapsed()}
	if now.cuts > 0 && h.lastStepAt == now.cuts {
		now.cuts++ // A limit ends a run at the first step after its last cut.
	}
	// A method takes a moment to hand in what it had at its time limit.
	if limit := run.settings.TimeLimit; limit > 0 && now.elapsed > limit && now.elapsed-limit <= max(limit/10, 10*time.Millisecond) {
		now.elapsed = limit
	}
	return now
}

func (h *history) keepLabelsDue(now milestone) {
	h.due = slices.DeleteFunc(h.due, func(b Budget) bool {
		if !now.within(b) {
			h.labels = append(h.labels, budgetLabels{b, slices.Clone(h.run.answer().labels())})
		}
		return !now.within(b)
	})
}

func (h *history) note(now milestone, kind change) {
	run, last := h.run, h.milestones[len(h.milestones)-1]
	if now.energy = last.energy; kind != boundOnly {
		h.latest = kind
		now.energy = run.answer().energy
	}
	now.bound, now.optimal = run.boundAt(now.energy)
	if now.energy != last.energy || now.bound != last.bound && !math.IsNaN(now.bound) {
		h.milestones = append(h.milestones, now)
	}
}

// follow starts to follow the best so far, once the start is settled.
func (r *Run) follow() {
	if limit := r.settings.MaxCuts; limit > 0 {
		r.ceiling = min(cmp.Or(r.ceiling, limit), limit)
	}
	if r.outer != nil {
		r.outer.begin()
	} else if !r.settings.NoTrace || len(r.settings.Budgets) > 0 {
		r.history = &history{run: r, due: slices.Clone(r.settings.Budgets)}
		r.history.milestones = []milestone{{energy: r.result.StartEnergy, bound: math.NaN()}}
	}
}

// finish takes the best so far for the result, and completes its history.
func (r *Run) finish() {
	r.adoptBest()
	if h := r.history; h != nil && h.run == r {
		h.keepLabelsDue(h.now())
		h.paced, h.limit = r.clock.asked.Load(), r.settings.TimeLimit
		r.result.progress = h.progress
	}
}

// boundAt returns the lower bound to give with an energy, and whether it proves that minimal.
func (r *Run) boundAt(energy float64) (bound float64, optimal bool) {
	bound = r.result.LowerBound
	// A bound above the energy shows how wrong it can be.
	if excess := bound - energy; excess > 0 && !r.rounding.Proves(energy-excess, energy) {
		bound = energy - excess
	}
	bound = min(bound, energy)
	if optimal = r.rounding.Proves(bound, energy); optimal && r.rounding.Whole() {
		bound = energy // No energy lies between the two.
	}
	return bound, optimal
}
