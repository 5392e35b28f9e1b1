package analysis

import (
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/study/internal/list"
)

// Tally sorts runs by method and instance. Every analysis starts from one.
type Tally struct {
	*Part
	runs       []*Run // in the study's order
	warnings   []string
	options    Options
	methods    []*Run // the first run of each label
	instances  []instanceFacts
	samples    [][]sample // by method, then instance
	references map[Subject]*Reference
	tolerance  float64
	whole      *Tally // what it is a part of
	rivals     *Tally // the runs among which its methods are ranked, if not its own
	known      map[string]quantity
}

// Part describes the runs that share some levels.
type Part struct {
	Levels          []Level
	Instances, Sets []string
	// Models has the names of the energies that its runs minimised.
	Models []string
	// Late has the labels with a run that found its answer after its time limit.
	Late []string
}

// Row says which method, in which part, some figures are of.
type Row struct {
	Part   *Part // nil for quoted figures
	Method *Run
}

// Mark is that of a row whose figures are not comparable with the rest, or else empty.
func (r Row) Mark(complete bool) string {
	switch {
	case r.Part == nil:
		return QuotedMark
	case !complete:
		return PartialMark
	case slices.Contains(r.Part.Late, r.Method.Label):
		return LateMark
	}
	return ""
}

// Where returns the row itself, for code that takes any type that embeds one.
func (r Row) Where() Row { return r }

// instanceFacts has NaN for what no run knows.
type instanceFacts struct {
	name, set   string
	lowest      float64
	least, most float64 // of the finite energies, those of the starts included
}

// sample is the runs of one method on one instance.
type sample struct {
	finished        []*Run
	failed, missing []*Run
}

var absent = math.NaN()

func (s sample) complete() bool { return len(s.finished) > 0 && len(s.failed)+len(s.missing) == 0 }

// mean is over the seeds, and NaN if no run finished.
func (s sample) mean(of func(*Run) float64) float64 { return summary.Mean(s.values(of)) }

// values is empty if a run lacks its value, since the others are no fair sample.
func (s sample) values(of func(*Run) float64) []float64 {
	values := make([]float64, len(s.finished))
	for i, run := range s.finished {
		if values[i] = of(run); math.IsNaN(values[i]) {
			return nil
		}
	}
	return values
}

// lower and higher pass over NaN.
func lower(a, b float64) float64 {
	if b < a || math.IsNaN(a) {
		return b
	}
	return a
}

func higher(a, b float64) float64 { return -lower(-a, -b) }

// New sorts the runs. The warnings are for every table of them.
func New(all []*Run, warnings []string, options Options) *Tally {
	t := &Tally{runs: all, warnings: warnings, options: options, references: References(all), known: map[string]quantity{}}
	methodAt, instanceAt := map[string]int{}, map[string]int{}
	for _, run := range all {
		if _, known := instanceAt[run.Instance]; !known {
			instanceAt[run.Instance] = len(t.instances)
			t.instances = append(t.instances, instanceFacts{run.Instance, run.Set, absent, absent, absent})
		}
	}
	for _, run := range all {
		m, known := methodAt[run.Label]
		if !known {
			m, methodAt[run.Label] = len(t.methods), len(t.methods)
			t.methods, t.samples = append(t.methods, run), append(t.samples, make([]sample, len(t.instances)))
		}
		s, facts := &t.samples[m][instanceAt[run.Instance]], &t.instances[instanceAt[run.Instance]]
		switch {
		case run.Failed():
			s.failed = append(s.failed, run)
		case run.Missing():
			s.missing = append(s.missing, run)
		default:
			s.finished = append(s.finished, run)
			facts.note(run, float64(t.references[run.Subject()].Energy))
		}
	}
	t.tolerance = t.options.tolerance(t.instances)
	t.Part = &Part{Instances: list.Distinct(all, instanceOf), Sets: list.Distinct(t.instances, func(f instanceFacts) string { return f.set })}
	t.Models = list.Distinct(t.finished(), func(r *Run) string { return r.Model })
	t.Late = list.Distinct(list.Where(all, isLate), labelOf)
	return t
}

func isLate(r *Run) bool { return r.Late > 0 }

func (f *instanceFacts) note(r *Run, lowest float64) {
	f.lowest = lower(f.lowest, lowest)
	for _, energy := range []float64{r.Energy, r.StartEnergy, lowest} {
		if numeric.IsFinite(energy) {
			f.least, f.most = lower(f.least, energy), higher(f.most, energy)
		}
	}
}

// perInstance returns a method's means over the seeds.
func (t *Tally) perInstance(m int, of func(*Run) float64) []float64 {
	means := make([]float64, len(t.instances))
	for i, s := range t.samples[m] {
		means[i] = s.mean(of)
	}
	return means
}

func (t *Tally) complete(m int) bool {
	return !slices.ContainsFunc(t.samples[m], func(s sample) bool { return !s.complete() })
}

// covers reports whether a method is complete, and has the quantity wherever another has.
func (t *Tally) covers(m int, q quantity) bool {
	for i := range t.instances {
		has := func(samples []sample) bool { return len(samples[i].values(q.of)) > 0 }
		if !has(t.samples[m]) && slices.ContainsFunc(t.samples, has) {
			return false
		}
	}
	return t.complete(m)
}

// pooled joins a method's samples.
func pooled(samples []sample) sample {
	var all sample
	for _, s := range samples {
		all.finished, all.failed, all.missing = append(all.finished, s.finished...), append(all.failed, s.failed...), append(all.missing, s.missing...)
	}
	return all
}

// Runs returns the runs, missing ones too.
func (t *Tally) Runs() []*Run { return t.runs }
