package plan

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"time"

	"github.com/lsalab/lsalab/internal/exactjson"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/machine"
	"github.com/lsalab/lsalab/study/internal/panics"
	"github.com/lsalab/lsalab/study/internal/probe"
	"github.com/lsalab/lsalab/study/internal/store"
)

// Job is one run of a plan.
type Job struct {
	Instance *Instance
	Variant  *grid.Variant
	Seed     uint64
	ID       string

	// Run is nil until the run is done or found. Result is nil if the folder has it.
	Run    *store.Summary
	Result *lsa.Result
	// Damage is why the folder's record was passed over.
	Damage error

	superseded  bool        // the folder's record is from before an edit to an outside solver's files
	tunedOn     bool        // its method was tuned on its instance
	storedFacts store.Facts // as the folder's record has them
	metricErr   error
}

// reusable reports whether the job's id covers all that its result depends on.
func (j *Job) reusable() bool { return j.Instance.Hash != "" && !j.Variant.Unversioned }

func (j *Job) String() string {
	return fmt.Sprintf("%s on %s, seed %d", j.Variant.Label, j.Instance.Name, j.Seed)
}

// Done reports whether the job has a run that did not fail.
func (j *Job) Done() bool { return j.Run != nil && !j.Run.Failed() }

// Blank is the summary of the job before it has run.
func (j *Job) Blank() *store.Summary {
	return store.Blank(j.Instance.Instance, j.Variant.Method, j.Variant.Place, j.Seed)
}

// adopt makes a stored run the job's.
func (j *Job) adopt(stored *store.Summary) {
	j.Run, j.Result, j.storedFacts = stored, nil, stored.Facts
	j.Run.NameAs(j.Blank())
}

// How long a method that ignores its context is waited for. A notebook's cell is
// killed five seconds after an interrupt.
var (
	GraceAfterInterrupt = 2 * time.Second
	GraceAfterLimit     = 30 * time.Second
)

// run gives the job its run, and reports false if ctx cut that short.
func (p *Plan) run(ctx context.Context, j *Job, open func() (*openInstance, error)) bool {
	inst, err := open()
	before := hashFiles(j.Variant.Commands)
	var result *lsa.Result
	if err == nil {
		result, err = j.solve(ctx, inst, j.Variant.Run)
	}
	if endedBySignal(err) { // A signal to the whole job can reach an outside solver before it reaches us.
		select {
		case <-ctx.Done():
		case <-time.After(time.Second):
		}
	}
	if ctx.Err() != nil && (err != nil || result.Stop == lsa.Cancelled) {
		return false
	}
	run := j.Blank()
	if err != nil {
		run.Stop, run.Error, result = lsa.Failed, err.Error(), nil
	} else {
		type float = exactjson.Float
		run.Energy, run.StartEnergy, run.LowerBound, run.Optimal = float(result.Energy), float(result.StartEnergy), float(result.LowerBound), result.Optimal
		run.Stop, run.Steps, run.Cuts, run.Seconds = result.Stop, result.Steps, result.Cuts, exactjson.Time(result.Elapsed)
		run.Warnings, run.MeanSlack = Remarks(result)
		run.Late = exactjson.Time(lateness(result, j.Variant.Run.TimeLimit))
	}
	run.Hardware, run.Release, run.Commit, run.Finished = machine.Hardware(), machine.Release(), p.BuiltFrom(), time.Now().UTC()
	run.Code, run.Files = p.fingerprint(j.Variant), inputsOnly(before, hashFiles(j.Variant.Commands))
	j.Run, j.Result = run, result
	return true
}

// lateness is how long after the limit a run's energy or bound last changed. A run without
// a trace does not tell, so its end counts.
func lateness(result *lsa.Result, limit time.Duration) time.Duration {
	if progress := result.Progress(); progress != nil {
		return overrun(progress[len(progress)-1].Elapsed, limit)
	}
	return overrun(result.Elapsed, limit)
}

// overrun gives a method a moment to hand in what it had at its limit.
func overrun(elapsed, limit time.Duration) time.Duration {
	if limit == 0 || elapsed-limit <= max(limit/10, 10*time.Millisecond) {
		return 0
	}
	return elapsed - limit
}

var limitOfProgram = regexp.MustCompile(`external\.Program\{.*; lsa\.Settings\{.*?TimeLimit: ([^,}]+)`)

// LateOf goes by the time that an outside program took, for a run of a release that did not store how late it was.
func LateOf(run *store.Summary) time.Duration {
	if run.Stop == lsa.TimeLimit && !probe.IsFingerprint(run.Code) && run.Energy != run.StartEnergy {
		if match := limitOfProgram.FindStringSubmatch(run.Settings); match != nil {
			limit, _ := time.ParseDuration(match[1]) // It was written as one.
			return overrun(time.Duration(run.Seconds), limit)
		}
	}
	return time.Duration(run.Late)
}

// endedBySignal also knows a shell's way to pass that on: the code 128 plus the signal.
func endedBySignal(err error) bool {
	exit, ok := errors.AsType[*exec.ExitError](err)
	return ok && (!exit.Exited() || exit.ExitCode() > 128)
}

// solve outlives a method that panics or never returns.
func (j *Job) solve(ctx context.Context, given *openInstance, settings lsa.Settings) (*lsa.Result, error) {
	settings.Seed = j.Seed
	inst, err := given.under(ctx, j.Variant)
	if start := j.Variant.Start; err == nil && start != nil {
		if start.FollowsEnergy() {
			given = inst
		}
		settings.Start, err = given.start(start)
	}
	if err != nil {
		return nil, err
	}
	var result *lsa.Result
	err, done := errors.New("the method ended its goroutine"), make(chan struct{})
	go func() {
		defer close(done)
		defer panics.Catch(&err)
		result, err = lsa.Minimize(ctx, inst.Model, j.Variant.Solver(), &settings)
	}()
	var overdue <-chan time.Time
	// The clock stands still in a hook, so with one there is no telling what is late.
	if limit := settings.TimeLimit; limit > 0 && limit < 1<<60 && settings.OnStep == nil {
		overdue = time.After(2*limit + GraceAfterLimit)
	}
	for interrupt := ctx.Done(); ; {
		select {
		case <-done:
			return result, err
		case <-interrupt:
			interrupt, overdue = nil, time.After(GraceAfterInterrupt)
		case <-overdue:
			return nil, fmt.Errorf("it ignored its time limit of %v and was abandoned; it may have slowed later runs", settings.TimeLimit)
		}
	}
}
