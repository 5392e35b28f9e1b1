package lsa

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/lsalab/lsalab/internal/plural"
)

// Budget is an amount of work: a number of minimum cuts or a time, but not both.
// [Result.At] reads a run at one.
type Budget struct {
	Cuts int
	Time time.Duration

	_ struct{}
}

// String returns "20 cuts" or "100ms".
func (b Budget) String() string {
	if b.Time != 0 {
		return b.Time.String()
	}
	return plural.Count(b.Cuts, "cut")
}

func (b Budget) check() error {
	if b.Cuts != 0 && b.Time != 0 {
		return fmt.Errorf("a budget has both %d cuts and the time %v, but must have one of them", b.Cuts, b.Time)
	}
	if b.Cuts <= 0 && b.Time <= 0 {
		return fmt.Errorf("the budget is %v, but must be positive", b)
	}
	return nil
}

// progress is the history of a run's best so far.
type progress struct {
	milestones []milestone // the first is the start
	labels     []budgetLabels
	paced      bool // whether the method asked how much time it had
	limit      time.Duration
}

// milestone is the best so far from some budget on.
type milestone struct {
	cuts          int
	elapsed       time.Duration
	energy, bound float64
	optimal       bool
}

func (m milestone) within(b Budget) bool {
	if b.Time > 0 {
		return m.elapsed <= b.Time
	}
	return m.cuts <= b.Cuts
}

type budgetLabels struct {
	budget Budget
	labels Labels
}

// Progress returns the start, and then each change of the best labelling or the best bound
// so far, those of nested runs included. Each step has only an Energy and a LowerBound, with
// the Cuts and the time Elapsed from which on the run would have returned them.
//
// Draw convergence curves from it: Trace has the method's own steps, which may rise, and may
// stand for many cuts. It is nil if the run kept no trace.
func (r *Result) Progress() []Step {
	var steps []Step
	for _, m := range r.milestones() {
		step := NewStep(m.energy)
		step.Cuts, step.Elapsed, step.LowerBound = m.cuts, m.elapsed, m.bound
		steps = append(steps, step)
	}
	return steps
}

// milestones falls back on the trace, for a result that release 0.1 or 0.2 stored.
func (r *Result) milestones() []milestone {
	if r.progress.milestones != nil || len(r.Trace) < r.Steps {
		return r.progress.milestones
	}
	milestones := []milestone{{energy: r.StartEnergy, bound: math.NaN()}}
	lowest, lastStepAt := math.Inf(1), 0
	add := func(m milestone) {
		if m.cuts > 0 && m.cuts == lastStepAt {
			m.cuts++
		} else {
			lastStepAt = m.cuts
		}
		if last := milestones[len(milestones)-1]; m.energy != last.energy || m.bound != last.bound && !math.IsNaN(m.bound) {
			milestones = append(milestones, m)
		}
	}
	for _, step := range r.Trace {
		if lowest = min(lowest, step.Energy); r.Feasible() {
			add(milestone{cuts: step.Cuts, elapsed: step.Elapsed, energy: max(lowest, r.Energy), bound: step.LowerBound})
		}
	}
	lastStepAt = 0
	last := milestones[len(milestones)-1]
	if math.Abs(last.energy-r.Energy) <= 1e-13*math.Abs(r.Energy) {
		milestones[len(milestones)-1].energy = r.Energy // The trace's is a running sum.
	}
	add(milestone{max(r.Cuts, last.cuts), r.Elapsed, r.Energy, r.LowerBound, r.Optimal})
	return milestones
}

// At returns the result as it stood at a budget. For a number of cuts, that is what the
// same run would have returned with that [Settings.MaxCuts]. For a time it is what the run
// had found by then; a note warns if the method paces itself by its time limit, as annealing does.
//
// A run that had ended by then is returned as it is. Any other has Labels only if
// [Settings.Budgets] names the budget.
func (r *Result) At(b Budget) (*Result, error) {
	if err := b.check(); err != nil {
		return nil, fmt.Errorf("lsa: %w", err)
	}
	milestones := r.milestones()
	n := len(milestones)
	for n > 0 && !milestones[n-1].within(b) {
		n--
	}
	if n == len(milestones) && (milestone{cuts: r.Cuts, elapsed: r.Elapsed}).within(b) {
		return r, nil
	} else if n == 0 {
		return nil, fmt.Errorf("lsa: %s kept no trace, so it cannot be read at a budget", r.Method)
	}
	m := milestones[n-1]
	at := &Result{
		Method: r.Method, Params: r.Params, Seed: r.Seed, Grid: r.Grid, StartEnergy: r.StartEnergy,
		Energy: m.energy, LowerBound: m.bound, Optimal: m.optimal, Trace: r.traceAt(b), Notes: r.notesAt(b),
		Stop: CutLimit, Cuts: b.Cuts, Elapsed: m.elapsed, progress: progress{milestones: milestones[:n:n], paced: r.progress.paced, limit: r.progress.limit},
	}
	var last Step
	if at.Steps = len(at.Trace); at.Steps > 0 {
		last = at.Trace[at.Steps-1]
	}
	if at.Elapsed = max(at.Elapsed, last.Elapsed); b.Time > 0 {
		at.Stop, at.Cuts, at.Elapsed = TimeLimit, max(last.Cuts, min(m.cuts-1, r.Cuts)), b.Time
	}
	if i := slices.IndexFunc(r.progress.labels, func(kept budgetLabels) bool { return kept.budget == b }); i >= 0 {
		at.Labels = r.progress.labels[i].labels
	} else if b.Time > 0 && n == len(milestones) {
		at.Labels = r.Labels
	}
	if n == len(milestones) { // Its energy was evaluated afresh.
		at.Energy, at.LowerBound, at.Optimal = r.Energy, r.LowerBound, r.Optimal
	}
	return at, nil
}

func (r *Result) traceAt(b Budget) []Step {
	n := 0
	for n < len(r.Trace) && (milestone{cuts: r.Trace[n].Cuts, elapsed: r.Trace[n].Elapsed}).within(b) {
		if n++; b.Cuts > 0 && r.Trace[n-1].Cuts == b.Cuts {
			break
		}
	}
	return r.Trace[:n:n]
}

// notesAt keeps the run's warnings, and adds those of reading it at a budget.
func (r *Result) notesAt(b Budget) []string {
	notes := slices.DeleteFunc(slices.Clone(r.Notes), func(note string) bool { return !isWarning(note) })
	if r.progress.paced && b.Time > 0 && b.Time != r.progress.limit && r.Elapsed > b.Time+max(b.Time/10, 10*time.Millisecond) {
		notes = append(notes, warningPrefix+"the method paces itself by its time limit, so a run with this limit may end elsewhere")
	}
	trace, cutsBefore := r.traceAt(b), 0
	if len(trace) > 0 {
		cutsBefore = trace[len(trace)-1].Cuts
	}
	if next := len(trace); r.progress.milestones == nil && next < len(r.Trace) && r.Trace[next].Cuts > cutsBefore+1 && (b.Time > 0 || cutsBefore < b.Cuts) {
		notes = append(notes, warningPrefix+"an earlier release stored this run without what it had found within a step of several cuts; run it again")
	}
	return notes
}
