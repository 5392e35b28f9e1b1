// Package analysis turns a study's runs into figures and notes: means, gaps, ranks,
// tests and pivots. It works on plain data, and knows nothing of how a table looks.
//
// [New] sorts the runs into a [Tally], whose methods are the analyses.
package analysis

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/lsalab/lsalab/internal/exactjson"
	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/list"
)

// Run is a study's Record, as far as an analysis reads it. A number that it lacks is NaN.
type Run struct {
	// Index is for the caller, to find the record again.
	Index int

	Instance, Set       string
	InstanceParams      map[string]float64
	InstanceNotes       []string
	Synthetic, Maximize bool
	BestKnown           float64
	KnownBound          *exactjson.Float

	Method, Label, Settings, Model string
	Params                         map[string]string
	Seed                           uint64

	Energy, StartEnergy, LowerBound float64
	Optimal                         bool
	Stop                            lsa.Stop
	Steps, Cuts                     int
	Elapsed, Late                   time.Duration
	MeanSlack                       *exactjson.Float
	Warnings                        []string // among its result's notes
	Metrics                         map[string]float64
	Error                           string

	Workers                    int
	Hardware, Commit           string
	OnSlurm, Outdated, TunedOn bool

	Reading
}

// Reading is what a run remembers once it has been split off from others, or read at a budget.
type Reading struct {
	// Reference is what was known of its instance before that. Release 0.2 kept only the Lowest energy.
	Reference *Reference       `json:"reference,omitzero"`
	Lowest    *exactjson.Float `json:"lowest,omitzero"`
	// FullLabel is the run's label before a split took axes out of it.
	FullLabel string `json:"label,omitzero"`
	// Budget is what the run is read at, and Remark what a note must say of that.
	Budget string `json:"budget,omitzero"`
	Remark string `json:"remark,omitzero"`
}

// Failed reports whether the run ended in an error.
func (r *Run) Failed() bool { return r.Error != "" }

// Missing reports whether the run has yet to finish.
func (r *Run) Missing() bool { return !r.Failed() && math.IsNaN(r.Energy) }

func instanceOf(r *Run) string { return r.Instance }

func labelOf(r *Run) string { return r.Label }

// fullLabel is the same in every part of a split.
func (r *Run) fullLabel() string { return cmp.Or(r.FullLabel, r.Label) }

// printed is the label as a table shows it.
func (r *Run) printed() string { return spelling.Label(r.Label) }

func (r *Run) seconds() float64 {
	if math.IsNaN(r.Energy) {
		return absent
	}
	return r.Elapsed.Seconds()
}

func (r *Run) objective() float64 {
	if r.Maximize {
		return 0 - r.Energy
	}
	return r.Energy
}

// Axes returns the names of the runs' axes, sorted.
func Axes(runs []*Run) []string {
	return keysIn(runs, func(r *Run) map[string]string { return r.Params })
}

// Parameters returns the names of the instances' parameters, sorted.
func Parameters(runs []*Run) []string {
	return keysIn(runs, func(r *Run) map[string]float64 { return r.InstanceParams })
}

// Metrics returns the names of the runs' metrics, sorted.
func Metrics(runs []*Run) []string {
	return keysIn(runs, func(r *Run) map[string]float64 { return r.Metrics })
}

func keysIn[Value any](runs []*Run, of func(*Run) map[string]Value) []string {
	keys := map[string]bool{}
	for _, run := range runs {
		for key := range of(run) {
			keys[key] = true
		}
	}
	return slices.Sorted(maps.Keys(keys))
}

// FirstFailure returns the first failed run with its cause, or nil.
func FirstFailure(runs []*Run) error {
	i := slices.IndexFunc(runs, (*Run).Failed)
	if i < 0 {
		return nil
	}
	first := runs[i]
	return fmt.Errorf("%s failed on %s, seed %d: %s", first.Label, first.Instance, first.Seed, strings.TrimPrefix(first.Error, first.Method+": "))
}

// Progress counts the runs in one line.
func Progress(runs []*Run) string {
	failed, missing := list.Count(runs, (*Run).Failed), list.Count(runs, (*Run).Missing)
	text := fmt.Sprintf("%d of %s done", len(runs)-failed-missing, plural.Count(len(runs), "run"))
	if late := list.Count(runs, func(r *Run) bool { return !r.Failed() && r.Stop == lsa.TimeLimit }); late > 0 {
		text += fmt.Sprintf(" (%d ended by the time limit)", late)
	}
	if failed > 0 {
		text += fmt.Sprintf(", %d failed", failed)
	}
	if missing > 0 {
		text += fmt.Sprintf(", %d missing", missing)
	}
	return text
}

// Warnings are those that belong to runs, and so go when those runs are filtered out.
func Warnings(runs []*Run) []string {
	var notes, warnings []string
	instances := map[string][]string{}
	for _, run := range runs {
		for _, note := range run.InstanceNotes {
			notes, instances[note] = append(notes, note), append(instances[note], run.Instance)
		}
	}
	const most = 5
	for _, note := range list.Unique(notes) {
		if len(warnings) == most {
			warnings = append(warnings, fmt.Sprintf("Reading the files gave %s; each run's InstanceNotes has its own.", plural.Count(len(instances)-most, "more note")))
			break
		}
		warnings = append(warnings, fmt.Sprintf("Reading %s: %s.", list.Some(list.Unique(instances[note])), strings.TrimSuffix(note, ".")))
	}
	if tuned := list.Where(runs, func(r *Run) bool { return r.TunedOn }); tuned != nil {
		warnings = append(warnings, Warning+"not held out, since a method was tuned on them: "+list.Some(list.Distinct(tuned, instanceOf))+".")
	}
	return append(warnings, resultWarnings(runs)...)
}

// resultWarnings gives each kind of warning once for each method, as its first run has it.
func resultWarnings(runs []*Run) []string {
	type kind struct{ label, opening string }
	type first struct {
		kind
		instance, text string
	}
	var firsts []first
	counts, totals := map[kind]int{}, map[string]int{}
	for _, run := range runs {
		totals[run.Label]++
		var seen []kind
		for _, warning := range run.Warnings {
			text := strings.TrimSuffix(strings.TrimPrefix(warning, Warning), ".")
			k := kind{run.Label, text[:strings.IndexAny(text+":", ":,(0123456789")]}
			if slices.Contains(seen, k) {
				continue
			}
			if seen, counts[k] = append(seen, k), counts[k]+1; counts[k] == 1 {
				firsts = append(firsts, first{k, run.Instance, text})
			}
		}
	}
	return list.Map(firsts, func(f first) string {
		return fmt.Sprintf("%s%s, in %d of %s, first on %s: %s.", Warning, spelling.Label(f.label), counts[f.kind], plural.Count(totals[f.label], "run"), f.instance, f.text)
	})
}
