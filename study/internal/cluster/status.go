package cluster

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/study/internal/plan"
	"github.com/lsalab/lsalab/study/internal/slurm"
)

// State has the values of study.State.
type State string

// The states of a run.
const (
	Done    State = "done"
	Failed  State = "failed"
	Running State = "running"
	Pending State = "pending"
	Missing State = "missing"
	Unknown State = "unknown"
)

// Run is a job with its state, as in study.RunStatus.
type Run struct {
	*plan.Job
	State          State
	Why, Task, Log string
}

// Status returns the state of each of the stage's jobs, and what else to tell.
func (s *Stage) Status(ctx context.Context) (runs []Run, notes []string, err error) {
	v, err := s.look(ctx)
	if err != nil {
		return nil, nil, err
	}
	current := v.currentRuns(s.Jobs)
	for _, j := range s.Jobs {
		run := Run{Job: j}
		if run.State, run.Why = v.stateOf(j, current[j.ID] != nil); v.byRun[j.ID] != nil {
			run.Task, run.Log = v.byRun[j.ID].name(), v.byRun[j.ID].log
		}
		runs = append(runs, run)
	}
	if notes = s.Plan.Notes; s.Round > 0 {
		next := "Submit or run the study to go on."
		if v.follower != nil {
			next = "A queued task submits what follows."
		}
		notes = append(notes, fmt.Sprintf("These are the runs of tuning, which is in round %d of %d. %s", s.Round, s.Rounds, next))
	}
	if slices.ContainsFunc(runs, func(r Run) bool { return r.State == Unknown }) {
		notes = append(notes, fmt.Sprintf("Warning: %v.", v.unknown))
	}
	return runs, notes, nil
}

func (v *view) stateOf(j *plan.Job, isCurrent bool) (State, string) {
	switch task := v.byRun[j.ID]; {
	case v.awaits(j) && task.State == slurm.Completing:
		return Pending, "its task is ending, or being requeued"
	case v.awaits(j) && task.Waiting():
		return Pending, strings.TrimPrefix(task.Reason, "None")
	case v.awaits(j) && isCurrent:
		return Running, ""
	case v.awaits(j):
		return Pending, "after other runs of its task"
	case j.Run != nil && j.Run.Failed():
		return Failed, j.Run.Error
	case j.Run != nil:
		return Done, ""
	case j.Damage != nil:
		return Missing, "its record is damaged"
	case task == nil && v.follower != nil:
		return Pending, "the task that submits it is queued"
	case task == nil:
		return Missing, ""
	case v.unknown != nil:
		return Unknown, ""
	case !isCurrent:
		return Missing, "its task ended before it"
	default:
		why, fault := slurm.Ending(task.Task, task.log)
		if fault {
			return Failed, why
		}
		return Missing, why
	}
}
