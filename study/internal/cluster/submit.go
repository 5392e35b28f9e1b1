// Package cluster puts a plan's runs in Slurm's queue, tells how far they have come, and
// does a task's share of them. Package slurm has the scripts and the commands.
package cluster

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/plan"
	"github.com/lsalab/lsalab/study/internal/slurm"
	"github.com/lsalab/lsalab/study/internal/store"
)

// Options are those of study.Slurm.
type Options struct {
	slurm.Resources
	RunsPerTask int
	DryRun      bool
}

// Check reports a value that cannot be submitted.
func (o Options) Check() error {
	if o.RunsPerTask < 0 {
		return errors.New("the runs per task cannot be negative")
	}
	return o.Resources.Check()
}

// Stage is the part of a study that can run now: all of it, or the rounds of its tuning so far.
type Stage struct {
	Plan *plan.Plan
	Jobs []*plan.Job
	// Round counts from 1 to Rounds, and is 0 once there is nothing to tune.
	Round, Rounds int
	// Home is the study's own folder, which keeps the arrays of every stage.
	Home store.Folder
	File *store.StudyFile
}

// Submission has the fields of study.Submission.
type Submission struct {
	Runs, Tasks          int
	Done, Failed, Queued int
	Scripts, Jobs        []string
	Round, Rounds        int
}

// Submit queues the runs that are neither done nor queued. After a round of tuning it
// queues a task that submits the study again.
func (s *Stage) Submit(ctx context.Context, o Options) (*Submission, error) {
	if err := s.check(o); err != nil {
		return nil, err
	}
	v, err := s.look(ctx)
	if err != nil {
		return nil, err
	} else if v.unknown != nil { // To go on could queue every run twice.
		return nil, v.unknown
	}
	q := &submitter{Stage: s, Options: o, done: &Submission{Round: s.Round, Rounds: s.Rounds}}
	var wanted []*plan.Job
	var awaited []slurm.Job
	for _, j := range s.Jobs {
		switch {
		case j.Done():
			q.done.Done++
		case v.awaits(j):
			q.done.Queued, awaited = q.done.Queued+1, append(awaited, v.byRun[j.ID].Job)
		case s.Plan.Wants(j):
			wanted = append(wanted, j)
		default:
			q.done.Failed++
		}
	}
	if this, _ := ThisTask(); this != nil && this.Follows == s.Round && wanted != nil { // It would go round for ever.
		return nil, fmt.Errorf("round %d of tuning has ended without %v; see the study's status, and submit it again", s.Round, wanted[0])
	}
	if !o.DryRun {
		s.Plan.Remeasure(ctx)
		if err := s.Plan.StorePlan(); err != nil {
			return nil, err
		}
	}
	queued, err := q.enqueueTasks(ctx, o.pack(wanted, s.Jobs, v.fatalRuns(s.Jobs)))
	if err == nil && s.Round > 0 && v.follower == nil && !o.DryRun {
		follower := q.arrayOf([][]*plan.Job{nil})
		follower.Follows = s.Round
		_, _, err = q.enqueue(ctx, follower, append(list.Unique(awaited), queued...))
	}
	return q.done, err
}

func (s *Stage) check(o Options) error {
	if err := o.Check(); err != nil {
		return fmt.Errorf("slurm: %w", err)
	}
	for _, v := range s.Plan.WithCertifier(s.Plan.Variants) {
		if v.Unversioned {
			return fmt.Errorf("%s holds code of your own; wrap it in study.Versioned, so that its runs can be told from those of earlier code", v.Label)
		}
		if o.Time > 0 && v.Run.TimeLimit >= o.Time {
			return fmt.Errorf("%s has a time limit of %v, so it needs more than the %v that a task gets", v.Label, v.Run.TimeLimit, o.Time)
		}
	}
	for _, inst := range s.Plan.Instances {
		if inst.HashErr != nil {
			return inst.HashErr
		}
	}
	return slurm.CheckDir(string(s.Home))
}

// submitter is one call of [Stage.Submit].
type submitter struct {
	*Stage
	Options
	done    *Submission
	program string // the copy in the folder, once it is made
}

// enqueueTasks submits the tasks as few arrays.
func (q *submitter) enqueueTasks(ctx context.Context, tasks [][]*plan.Job) (queued []slurm.Job, err error) {
	if len(tasks) == 0 {
		return nil, nil
	}
	size, err := slurm.ArraySize(ctx, q.Clusters())
	if q.DryRun && errors.Is(err, slurm.ErrAbsent) {
		size = slurm.DefaultArraySize
	} else if err != nil {
		return nil, err
	}
	var after []slurm.Job
	for share := range slices.Chunk(tasks, size) {
		job, script, err := q.enqueue(ctx, q.arrayOf(share), after)
		if err != nil {
			return queued, err
		}
		if queued = append(queued, job); q.MaxConcurrent > 0 { // Slurm caps each array by itself, so they take turns.
			after = []slurm.Job{job}
		}
		if q.done.Scripts = append(q.done.Scripts, script); !q.DryRun {
			q.done.Jobs = append(q.done.Jobs, job.Number)
		}
		q.done.Runs, q.done.Tasks = q.done.Runs+len(slices.Concat(share...)), q.done.Tasks+len(share)
	}
	return queued, nil
}

// enqueue writes the array's file first, so that a queued task is never unknown to the folder.
func (q *submitter) enqueue(ctx context.Context, stored *store.Array, after []slurm.Job) (job slurm.Job, script string, err error) {
	array, err := q.batchOf(stored)
	if err != nil {
		return job, "", err
	} else if q.DryRun {
		return job, array.Script(), nil
	}
	if err := q.Home.PutArray(stored); err != nil {
		return job, "", err
	}
	if job, err = slurm.Submit(ctx, array, stored.Clusters, after); err != nil {
		return job, "", errors.Join(err, os.RemoveAll(array.LogDir))
	}
	if chosen := []string{job.Cluster}; !slices.Equal(stored.Clusters, chosen) { // There were several, or the site has its own rule.
		stored.Clusters = chosen
		if err := q.Home.PutArray(stored); err != nil {
			return job, "", fmt.Errorf("job %s went to the cluster %s, which could not be recorded: %w", job.Number, job.Cluster, err)
		}
	}
	return job, array.Script(), nil
}

// batchOf has each task start a copy of this program, as it was started.
func (q *submitter) batchOf(stored *store.Array) (_ *slurm.Array, err error) {
	if q.program == "" {
		if q.program, err = q.Home.Program(!q.DryRun); err != nil {
			return nil, fmt.Errorf("copying the program: %w", err)
		}
	}
	array := &slurm.Array{
		Resources: q.Resources, Name: stored.Name, Tasks: len(stored.Tasks), LogDir: q.Home.ArrayDir(stored.Name),
		Variable: taskVariable + "=" + q.Home.ArrayPath(stored.Name),
		Unset:    []string{"GONB_PIPE", "GONB_PIPE_BACK"}, // A task has no notebook to draw in.
		Command:  append([]string{q.program}, os.Args[1:]...),
	}
	if array.CPUs = q.Plan.Threads(); q.DryRun { // Show the script that a real submission would have.
		array.Command = slices.DeleteFunc(array.Command, func(arg string) bool { return arg == "--dry-run" })
	}
	array.WorkDir, err = os.Getwd()
	return array, err
}

func (q *submitter) arrayOf(tasks [][]*plan.Job) *store.Array {
	return &store.Array{
		Version: store.Version, Name: store.NewArrayName(), Folder: string(q.Home), File: q.File,
		Retry: q.Plan.Retry, Commit: q.Plan.BuiltFrom(), Tuning: q.Round > 0, Clusters: q.Clusters(),
		Methods: list.Map(q.Plan.WithCertifier(q.Plan.Variants), func(v grid.Variant) store.Method { return v.Method }),
		Tasks: list.Map(tasks, func(jobs []*plan.Job) []store.TaskRun {
			return list.Map(jobs, func(j *plan.Job) store.TaskRun {
				return store.TaskRun{ID: j.ID, Instance: j.Instance.Name, Method: j.Variant.Place, Seed: j.Seed}
			})
		}),
	}
}
