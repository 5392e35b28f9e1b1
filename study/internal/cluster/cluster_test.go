package cluster

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/lsalab/lsalab/internal/exactjson"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/plan"
	"github.com/lsalab/lsalab/study/internal/slurm"
	"github.com/lsalab/lsalab/study/internal/store"
)

func jobsOf(limit time.Duration, ids ...string) []*plan.Job {
	variant := &grid.Variant{Run: lsa.Settings{TimeLimit: limit}}
	return list.Map(ids, func(id string) *plan.Job { return &plan.Job{ID: id, Variant: variant} })
}

func TestRunsArePackedByTheTimeThatTheyMayTake(t *testing.T) {
	timed, unknown := jobsOf(4*time.Minute, "a", "b", "c", "d"), jobsOf(0, "e", "f", "g")
	pack := func(o Options, jobs []*plan.Job, fatal string) string {
		tasks := o.pack(jobs, unknown, map[string]bool{fatal: true})
		return fmt.Sprint(list.Map(tasks, func(task []*plan.Job) []string { return list.Map(task, func(j *plan.Job) string { return j.ID }) }))
	}
	got := []string{
		pack(Options{}, timed, ""), pack(Options{}, timed, "b"), pack(Options{RunsPerTask: 3}, timed, ""),
		pack(Options{Resources: slurm.Resources{Time: 10 * time.Minute}}, timed[:2], ""), pack(Options{}, unknown[1:], ""),
	}
	unknown[0].Run = &store.Summary{Seconds: exactjson.Time(time.Second)}
	got = append(got, pack(Options{}, unknown[1:], ""))
	if want := "[[a b] [c d]], [[a c] [b] [d]], [[a b c] [d]], [[a] [b]], [[f] [g]], [[f g]]"; strings.Join(got, ", ") != want {
		t.Errorf("got  %s\nwant %s", strings.Join(got, ", "), want)
	}
}

func TestATaskIsAtItsFirstUnfinishedRun(t *testing.T) {
	jobs := jobsOf(0, "a", "b", "c", "d")
	jobs[0].Run = new(store.Summary)
	for state, want := range map[string]string{
		"RUNNING": "[done running pending missing]", "PENDING": "[done pending pending missing]",
		"TIMEOUT": "[done failed missing missing]", "CANCELLED": "[done missing missing missing]",
	} {
		held := &task{Task: slurm.Task{State: state}, runs: []store.TaskRun{{ID: "a"}, {ID: "b"}, {ID: "c"}}}
		v := &view{byRun: map[string]*task{"a": held, "b": held, "c": held}}
		got := list.Map(jobs, func(j *plan.Job) State {
			state, _ := v.stateOf(j, v.currentRuns(jobs)[j.ID] != nil)
			return state
		})
		if fmt.Sprint(got) != want {
			t.Errorf("%s: %v", state, got)
		}
	}
}
