package lsa

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/lsalab/lsalab/lsa/internal/magnitude"
)

// Run is a [Method]'s view of one call to [Minimize]. It gives the problem and
// the start, keeps the best labelling and the trace, and applies the limits.
//
// Context, Err and Remaining may be called from any goroutine; the rest from one
// at a time.
type Run struct {
	original Model // as the caller gave it
	model    Model // as the method gets it
	settings Settings
	clock    *clock
	rng      *rand.Rand

	constraints *constraints // the hard ones of the caller's model, if any
	rounding    magnitude.Rounding

	result      Result
	kept        bool // whether result.Labels came from the method
	source      string
	paramPrefix string

	outer   *nesting // to the run that this one is nested in, if any
	inner   *nesting // to the nested run whose best so far counts here, while it lasts
	found   *offer   // the best of the untraced nested runs on this run's model
	history *history // of the outermost run, if this one's best so far counts there
	ceiling int      // the lowest MaxCuts of this run and those around it, or 0
}

var (
	errStepLimit = errors.New("step limit reached")
	errCutLimit  = errors.New("cut limit reached")
)

// Model returns the model to minimise. An [Energy] comes with its hard
// constraints turned into finite terms, so a method need not know of them.
func (r *Run) Model() Model { return r.model }

// Original returns the model with its hard constraints as they are, for a method that
// can use them. It proves that no labelling meets them by a lower bound of +Inf.
// The energies that it reports are still those of [Run.Model].
func (r *Run) Original() Model { return r.original }

// Energy returns the model if it is binary and pairwise, and otherwise an error
// that wraps [ErrUnsupported] and says what to use.
func (r *Run) Energy() (*Energy, error) {
	if e, ok := r.model.(*Energy); ok {
		return e, nil
	}
	if _, ok := r.model.(*HigherOrder); ok {
		return nil, fmt.Errorf("%w: the method is pairwise, but the model has higher-order terms; "+
			"use lsa-tr or lsa-aux, or wrap the method in lsa.Reduction (reduced-%s on the command line)", ErrUnsupported, r.source)
	}
	for p := range r.model.NumVariables() {
		if k := r.model.NumLabels(p); k > 2 {
			if m, ok := r.model.(interface{ Order() int }); ok && m.Order() > 2 {
				return nil, fmt.Errorf("%w: the model has a factor of order %d, and no method of ours takes multi-label factors "+
					"above order two; use the outside-solver method, external.Program, with a solver such as toulbar2", ErrUnsupported, m.Order())
			}
			return nil, fmt.Errorf("%w: the method is binary, but variable %d has %d labels; "+
				"use expansion (multilabel.Expansion, which takes a binary method for its moves), trws, lbp or icm", ErrUnsupported, p, k)
		}
	}
	return nil, fmt.Errorf("%w: the method takes a binary pairwise *lsa.Energy, not a %T", ErrUnsupported, r.model)
}

// Start returns a copy of the labelling to start from: the run's start or, in a
// later stage of a [Chain], the best so far.
func (r *Run) Start() Labels { return slices.Clone(r.result.Labels) }

// Rand returns the run's random source, seeded from Settings.Seed.
func (r *Run) Rand() *rand.Rand { return r.rng }

// Threads returns how many threads the method may use.
func (r *Run) Threads() int {
	if r.settings.Threads > 0 {
		return r.settings.Threads
	}
	return runtime.GOMAXPROCS(0)
}

// MaxSteps returns Settings.MaxSteps, for a method that plans its work.
func (r *Run) MaxSteps() int { return r.settings.MaxSteps }

// KeepsSubproblems returns Settings.KeepSubproblems, for a method that can fill Step.Subproblem.
func (r *Run) KeepsSubproblems() bool { return r.settings.KeepSubproblems }

// Remaining returns the time that is left, and false if there is no limit.
func (r *Run) Remaining() (time.Duration, bool) { return r.clock.remaining() }

// Context is done once the run must end.
func (r *Run) Context() context.Context { return r.clock.ctx }

// Err is non-nil once the run must end. A method checks it during long steps and
// returns it; Minimize then returns the best labelling so far, and no error.
func (r *Run) Err() error { return r.clock.err() }

// Report records a step after which the method stands at x, whose energy is
// step.Energy; see [NewStep]. It fills in Index, Cuts, Elapsed, LowerBound, Labels
// and an empty Source, keeps a copy of x if it is the best so far, and calls the
// hook. It returns [Run.Err].
func (r *Run) Report(x Labels, step Step) error {
	if err := r.Keep(x, step.Energy); err != nil {
		return err
	}
	return r.record(x, step)
}

// record is Report without Keep.
func (r *Run) record(x Labels, step Step) error {
	if r.clock.halted {
		return r.Err()
	}
	if r.result.Steps++; r.history != nil && r.outer == nil {
		r.history.lastStepAt = r.result.Cuts
	}
	if r.settings.KeepLabels {
		step.Labels, step.CandidateLabels = slices.Clone(x), slices.Clone(step.CandidateLabels)
	} else {
		step.Labels, step.CandidateLabels = nil, nil
	}
	r.stamp(&step)
	if !r.settings.NoTrace {
		r.result.Trace = append(r.result.Trace, step)
	}
	if r.settings.OnStep != nil {
		r.clock.pause()
		err := r.settings.OnStep(step)
		r.clock.resume()
		if err != nil {
			r.halt(hookError{step: step.Index, err: err})
		}
	}
	if r.result.Steps == r.settings.MaxSteps {
		r.halt(errStepLimit)
	}
	if r.settings.MaxCuts > 0 && r.result.Cuts == r.settings.MaxCuts {
		r.halt(errCutLimit)
	}
	return r.Err()
}

// stamp fills in what the run knows of its latest step.
func (r *Run) stamp(step *Step) {
	step.Index, step.Cuts, step.LowerBound = r.result.Steps, r.result.Cuts, r.result.LowerBound
	step.Elapsed = r.clock.elapsed()
	if step.Source == "" {
		step.Source = r.source
	}
}

// Keep offers x, of the given energy, as the result, without recording a step.
// The start is not offered unless the method does so, or has nothing else.
// After a hook or a limit on steps or cuts has ended the run, nothing more is kept.
func (r *Run) Keep(x Labels, energy float64) error {
	if len(x) != len(r.result.Labels) {
		return fmt.Errorf("reported %d labels, but the model has %d variables", len(x), len(r.result.Labels))
	}
	if math.IsNaN(energy) {
		return errors.New("reported an energy of NaN")
	}
	// The later labelling wins a tie, since a large constant can hide a gain.
	if !r.clock.halted && (!r.kept || energy <= r.result.Energy) {
		defer r.changing(anyLabels)()
		copy(r.result.Labels, x)
		r.result.Energy, r.kept = energy, true
	}
	return nil
}

// keepFlips is Keep for an x that gains on the run's result, and differs from it only in those variables.
func (r *Run) keepFlips(x Labels, flips []int32, energy float64) {
	defer r.changing(gainingFlips)()
	for _, p := range flips {
		r.result.Labels[p] = x[p]
	}
	r.result.Energy = energy
}

// AddCuts counts minimum cuts. A method calls it before it reports what they found:
// cuts beyond Settings.MaxCuts end the run, and nothing that they found is kept.
func (r *Run) AddCuts(n int) {
	counted := n
	if limit := r.settings.MaxCuts; limit > 0 {
		counted = min(n, limit-r.result.Cuts)
	}
	if r.result.Cuts += counted; r.outer != nil && r.outer.attached() {
		r.outer.outer.AddCuts(counted)
	}
	if counted < n {
		r.halt(errCutLimit)
	}
}

// SetLowerBound offers a lower bound on the minimum; the highest is kept.
// A method proves its answer optimal by offering the answer's energy. Where the
// model's costs are so large that rounding could matter, the bound is lowered by that much.
func (r *Run) SetLowerBound(bound float64) {
	if errors.Is(r.clock.reason, errCutLimit) {
		return
	}
	if bound = r.rounding.Lowered(bound); bound > r.result.LowerBound || math.IsNaN(r.result.LowerBound) && bound > math.Inf(-1) {
		defer r.changing(boundOnly)()
		if r.result.LowerBound = bound; r.outer != nil && r.outer.traced && r.outer.KeepsMinimum {
			r.outer.outer.SetLowerBound(bound)
		}
	}
}

// Optimal reports whether the lower bound has met the best energy so far.
func (r *Run) Optimal() bool {
	return r.kept && r.rounding.Proves(r.result.LowerBound, r.result.Energy)
}

// SetUnlabelled marks the variables that the method only filled in.
func (r *Run) SetUnlabelled(mask []bool) { r.result.Unlabelled = slices.Clone(mask) }

// SetStop gives the reason for ending when it is not [Converged], such as
// [StepLimit] for a method that ran out of its own iterations.
func (r *Run) SetStop(reason Stop) { r.result.Stop = reason }

// SetParam notes, in Result.Params, a setting that the method runs with.
func (r *Run) SetParam(name, value string) {
	if r.result.Params == nil {
		r.result.Params = map[string]string{}
	}
	r.result.Params[r.paramPrefix+name] = value
}

// Note adds a sentence to Result.Notes, unless it is there already.
func (r *Run) Note(text string) {
	if text != "" && !slices.Contains(r.result.Notes, text) {
		r.result.Notes = append(r.result.Notes, text)
	}
}

// A note that begins so is one that every table and figure of the result must show.
const warningPrefix = "Warning: "

func isWarning(note string) bool { return strings.HasPrefix(note, warningPrefix) }

type hookError struct {
	step int
	err  error
}

func (h hookError) Error() string { return fmt.Sprintf("hook at step %d: %v", h.step, h.err) }

func (h hookError) Unwrap() error { return h.err }
