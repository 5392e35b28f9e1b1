package lsa

import (
	"cmp"
	"fmt"
	"math"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/internal/approx"
)

// TrustRegion is LSA-TR. Each step replaces the supermodular pairs by a plane at
// the current labelling x, which gives a submodular model E_x, and finds
//
//	s* = argmin E_x(s) + λ·dist(s, x)
//
// with one cut. How the true reduction R compares with the predicted one, P,
// decides whether s* is taken and how λ changes.
//
// An energy without supermodular pairs is solved exactly, by one cut at λ = 0.
type TrustRegion struct {
	// Distance defaults to [Euclidean] on a grid or a volume, and to [Hamming] otherwise.
	Distance Distance
	// Schedule defaults to [Geometric].
	Schedule Schedule
	// Linearization defaults to [Taylor].
	Linearization Linearization
	// LinearizeAll linearises the submodular pairs too, which makes it LSA-TR-L.
	LinearizeAll bool
	// Split chooses the pairs that enter the cut. The default is [Submodular]. Unless it
	// is [Deterministic], the smallest move must fail ten times in a row to end the run.
	Split Split
	// Surrogate models terms of its own choice, and leaves the rest to Linearization. The
	// default is none. It counts for the end of the run as Split does.
	Surrogate Surrogate
	// Verdict decides how much of a move is taken. The default is [WholeMove].
	Verdict Verdict
	// StopRule may go on where the run would end. The default is [AuthorsStop].
	StopRule StopRule

	// Alpha is α > 1, the factor by which λ changes. The default is 2.
	Alpha float64
	// Tau1 is τ1 ≥ 0: a step is accepted if R/P > τ1.
	Tau1 float64
	// Tau2 is τ2 ≥ τ1: the region grows if R/P > τ2. The default is 0.25; set
	// another with new(0.5).
	Tau2 *float64
	// Lambda0 is the first λ ≥ 0, in the energy's units; set one with new(0.1). The
	// default is 0, which lets the first step go anywhere and finds the scale of λ from it.
	Lambda0 *float64

	_ struct{}
}

// maxIdleSteps in a row without an accepted one lead to the smallest move.
const maxIdleSteps = 1000

// Name returns "lsa-tr", or "lsa-tr-l" with LinearizeAll.
func (t TrustRegion) Name() string {
	if t.LinearizeAll {
		return "lsa-tr-l"
	}
	return "lsa-tr"
}

// Solve implements [Method]. It is the paper's loop.
func (t TrustRegion) Solve(run *Run) error {
	r, err := t.begin(run)
	if err != nil {
		return err
	}
	for lambda := r.lambda0; ; {
		// Approximate E around x by E_x.
		if err := r.model.Linearize(); err != nil {
			return err
		}

		// s* ← argmin E_x(s) + λ·dist(s, x).
		candidate, err := r.search.At(lambda)
		if err != nil {
			return err
		}

		// P ← E_x(x) − E_x(s*), and R ← E(x) − E(s*).
		step, err := r.evaluate(candidate)
		if err != nil {
			return err
		}

		// x ← s*, if R/P > τ1.
		if err := r.update(candidate, &step); err != nil || r.trace.exact {
			return err
		}

		// Stop when not even the smallest move gains, unless the stop rule finds a way on.
		if r.stuck(step, lambda) {
			if again, err := r.restart(); err != nil || !again {
				return err
			}
			lambda = candidate.Lambda
			continue
		}

		// Grow the region if R/P > τ2, and else shrink it.
		if lambda, err = r.nextLambda(step); err != nil {
			return err
		}
	}
}

// regionRun is a run of a [TrustRegion], whose parts have begun.
type regionRun struct {
	model     approximation
	search    *approx.Search
	trace     *tracer
	tau1      float64
	lambda0   float64
	schedule  ScheduleFunc
	keepParts func(m *move) error // nil for the verdict on the whole move
	goesOn    func() (bool, error)

	idle     int // steps since the last accepted one
	failures int // smallest moves among them
	patience int // so many failures end the run
}

// evaluate finds the candidate's R, and describes the step.
func (r *regionRun) evaluate(candidate *move) (Step, error) {
	if err := r.model.Judge(candidate); err != nil {
		return Step{}, err
	}
	step, err := r.trace.candidate(candidate)
	step.Lambda, step.Distance = candidate.Lambda, candidate.Distance
	return step, err
}

// update takes the candidate, or those of its parts that the verdict takes, and reports the step.
func (r *regionRun) update(candidate *move, step *Step) error {
	step.Accepted = candidate.Actual > r.model.Tolerance() && (step.Ratio > r.tau1 || r.trace.exact)
	if r.keepParts != nil && !r.trace.exact {
		if err := r.keepParts(candidate); err != nil {
			return err
		}
		step.Accepted = len(candidate.Flips) > 0
	}
	if step.Accepted {
		r.model.Accept(candidate)
	}
	return r.trace.report(candidate, step)
}

// stuck counts a step that was asked for at λ, and reports whether the patience has run out.
func (r *regionRun) stuck(step Step, lambda float64) bool {
	if r.idle++; step.Accepted {
		r.idle, r.failures = 0, 0
	} else if math.IsInf(lambda, 1) {
		r.failures++
	}
	return r.failures == r.patience
}

// restart takes the stop rule's move, and reports whether there was one that gains.
func (r *regionRun) restart() (bool, error) {
	again, err := r.goesOn()
	if err == nil && !again {
		noteStall(r.trace.run, r.model)
	}
	r.idle, r.failures = 0, 0
	return again, err
}

// nextLambda asks the schedule. +Inf stands for the smallest move.
func (r *regionRun) nextLambda(step Step) (float64, error) {
	lambda := r.schedule(step)
	if !(lambda >= 0) {
		return 0, fmt.Errorf("step %d: the schedule gave λ = %v, which is not zero or more", step.Index, lambda)
	}
	if r.failures > 0 || r.idle >= maxIdleSteps {
		return math.Inf(1), nil
	}
	return lambda, nil
}

// begin checks the settings, fills in their defaults and notes them in the result.
func (t TrustRegion) begin(run *Run) (_ *regionRun, err error) {
	region := Region{Alpha: cmp.Or(t.Alpha, 2), Tau1: t.Tau1, Tau2: *cmp.Or(t.Tau2, new(0.25)), lambda0Set: t.Lambda0 != nil}
	switch {
	case !(region.Alpha > 1 && numeric.IsFinite(region.Alpha)):
		return nil, fmt.Errorf("α (Alpha) is %v, but must be finite and above 1", t.Alpha)
	case !(0 <= t.Tau1 && t.Tau1 <= region.Tau2 && numeric.IsFinite(region.Tau2)):
		return nil, fmt.Errorf("τ1 (Tau1) is %v and τ2 (Tau2) is %v, but they must be finite, with 0 ≤ τ1 ≤ τ2", t.Tau1, region.Tau2)
	case region.lambda0Set && !(*t.Lambda0 >= 0 && numeric.IsFinite(*t.Lambda0)):
		return nil, fmt.Errorf("λ0 (Lambda0) is %v, but must be finite and zero or more", *t.Lambda0)
	}
	if t.Distance == nil {
		if t.Distance = (Euclidean{}); !hasPlaces(run.model) {
			t.Distance = Hamming{}
		}
	}
	if t.Schedule == nil {
		t.Schedule = Geometric{}
	}
	if t.Linearization == nil {
		t.Linearization = Taylor{}
	}
	r := &regionRun{tau1: t.Tau1}
	r.model, err = newApproximation(run, approximationOptions{
		linearization: t.Linearization, distance: t.Distance, linearizeAll: t.LinearizeAll, split: t.Split, surrogate: t.Surrogate,
	})
	if err != nil {
		return nil, err
	}
	region.State, r.search = r.model.state, approx.NewSearch(r.model.Model, r.model.pairwise)
	region.Lambda0 = *cmp.Or(t.Lambda0, new(0.0))
	if r.lambda0, r.schedule = t.Schedule.Begin(region); r.schedule == nil || !(r.lambda0 >= 0) {
		return nil, fmt.Errorf("the schedule must give a function and a first λ of zero or more, and gave λ = %v", r.lambda0)
	}
	setPart(run, "distance", t.Distance)
	setPart(run, "schedule", t.Schedule)
	setPart(run, "linearization", t.Linearization)
	run.SetParam("alpha", formatFloat(region.Alpha))
	run.SetParam("tau1", formatFloat(t.Tau1))
	run.SetParam("tau2", formatFloat(region.Tau2))
	run.SetParam("lambda0", formatFloat(r.lambda0))
	setParamIfGiven(run, "split", t.Split)
	setParamIfGiven(run, "surrogate", t.Surrogate)
	setParamIfGiven(run, "verdict", t.Verdict)
	setParamIfGiven(run, "stop-rule", t.StopRule)

	r.trace = newTracer(run, r.model, isSubmodular(run.model) && isPapers(t.Split) && t.Surrogate == nil && !t.LinearizeAll)
	r.trace.bounded = liesAbove(run, t.Linearization) && t.Surrogate == nil && !t.LinearizeAll
	if r.trace.exact {
		r.lambda0 = 0
	}
	if r.patience = randomPatience; repeats(run, t.Split) && repeats(run, t.Surrogate) {
		r.patience = 1
	}
	if r.keepParts, err = beginVerdict(t.Verdict, r.model, region); err != nil {
		return nil, err
	}
	r.goesOn, err = beginStop(t.StopRule, r.trace)
	return r, err
}
