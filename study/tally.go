package study

import (
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/internal/summary"
)

// tally sorts runs by method and instance. Every table starts from one.
type tally struct {
	runs      *Runs
	options   tableOptions
	methods   []*Record // the first run of each label
	instances []instanceFacts
	samples   [][]sample // by method, then instance
	tolerance float64
	levels    []level // which part of the runs this is
	whole     *tally  // what it is a part of
	rivals    *tally  // the runs among which its methods are ranked, if not its own
	known     map[string]quantity
}

// instanceFacts has NaN for what no run knows.
type instanceFacts struct {
	name, set                     string
	bestKnown, lowest, lowerBound float64
	least, most                   float64 // of the finite energies, those of the starts included
}

// sample is the runs of one method on one instance.
type sample struct {
	finished        []*Record
	failed, missing []*Record
}

var absent = math.NaN()

func (s sample) complete() bool { return len(s.finished) > 0 && len(s.failed)+len(s.missing) == 0 }

// mean is over the seeds, and NaN if no run finished.
func (s sample) mean(of func(*Record) float64) float64 { return summary.Mean(s.values(of)) }

// values is empty if a run lacks its value, since the others are no fair sample.
func (s sample) values(of func(*Record) float64) []float64 {
	values := make([]float64, len(s.finished))
	for i, record := range s.finished {
		if values[i] = of(record); math.IsNaN(values[i]) {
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

func (r *Runs) tally(options []TableOption) *tally { return newTally(r, r.tableOptions(options)) }

func newTally(r *Runs, options tableOptions) *tally {
	t := &tally{runs: r, options: options, known: map[string]quantity{}}
	all := r.all()
	methodAt, instanceAt := map[string]int{}, map[string]int{}
	for _, record := range all {
		if _, known := instanceAt[record.Instance]; !known {
			instanceAt[record.Instance] = len(t.instances)
			t.instances = append(t.instances, instanceFacts{record.Instance, record.Set, absent, absent, absent, absent, absent})
		}
	}
	for _, record := range all {
		m, known := methodAt[record.label()]
		if !known {
			m, methodAt[record.label()] = len(t.methods), len(t.methods)
			t.methods, t.samples = append(t.methods, record), append(t.samples, make([]sample, len(t.instances)))
		}
		s, facts := &t.samples[m][instanceAt[record.Instance]], &t.instances[instanceAt[record.Instance]]
		switch {
		case record.Failed():
			s.failed = append(s.failed, record)
		case record.missing():
			s.missing = append(s.missing, record)
		default:
			s.finished = append(s.finished, record)
			facts.note(record)
		}
	}
	t.tolerance = t.options.tolerance(t.instances)
	return t
}

func (f *instanceFacts) note(r *Record) {
	f.bestKnown, f.lowest, f.lowerBound = lower(f.bestKnown, r.BestKnown), lower(f.lowest, r.Energy), higher(f.lowerBound, r.LowerBound)
	if r.analysis.lowest != nil {
		f.lowest = lower(f.lowest, *r.analysis.lowest)
	}
	for _, energy := range []float64{r.Energy, r.StartEnergy, f.lowest} {
		if numeric.IsFinite(energy) {
			f.least, f.most = lower(f.least, energy), higher(f.most, energy)
		}
	}
}

// best is the energy that gaps are measured from.
func (f *instanceFacts) best() float64 { return lower(f.bestKnown, f.lowest) }

// perInstance returns a method's means over the seeds.
func (t *tally) perInstance(m int, of func(*Record) float64) []float64 {
	means := make([]float64, len(t.instances))
	for i, s := range t.samples[m] {
		means[i] = s.mean(of)
	}
	return means
}

func (t *tally) complete(m int) bool {
	return !slices.ContainsFunc(t.samples[m], func(s sample) bool { return !s.complete() })
}

// covers reports whether a method is complete, and has the quantity wherever another has.
func (t *tally) covers(m int, q quantity) bool {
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

func countIf[T any](items []T, holds func(T) bool) int {
	n := 0
	for _, item := range items {
		if holds(item) {
			n++
		}
	}
	return n
}
