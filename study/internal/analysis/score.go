package analysis

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/exactjson"
	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/statistics"
)

// quantity is a number that a run has or lacks.
type quantity struct {
	name string
	of   func(*Run) float64
	// sign is 1 if lower is better, and else −1.
	sign float64
	// perEnergy is how much one unit of energy changes it, and 0 if it is not an energy.
	perEnergy func(*Run) float64
}

// Stored are the numbers that a run has of itself, by their columns.
var Stored = map[string]func(*Run) float64{
	"energy":       func(r *Run) float64 { return r.Energy },
	"objective":    (*Run).objective,
	"seconds":      (*Run).seconds,
	"lower_bound":  func(r *Run) float64 { return r.LowerBound },
	"best_known":   func(r *Run) float64 { return r.BestKnown },
	"gap":          func(r *Run) float64 { return r.Energy - r.BestKnown },
	"start_energy": func(r *Run) float64 { return r.StartEnergy },
	"optimal":      func(r *Run) float64 { return map[bool]float64{true: 1}[r.Optimal] },
	"steps":        func(r *Run) float64 { return float64(r.Steps) },
	"cuts":         func(r *Run) float64 { return float64(r.Cuts) },
}

// Occasional are the columns that a frame has only if some run has a value.
var Occasional = []string{"gap_to_bound", "at_optimum", "mean_slack"}

func meanSlack(r *Run) float64 { return float64(*cmp.Or(r.MeanSlack, new(exactjson.Float(absent)))) }

// quantity finds a numeric column of the frame.
func (t *Tally) quantity(name string) (q quantity, err error) {
	if summary.InEnergyUnits(name) && len(t.Models) > 1 {
		return q, t.unlikeModels(name)
	}
	if name == "rank" || name == "gap_share" {
		for t.rivals != nil {
			t = t.rivals
		}
	} else if t.whole != nil && name != "objective" { // Its sense is the part's own.
		t = t.whole
	}
	return t.derived(name)
}

func (t *Tally) unlikeModels(name string) error {
	models := list.Map(t.Models, func(model string) string { return cmp.Or(model, "the instance's own") })
	return fmt.Errorf(`the runs%s minimised different energies (%s), so their %s cannot be compared; split them with By("model"), or take a metric, as in Of("iou")`,
		t.inPart(), list.Some(models), NameOf(name))
}

func (t *Tally) derived(name string) (q quantity, err error) {
	q, ok := t.known[name]
	if !ok {
		if q, err = t.derive(name); err == nil {
			t.known[name] = q
		}
	}
	return q, err
}

func (t *Tally) derive(name string) (q quantity, err error) {
	q = quantity{name: name, of: Stored[name], sign: 1, perEnergy: func(*Run) float64 { return 0 }}
	if summary.InEnergyUnits(name) {
		q.perEnergy = func(*Run) float64 { return 1 }
	}
	if summary.HigherIsBetter(name) || slices.Contains(t.options.Higher, summary.Unbudgeted(name)) {
		q.sign = -1
	}
	switch {
	case name == "objective":
		if senses := list.Distinct(t.finished(), func(r *Run) bool { return r.Maximize }); len(senses) > 1 {
			err = fmt.Errorf("some instances%s maximise the objective and others minimise it; split by set, or use the energy", t.inPart())
		} else if !slices.Contains(senses, true) {
			q.sign = 1
		}
	case q.of != nil:
	case (name == "rank" || name == "gap_share") && len(t.Models) > 1:
		err = t.unlikeModels(name)
	case slices.Contains(Occasional, name) && !slices.Contains(Metrics(t.runs), name): // A metric may have had the name first.
		q.of = map[string]func(*Run) float64{"gap_to_bound": t.gapToBound(), "at_optimum": t.atOptimum, "mean_slack": meanSlack}[name]
	case name == "gap_to_best":
		q.of = t.gapToBest()
	case name == "gap_share":
		gap := t.gapToBest()
		q.perEnergy, err = t.perBaselineGap(gap)
		q.of = func(r *Run) float64 { return gap(r) * q.perEnergy(r) }
	case name == "rank":
		q.of = t.ranks()
	default:
		metrics := Metrics(t.runs)
		at := slices.IndexFunc(metrics, func(key string) bool { return name == key || name == "metric_"+key })
		if at < 0 {
			choices := slices.Concat(slices.Sorted(maps.Keys(Stored)), []string{"gap_to_best", "gap_share", "rank"}, Occasional, metrics)
			return q, errors.Join(fmt.Errorf("no run has a number %q; the choices are %q", name, choices), FirstFailure(t.runs))
		}
		q.of = func(r *Run) float64 { return ValueIn(r.Metrics, metrics[at]) }
	}
	return q, err
}

// ValueIn is NaN for a key that has no value.
func ValueIn(values map[string]float64, key string) float64 {
	if value, ok := values[key]; ok {
		return value
	}
	return absent
}

// chosen is the one quantity of a table that is not a pivot.
func (t *Tally) chosen() (quantity, error) {
	switch len(t.options.Of) {
	case 0:
		return t.quantity("energy")
	case 1:
		return t.quantity(t.options.Of[0])
	}
	return quantity{}, fmt.Errorf("this table is of one column, not of %q; a pivot takes several", t.options.Of)
}

func (t *Tally) energy() quantity {
	q, _ := t.derived("energy") // Every run has it.
	return q
}

// perBaselineGap is one over the baseline's mean gap on the run's set. Its gap on one
// instance would not do: that is 0 wherever the baseline is best.
func (t *Tally) perBaselineGap(gap func(*Run) float64) (func(*Run) float64, error) {
	m, err := t.baseline("gap_share")
	if err != nil {
		return nil, err
	}
	gaps, inverse := map[string][]float64{}, map[string]float64{}
	for i, s := range t.samples[m] {
		set, mean := t.instances[i].set, s.mean(gap)
		if !s.complete() {
			mean = absent
		}
		gaps[set] = append(gaps[set], mean)
	}
	for set, means := range gaps {
		if mean := summary.Mean(means); mean > t.tolerance && numeric.IsFinite(mean) && !slices.ContainsFunc(means, math.IsNaN) {
			inverse[set] = 1 / mean
		}
	}
	return func(r *Run) float64 { return ValueIn(inverse, r.Set) }, nil
}

func (t *Tally) baseline(user string) (int, error) {
	if t.options.Baseline == "" {
		return 0, fmt.Errorf("%s needs a method to refer to; name it with study.Baseline", user)
	}
	return t.method(t.options.Baseline)
}

// method finds a label, spelt as in a frame or as in a table, or a name that has only one.
func (t *Tally) method(label string) (int, error) {
	printed := spelling.Label(label)
	for _, matches := range []func(*Run) bool{
		func(m *Run) bool { return m.Label == label },
		func(m *Run) bool { return m.printed() == printed || spelling.Label(m.fullLabel()) == printed },
		func(m *Run) bool { return spelling.Method(m.Method) == printed },
	} {
		if list.Count(t.methods, matches) == 1 {
			return slices.IndexFunc(t.methods, matches), nil
		}
	}
	return 0, fmt.Errorf("no method has the label %q%s; the choices are %q", label, t.inPart(), list.Distinct(t.methods, labelOf))
}

// ranks gives a run the rank of its method's mean energy on its instance.
func (t *Tally) ranks() func(*Run) float64 {
	ranks := map[[2]string]float64{}
	for i, inst := range t.instances {
		for m, rank := range t.ranksOn(i, t.energy()) {
			ranks[[2]string{inst.name, t.methods[m].fullLabel()}] = rank
		}
	}
	return func(r *Run) float64 { return cmp.Or(ranks[[2]string{r.Instance, r.fullLabel()}], absent) }
}

// ranksOn is nil unless every method has its score on the instance.
func (t *Tally) ranksOn(i int, q quantity) []float64 {
	scores := make([]score, len(t.methods))
	for m := range scores {
		scores[m] = t.score(m, i, q)
	}
	return ranksOf(scores, q)
}

func ranksOf(scores []score, q quantity) []float64 {
	losses := make([]statistics.Measurement, len(scores))
	for m, s := range scores {
		if math.IsNaN(s.value) {
			return nil
		}
		losses[m] = statistics.Measurement{Value: q.sign * s.value, Error: s.tolerance + 2*s.rounding}
	}
	return statistics.Ranks(losses)
}

// better says what it takes to beat a value of the quantity.
func (t *Tally) better(q quantity) string {
	name := NameOf(q.name)
	if q.name == "cuts" || q.name == "steps" {
		name = "number of " + name
	}
	text := "a lower " + name
	if q.sign < 0 {
		text = "a higher " + name
	}
	switch {
	case q.name == "objective":
		return fmt.Sprintf("an objective better by more than %v", t.tolerance)
	case summary.InEnergyUnits(q.name):
		return fmt.Sprintf("%s by more than %v", text, t.tolerance)
	case q.name == "gap_share":
		return fmt.Sprintf("%s by more than %v in energy", text, t.tolerance)
	}
	return text
}

// rounding bounds the relative error of a stored number, at a few units of its last place.
const rounding = 0x1p-51

// score is what a test knows of one method on one instance.
type score struct {
	// value is the mean over the seeds, less some constant of the instance. It is NaN
	// unless all the runs have it.
	value float64
	// rounding is how far the value may be off, and tolerance how near another ties.
	rounding, tolerance float64
}

func (t *Tally) score(m, i int, q quantity) score {
	s, base := t.samples[m][i], 0.0
	if !s.complete() {
		return score{value: absent}
	}
	if q.name == "energy" && numeric.IsFinite(t.instances[i].lowest) {
		base = t.instances[i].lowest // A mean of small differences loses no digits to the constant.
	}
	result := t.margins(s, q)
	result.value = s.mean(func(r *Run) float64 { return q.of(r) - base })
	return result
}

// margins is the score of a sample's finished runs, without its value.
func (t *Tally) margins(s sample, q quantity) (result score) {
	for _, r := range s.finished {
		result.tolerance = t.tolerance * q.perEnergy(r)
		if size := max(math.Abs(q.of(r)), math.Abs(r.Energy)*q.perEnergy(r)); numeric.IsFinite(size) {
			result.rounding = max(result.rounding, rounding*size)
		}
	}
	return result
}

// Column is what a table must know of a quantity to round it and to find the best.
type Column struct {
	Name string
	// Sign is 1 if lower is better, and else −1. Means within the Tolerance tie.
	Sign, Tolerance float64
}

func (t *Tally) column(q quantity) Column {
	if summary.InEnergyUnits(q.name) {
		return Column{q.name, q.sign, t.tolerance}
	}
	return Column{q.name, q.sign, 1e-12}
}

// Values returns the function that gives each run's value in a numeric column.
func (t *Tally) Values(column string) (func(*Run) float64, error) {
	q, err := t.derived(column)
	return q.of, err
}

// CheckNames reports a baseline that is no method, or a metric that no run has.
func (t *Tally) CheckNames(baseline string, metrics []string) error {
	// A baseline may name a method with a grid, of which each part has one point.
	isBaseline := func(m *Run) bool { return spelling.Method(m.Method) == spelling.Label(baseline) }
	parts, err := t.Split(slices.DeleteFunc(slices.Concat(t.options.Rows, t.options.By), func(key string) bool { return key == "method" || key == "label" }))
	if _, unknown := t.method(baseline); unknown != nil && baseline != "" && !slices.ContainsFunc(t.methods, isBaseline) &&
		err == nil && !slices.ContainsFunc(parts, func(part *Tally) bool { _, err := part.method(baseline); return err == nil }) {
		return fmt.Errorf("Baseline: %w", unknown)
	}
	for _, name := range metrics {
		if _, err := t.derived(name); err != nil {
			return fmt.Errorf("HigherIsBetter: %w", err)
		}
	}
	return nil
}
