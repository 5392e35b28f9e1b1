package exact

import (
	"cmp"
	"context"
	"sync"
	"sync/atomic"
)

// shared is what all tasks of a run have in common.
type shared struct {
	ctx     context.Context
	threads int
	busy    chan struct{} // has an entry for each thread at work, besides the caller's
	cuts    atomic.Int64  // not yet passed on to the run
}

func newShared(ctx context.Context, threads int) *shared {
	return &shared{ctx: ctx, threads: threads, busy: make(chan struct{}, threads-1)}
}

// each does jobs 0 to n−1 on the threads that are idle, and returns the first error.
func (s *shared) each(n int, job func(i int) error) error {
	errs := make([]error, n)
	var next atomic.Int64
	work := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			if errs[i] = s.ctx.Err(); errs[i] == nil {
				errs[i] = job(i)
			}
		}
	}
	var helpers sync.WaitGroup
	for range min(n, s.threads) - 1 {
		select {
		case s.busy <- struct{}{}:
			helpers.Go(func() {
				work()
				<-s.busy
			})
		default:
		}
	}
	work()
	helpers.Wait()
	return cmp.Or(errs...)
}
