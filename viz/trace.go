package viz

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// Trace draws what happened at each step of one or more runs. Its panels are, in
// this order and as far as the runs have them: the energy, with any lower bound
// dashed; the energy above the lowest reached, and above the bound, on log axes; the actual reduction R
// against the predicted P; R/P with τ₁ and τ₂; λ; the slack of the bound; and the variables flipped.
// A rejected step is a cross.
func Trace(results ...*lsa.Result) *Figure {
	runs, err := runsOf(results)
	if err != nil {
		return failed("Trace", err)
	}
	f := &Figure{notes: warningsOf(runs)}
	for _, r := range runs {
		f.legend = append(f.legend, style.Key{Label: r.key, Look: r.look, Line: true})
		if len(r.Trace) == 0 && r.Steps > 0 {
			f.note(r.label + " kept no trace (Settings.NoTrace).")
		}
	}
	if anyStep(runs, func(s *lsa.Step) bool { return !s.Accepted }) {
		f.legend = append(f.legend, style.Key{Label: "rejected", Look: style.Look{Color: style.SoftInk, Marker: style.Cross}})
	}

	bounds := lowerBounds(runs)
	if len(bounds) > 0 {
		f.legend = append(f.legend, style.Key{Label: "lower bound", Look: style.Look{Color: style.SoftInk, Dash: style.Dashed}, Line: true})
	}
	f.panels = append(f.panels, layout.Chart("step", chart.Counting, "energy", chart.Linear, append(energies(runs, 0), bounds...)))
	if anyStep(runs, func(s *lsa.Step) bool { return s.Index > 2 }) {
		f.panels = append(f.panels, layout.Chart("step", chart.Counting, "energy − lowest", chart.Log, energies(runs, lowestEnergy(runs))))
	}
	if anyStep(runs, func(s *lsa.Step) bool { return s.Index > 2 && style.Drawable(s.LowerBound) }) {
		gaps := perStep(runs, func(s *lsa.Step) float64 { return max(above(s.Energy, s.LowerBound), 0) })
		f.panels = append(f.panels, layout.Chart("step", chart.Counting, "energy − bound", chart.Log, gaps))
	}
	if anyStep(runs, func(s *lsa.Step) bool { return style.Drawable(s.Predicted) && style.Drawable(s.Actual) }) {
		f.addReductions(runs)
	}
	if anyStep(runs, func(s *lsa.Step) bool { return style.Drawable(trustRatio(s)) }) {
		f.addRatios(runs)
	}
	for _, q := range []struct {
		label string
		of    func(*lsa.Step) float64
	}{
		{"λ", func(s *lsa.Step) float64 { return s.Lambda }},
		{"slack, R − P", func(s *lsa.Step) float64 { return s.Slack }},
	} {
		if anyStep(runs, func(s *lsa.Step) bool { return style.Drawable(q.of(s)) }) {
			f.panels = append(f.panels, layout.Chart("step", chart.Counting, q.label, chart.Log, perStep(runs, q.of)))
		}
	}
	if anyStep(runs, func(s *lsa.Step) bool { return s.Flipped > 0 }) {
		flipped := perStep(runs, func(s *lsa.Step) float64 { return float64(s.Flipped) })
		f.panels = append(f.panels, layout.Chart("step", chart.Counting, "variables flipped", chart.Log, flipped))
	}

	f.columns = []int{1: 1, 2, 3, 4, 3, 3, 4, 4}[len(f.panels)]
	f.cell = vg.Point{X: layout.PageWidth / 3, Y: 1.6 * vg.Inch}
	if f.columns == 4 {
		f.cell = vg.Point{X: 1.9 * vg.Inch, Y: 1.6 * vg.Inch}
	}
	return f
}

func anyStep(runs []run, holds func(*lsa.Step) bool) bool {
	for _, r := range runs {
		for i := range r.Trace {
			if holds(&r.Trace[i]) {
				return true
			}
		}
	}
	return false
}

func lowestEnergy(runs []run) float64 {
	lowest := math.Inf(1)
	for _, r := range runs {
		if r.Energy < lowest {
			lowest = r.Energy
		}
	}
	return lowest
}

// above returns energy − base, or 0 where the two differ by rounding alone, which
// would otherwise fill a log axis.
func above(energy, base float64) float64 {
	if gap := energy - base; !(math.Abs(gap) <= 1e-13*math.Abs(base)) || math.IsInf(gap, 0) {
		return gap
	}
	return 0
}

// above also allows for the drift of an energy that was kept up to date all the
// way down from the run's start.
func (r run) above(energy, base float64) float64 {
	if descent := math.Abs(r.StartEnergy - r.Energy); style.Drawable(descent) && math.Abs(energy-r.Energy) <= 1e-11*descent {
		energy = r.Energy
	}
	return above(energy, base)
}

func perStep(runs []run, value func(*lsa.Step) float64) []*chart.Series {
	all := make([]*chart.Series, len(runs))
	for i, r := range runs {
		s := &chart.Series{Look: r.look}
		if len(r.Trace) > 40 {
			s.Spacing = 9
		}
		for k := range r.Trace {
			step := &r.Trace[k]
			s.Add(float64(step.Index), value(step))
			s.Rejected = append(s.Rejected, !step.Accepted)
		}
		all[i] = s
	}
	return all
}

// energies has the start as step 0.
func energies(runs []run, base float64) []*chart.Series {
	all := perStep(runs, func(s *lsa.Step) float64 { return s.Energy })
	for i, s := range all {
		s.X, s.Y = slices.Insert(s.X, 0, 0), slices.Insert(s.Y, 0, runs[i].StartEnergy)
		for k := range s.Y {
			s.Y[k] = runs[i].above(s.Y[k], base)
		}
		s.Rejected = slices.Insert(s.Rejected, 0, false)
	}
	return all
}

func (f *Figure) addReductions(runs []run) {
	all := perStep(runs, func(s *lsa.Step) float64 { return s.Actual })
	var both []float64
	for i, s := range all {
		s.Join, s.Spacing = chart.Unjoined, 0
		for k := range s.X {
			if s.X[k] = runs[i].Trace[k].Predicted; s.Has(k) {
				both = append(both, s.X[k], s.Y[k])
			}
		}
	}
	// One scale serves both axes, so that R = P is straight. P is never far below 0.
	shared := func(axis *plot.Axis, _ []float64) { chart.Log(axis, both) }
	p := layout.Chart("predicted reduction P", shared, "actual reduction R", shared, all, chart.Diagonal)
	if scale, ok := p.Plot.X.Scale.(chart.LogScale); ok && scale.ThroughZero {
		lowest := 0.0
		for k := 0; k < len(both); k += 2 {
			lowest = min(lowest, both[k])
		}
		p.Plot.X.Min = max(p.Plot.X.Min, scale.Value(scale.Position(lowest)-scale.Band/2))
	}
	f.panels = append(f.panels, p)
}

// trustRatio is R/P for the steps that are judged by it.
func trustRatio(s *lsa.Step) float64 {
	if math.IsNaN(s.Lambda) {
		return math.NaN()
	}
	return s.Ratio
}

func (f *Figure) addRatios(runs []run) {
	var guides []chart.Guide
	inView := []float64{0, 1}
	for _, threshold := range []struct {
		name string
		dash style.Dash
	}{{"tau1", style.Dashed}, {"tau2", style.Dotted}} {
		for _, tau := range settingValues(runs, threshold.name) {
			inView, guides = append(inView, tau), append(guides, chart.Guide{
				Label: style.Quantity(threshold.name) + " = " + style.Number(tau, 6),
				Look:  style.Look{Color: style.Ink, Dash: threshold.dash}, Y: func(float64) float64 { return tau },
			})
		}
	}
	// A bad step can have a ratio of −1000, which must not flatten 0 to 1.
	fit := func(axis *plot.Axis, ratios []float64) {
		if ratios = append(ratios, inView...); slices.Min(ratios) >= -2 && slices.Max(ratios) <= 3 {
			chart.Linear(axis, ratios)
		} else {
			chart.LogScale{Floor: [2]float64{1, 1}, Band: 1.2, ThroughZero: true}.Fit(axis, ratios)
		}
	}
	f.panels = append(f.panels, layout.Chart("step", chart.Counting, "R/P", fit, perStep(runs, trustRatio), guides...))
}

// settingValues returns the distinct values of a setting, in any stage of a chain.
func settingValues(runs []run, name string) []float64 {
	var values []float64
	for _, r := range runs {
		for key, text := range r.Params {
			if v, err := strconv.ParseFloat(text, 64); err == nil && style.Drawable(v) && (key == name || strings.HasSuffix(key, "."+name)) {
				values = append(values, v)
			}
		}
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// lowerBounds has the highest bound so far, of each run that has one.
func lowerBounds(runs []run) (all []*chart.Series) {
	for _, r := range runs {
		s := &chart.Series{Look: style.Look{Color: r.look.Color, Dash: style.Dashed}, Label: r.key + ", lower bound", Join: chart.Stairs, Held: true}
		add := func(step int, bound float64) {
			if style.Drawable(bound) && (len(s.Y) == 0 || bound > s.Y[len(s.Y)-1]) {
				s.Add(float64(step), bound)
			}
		}
		for i := range r.Trace {
			add(r.Trace[i].Index, r.Trace[i].LowerBound)
		}
		if add(r.Steps, r.LowerBound); len(s.X) > 0 {
			all = append(all, s)
		}
	}
	return all
}
