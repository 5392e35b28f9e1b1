package segment

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/lsalab/lsalab/internal/lattice"
)

// stretch is the number of pixels that are worked on between two looks at the context.
const stretch = 1 << 15

// inParallel calls work on stretches that cover 0..n, on all cores, until ctx ends.
func inParallel(ctx context.Context, n int, work func(from, to int)) error {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), n/stretch+1) {
		workers.Go(func() {
			for ctx.Err() == nil {
				from := int(next.Add(stretch)) - stretch
				if from >= n {
					return
				}
				work(from, min(from+stretch, n))
			}
		})
	}
	workers.Wait()
	return ctx.Err()
}

// visit calls f on each pair inside, in order, until ctx ends.
func (pic *picture) visit(ctx context.Context, offsets []lattice.Offset, f func(lattice.Pair)) error {
	steps := make([]int, len(offsets))
	for kind, d := range offsets {
		steps[kind] = pic.Index(d)
	}
	for p, at := range pic.Places {
		if p%stretch == 0 && ctx.Err() != nil {
			break
		}
		for kind, d := range offsets {
			if pic.Contains(at.Plus(d)) {
				f(lattice.Pair{P: p, Q: p + steps[kind], Kind: kind, At: at})
			}
		}
	}
	return ctx.Err()
}
