package study

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/study/internal/cluster"
	"github.com/lsalab/lsalab/study/internal/render"
	"github.com/lsalab/lsalab/study/internal/slurm"
	"github.com/lsalab/lsalab/study/internal/store"
	"github.com/lsalab/lsalab/study/internal/tune"
)

// Slurm says how a study runs on a cluster. What is left zero is the cluster's default.
type Slurm struct {
	Partition, Account string
	// Time and Memory, such as "4G", are those of one task.
	Time   time.Duration
	Memory string
	// MaxConcurrent caps the tasks of one submission that run at once.
	MaxConcurrent int
	// RunsPerTask packs that many runs into a task. Zero fills ten minutes, or half
	// of Time if that is less, going by each method's time limit or else by its
	// longest stored run. A run of unknown length gets a task of its own.
	RunsPerTask int
	// Options are further options of sbatch, such as "--constraint=skylake".
	Options []string
	// DryRun makes the scripts, but writes and submits nothing.
	DryRun bool

	_ struct{}
}

func (s *Slurm) options() cluster.Options {
	return cluster.Options{RunsPerTask: s.RunsPerTask, DryRun: s.DryRun, Resources: slurm.Resources{
		Partition: s.Partition, Account: s.Account, Memory: s.Memory, Time: s.Time, MaxConcurrent: s.MaxConcurrent, Options: s.Options,
	}}
}

// Submission says what [Study.Submit] queued.
type Submission struct {
	// Runs were queued in that many Tasks. The others were Done, had Failed, or were
	// Queued before.
	Runs, Tasks          int
	Done, Failed, Queued int
	// Scripts has the batch script of each job array, and Jobs its number in Slurm.
	// A dry run has no Jobs.
	Scripts, Jobs []string
	// Round is the round of tuning that the runs belong to, from 1 to Rounds, or else 0.
	Round, Rounds int
}

// String sums the submission up in one line.
func (s *Submission) String() string {
	text := fmt.Sprintf("%s in %s", plural.Count(s.Runs, "run"), plural.Count(s.Tasks, "task"))
	switch {
	case s.Runs == 0:
		text = "nothing to submit"
	case len(s.Jobs) == 0:
		text = "would submit " + text
	default:
		text = "submitted " + text + " as job " + strings.Join(s.Jobs, ", ")
	}
	if s.Round > 0 {
		text = fmt.Sprintf("tuning, round %d of %d: %s", s.Round, s.Rounds, text)
	}
	return fmt.Sprintf("%s; %d done, %d failed, %d queued before", text, s.Done, s.Failed, s.Queued)
}

// Submit queues, as Slurm job arrays, the runs that are neither done nor queued,
// and returns at once. The folder and the instances must be where the nodes see them.
//
// It copies the running program into the folder, so a bound written in a cell goes
// along. Each task starts that copy, which runs from the top of main until it comes
// to this call; there it does its share and exits the process. So keep whatever should
// happen only once out of the cell that submits.
//
// With [Tuning] it queues the next round of the search, and one more task that waits for
// that round and calls Submit again. So the other rounds, and then the winners' runs,
// follow by themselves if the nodes may call sbatch.
//
// If sbatch refuses an array, those before it stay queued and come with the error.
func (s Study) Submit(ctx context.Context) (*Submission, error) {
	if cluster.TaskName() == "" {
		submission, err := s.submit(ctx)
		return submission, wrap(err)
	}
	if ours, err := s.serveTask(ctx); err != nil {
		fmt.Fprintln(os.Stderr, "study:", render.OneLine(err.Error()))
		os.Exit(1)
	} else if ours {
		os.Exit(0)
	}
	fmt.Fprintf(os.Stderr, "study: this task's runs are not in the study at %s; was the program's input changed after it submitted?\n", s.Folder)
	return new(Submission), nil
}

func (s *Study) submit(ctx context.Context) (*Submission, error) {
	stage, err := s.stage(ctx)
	if err != nil {
		return nil, err
	}
	submission, err := stage.Submit(ctx, s.Slurm.options())
	return (*Submission)(submission), err
}

// stage returns the round of tuning that lacks runs, or else the study's own runs.
func (s *Study) stage(ctx context.Context) (*cluster.Stage, error) {
	home, err := filepath.Abs(s.Folder)
	if err != nil {
		return nil, err
	}
	stage := &cluster.Stage{Home: store.Folder(home), File: s.file}
	stage.Plan, err = s.planOfFolder(ctx)
	if race, ok := errors.AsType[*tune.Unfinished](err); ok {
		stage.Plan, stage.Jobs, stage.Round, stage.Rounds = race.Plan, race.Entered(), race.Round+1, race.Rounds()
		stage.Plan.Retry, stage.Plan.Notes = false, nil // A failed run ranks last, and the stage reads the folder again.
	} else if err != nil {
		return nil, err
	} else {
		stage.Jobs = stage.Plan.All()
	}
	return stage, nil
}

// serveTask does the work of this process's task, and reports false if that is another study's.
func (s *Study) serveTask(ctx context.Context) (ours bool, err error) {
	task, err := cluster.ThisTask()
	if err != nil {
		return false, err
	}
	home, _ := filepath.Abs(s.Folder) // Without a working folder, it is not the task's.
	if home != task.Folder {
		return false, nil
	}
	spec, err := s.spec(ctx)
	switch {
	case task.Tuning:
		if spec, err = s.training(ctx); err == nil {
			_, spec, err = tune.Enter(spec, s.Tuning.Budget)
		}
	case err == nil && len(s.Tuning.Instances) > 0:
		spec.Methods, err = s.winners(ctx, (*tune.Race).Replay)
	}
	if err != nil && len(s.Tuning.Instances) > 0 {
		return false, err
	} else if err != nil || !task.IsOf(spec) {
		return false, nil
	} else if task.Follows == 0 {
		return true, task.Do(ctx, spec)
	}
	submission, err := s.submit(ctx)
	if err == nil {
		fmt.Println(submission)
	}
	return true, err
}

// Cancel ends every Slurm task of the study's folder, and returns how many there
// were. Finished runs stay, and [Study.Submit] queues the rest again.
func (s Study) Cancel(ctx context.Context) (int, error) {
	if s.Folder == "" {
		return 0, wrap(errNoFolder)
	}
	if cluster.TaskName() != "" { // The cell that submitted is running again.
		return 0, nil
	}
	tasks, err := cluster.Cancel(ctx, store.Folder(s.Folder))
	return tasks, wrap(err)
}
