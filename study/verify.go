package study

import (
	"context"

	"github.com/lsalab/lsalab/study/internal/plan"
	"github.com/lsalab/lsalab/study/internal/tune"
)

// The states that [Study.Verify] gives a stored run.
const (
	Replayed  State = "replayed"  // running it again gave the same
	Evaluated State = "evaluated" // its labels have its energy, but it could not be replayed
	Differs   State = "differs"   // its labels have another energy, or running it again gave something else
)

// Verify checks the runs in the study's Folder, those of its tuning too, against the code at
// hand. It evaluates each stored labelling again and replays each run, so it takes about as
// long as the study did. It stores nothing. Code of your own needs no version for this.
//
// A run that a time limit ended is replayed for as many steps and cuts as it had made, on a
// machine of any speed. That is not possible if the method plans its work by the clock.
//
// A run that differs is no error; count them with [Status.Count].
func (s Study) Verify(ctx context.Context) (*Status, error) {
	if s.Folder == "" {
		return nil, wrap(errNoFolder)
	}
	status := &Status{verified: true}
	verify := func(p *plan.Plan, jobs []*plan.Job, label func(*plan.Job) string) error {
		checks, err := p.Verify(ctx, jobs)
		for _, c := range checks {
			status.Runs = append(status.Runs, RunStatus{Instance: c.Instance.Name, Label: label(c.Job), Seed: c.Seed, State: State(c.Verdict), Why: c.Why})
		}
		return err
	}
	p, err := s.plan(ctx, func(race *tune.Race, ctx context.Context) error {
		race.Plan.Trusting = true
		if err := race.Replay(ctx); err != nil {
			return err
		}
		return verify(race.Plan, race.Entered(), func(j *plan.Job) string { return j.Variant.Name + ", in tuning" })
	})
	if err != nil {
		return nil, wrap(err)
	}
	p.Trusting = true
	if err = p.FindStored(false); err == nil {
		err = verify(p, p.All(), func(j *plan.Job) string { return j.Variant.Label })
	}
	if err != nil {
		return nil, wrap(err)
	}
	return status, nil
}
