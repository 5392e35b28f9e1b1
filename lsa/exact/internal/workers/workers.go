// Package workers shares a run's threads among loops that may lie within each other.
package workers

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
)

// Pool has the threads of one run.
type Pool struct {
	threads int
	idle    atomic.Int64
}

// New returns a pool of that many threads, the caller's included.
func New(threads int) *Pool {
	p := &Pool{threads: threads}
	p.idle.Store(int64(threads - 1))
	return p
}

// Threads returns their number.
func (p *Pool) Threads() int { return p.threads }

// Each does jobs 0 to n−1 on the caller's thread and those that are idle, and returns the first error.
// The jobs start in order, and none starts once ctx has ended.
func (p *Pool) Each(ctx context.Context, n int, job func(i int) error) error {
	errs := make([]error, n)
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			if errs[i] = ctx.Err(); errs[i] == nil {
				errs[i] = job(i)
			}
		}
	}
	var helpers sync.WaitGroup
	hired := 0
	for ; hired < n-1 && p.take(); hired++ {
		helpers.Go(func() {
			work()
			p.idle.Add(1)
		})
	}
	if work(); hired > 0 {
		p.idle.Add(1) // A helper's own loops may have this thread while it waits.
		helpers.Wait()
		p.idle.Add(-1)
	}
	return cmp.Or(errs...)
}

func (p *Pool) take() bool {
	idle := p.idle.Load()
	return idle > 0 && p.idle.CompareAndSwap(idle, idle-1)
}
