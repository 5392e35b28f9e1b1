package lsa

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// tracer reports the moves of an LSA loop as the steps of its run.
type tracer struct {
	run     *Run
	model   approximation
	labels  Labels // of the candidate
	exact   bool   // whether a step reaches the minimum
	bounded bool   // whether the approximation is to be an upper bound
	inStep  bool   // whether the run's best labelling is x
}

func newTracer(run *Run, model approximation, exact bool) *tracer {
	return &tracer{run: run, model: model, exact: exact}
}

// candidate describes a judged move, before it is accepted.
func (t *tracer) candidate(m *move) (step Step, err error) {
	step = NewStep(math.NaN())
	step.Predicted, step.Actual, step.Flipped = m.Predicted, m.Actual, len(m.Flips)
	step.Candidate = t.model.Value() - m.Actual
	if m.Predicted > 0 {
		step.Ratio = m.Actual / m.Predicted
	}
	if t.run.settings.KeepLabels {
		t.labels = append(t.labels[:0], t.model.state.x...)
		for _, p := range m.Flips {
			t.labels[p] ^= 1
		}
		step.CandidateLabels = t.labels
	}
	if m.Given {
		return step, nil
	}
	if t.bounded {
		step.Slack = t.slack(m)
	}
	if t.model.pairwise && t.run.settings.KeepMoves {
		t.run.clock.pause() // Like a hook, it is not the solver's work.
		step.Move, err = t.model.describe(m)
		if t.run.clock.resume(); err != nil {
			return step, err
		}
	}
	if t.run.settings.KeepSubproblems {
		step.Subproblem, err = t.model.subproblem(m.Lambda)
	}
	return step, err
}

// boundStep minimises an approximation that is an upper bound, and describes the move.
func (t *tracer) boundStep(m *move) (Step, error) {
	if err := t.model.Propose(0, m); err != nil {
		return Step{}, err
	}
	if err := t.model.Judge(m); err != nil {
		return Step{}, err
	}
	t.bounded = true
	return t.candidate(m)
}

const brokenBoundNote = "Warning: the bound is broken"

// slack returns R − P, and warns if it is negative by more than rounding.
func (t *tracer) slack(m *move) float64 {
	slack := m.Actual - m.Predicted
	if slack >= 0 || -slack <= t.model.Here().Rounding(m) {
		return max(slack, 0)
	}
	if !slices.ContainsFunc(t.run.result.Notes, func(note string) bool { return strings.HasPrefix(note, brokenBoundNote) }) {
		t.run.Note(fmt.Sprintf("%s: at step %d it lay %.6g below the energy (P = %.6g, R = %.6g); lsatest.CheckBound finds a small case",
			brokenBoundNote, t.run.result.Steps+1, -slack, m.Predicted, m.Actual))
	}
	return slack
}

// report records the step, and leaves it as the hook saw it, but for the labels.
func (t *tracer) report(m *move, step *Step) error {
	x := t.model.state.x
	if step.Energy = t.model.Value(); step.Accepted && !m.Partial {
		step.Candidate = step.Energy
	}
	if t.exact {
		least, err := t.run.model.Eval(x) // afresh, so that it meets the result's energy to the bit
		if err != nil {
			return err
		}
		t.run.SetLowerBound(least)
	}
	if err := t.keep(x, m, *step); err != nil {
		return err
	}
	err := t.run.record(x, *step)
	t.run.stamp(step)
	return err
}

// keep offers x as the result. Once it is, a step copies only what it flipped.
func (t *tracer) keep(x Labels, m *move, step Step) error {
	best := &t.run.result
	if !step.Accepted && t.inStep {
		return nil
	}
	if !t.inStep || t.run.clock.halted || !(step.Energy <= best.Energy) {
		err := t.run.Keep(x, step.Energy)
		t.inStep = best.Energy == step.Energy
		return err
	}
	t.run.keepFlips(x, m.Flips, step.Energy)
	return nil
}
