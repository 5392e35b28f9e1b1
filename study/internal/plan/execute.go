package plan

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"

	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/progress"
	"github.com/lsalab/lsalab/study/internal/store"
)

// batch is the jobs of one instance. Only workers hold the opened instance, so it
// is freed when the last of them moves on.
type batch struct {
	jobs []*Job
	open func() (*openInstance, error)
}

// queue gives each worker an instance of its own, so that none waits while another
// loads. Once all are taken, workers help with the longest.
type queue struct {
	mu      sync.Mutex
	waiting [][]*Job
	opened  []*batch
	closed  bool
}

func newQueue(jobs []*Job) *queue {
	q := new(queue)
	for i, j := range jobs {
		if i == 0 || j.Instance != jobs[i-1].Instance {
			q.waiting = append(q.waiting, nil)
		}
		q.waiting[len(q.waiting)-1] = append(q.waiting[len(q.waiting)-1], j)
	}
	return q
}

// next returns a job and its batch, or nil when there is no more to do.
func (q *queue) next(last *batch) (*Job, *batch) {
	q.mu.Lock()
	defer q.mu.Unlock()
	b := last
	switch {
	case q.closed:
		return nil, nil
	case b != nil && len(b.jobs) > 0:
	case len(q.waiting) > 0:
		b = &batch{jobs: q.waiting[0], open: sync.OnceValues(q.waiting[0][0].Instance.open)}
		q.waiting, q.opened = q.waiting[1:], append(q.opened, b)
	case len(q.opened) > 0:
		b = slices.MaxFunc(q.opened, func(a, b *batch) int { return len(a.jobs) - len(b.jobs) })
	default:
		return nil, nil
	}
	j := b.jobs[0]
	if b.jobs = b.jobs[1:]; len(b.jobs) == 0 {
		q.opened = slices.DeleteFunc(q.opened, func(other *batch) bool { return other == b })
	}
	return j, b
}

func (q *queue) close() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.closed = true
}

// Execute is [Plan.Work] with a progress bar of its own.
func (p *Plan) Execute(ctx context.Context, jobs []*Job) error {
	bar := p.StartBar(len(list.Where(jobs, (*Job).isRun)))
	defer bar.Close()
	return p.Work(ctx, jobs, bar)
}

// StartBar shows the progress of so many runs.
func (p *Plan) StartBar(runs int) *progress.Bar {
	if p.Quiet {
		return nil
	}
	return progress.Start(runs)
}

// Work runs the jobs until they are done, ctx ends or one cannot be stored.
func (p *Plan) Work(ctx context.Context, jobs []*Job, bar *progress.Bar) error {
	return p.share(ctx, jobs, func(running context.Context, j *Job, b *batch, workers int) error {
		err := p.complete(running, j, b, workers)
		if err == nil && j.Run != nil && j.isRun() {
			bar.Add(j.Run.Failed())
		}
		return err
	})
}

// share gives the jobs to the workers until they are done, ctx ends or one returns an error.
func (p *Plan) share(ctx context.Context, jobs []*Job, do func(running context.Context, j *Job, b *batch, workers int) error) error {
	// A method must not see the caller's deadline: it might hurry to meet it, and
	// its result would pass for a full run.
	running, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer stop()
	defer context.AfterFunc(ctx, stop)()

	q, workers := newQueue(jobs), min(p.workers(), len(jobs))
	failures := make([]error, workers)
	InParallel(workers, workers, func(w int) {
		for j, b := q.next(nil); j != nil && ctx.Err() == nil; j, b = q.next(b) {
			if failures[w] = do(running, j, b, workers); failures[w] != nil {
				q.close()
				return
			}
		}
	})
	return errors.Join(failures...)
}

// complete gives the job its record, unless ctx ends first.
func (p *Plan) complete(ctx context.Context, j *Job, b *batch, workers int) error {
	measure := func() {
		if inst, err := b.open(); err == nil {
			p.measure(ctx, j, inst)
		}
	}
	if p.Store != "" { // Another process may have done it meanwhile.
		if err := p.findRecord(j, true); err != nil {
			return err
		} else if !p.Wants(j) {
			measure()
			return nil
		}
	}
	if !p.run(ctx, j, b.open) {
		return nil
	}
	if j.Run.Workers, j.Run.SlurmJob = workers, p.SlurmJob; !j.reusable() {
		j.Run.Attempt = p.attempt
	}
	measure()
	if p.Store == "" {
		return nil
	}
	ours := j.Run
	kept, err := p.Store.Put(ours, j.Result, !j.reusable() || j.superseded)
	if err != nil {
		return fmt.Errorf("%v could not be stored: %w%s", j, err, p.storeElsewhere(j))
	}
	if j.reusable() { // Otherwise a later study may replace the file.
		if j.adopt(kept); kept != ours {
			measure()
		}
	}
	return nil
}

// storeElsewhere tries another disk for a run that may have taken hours, and says where it went.
func (p *Plan) storeElsewhere(j *Job) string {
	dir, err := os.MkdirTemp("", "lsalab-rescued-")
	if err != nil {
		return ""
	}
	spare := store.Folder(dir)
	if _, err := spare.Put(j.Run, j.Result, true); err != nil {
		_ = os.RemoveAll(dir) // The first error is the one to report.
		return ""
	}
	return fmt.Sprintf("; it is kept in %s, which you can copy into %s", spare.Join("runs"), p.Store)
}
