package exact

import (
	"cmp"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact/internal/certify"
	"github.com/lsalab/lsalab/lsa/internal/roof"
)

// parts takes out the variables that roof duality decides, and makes a task of each connected part of the rest.
type parts struct {
	rest   *lsa.Reduced
	labels lsa.Labels  // on the rest
	open   []part      // the largest first
	closed numeric.Sum // the rest's constant less its doubt, and the bounds of the other parts
}

type part struct {
	*task
	place  *lsa.Reduced
	lifted float64 // the value at which the whole last saw its labels
}

func (s *parts) advance(t *task) (bool, error) {
	if s.rest == nil {
		t.source = "presolve"
		if err := s.split(t); err != nil {
			return false, err
		}
		s.collect(t)
		return len(s.open) > 0, nil
	}
	err := t.pool.Each(t.ctx, len(s.open), func(i int) error { return s.advancePart(s.open[i].task) })
	if len(s.open) > 0 {
		t.source = cmp.Or(s.open[0].source, t.source)
	}
	s.collect(t)
	return len(s.open) > 0, err
}

// advancePart gives a small part several slices for one of the largest, so that it is not kept waiting.
func (s *parts) advancePart(t *task) error {
	const maxSlices = 16
	for range min(maxSlices, (1+s.open[0].energy.NumPairs())/(1+t.energy.NumPairs())) {
		if err := t.advance(); err != nil || t.finished() {
			return err
		}
	}
	return nil
}

// presolve returns what is left, and how far its minimum can be above the task's. Roof duality works
// on costs that are rounded to whole units. Where that could hide a gain, only the plain presolve is used.
func presolve(t *task) (rest *lsa.Reduced, doubt float64, err error) {
	decided, err := roof.Reduce(t.ctx, t.energy, t.pool.Threads())
	if err != nil {
		return nil, 0, err
	}
	t.cuts.Add(int64(decided.Cuts))
	if decided.Doubt() > 2*t.tolerance {
		rest, err = t.energy.Presolve()
		return rest, 0, err
	}
	return decided.Reduced, decided.Doubt(), nil
}

func (s *parts) split(t *task) error {
	rest, doubt, err := presolve(t)
	if err != nil {
		return err
	}
	places, err := rest.Energy().Parts()
	if err != nil {
		return err
	}
	slices.SortStableFunc(places, func(a, b *lsa.Reduced) int { return b.Energy().NumPairs() - a.Energy().NumPairs() })
	s.rest, s.labels, s.closed = rest, rest.Project(t.labels), numeric.SumOf(rest.Energy().Constant())
	s.closed.Add(-doubt)
	t.offerLabels(rest.Lift(s.labels))
	s.open = make([]part, len(places))
	seed, total := t.rng.Uint64(), totalCost(rest.Energy())
	return t.pool.Each(t.ctx, len(places), func(i int) error {
		e := places[i].Energy()
		// A bound cannot come nearer than its own margin for rounding.
		tolerance := totalCost(e) * max(t.tolerance/2/max(total, math.SmallestNonzeroFloat64), 0x1p-46)
		child := t.newTask(e, places[i].Project(s.labels), tolerance, seed+uint64(i))
		child.lattice = certify.NewLattice(e.Costs(), commonStep(e.Costs(), e.Scale()))
		child.stages = planPart(child)
		s.open[i] = part{task: child, place: places[i], lifted: child.value}
		child.offerBound(certify.Cycles(child.spins(), func(func([]int32, float64) bool) {}))
		return nil
	})
}

// collect passes the parts' labels and bounds on to the whole.
func (s *parts) collect(t *task) {
	improved := false
	for i := range s.open {
		if p := &s.open[i]; p.value != p.lifted {
			p.place.LiftInto(s.labels, p.labels)
			p.lifted, improved = p.value, true
		}
	}
	if improved {
		t.offerLabels(s.rest.Lift(s.labels))
	}
	s.open = slices.DeleteFunc(s.open, func(p part) bool {
		if p.finished() {
			s.closed.Add(p.bound)
		}
		return p.finished()
	})
	bound := s.closed
	for _, p := range s.open {
		bound.Add(p.bound)
	}
	t.offerBound(bound.Value())
}

func totalCost(e *lsa.Energy) (total float64) {
	for cost := range e.Costs() {
		total += math.Abs(cost)
	}
	return total
}
