package cluster

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/lsalab/lsalab/study/internal/plan"
	"github.com/lsalab/lsalab/study/internal/slurm"
	"github.com/lsalab/lsalab/study/internal/store"
)

// view joins the arrays in a folder with what Slurm knows of them.
type view struct {
	byRun map[string]*task // the one that is alive, or else the latest
	// follower is a live task that is to submit what follows a round of tuning.
	follower *task
	// unknown is why Slurm could not be asked.
	unknown error
}

type task struct {
	slurm.Task
	index int
	log   string
	runs  []store.TaskRun
	retry bool
}

// look asks Slurm and then reads the runs. The other way round, a task that ends in
// between would seem to have lost its own.
func (s *Stage) look(ctx context.Context) (*view, error) {
	v := &view{byRun: map[string]*task{}}
	// A task with runs sees no queue, so that its program takes the way to Submit that it took before.
	if this, _ := ThisTask(); this == nil || this.Follows > 0 {
		if err := v.add(ctx, s.Home, s.Round > 0); err != nil {
			return nil, err
		}
	}
	return v, s.Plan.FindStored(true)
}

func (v *view) add(ctx context.Context, folder store.Folder, tuning bool) error {
	arrays, err := readArrays(folder)
	if err != nil {
		return err
	}
	tasks, err := tasksOf(ctx, arrays)
	if err != nil {
		v.unknown = fmt.Errorf("cannot tell what is queued: %w", err)
	}
	this, _ := ThisTask()
	for _, array := range arrays {
		if array.damage != nil {
			return fmt.Errorf("%w; cancel the study and delete %s", array.damage, folder.ArrayDir(array.Name))
		}
		for index, runs := range array.Tasks {
			t := &task{tasks[slurm.Place{Array: array.Name, Index: index}], index, slurm.LogPath(folder.ArrayDir(array.Name), index), runs, array.Retry}
			if array.Cancelled && t.State == slurm.Completing { // It will not be requeued.
				t.State = "CANCELLED"
			}
			if array.Follows > 0 && t.Alive() && (this == nil || this.Name != array.Name) {
				v.follower = t
			}
			for _, run := range runs {
				if array.Tuning == tuning && !v.holds(run.ID) {
					v.byRun[run.ID] = t
				}
			}
		}
	}
	return nil
}

// storedArray has only its name if its file is damaged.
type storedArray struct {
	*store.Array
	damage error
}

// readArrays returns the folder's arrays, the oldest first.
func readArrays(folder store.Folder) ([]storedArray, error) {
	names, err := folder.ArrayNames()
	var arrays []storedArray
	for _, name := range names {
		array, err := store.ReadArray(folder.ArrayPath(name))
		if errors.Is(err, fs.ErrNotExist) { // Its submitter was killed, or is at work.
			continue
		} else if err != nil {
			array = new(store.Array)
		}
		array.Name, arrays = name, append(arrays, storedArray{array, err})
	}
	return arrays, err
}

func tasksOf(ctx context.Context, arrays []storedArray) (map[slurm.Place]slurm.Task, error) {
	byCluster := map[string][]string{}
	for _, array := range arrays {
		clusters := array.Clusters
		if clusters == nil { // The first release did not record them.
			clusters = slices.Compact(append([]string{""}, new(slurm.Resources).Clusters()...))
		}
		for _, cluster := range clusters {
			byCluster[cluster] = append(byCluster[cluster], array.Name)
		}
	}
	return slurm.Tasks(ctx, byCluster)
}

func (v *view) holds(id string) bool { return v.byRun[id] != nil && v.byRun[id].Alive() }

// awaits reports whether a task is still to give the job a record.
func (v *view) awaits(j *plan.Job) bool {
	if j.Run == nil || !v.holds(j.ID) {
		return v.holds(j.ID)
	}
	t := v.byRun[j.ID]
	return j.Run.Failed() && t.retry && j.Run.SlurmJob != t.name()
}

func (t *task) name() string {
	if t.Job.Number == "" {
		return ""
	}
	return fmt.Sprintf("%s_%d", t.Job.Number, t.index)
}

// currentRuns returns the first unfinished run of each task: the one that it is at, or ended on.
func (v *view) currentRuns(jobs []*plan.Job) map[string]*task {
	unfinished := map[string]bool{}
	for _, j := range jobs {
		unfinished[j.ID] = j.Run == nil || v.awaits(j)
	}
	current, seen := map[string]*task{}, map[*task]bool{}
	for _, t := range v.byRun {
		for i := 0; !seen[t] && i < len(t.runs); i++ {
			if id := t.runs[i].ID; unfinished[id] {
				if seen[t] = true; v.byRun[id] == t {
					current[id] = t
				}
			}
		}
		seen[t] = true
	}
	return current
}

// fatalRuns returns the runs during which a task failed.
func (v *view) fatalRuns(jobs []*plan.Job) map[string]bool {
	fatal := map[string]bool{}
	for id, t := range v.currentRuns(jobs) {
		if !t.Alive() {
			_, fatal[id] = slurm.Ending(t.Task, t.log)
		}
	}
	return fatal
}
