package segment

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/lsa"
)

// stretch is the number of pixels that are worked on between two looks at the context.
const stretch = 1 << 13

// inParallel covers 0..n with stretches, on all cores, until ctx ends. Each core makes a worker of its own.
func inParallel(ctx context.Context, n int, newWorker func() func(from, to int)) error {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), n/stretch+1) {
		workers.Go(func() {
			for work := newWorker(); ctx.Err() == nil; {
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

// visit calls f on each pair inside that starts in from..to, in order.
func (pic *picture) visit(offsets []lattice.Offset, from, to int, f func(lattice.Pair)) {
	steps := make([]int, len(offsets))
	for kind, d := range offsets {
		steps[kind] = pic.Index(d)
	}
	at := pic.Place(from)
	for p := from; p < to; p++ {
		for kind, d := range offsets {
			if pic.Contains(at.Plus(d)) {
				f(lattice.Pair{P: p, Q: p + steps[kind], Kind: kind, At: at})
			}
		}
		if at.X++; at.X == pic.Width {
			at = pic.Place(p + 1)
		}
	}
}

// addPotts weighs the pairs on all cores. They take turns to add them, in order, so the
// energy has the same bits on any number.
func (pic *picture) addPotts(ctx context.Context, b *lsa.Builder, term lattice.Potts) error {
	turns := make([]chan struct{}, pic.Len()/stretch+2)
	for i := range turns {
		turns[i] = make(chan struct{})
	}
	close(turns[0])
	return inParallel(ctx, pic.Len(), func() func(from, to int) {
		var pairs []lsa.Pair
		return func(from, to int) {
			pairs = pairs[:0]
			pic.visit(term.Offsets, from, to, func(pair lattice.Pair) {
				pairs = append(pairs, lsa.Pair{P: pair.P, Q: pair.Q, W: term.Weight(pair)})
			})
			<-turns[from/stretch]
			for _, pair := range pairs {
				b.AddPotts(pair.P, pair.Q, pair.W)
			}
			close(turns[from/stretch+1])
		}
	})
}
