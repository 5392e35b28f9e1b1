package parallel

import (
	"runtime"
	"sync/atomic"
)

// Team is [Each] for many short jobs in a row. Its helpers stay awake for a moment after
// each job, since waking a thread can take as long as the job. They then end by themselves.
type Team struct {
	job   atomic.Pointer[job]
	awake []atomic.Bool
}

type job struct {
	do         func(worker, task int)
	count      int64
	next, done atomic.Int64
}

// NewTeam returns a team of that many threads, the caller's included.
func NewTeam(threads int) *Team { return &Team{awake: make([]atomic.Bool, max(threads, 1))} }

// Each calls do for every task below count, and waits. No two calls run at once with the same worker.
func (t *Team) Each(count int, do func(worker, task int)) {
	j := &job{do: do, count: int64(count)}
	t.job.Store(j)
	for worker := 1; worker < min(len(t.awake), count); worker++ {
		if t.awake[worker].CompareAndSwap(false, true) {
			go t.help(worker)
		}
	}
	for j.work(0); j.done.Load() < j.count; {
		runtime.Gosched()
	}
}

func (t *Team) help(worker int) {
	const patience = 1 << 12 // looks for a job, in some tenths of a millisecond
	for idle := 0; idle < patience; idle++ {
		if t.job.Load().work(worker) {
			idle = 0
		}
		runtime.Gosched()
	}
	t.awake[worker].Store(false)
}

// work does tasks while any are left, and reports whether it did one.
func (j *job) work(worker int) (worked bool) {
	for j.next.Load() < j.count {
		if task := j.next.Add(1) - 1; task < j.count {
			j.do(worker, int(task))
			j.done.Add(1)
			worked = true
		}
	}
	return worked
}
