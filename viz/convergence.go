package viz

import (
	"math"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// EnergyByTime draws the lowest energy so far of each run against its time, on a
// log axis. Lower bounds are dashed.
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
// instance's best known energy. The instance may be nil.
func GapByTime(inst *datasets.Instance, results ...*lsa.Result) *Figure {
	return progress("GapByTime", byTime, results, new(bestKnown(inst)))
}

// GapByCuts is [GapByTime] against the number of minimum cuts.
func GapByCuts(inst *datasets.Instance, results ...*lsa.Result) *Figure {
	return progress("GapByCuts", byCuts, results, new(bestKnown(inst)))
}

func bestKnown(inst *datasets.Instance) float64 {
	if inst == nil || inst.BestKnown == nil || !style.Drawable(*inst.BestKnown) {
		return math.Inf(1)
	}
	return *inst.BestKnown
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
func progress(name string, x effort, results []*lsa.Result, record *float64) *Figure {
	runs, err := runsOf(results)
	if err != nil {
		return failed(name, err)
	}
	base, label, fit, note := 0.0, "energy", chart.Linear, ""
	if record != nil {
		base, label, fit = min(*record, lowestEnergy(runs)), "energy − best", chart.Log
		note = "Best is the lowest drawn, " + style.EnergyText(base) + "."
		if base == *record && style.Drawable(base) {
			note = "Best is the best known, " + style.EnergyText(base) + "."
		}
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
		legend = append(legend, style.Key{Label: "lower bound", Look: style.Look{Color: style.SoftInk, Dash: style.Dashed}, Line: true})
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
	add := func(s *lsa.Step, lowest float64) {
		energy.Add(x.of(s), r.above(lowest, base))
		if style.Drawable(s.LowerBound) {
			bound.Add(x.of(s), r.above(s.LowerBound, base))
		}
	}
	lowest := math.Inf(1)
	for i := range r.Trace {
		lowest = min(lowest, r.Trace[i].Energy)
		if r.Feasible() {
			add(&r.Trace[i], lowest)
		}
	}
	add(&lsa.Step{Elapsed: r.Elapsed, Cuts: r.Cuts, LowerBound: r.LowerBound}, r.Energy)
	return energy, bound
}
