package cluster

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"strconv"
	"sync"
	"syscall"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/plan"
	"github.com/lsalab/lsalab/study/internal/store"
)

// taskVariable holds, in a Slurm task, the path of its array's file.
const taskVariable = "LSALAB_SLURM_ARRAY"

// TaskName returns this process's task as "job_index", or "" outside one.
func TaskName() string {
	if os.Getenv(taskVariable) == "" {
		return ""
	}
	return os.Getenv("SLURM_ARRAY_JOB_ID") + "_" + os.Getenv("SLURM_ARRAY_TASK_ID")
}

// Task is one task of an array, as the process that does it sees it.
type Task struct {
	*store.Array
	runs []store.TaskRun
}

// ThisTask returns nil in a process that is no task.
var ThisTask = sync.OnceValues(func() (*Task, error) {
	if TaskName() == "" {
		return nil, nil
	}
	array, err := store.ReadArray(os.Getenv(taskVariable))
	if err != nil {
		return nil, err
	}
	index, err := strconv.Atoi(os.Getenv("SLURM_ARRAY_TASK_ID"))
	if err != nil || index < 0 || index >= len(array.Tasks) {
		return nil, fmt.Errorf("SLURM_ARRAY_TASK_ID is %q, but the array has %d tasks", os.Getenv("SLURM_ARRAY_TASK_ID"), len(array.Tasks))
	}
	return &Task{array, array.Tasks[index]}, nil
})

// IsOf reports whether the task came from a study with that spec. One program
// can submit several.
func (t *Task) IsOf(spec plan.Spec) bool {
	variants, err := spec.Variants()
	variants = spec.WithCertifier(variants)
	has := func(m store.Method) bool {
		return slices.ContainsFunc(variants, func(v grid.Variant) bool { return v.Name == m.Name && v.Settings == m.Settings })
	}
	lacks := func(run store.TaskRun) bool {
		return run.Method < 0 || run.Method >= len(t.Methods) || !has(t.Methods[run.Method]) ||
			!slices.ContainsFunc(spec.Instances, func(ref datasets.Ref) bool { return ref.Name() == run.Instance })
	}
	if t.Follows > 0 && list.Count(t.Methods, has) < len(t.Methods) {
		return false
	}
	return err == nil && !slices.ContainsFunc(t.runs, lacks)
}

// Do does the task's runs, and hashes no instance but theirs.
func (t *Task) Do(ctx context.Context, spec plan.Spec) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stop()
	spec.Instances = list.Where(spec.Instances, func(ref datasets.Ref) bool {
		return slices.ContainsFunc(t.runs, func(run store.TaskRun) bool { return run.Instance == ref.Name() })
	})
	spec.Seeds, spec.Workers, spec.Retry = list.Distinct(t.runs, func(run store.TaskRun) uint64 { return run.Seed }), 1, t.Retry
	p, err := plan.New(spec)
	if err != nil {
		return err
	}
	byID := map[string]*plan.Job{}
	for _, j := range p.All() {
		byID[j.ID] = j
	}
	var jobs []*plan.Job
	var changed error
	for _, run := range t.runs {
		if j := byID[run.ID]; j != nil {
			jobs = append(jobs, j)
		} else {
			changed = fmt.Errorf("the instance %s cannot be read here, or has changed since it was submitted", run.Instance)
		}
	}
	if err = p.Execute(ctx, jobs); slices.ContainsFunc(jobs, func(j *plan.Job) bool { return j.Run == nil }) {
		err = errors.Join(err, context.Cause(ctx))
	}
	return errors.Join(err, changed)
}
