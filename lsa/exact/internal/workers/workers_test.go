package workers

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
)

func TestLoopsWithinLoopsDoEachJobOnceAndGiveTheirThreadsBack(t *testing.T) {
	pool := New(3)
	var done [20][30]atomic.Int32
	err := pool.Each(t.Context(), len(done), func(i int) error {
		return pool.Each(t.Context(), len(done[i]), func(j int) error { done[i][j].Add(1); return nil })
	})
	if err != nil || pool.idle.Load() != 2 {
		t.Fatalf("%d threads are idle (%v)", pool.idle.Load(), err)
	}
	for i := range done {
		for j := range done[i] {
			if times := done[i][j].Load(); times != 1 {
				t.Errorf("job (%d, %d) was done %d times", i, j, times)
			}
		}
	}
}

func TestNoJobStartsAfterTheEnd(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	started := 0
	err := New(1).Each(ctx, 5, func(int) error { started++; cancel(); return nil })
	if started != 1 || !errors.Is(err, context.Canceled) {
		t.Errorf("%d jobs started (%v)", started, err)
	}
}
