// Package slurm calls Slurm's own commands. It needs no accounting database.
package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lsalab/lsalab/study/internal/list"
)

// ErrAbsent is wrapped by the error of a command that is not installed.
var ErrAbsent = errors.New("Slurm is not on this machine")

var steeringVariable = regexp.MustCompile(`^(SQUEUE_|SCANCEL_|(SBATCH_WAIT|SBATCH_CLUSTERS|SLURM_CLUSTERS)=)`)

const allClusters = "all"

// onCluster puts before args the option for a cluster. The local one has no name.
func onCluster(cluster string, args ...string) []string {
	if cluster == "" {
		return args
	}
	return append([]string{"--clusters=" + cluster}, args...)
}

func call(ctx context.Context, input, name string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, name, args...)
	// These would filter the jobs, ask questions, wait, or pick a cluster other than the one in args.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return steeringVariable.MatchString(v) })
	var complaint strings.Builder
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &complaint
	out, err := cmd.Output()
	if errors.Is(err, exec.ErrNotFound) {
		return "", fmt.Errorf("%w: there is no %s on PATH", ErrAbsent, name)
	} else if err != nil {
		return "", fmt.Errorf("%s: %w: %s", name, err, strings.TrimSpace(complaint.String()))
	}
	return string(out), nil
}

// DefaultArraySize is Slurm's own default for MaxArraySize.
const DefaultArraySize = 1001

var arrayLimits = regexp.MustCompile(`(?m)(?:^MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)

// ArraySize returns how many tasks one array may have, on any of the clusters.
func ArraySize(ctx context.Context, clusters []string) (int, error) {
	config := ""
	for _, cluster := range clusters {
		if cluster == allClusters { // scontrol takes only one.
			cluster = ""
		}
		more, err := call(ctx, "", "scontrol", onCluster(cluster, "show", "config")...)
		if err != nil {
			return 0, err
		}
		config += more
	}
	var limits []int
	for _, match := range arrayLimits.FindAllStringSubmatch(config, -1) {
		limit, _ := strconv.Atoi(match[1])
		limits = append(limits, limit)
	}
	if len(limits) == 0 || slices.Min(limits) == 0 {
		return 0, errors.New("this cluster allows no job arrays: see MaxArraySize in scontrol show config")
	}
	return slices.Min(limits), nil
}

// Job is a queued array.
type Job struct{ Number, Cluster string }

// Submit queues the array on one of the clusters, or to start once the jobs after, if
// any, have ended.
func Submit(ctx context.Context, array *Array, clusters []string, after []Job) (Job, error) {
	// The script has these too, but there a variable such as SBATCH_OUTPUT would outrank them.
	args := append([]string{"--parsable"}, array.options()...)
	if len(after) > 0 {
		numbers := list.Map(after, func(job Job) string { return job.Number })
		args, clusters = append(args, "--dependency=afterany:"+strings.Join(numbers, ":")), []string{after[0].Cluster}
	}
	// Of two options for the cluster, the last counts.
	out, err := call(ctx, array.Script(), "sbatch", append(args, onCluster(strings.Join(clusters, ","))...)...)
	if err != nil {
		return Job{}, err
	}
	lines := strings.Split(strings.TrimSpace(out), "\n") // A site's wrapper may print a banner first.
	number, cluster, _ := strings.Cut(lines[len(lines)-1], ";")
	return Job{number, cmp.Or(cluster, strings.Join(clusters, ","))}, nil
}

// Task is Slurm's view of one task of an array. Its State is empty once Slurm has forgotten it.
type Task struct {
	Job           Job
	State, Reason string
}

// Place names a task by its array's name, which unlike a job's number is never reused.
type Place struct {
	Array string
	Index int
}

// Completing is the state of a task that has ended, and also of one that has just been requeued.
const Completing = "COMPLETING"

// Alive reports whether the task may still do a run. So may one in a state that we do not know.
func (t Task) Alive() bool {
	return !slices.Contains([]string{
		"", "BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT",
	}, t.State)
}

// Waiting reports whether the task has yet to start, or to start again.
func (t Task) Waiting() bool {
	return t.Alive() && !slices.Contains([]string{"RUNNING", "SUSPENDED", "STOPPED", "RESIZING", "SIGNALING"}, t.State)
}

// Tasks returns the tasks of the arrays, which are named by cluster. Slurm forgets a
// task a few minutes after its end.
func Tasks(ctx context.Context, arrays map[string][]string) (map[Place]Task, error) {
	tasks := map[Place]Task{}
	for _, cluster := range slices.Sorted(maps.Keys(arrays)) {
		for names := range slices.Chunk(arrays[cluster], 1000) {
			args := onCluster(cluster, "--noheader", "--all", "--array", "--states=all", "--name="+strings.Join(names, ","), "--format=%j|%F|%K|%T|%r")
			out, err := call(ctx, "", "squeue", args...)
			if err == nil {
				err = addTasks(tasks, cluster, out)
			}
			if err != nil {
				return nil, err
			}
		}
	}
	return tasks, nil
}

func addTasks(tasks map[Place]Task, cluster, queue string) error {
	for line := range strings.Lines(queue) {
		fields := strings.SplitN(strings.TrimSpace(line), "|", 5)
		if len(fields) < 5 {
			continue // a cluster's name
		}
		task := Task{Job{fields[1], cluster}, fields[3], fields[4]}
		if index, err := strconv.Atoi(fields[2]); err == nil {
			tasks[Place{fields[0], index}] = task
		} else if task.Alive() {
			return fmt.Errorf("squeue printed a task without an index: %q", line)
		}
	}
	return nil
}

// Cancel ends the array with that name and job.
func Cancel(ctx context.Context, name string, job Job) error {
	args := []string{job.Number}
	if job.Cluster == allClusters { // Another cluster can have another job of that number.
		args = []string{"--name=" + name}
	}
	_, err := call(ctx, "", "scancel", onCluster(job.Cluster, args...)...)
	return err
}
