package analysis

import (
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/study/internal/list"
)

// Gaps says how far each method ends from the best energy and from the best bound.
type Gaps struct {
	Rows      []Gap
	Tolerance float64
	// Bounded says that the gaps to the lower bounds add something.
	Bounded bool
	Notes   []string
}

// Gap is one method's figures.
type Gap struct {
	Row
	Mean, Worst, ToBound float64
	Optimal              Optimal
	Complete             bool
}

// Gaps measures each method in each part.
func (t *Tally) Gaps() (*Gaps, error) {
	t.options.Of = []string{"gap_to_best"}
	parts, quantities, err := t.sections()
	if err != nil {
		return nil, err
	}
	standards := t.standards()
	g := &Gaps{Tolerance: t.tolerance}
	g.Bounded = slices.ContainsFunc(standards, func(s Standard) bool { return !math.IsNaN(s.Bound) }) && list.Count(standards, isProven) < len(standards)
	for i, part := range parts {
		for m, method := range part.methods {
			each, worst := part.perInstance(m, quantities[i].of), absent
			for _, gap := range each {
				worst = higher(worst, gap)
			}
			toBound := part.perInstance(m, t.gapToBound())
			g.Rows = append(g.Rows, Gap{Row{part.Part, method}, summary.Mean(each), worst, summary.Mean(toBound), part.optimal(m), part.complete(m)})
		}
	}
	g.Notes = t.gapNotes()
	if g.Notes[0] = "Over " + t.scope() + ". " + g.Notes[0]; g.Bounded {
		g.Notes = append(g.Notes, t.boundNote())
	}
	g.Notes = slices.Concat(g.Notes, t.optimalNote(), t.caveats(), scaleWarning(parts, quantities))
	return g, nil
}
