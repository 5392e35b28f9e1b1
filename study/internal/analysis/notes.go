package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/list"
)

// A note that starts with one of these is a caveat. A mark also stands by the figures that it is about.
const (
	Warning     = "Warning: "
	PartialMark = "†"
	QuotedMark  = "‡"
	LateMark    = "§"
)

// IsCaveat reports a note without which the numbers would mislead, so that it is always shown.
func IsCaveat(note string) bool {
	return slices.ContainsFunc([]string{Warning, PartialMark, QuotedMark, LateMark}, func(start string) bool { return strings.HasPrefix(note, start) })
}

// NameOf is a column of the runs in words.
func NameOf(column string) string {
	if metric := summary.Unbudgeted(column); metric != column {
		budget := column[len(metric)+1:]
		if cuts, err := strconv.Atoi(budget); err == nil {
			budget = plural.Count(cuts, "cut")
		}
		return NameOf(metric) + " at " + budget
	}
	return cmp.Or(spelling.Symbols[column], summary.Names[column], strings.ReplaceAll(strings.TrimPrefix(column, "energy."), "_", " "))
}

// scope says what the table is over, and whether that is synthetic.
func (t *Tally) scope() string { return t.scopeWithout(nil) }

func (t *Tally) scopeWithout(leftOut []string) string {
	finished := list.Where(t.runs, func(r *Run) bool { return !r.Missing() && !slices.Contains(leftOut, r.Instance) })
	seen, total := len(list.Distinct(finished, instanceOf)), len(t.instances)-len(leftOut)
	synthetic := list.Distinct(list.Where(finished, func(r *Run) bool { return r.Synthetic }), instanceOf)
	text := plural.Count(total, "instance")
	if n := len(synthetic); n > 0 && n == total {
		text = plural.Count(n, "synthetic instance")
	} else if n > 0 && seen < total {
		// Only a finished run knows whether its instance is synthetic.
		text += fmt.Sprintf(" (at least %d synthetic)", n)
	} else if n > 0 {
		text += fmt.Sprintf(" (%d synthetic)", n)
	}
	if len(leftOut) > 0 {
		text += fmt.Sprintf(" of the study's %d", len(t.instances))
	}
	if seeds := list.Distinct(t.runs, func(r *Run) uint64 { return r.Seed }); len(seeds) > 1 {
		text += ", " + plural.Count(len(seeds), "seed")
	}
	if budget := t.budget(); budget != "" {
		text += ", read at " + budget
	}
	return text
}

// coverage is what one test of a table is over: a part, less some of its instances.
type coverage struct {
	part    *Tally
	leftOut []string
}

// testedScope counts only the instances that some test is over.
func (t *Tally) testedScope(tests []coverage) string {
	tested, uneven := map[string]bool{}, false
	for _, test := range tests {
		for _, inst := range test.part.instances {
			tested[inst.name] = tested[inst.name] || !slices.Contains(test.leftOut, inst.name)
		}
	}
	for _, test := range tests {
		uneven = uneven || slices.ContainsFunc(test.leftOut, func(name string) bool { return tested[name] })
	}
	scope := t.scopeWithout(slices.DeleteFunc(slices.Clone(t.Instances), func(name string) bool { return tested[name] }))
	if uneven {
		return "at most " + scope
	}
	return scope
}

// leftOutNote names the instances that any of the tests lacks.
func leftOutNote(tests ...coverage) []string {
	var instances []string
	for _, test := range tests {
		instances = append(instances, test.leftOut...)
	}
	if len(instances) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%sLeft out where a run failed, is missing or has no such number: %s.", Warning,
		list.Some(list.Unique(instances)))}
}

func (t *Tally) budget() string {
	if at := slices.IndexFunc(t.runs, func(r *Run) bool { return !r.Missing() }); at >= 0 {
		return t.runs[at].Budget
	}
	return ""
}

// definitions explains the scores among the quantities.
func (t *Tally) definitions(quantities ...quantity) []string {
	var notes []string
	has := func(name string) bool {
		return slices.ContainsFunc(quantities, func(q quantity) bool { return q.name == name })
	}
	if has("gap_to_best") || has("gap_share") {
		notes = t.gapNotes()
	}
	if has("gap_to_bound") {
		notes = list.Unique(slices.Concat(notes, []string{t.boundNote()}, t.refutations()))
	}
	if has("gap") {
		notes = append(notes, "The column gap is the gap to record: the energy less the instance's own best known energy.")
	}
	if has("at_optimum") {
		notes = append(notes, t.optimalNote()...)
	}
	if has("mean_slack") {
		notes = append(notes, "Slack: how far the bound lies above the energy at a step's candidate, averaged over a run's steps.")
	}
	if has("gap_share") {
		notes = append(notes, fmt.Sprintf("Relative gap: as a share of the mean gap of %s on the same set.", spelling.Label(t.options.Baseline)))
	}
	if has("rank") {
		notes = append(notes, fmt.Sprintf("Ranks are by energy on each instance, and energies within %v tie.", t.tolerance))
	}
	return notes
}

// whyAbsent gives the cause for a finished run to lack a quantity.
var whyAbsent = map[string]string{
	"gap":          ", as there is no best known energy (gap_to_best falls back on the best run)",
	"gap_share":    ", as the baseline has no gap on that set, or did not finish it",
	"gap_to_bound": ", as the instance has no lower bound (see Study.Certify)",
	"at_optimum":   ", as no optimum is proven (see Study.Certify)",
	"mean_slack":   ", as the method minimises no upper bound or proposed no move, or an earlier release stored the run",
	"rank":         ", as not every method finished",
}

// lacking counts the finished runs without their part's quantity.
func lacking(parts []*Tally, quantities []quantity) []string {
	without, rewound, total, uneven := 0, 0, 0, false
	for i, part := range parts {
		finished := part.finished()
		n := list.Count(finished, func(r *Run) bool { return math.IsNaN(quantities[i].of(r)) })
		without, total, uneven = without+n, total+len(finished), uneven || n > 0 && n < len(finished)
		rewound += list.Count(finished, func(r *Run) bool { return math.IsNaN(r.Metrics[quantities[i].name]) })
	}
	if without == 0 {
		return nil
	}
	name := quantities[0].name
	why := whyAbsent[name]
	if rewound == without {
		why = ", as the study did not name that budget in Settings.Budgets"
	}
	note := fmt.Sprintf("%d of %s have no %s%s.", without, plural.Count(total, "finished run"), NameOf(name), why)
	if uneven || without == total {
		note = Warning + note
	}
	return []string{note}
}

// scaleWarning warns if a part's mean is over sets of different scale.
func scaleWarning(parts []*Tally, quantities []quantity) []string {
	for i, part := range parts {
		if !summary.InEnergyUnits(quantities[i].name) {
			continue
		}
		scales := summary.Scales{}
		for _, r := range part.finished() {
			scales.Add(r.Set, quantities[i].of(r))
		}
		if warning := scales.Warning(); warning != "" {
			return []string{warning}
		}
	}
	return nil
}

// caveats says what each method lacks, and what ended its runs early.
func (t *Tally) caveats() []string {
	notes := t.shortfalls()
	if len(notes) > 0 {
		notes = slices.Insert(notes, 0, PartialMark+" Over the finished runs only, so not comparable with the rest.")
	}
	return append(notes, t.doubts()...)
}

func (t *Tally) shortfalls() []string {
	var notes []string
	for m, method := range t.methods {
		all := pooled(t.samples[m])
		total := len(all.finished) + len(all.failed) + len(all.missing)
		var lacks []string
		if len(all.failed) > 0 {
			cause := strings.TrimPrefix(all.failed[0].Error, method.Method+": ")
			if slices.ContainsFunc(all.failed, func(r *Run) bool { return r.Error != all.failed[0].Error }) {
				cause = "the first: " + cause
			}
			lacks = append(lacks, fmt.Sprintf("%d of %s failed%s (%.200s)", len(all.failed), plural.Count(total, "run"), t.placesOf(all.failed), cause))
		}
		if len(all.missing) > 0 {
			lacks = append(lacks, fmt.Sprintf("%d of %s missing%s", len(all.missing), plural.Count(total, "run"), t.placesOf(all.missing)))
		}
		if untried := t.untried(m); len(untried) > 0 {
			lacks = append(lacks, "not run on "+list.Some(untried))
		}
		if len(lacks) > 0 {
			notes = append(notes, fmt.Sprintf("%s %s: %s.", PartialMark, method.printed(), strings.Join(lacks, "; ")))
		}
	}
	return notes
}

// doubts is what a reader should know of the finished runs.
func (t *Tally) doubts() []string {
	late := func(r *Run) bool { return r.Stop == lsa.TimeLimit }
	var latest time.Duration
	for _, run := range t.runs {
		latest = max(latest, run.Late)
	}
	notes := slices.Concat(
		t.runsThat(fmt.Sprintf("%s Runs credited with an answer that came up to %.2g s after their time limit (AtTime leaves it out)", LateMark, latest.Seconds()), isLate),
		t.runsThat("Runs ended by the time limit", late),
		t.runsThat("Of those, no better than their start", func(r *Run) bool { return late(r) && r.Energy >= r.StartEnergy }),
		t.runsThat("Runs that found no feasible labelling", func(r *Run) bool { return math.IsInf(r.Energy, 1) }))
	for _, remark := range list.Distinct(t.finished(), func(r *Run) string { return r.Remark }) {
		if remark != "" {
			notes = append(notes, t.runsThat(remark, func(r *Run) bool { return r.Remark == remark })...)
		}
	}
	for _, warning := range slices.Concat(t.warnings, Warnings(t.runs)) {
		notes = append(notes, Warning+strings.TrimPrefix(warning, Warning))
	}
	return append(notes, t.runsThat("Warning: runs stored by other solver code than this lsalab's", func(r *Run) bool { return r.Outdated })...)
}

// runsThat returns a note that counts such runs for each method, or none.
func (t *Tally) runsThat(heading string, holds func(*Run) bool) []string {
	var counts []string
	for m, method := range t.methods {
		finished := pooled(t.samples[m]).finished
		if n := list.Count(finished, holds); n > 0 {
			counts = append(counts, fmt.Sprintf("%s %d/%d", method.printed(), n, len(finished)))
		}
	}
	if counts == nil {
		return nil
	}
	return []string{heading + ": " + strings.Join(counts, ", ") + "."}
}

func (t *Tally) untried(m int) []string {
	var names []string
	for i, s := range t.samples[m] {
		if len(s.finished)+len(s.failed)+len(s.missing) == 0 {
			names = append(names, t.instances[i].name)
		}
	}
	return names
}

func (t *Tally) finished() []*Run {
	return list.Where(t.runs, func(r *Run) bool { return !r.Failed() && !r.Missing() })
}

// timing says how the times were taken, and whether they can be compared.
func (t *Tally) timing() (notes []string, alike bool) {
	finished := t.finished()
	hardware := list.Distinct(finished, func(r *Run) string { return r.Hardware })
	workers := slices.Sorted(slices.Values(list.Distinct(finished, func(r *Run) int { return r.Workers })))
	if len(finished) == 0 || len(hardware) == 1 && hardware[0] == "" {
		return nil, true
	}
	how := "one run at a time"
	if most := workers[len(workers)-1]; len(workers) > 1 {
		how = fmt.Sprintf("%d to %d runs at once", workers[0], most)
	} else if most > 1 {
		how = fmt.Sprintf("%d runs at once", most)
	}
	if slices.ContainsFunc(finished, func(r *Run) bool { return r.OnSlurm }) {
		how += ", in Slurm tasks that may have shared their nodes"
	}
	if len(hardware) > 1 {
		return []string{fmt.Sprintf("Warning: the times come from different hardware, and cannot be compared: %s; %s.", strings.Join(hardware, "; "), how)}, false
	}
	return []string{fmt.Sprintf("Times: %s, %s.", hardware[0], how)}, true
}

// placesOf names the instances of the runs, unless that is all of them.
func (t *Tally) placesOf(runs []*Run) string {
	names := list.Distinct(runs, instanceOf)
	if len(names) == len(t.instances) {
		return ""
	}
	return ", on " + list.Some(names)
}

// FrameNotes is what a reader of the runs' frame could not tell from its rows.
func (t *Tally) FrameNotes() string {
	var notes []string
	if budget := t.budget(); budget != "" {
		notes = append(notes, "Read at "+budget+".")
	}
	if n := list.Count(t.runs, (*Run).Missing); n > 0 {
		notes = append(notes, fmt.Sprintf("%s%d of %s are missing.", Warning, n, plural.Count(len(t.runs), "run")))
	}
	return strings.Replace(strings.Join(append(notes, list.Where(t.doubts(), IsCaveat)...), " "), LateMark+" ", Warning, 1)
}
