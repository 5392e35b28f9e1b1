package plan

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/store"
)

// Verdict has the values of study.State that a replay gives.
type Verdict string

// The verdicts on a run.
const (
	Replayed  Verdict = "replayed"
	Evaluated Verdict = "evaluated"
	Differs   Verdict = "differs"
	Failed    Verdict = "failed"
	Missing   Verdict = "missing"
)

// Check is the verdict on a job, with its reason.
type Check struct {
	*Job
	Verdict Verdict
	Why     string
}

// Verify evaluates the stored labelling of each job and runs it again. It writes nothing.
func (p *Plan) Verify(ctx context.Context, jobs []*Job) ([]Check, error) {
	checks, places := make([]Check, len(jobs)), map[*Job]int{}
	for i, j := range jobs {
		places[j] = i
	}
	bar := p.StartBar(len(jobs))
	defer bar.Close()
	err := p.share(ctx, jobs, func(running context.Context, j *Job, b *batch, _ int) error {
		verdict, why := p.verify(running, j, b.open)
		checks[places[j]] = Check{j, verdict, why}
		bar.Add(verdict == Differs)
		return nil
	})
	if ctx.Err() != nil {
		return nil, fmt.Errorf("the replay was interrupted: %w", ctx.Err())
	}
	return checks, err
}

func (p *Plan) verify(ctx context.Context, j *Job, open func() (*openInstance, error)) (Verdict, string) {
	run := j.Run
	switch {
	case j.Damage != nil:
		return Differs, j.Damage.Error()
	case run == nil:
		return Missing, ""
	case run.Failed():
		return Failed, run.Error
	}
	stored, err := p.Store.Result(run.ID)
	if err != nil {
		return Differs, err.Error()
	}
	given, err := open()
	if err != nil {
		return Failed, err.Error()
	}
	inst, err := given.under(ctx, j.Variant)
	if err != nil {
		return Failed, err.Error()
	}
	if err := checkStored(inst.Model, run, stored, j.Variant.Run.Budgets); err != nil {
		return Differs, err.Error()
	}
	if IsCertificate(run) && run.ID != j.ID && stored.Stop == lsa.TimeLimit {
		return Evaluated, "it had another time limit"
	}
	return replay(ctx, j, given, stored)
}

// checkStored evaluates every labelling that a run has reported.
func checkStored(model lsa.Model, run *store.Summary, stored *lsa.Result, budgets []lsa.Budget) error {
	if float64(run.Energy) != stored.Energy {
		return fmt.Errorf("its summary has the energy %.10g, but its result %.10g", run.Energy, stored.Energy)
	}
	for _, budget := range budgets {
		if at, err := stored.At(budget); err == nil && at.Labels != nil {
			if err := checkEnergy(model, at); err != nil {
				return fmt.Errorf("at %v %w", budget, err)
			}
		}
	}
	return checkEnergy(model, stored)
}

// replay repeats the stored run's work, counted in steps and cuts. A time limit is only
// there to end a replay that has gone astray, or a method that waits for one.
func replay(ctx context.Context, j *Job, inst *openInstance, stored *lsa.Result) (Verdict, string) {
	settings, limit := j.Variant.Run, j.Variant.Run.TimeLimit
	timedOut := stored.Stop == lsa.TimeLimit
	if timedOut && (j.Variant.Commands != nil || stored.Steps+stored.Cuts == 0 && len(stored.Progress()) < 2) {
		return Evaluated, "its time limit ended it, and it counts no work that could be repeated"
	}
	var astray error
	if limit > 0 {
		settings.TimeLimit, settings.NoTrace = 4*min(limit, 1<<58)+10*time.Second, false
		settings.OnStep = func(step lsa.Step) error {
			if astray = compareStep(stored, step, limit); astray != nil || timedOut && step.Index > stored.Steps {
				return lsa.ErrStop
			} else if hook := j.Variant.Run.OnStep; hook != nil {
				return hook(step)
			}
			return nil
		}
		if timedOut && (settings.MaxCuts == 0 || stored.Cuts < settings.MaxCuts) {
			settings.MaxCuts = stored.Cuts + 1
		}
	}
	again, err := j.solve(ctx, inst, settings)
	if err != nil {
		return Evaluated, "it does not run here: " + err.Error()
	}
	passesThrough := slices.ContainsFunc(again.Progress(), func(best lsa.Step) bool { return sameEnergy(best.Energy, stored.Energy, stored) })
	if astray == nil && !timedOut {
		astray = compareEnds(stored, again)
	}
	switch {
	case astray == nil && (!timedOut || passesThrough):
		return Replayed, ""
	case limit > 0 && store.IsPaced(again):
		return Evaluated, "the method plans its work by the clock; a limit on steps or cuts would repeat"
	case astray == nil && stored.Trace == nil:
		return Evaluated, "its time limit ended it, and it kept no step to compare"
	case astray == nil:
		return Evaluated, "its whole steps repeat, but its time limit ended it within one"
	case again.Stop == lsa.TimeLimit:
		return Evaluated, "the replay ran out of time"
	}
	return Differs, astray.Error()
}

// compareStep passes over a stored step that the time limit may have cut short.
func compareStep(stored *lsa.Result, step lsa.Step, limit time.Duration) error {
	if step.Index > len(stored.Trace) {
		return nil
	}
	switch then := stored.Trace[step.Index-1]; {
	case then.Elapsed >= limit:
	case !sameEnergy(then.Energy, step.Energy, stored) || then.Cuts != step.Cuts:
		return fmt.Errorf("step %d now has the energy %.10g after %s, and had %.10g after %d", step.Index, step.Energy, plural.Count(step.Cuts, "cut"), then.Energy, then.Cuts)
	case !sameEnergy(then.LowerBound, step.LowerBound, stored):
		return fmt.Errorf("step %d now has the lower bound %.10g, and had %.10g", step.Index, step.LowerBound, then.LowerBound)
	}
	return nil
}

func compareEnds(stored, again *lsa.Result) error {
	switch {
	case !sameEnergy(stored.Energy, again.Energy, stored):
		return fmt.Errorf("it now ends at the energy %.10g, and ended at %.10g", again.Energy, stored.Energy)
	case !sameEnergy(stored.LowerBound, again.LowerBound, stored):
		return fmt.Errorf("its lower bound is now %.10g, and was %.10g", again.LowerBound, stored.LowerBound)
	case !slices.Equal(stored.Labels, again.Labels):
		return errors.New("it ends at the same energy, but with other labels")
	case stored.Steps != again.Steps || stored.Cuts != again.Cuts:
		return errors.New("it ends at the same labels, but after another number of steps or cuts")
	}
	return nil
}
