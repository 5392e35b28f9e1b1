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

func TestRangesCoverEverythingOnce(t *testing.T) {
	for _, threads := range []int{1, 2, 5} {
		for n := range 40 {
			counts := make([]int, n)
			Ranges(threads, n, 3, func(from, to int) {
				for i := from; i < to; i++ {
					counts[i]++
				}
			})
			if !slices.Equal(counts, slices.Repeat([]int{1}, n)) {
				t.Fatalf("%d threads did the tasks %v times", threads, counts)
			}
		}
	}
}

func TestATeamDoesEachTaskOnce(t *testing.T) {
	team := NewTeam(3)
	for count := range 300 {
		var byWorker [3][]int
		team.Each(count%40, func(worker, task int) { byWorker[worker] = append(byWorker[worker], task) })
		done := slices.Sorted(slices.Values(slices.Concat(byWorker[:]...)))
		if len(done) != count%40 || len(slices.Compact(done)) != count%40 {
			t.Fatalf("of %d tasks it did %v", count%40, byWorker)
		}
	}
}
