package viz

import (
	"math"
	"slices"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// EnergyByTime draws the best energy so far of each run against its time, on a log
// axis: at each time, what [lsa.Result.At] gives. Lower bounds are dashed.
func EnergyByTime(results ...*lsa.Result) *Figure {
	return progress("EnergyByTime", byTime, results, nil)
}

// EnergyByCuts is [EnergyByTime] against the number of minimum cuts, which does not
// depend on the machine.
func EnergyByCuts(results ...*lsa.Result) *Figure {
	return progress("EnergyByCuts", byCuts, results, nil)
}

// GapByTime is [EnergyByTime] measured from the best energy, on a log axis that
// shows the last small gains. The best is the lowest of the results and of the
// instance's best known energy. The instance's own lower bound is a dotted line.
// The instance may be nil.
func GapByTime(inst *datasets.Instance, results ...*lsa.Result) *Figure {
	return progress("GapByTime", byTime, results, new(recordOf(inst)))
}

// GapByCuts is [GapByTime] against the number of minimum cuts.
func GapByCuts(inst *datasets.Instance, results ...*lsa.Result) *Figure {
	return progress("GapByCuts", byCuts, results, new(recordOf(inst)))
}

// onRecord is what an instance says of its minimum. What it does not know is infinite.
type onRecord struct{ energy, bound float64 }

func recordOf(inst *datasets.Instance) onRecord {
	record := onRecord{math.Inf(1), math.Inf(-1)}
	if inst != nil && inst.BestKnown != nil && style.Drawable(*inst.BestKnown) {
		record.energy = *inst.BestKnown
	}
	if inst != nil && inst.LowerBound != nil && style.Drawable(*inst.LowerBound) {
		record.bound = *inst.LowerBound
	}
	return record
}

// best returns the energy that gaps are measured from, and a note of what it is.
func (o onRecord) best(runs []run) (energy float64, note string) {
	energy, note = min(o.energy, lowestEnergy(runs)), "the lowest drawn"
	isProof := func(r run) bool { return r.Optimal && r.above(r.Energy, energy) == 0 }
	switch {
	case !style.Drawable(energy):
	case above(o.bound, energy) == 0 || slices.ContainsFunc(runs, isProof):
		note = "the proven optimum"
	case energy == o.energy:
		note = "the best known"
	}
	return energy, "Best is " + note + ", " + style.EnergyText(energy) + "."
}

var (
	ownBoundKey  = style.Key{Label: "lower bound", Look: style.Look{Color: style.SoftInk, Dash: style.Dashed}, Line: true}
	bestBoundKey = style.Key{Label: "best known bound", Look: style.Look{Color: style.SoftInk, Dash: style.Dotted}, Line: true}
)

// bestBound is a level line, from the first point of the curves on.
func bestBound(level float64, curves []*chart.Series) *chart.Series {
	first := math.Inf(1)
	for _, s := range curves {
		if len(s.X) > 0 {
			first = min(first, s.X[0])
		}
	}
	return &chart.Series{Look: bestBoundKey.Look, Label: bestBoundKey.Label, Held: true, X: []float64{first}, Y: []float64{level}}
}

// effort is a measure of the work done up to a step.
type effort struct {
	label string
	fit   chart.Fit
	of    func(*lsa.Step) float64
}

var (
	byTime = effort{"time (s)", chart.Log, func(s *lsa.Step) float64 { return s.Elapsed.Seconds() }}
	byCuts = effort{"minimum cuts", chart.Log, func(s *lsa.Step) float64 { return float64(s.Cuts) }}
)

// progress draws gaps if it has a record to measure them from, and else energies.
func progress(name string, x effort, results []*lsa.Result, record *onRecord) *Figure {
	runs, err := runsOf(results)
	if err != nil {
		return failed(name, err)
	}
	base, label, fit, note := 0.0, "energy", chart.Linear, ""
	if record != nil {
		label, fit = "energy − best", chart.Log
		base, note = record.best(runs)
	}
	var all []*chart.Series
	var legend []style.Key
	bounded := false
	for _, r := range runs {
		energy, bound := r.progress(x, base)
		all, legend = append(all, energy), append(legend, energy.Key(r.key))
		if len(bound.X) > 0 {
			all, bounded = append(all, bound), true
		}
	}
	if bounded {
		legend = append(legend, ownBoundKey)
	}
	if record != nil && style.Drawable(record.bound-base) && above(record.bound, base) < 0 {
		all, legend = append(all, bestBound(record.bound-base, all)), append(legend, bestBoundKey)
	}
	f := singleChart(layout.Chart(x.label, x.fit, label, fit, all))
	f.legend, f.notes = legend, warningsOf(runs)
	if note != "" {
		f.note(note)
	}
	for _, r := range runs {
		if !r.Feasible() {
			f.note(r.label + " found no feasible labelling.")
		}
	}
	return f
}

// progress returns the run's best energy and its lower bound, less base. Both end
// at the result's own numbers, whether or not it kept a trace.
func (r run) progress(x effort, base float64) (energy, bound *chart.Series) {
	energy = &chart.Series{Look: r.look, Join: chart.Stairs, Spacing: 28}
	bound = &chart.Series{Look: style.Look{Color: r.look.Color, Dash: style.Dashed}, Join: chart.Stairs, Held: true}
	for _, s := range r.bestSoFar()[1:] {
		energy.Add(x.of(&s), r.above(s.Energy, base))
		if style.Drawable(s.LowerBound) {
			bound.Add(x.of(&s), r.above(s.LowerBound, base))
		}
	}
	return energy, bound
}

// bestSoFar is the run's start, its progress if it kept that, and its end.
func (r run) bestSoFar() []lsa.Step {
	steps := r.Progress()
	if steps == nil {
		steps = []lsa.Step{lsa.NewStep(r.StartEnergy)}
	}
	last := steps[len(steps)-1]
	end := lsa.Step{Energy: r.Energy, LowerBound: r.LowerBound, Cuts: max(r.Cuts, last.Cuts), Elapsed: max(r.Elapsed, last.Elapsed)}
	if len(steps) > 1 && end.Cuts == last.Cuts && end.Elapsed == last.Elapsed {
		steps = steps[:len(steps)-1]
	}
	return append(steps, end)
}
