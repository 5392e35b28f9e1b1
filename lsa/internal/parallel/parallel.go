// Package parallel shares numbered tasks among threads.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Each calls do for every task below count, on up to that many threads, and waits.
// No two calls run at once with the same worker, which is below threads.
func Each(threads, count int, do func(worker, task int)) {
	var next atomic.Int64
	work := func(worker int) {
		for task := int(next.Add(1)) - 1; task < count; task = int(next.Add(1)) - 1 {
			do(worker, task)
		}
	}
	var helpers sync.WaitGroup
	for worker := 1; worker < min(threads, count); worker++ {
		helpers.Go(func() { work(worker) })
	}
	work(0)
	helpers.Wait()
}

// InOrder is [Each] in two halves. The tasks are prepared at once, but finished one at a time and in order.
func InOrder(threads, count int, prepare, finish func(worker, task int)) {
	var finished atomic.Int64
	Each(threads, count, func(worker, task int) {
		prepare(worker, task)
		// The wait is shorter than a task, and a thread that slept would wake later than that.
		for finished.Load() != int64(task) {
			runtime.Gosched()
		}
		finish(worker, task)
		finished.Add(1)
	})
}
