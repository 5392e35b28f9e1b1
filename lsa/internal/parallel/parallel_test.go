package parallel

import (
	"slices"
	"testing"
)

func TestTasksFinishInOrderWithTheirOwnWorker(t *testing.T) {
	for _, threads := range []int{0, 1, 4} {
		var prepared [4]int
		var finished []int
		InOrder(threads, 200, func(worker, task int) { prepared[worker] = task }, func(worker, _ int) { finished = append(finished, prepared[worker]) })
		if len(finished) != 200 || !slices.IsSorted(finished) || len(slices.Compact(finished)) != 200 {
			t.Errorf("on %d threads: %v", threads, finished)
		}
	}
}
