package cluster

import (
	"context"
	"slices"

	"github.com/lsalab/lsalab/study/internal/slurm"
	"github.com/lsalab/lsalab/study/internal/store"
)

// Cancel ends every task of a folder, and returns how many there were.
func Cancel(ctx context.Context, folder store.Folder) (cancelled int, err error) {
	arrays, err := readArrays(folder)
	if err != nil {
		return 0, err
	}
	tasks, err := tasksOf(ctx, arrays)
	if err != nil {
		return 0, err
	}
	alive := map[string][]slurm.Task{}
	for place, task := range tasks {
		if task.Alive() {
			alive[place.Array] = append(alive[place.Array], task)
		}
	}
	// The latest go first, lest one that waits for another should start.
	for _, array := range slices.Backward(arrays) {
		if alive[array.Name] == nil {
			continue
		}
		if err := slurm.Cancel(ctx, array.Name, alive[array.Name][0].Job); err != nil {
			return cancelled, err
		}
		if cancelled, array.Cancelled = cancelled+len(alive[array.Name]), true; array.damage == nil {
			_ = folder.PutArray(array.Array) // Without the mark, its runs only count as queued until its tasks have ended.
		}
	}
	return cancelled, nil
}
