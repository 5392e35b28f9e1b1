package study

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/study/internal/cluster"
	"github.com/lsalab/lsalab/study/internal/frames"
	"github.com/lsalab/lsalab/study/internal/list"
)

// State says how far a run has come.
type State string

// The states of a run.
const (
	Done    State = "done"
	Failed  State = "failed"  // the method failed, or the run's Slurm task did
	Running State = "running" // in a Slurm task
	Pending State = "pending" // queued in Slurm
	Missing State = "missing" // neither stored nor queued
	Unknown State = "unknown" // submitted and not stored, and Slurm cannot be asked
)

// Status says how far each run of a study has come, or what [Study.Verify] found.
type Status struct {
	// Runs has every run of the study, in order.
	Runs []RunStatus
	// Notes warn of damaged records, and of a Slurm that does not answer.
	Notes []string

	verified bool
}

// RunStatus is the state of one run.
type RunStatus struct {
	Instance, Label string
	Seed            uint64
	State           State
	// Why explains a run that failed, waits or is missing, where that is known.
	Why string
	// Task is the run's latest Slurm task, as "job_index", while Slurm remembers it.
	// Log is the file for that task's output.
	Task, Log string
}

// Status returns the state of each run. It asks Slurm only if the study was submitted.
// While its tuning is unfinished, the runs are those of the rounds so far.
func (s Study) Status(ctx context.Context) (*Status, error) {
	stage, err := s.stage(ctx)
	if err != nil {
		return nil, wrap(err)
	}
	runs, notes, err := stage.Status(ctx)
	if err != nil {
		return nil, wrap(err)
	}
	return &Status{Notes: notes, Runs: list.Map(runs, func(r cluster.Run) RunStatus {
		return RunStatus{r.Instance.Name, r.Variant.Label, r.Seed, State(r.State), r.Why, r.Task, r.Log}
	})}, nil
}

// Count returns how many runs are in that state.
func (s *Status) Count(state State) int {
	return list.Count(s.Runs, func(run RunStatus) bool { return run.State == state })
}

// Frame returns one row for each run: instance, label, seed, state, why, task and log.
func (s *Status) Frame() dataframe.DataFrame {
	return dataframe.New(
		frames.Column("instance", s.Runs, func(r RunStatus) string { return r.Instance }),
		frames.Column("label", s.Runs, func(r RunStatus) string { return r.Label }),
		frames.Seeds(s.Runs, func(r RunStatus) uint64 { return r.Seed }),
		frames.Column("state", s.Runs, func(r RunStatus) string { return string(r.State) }),
		frames.Column("why", s.Runs, func(r RunStatus) string { return r.Why }),
		frames.Column("task", s.Runs, func(r RunStatus) string { return r.Task }),
		frames.Column("log", s.Runs, func(r RunStatus) string { return r.Log }),
	)
}

// String returns the table as plain text.
func (s *Status) String() string { return s.Table().String() }

// Table counts each method's runs by state, and gives the reasons in its notes.
func (s *Status) Table() *Table {
	states := []State{Done, Failed, Running, Pending, Missing}
	if s.verified {
		states = []State{Replayed, Evaluated, Differs, Failed, Missing}
	} else if s.Count(Unknown) > 0 {
		states = append(states, Unknown)
	}
	labels := list.Distinct(s.Runs, func(r RunStatus) string { return r.Label })
	counts := map[RunStatus]int{}
	for _, run := range s.Runs {
		counts[RunStatus{Label: run.Label, State: run.State}]++
	}
	columns := []series.Series{series.New(labels, series.String, "method")}
	var totals []string
	for _, state := range states {
		columns = append(columns, frames.Column(string(state), labels, func(label string) int { return counts[RunStatus{Label: label, State: state}] }))
		totals = append(totals, strconv.Itoa(s.Count(state))+" "+string(state))
	}
	table := FrameTable(dataframe.New(columns...))
	table.Notes = slices.Concat([]string{plural.Count(len(s.Runs), "run") + ": " + strings.Join(totals, ", ") + "."}, s.reasons(), s.Notes)
	return table
}

func (s *Status) reasons() []string {
	const most = 12
	cause := func(r RunStatus) RunStatus { return RunStatus{State: r.State, Why: r.Why} }
	causes := slices.DeleteFunc(list.Distinct(s.Runs, cause), func(c RunStatus) bool { return c.Why == "" })
	isFine := func(c RunStatus) bool { return c.State != Differs }
	causes = append(slices.DeleteFunc(slices.Clone(causes), isFine), list.Where(causes, isFine)...)
	var notes []string
	for _, c := range causes[:min(most, len(causes))] {
		same := func(r RunStatus) bool { return cause(r) == c }
		note := fmt.Sprintf("%d %s: %.300s", list.Count(s.Runs, same), c.State, c.Why)
		if first := s.Runs[slices.IndexFunc(s.Runs, same)]; c.State == Failed || s.verified {
			if note += fmt.Sprintf(" (first: %s on %s, seed %d", first.Label, first.Instance, first.Seed); first.Log != "" {
				note += "; see " + first.Log
			}
			note += ")"
		}
		notes = append(notes, note+".")
	}
	if len(causes) > most {
		notes = append(notes, fmt.Sprintf("There are %d more reasons; the list of runs has them all.", len(causes)-most))
	}
	return notes
}
