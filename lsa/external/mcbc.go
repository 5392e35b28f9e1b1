package external

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/internal/roof"
)

// MCBC is a branch-and-cut in the manner of the MCBC of Kappes et al. (CVPR 2013). It is
// not their program: call it MCBC-style in a table.
//
// It takes out the variables that QPBO decides, splits the rest into connected
// components, and solves each as a max-cut problem, with odd-cycle inequalities as
// cutting planes and LSA-TR for a first incumbent. HiGHS solves only the linear programs, each of which is a step.
// Bounds are computed here from the dual values, so they do not rest on its tolerances.
type MCBC struct {
	// Highs is the program's name or path. The default is "highs".
	Highs string

	_ struct{}
}

// maxEnumerated variables are solved by trying every labelling, in less time than HiGHS takes to start.
const maxEnumerated = 16

// Name returns "mcbc".
func (MCBC) Name() string { return "mcbc" }

// Solve implements [lsa.Method].
func (m MCBC) Solve(run *lsa.Run) error { return m.solve(run, maxEnumerated) }

func (m MCBC) solve(run *lsa.Run, enumerated int) (err error) {
	e, err := run.Energy()
	if err != nil {
		return err
	}
	solver, err := newHighs(run, m.Highs)
	if err != nil {
		return err
	}
	defer solver.remove(&err)
	d, err := decompose(run, e, enumerated)
	if err != nil {
		return err
	}
	for _, c := range d.parts {
		if c.size() <= enumerated {
			continue
		}
		g := newCutProblem(c.Energy())
		// The tolerances of all parts add up to less than what Minimize puts down to rounding.
		b := &branchAndCut{cutProblem: g, solver: solver, separator: newSeparator(g), tolerance: 2.5e-13 * e.Scale() * float64(c.size())}
		b.sides = c.sides(d.labels)
		b.best = g.value(b.sides)
		progress := func(bound float64) error {
			c.bound = bound
			c.setLabels(d.labels, b.sides)
			return d.report()
		}
		if err = b.search(c.bound, progress); err == nil {
			err = progress(b.bound())
		}
		if errors.Is(err, errOutOfTime) {
			run.SetStop(lsa.TimeLimit)
			return nil
		} else if err != nil {
			return err
		}
	}
	return nil
}

// decomposition is an energy after persistency, as independent parts.
type decomposition struct {
	run       *lsa.Run
	reduction *roof.Persistency
	parts     []*part    // smallest first
	labels    lsa.Labels // the incumbent, on the reduced energy
}

// decompose also solves the small parts, gives the others a first labelling and bound,
// and reports that as a step.
func decompose(run *lsa.Run, e *lsa.Energy, enumerated int) (*decomposition, error) {
	ctx := run.Context()
	local, err := run.Nest(lsa.Nested{Method: lsa.TrustRegion{}, Model: e, Start: run.Start()})
	if local == nil {
		return nil, err
	}
	if err := cmp.Or(run.Keep(local.Labels, local.Energy), err); err != nil {
		return nil, err
	}
	reduction, err := roof.Reduce(ctx, e, run.Threads())
	if err != nil {
		return nil, err
	}
	run.AddCuts(reduction.Cuts)
	run.SetLowerBound(reduction.Bound)
	d := &decomposition{run: run, reduction: reduction, labels: reduction.Project(local.Labels)}
	parts, err := reduction.Energy().Parts()
	if err != nil {
		return nil, err
	}
	for _, reduced := range parts {
		d.parts = append(d.parts, &part{Reduced: reduced})
	}
	run.SetParam("undecided", strconv.Itoa(len(d.labels)))
	run.SetParam("components", strconv.Itoa(len(d.parts)))
	for _, c := range d.parts {
		if err := run.Err(); err != nil {
			return nil, err
		}
		if c.size() <= enumerated {
			g := newCutProblem(c.Energy())
			sides := g.enumerate()
			c.bound = g.value(sides)
			c.setLabels(d.labels, sides)
			continue
		}
		network, err := roof.Solve(ctx, c.Energy())
		if err != nil {
			return nil, err
		}
		run.AddCuts(network.Cuts())
		c.bound = network.Bound()
	}
	slices.SortStableFunc(d.parts, func(a, b *part) int { return cmp.Compare(a.Energy().NumPairs(), b.Energy().NumPairs()) })
	return d, d.report()
}

func (d *decomposition) report() error {
	bound := numeric.SumOf(d.reduction.Energy().Constant())
	for _, c := range d.parts {
		bound.Add(c.bound)
	}
	d.run.SetLowerBound(d.reduction.Lowered(bound.Value()))
	return report(d.run, d.reduction.Lift(d.labels))
}
