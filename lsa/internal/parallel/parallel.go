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

// Ranges is [Each] for the ranges of that size into which 0..n−1 divides, in work of a fraction of a
// millisecond. Threads start from opposite ends, so each tends to meet its own cache in the next call.
func Ranges(threads, n, size int, do func(from, to int)) {
	count := (n + size - 1) / size
	var taken, fromStart, fromEnd, done atomic.Int64
	var unfinished sync.WaitGroup // of jobs, so that nobody waits for a thread that woke too late
	unfinished.Add(count)
	work := func(backwards bool) {
		for int(taken.Add(1)) <= count {
			job := count
			if backwards {
				job -= int(fromEnd.Add(1))
			} else {
				job = int(fromStart.Add(1)) - 1
			}
			do(job*size, min((job+1)*size, n))
			done.Add(1)
			unfinished.Done()
		}
	}
	for k := range min(threads, count) - 1 {
		go work(k%2 == 0)
	}
	if min(threads, count) > 1 {
		go func() {}() // The scheduler holds back the newest goroutine for some 50 µs.
	}
	work(false)
	// To sleep and wake would mostly take longer than the last job does.
	for spins := 0; spins < 1<<19 && int(done.Load()) < count; {
		spins++
	}
	unfinished.Wait()
}
