package study

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/cluster"
	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/plan"
	"github.com/lsalab/lsalab/study/internal/store"
	"github.com/lsalab/lsalab/study/internal/tune"
)

// Study is every method, on every instance, with every seed.
type Study struct {
	// Instances are opened when their turn comes, at most one for each worker.
	Instances []datasets.Ref
	// Methods must differ in name; see [Named], [Grid] and [Versioned].
	Methods []lsa.Method
	// Seeds defaults to Settings.Seed alone.
	Seeds []uint64
	// Grid has the axes that go to every method with such a setting.
	Grid []Axis
	// Settings are those of each run. Threads defaults to 1 here. OnStep is called
	// from all workers at once, and counts as code of your own.
	Settings lsa.Settings
	// Metrics are measured on each run and stored with it, by name. The metrics
	// "iou" and "pixel_error" come by themselves where there is a ground truth, and on a
	// picture also "dice" and "boundary_f".
	Metrics map[string]Metric

	// Certify gives the exact solver that long on each instance, for a lower bound and, with
	// luck, a proof of the optimum; see [Runs.References]. The Folder keeps each certificate.
	// A longer time later works again only on the instances without a proof.
	Certify time.Duration

	// Tuning, if it has instances, picks the best point of each method's own grid.
	Tuning Tuning

	// Workers is how many runs go at once. Zero fills all cores; set 1 for times
	// that are to be published. Each run records it.
	Workers int
	// Folder, if set, receives each run as it finishes, and a run that is there
	// already is not done again. If its method could now give another result, it is
	// reused with a warning; see [Versioned].
	Folder string
	// Retry runs again what the folder holds as failed.
	Retry bool
	// Quiet hides the progress bar, and the warnings on standard error that
	// [Runs.Notes] holds too.
	Quiet bool

	// Slurm is what [Study.Submit] asks of the cluster.
	Slurm Slurm
	// TableOptions come before those given to [Runs.Table] and the other tables.
	TableOptions []TableOption

	file     *store.StudyFile // if it was read from one
	unpaired []string         // the files that its labelled sets leave out
}

// Metric measures a run's result, and returns NaN where it does not apply. It is
// called from all workers at once, and must change neither argument.
//
// It needs no version: a study measures its stored runs again each time it is run or loaded.
type Metric func(inst *datasets.Instance, res *lsa.Result) float64

// Run runs each method once on each instance, on all cores. See [Study.Run].
func Run(ctx context.Context, instances []datasets.Ref, methods ...lsa.Method) (*Runs, error) {
	return Study{Instances: instances, Methods: methods}.Run(ctx)
}

// Seeds returns the seeds 0 to n − 1.
func Seeds(n int) []uint64 {
	seeds := make([]uint64, max(n, 0))
	for i := range seeds {
		seeds[i] = uint64(i)
	}
	return seeds
}

// Run does the runs that the folder lacks, and returns all of the study's.
// Unless a time limit ends a run, its result does not depend on the workers.
//
// A method that fails or panics is no error: its [Record] says so. Nor is a
// cancelled context: the finished runs are returned, and the rest are Missing.
// If a run cannot be stored, the study stops, and the runs come with the error.
// With [Tuning], it first does [Study.Tune].
func (s Study) Run(ctx context.Context) (*Runs, error) {
	p, err := s.plan(ctx, (*tune.Race).Run)
	if err == nil {
		err = p.Begin(ctx)
	}
	if err != nil {
		return nil, wrap(err)
	}
	err = p.Execute(ctx, p.Outstanding())
	return s.runsOf(p), wrap(err)
}

// Load returns the study's runs that its folder holds now. It solves nothing and
// writes nothing, but opens the instances to measure the runs.
func (s Study) Load(ctx context.Context) (*Runs, error) {
	p, err := s.planOfFolder(ctx)
	if err == nil {
		err = p.FindStored(false)
	}
	if err != nil {
		return nil, wrap(err)
	}
	p.Remeasure(ctx)
	return s.runsOf(p), nil
}

// wrap puts the package's name before an error, if there is one.
func wrap(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("study: %w", err)
}

var errNoFolder = errors.New("the study has no Folder")

// planOfFolder takes the winners of any tuning from the folder.
func (s *Study) planOfFolder(ctx context.Context) (*plan.Plan, error) {
	if s.Folder == "" {
		return nil, errNoFolder
	}
	return s.plan(ctx, (*tune.Race).Replay)
}

// plan lists the runs to report on: with tuning, those of the winners that search gives.
func (s *Study) plan(ctx context.Context, search func(*tune.Race, context.Context) error) (*plan.Plan, error) {
	spec, err := s.spec(ctx)
	if err == nil && len(s.Tuning.Instances) > 0 {
		spec.Methods, err = s.winners(ctx, search)
	}
	if err != nil {
		return nil, err
	}
	return plan.New(spec)
}

func (s *Study) design() grid.Design {
	return grid.Design{Methods: s.Methods, Grid: axesOf(s.Grid), Settings: s.Settings}
}

func (s *Study) spec(ctx context.Context) (plan.Spec, error) {
	spec := plan.Spec{
		Design: s.design(), Instances: s.Instances, Seeds: s.Seeds, Metrics: map[string]plan.Metric{}, Certify: s.Certify,
		Workers: s.Workers, Folder: s.Folder, Retry: s.Retry, Quiet: s.Quiet, AllowOverlap: s.Tuning.AllowOverlap, SlurmJob: cluster.TaskName(),
	}
	if task, _ := cluster.ThisTask(); task != nil {
		spec.Commit = task.Commit
	}
	if ctx == nil {
		return spec, errors.New("the context is nil")
	}
	taken := append(new(Runs).Frame().Names(), "objective")
	for _, name := range slices.Sorted(maps.Keys(s.Metrics)) {
		switch spec.Metrics[name] = plan.Metric(s.Metrics[name]); {
		case strings.TrimSpace(name) == "" || s.Metrics[name] == nil:
			return spec, fmt.Errorf("the metric %q needs a name and a function", name)
		case plan.TruthMetrics[name] != nil && !slices.Contains(plan.PictureMetrics, name) || slices.Contains(taken, name):
			return spec, fmt.Errorf("the metric %q has the name of a column that runs already have", name)
		}
	}
	return spec, nil
}

func (s *Study) runsOf(p *plan.Plan) *Runs {
	runs := &Runs{options: s.TableOptions}
	if t := &s.Tuning; len(t.Instances) > 0 && t.HigherIsBetter && s.Metrics[t.Metric] != nil {
		runs.options = append(slices.Clip(s.TableOptions), HigherIsBetter(t.Metric))
	}
	for i := range p.Jobs {
		j := &p.Jobs[i]
		if j.Run == nil {
			runs.add(i, recordOf(j.Blank(), ""))
			continue
		}
		record := recordOf(j.Run, p.Store)
		if record.codeChanged = p.Outdated(j); j.Result != nil {
			record.result, record.folder = j.Result, ""
		}
		runs.add(i, record)
	}
	runs.hear(p.Witnesses())
	p.WarnOfUnmeasured()
	for _, file := range s.unpaired {
		p.Tell("Left out: " + file + ".")
	}
	for _, note := range runs.recordWarnings() {
		p.Tell(note)
	}
	runs.Notes, runs.warnings = p.Notes, p.Warnings
	return runs
}
