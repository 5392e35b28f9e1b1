package analysis

import (
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/study/internal/list"
)

// Gaps says how far each method ends from the best energy and from the best bound.
type Gaps struct {
	Rows      []Gap
	Tolerance float64
	// Bounded says that some instance has a lower bound.
	Bounded bool
	Notes   []string
}

// Gap is one method's figures.
type Gap struct {
	Row
	Mean, Worst, ToBound float64
	Complete             bool
}

// Gaps measures each method in each part.
func (t *Tally) Gaps() (*Gaps, error) {
	t.options.Of = []string{"gap_to_best"}
	parts, quantities, err := t.sections()
	if err != nil {
		return nil, err
	}
	bounds := map[string]float64{}
	for _, inst := range t.instances {
		bounds[inst.name] = inst.lowerBound
	}
	bounded := list.Count(t.instances, func(f instanceFacts) bool { return !math.IsNaN(f.lowerBound) })
	g := &Gaps{Tolerance: t.tolerance, Bounded: bounded > 0}
	for i, part := range parts {
		for m, method := range part.methods {
			each, worst := part.perInstance(m, quantities[i].of), absent
			for _, gap := range each {
				worst = higher(worst, gap)
			}
			toBound := part.perInstance(m, func(r *Run) float64 { return r.Energy - bounds[r.Instance] })
			g.Rows = append(g.Rows, Gap{Row{part.Part, method}, summary.Mean(each), worst, summary.Mean(toBound), part.complete(m)})
		}
	}
	g.Notes = append([]string{fmt.Sprintf("Over %s. %s", t.scope(), t.gapNote())}, t.recordsBeaten()...)
	if g.Bounded {
		g.Notes = append(g.Notes, fmt.Sprintf("Bound: the highest lower bound of any run, which %d of %s have.", bounded, plural.Count(len(t.instances), "instance")))
	}
	g.Notes = slices.Concat(g.Notes, t.caveats(), scaleWarning(parts, quantities))
	return g, nil
}

func (t *Tally) gapNote() string {
	onRecord := list.Count(t.instances, func(f instanceFacts) bool { return !math.IsNaN(f.bestKnown) })
	// Only a finished run knows its instance's record.
	without := list.Count(t.instances, func(f instanceFacts) bool { return math.IsNaN(f.bestKnown) && !math.IsNaN(f.lowest) })
	reference, runs := "the best known energy", "these runs"
	if t.budget() != "" {
		runs += " at their ends"
	}
	if onRecord == 0 {
		reference = "the lowest energy of " + runs
	} else if without > 0 {
		reference += fmt.Sprintf(" or, on the %s without one, the lowest of %s", plural.Count(without, "instance"), runs)
	}
	return "Gap: the energy less " + reference + "."
}

func (t *Tally) recordsBeaten() []string {
	var beaten []string
	for _, inst := range t.instances {
		if inst.bestKnown-inst.lowest > t.tolerance {
			beaten = append(beaten, inst.name)
		}
	}
	if beaten == nil {
		return nil
	}
	return []string{"These runs beat the energy on record, and take its place, on " + list.Some(beaten) + "."}
}
