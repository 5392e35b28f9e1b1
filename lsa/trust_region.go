package lsa

import (
	"cmp"
	"fmt"
	"math"

	"github.com/lsalab/lsalab/internal/numeric"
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

// Solve implements [Method].
func (t TrustRegion) Solve(run *Run) error {
	parts, err := t.begin(run)
	if err != nil {
		return err
	}
	return t.minimize(run, parts)
}

// regionParts are the parts of a [TrustRegion] that have begun.
type regionParts struct {
	model     approximation
	trace     *tracer
	lambda0   float64
	schedule  ScheduleFunc
	keepParts func(m *move) error // nil for the verdict on the whole move
	goesOn    func() (bool, error)
	patience  int // how often in a row the smallest move may fail
}

// minimize is the paper's loop.
func (t TrustRegion) minimize(run *Run, parts regionParts) error {
	model, trace, lambda := parts.model, parts.trace, parts.lambda0
	search := newMoveSearch(model)

	for idle, failures := 0, 0; ; {
		// Approximate E around x, and minimise the approximation within the region.
		if err := model.Linearize(); err != nil {
			return err
		}
		m, err := search.at(lambda)
		if err != nil {
			return err
		}

		// Compare the actual reduction R with the predicted one, P.
		if err := model.Judge(m); err != nil {
			return err
		}
		step, err := trace.candidate(m)
		if err != nil {
			return err
		}
		step.Lambda, step.Distance = m.Lambda, m.Distance

		// Take the step if R/P > τ1, or those of its parts that the verdict takes.
		step.Accepted = m.Actual > model.Tolerance() && (step.Ratio > t.Tau1 || trace.exact)
		if parts.keepParts != nil && !trace.exact {
			if err := parts.keepParts(m); err != nil {
				return err
			}
			step.Accepted = len(m.Flips) > 0
		}
		idle++
		if step.Accepted {
			model.Accept(m)
			search.reset()
			idle, failures = 0, 0
		} else if math.IsInf(lambda, 1) {
			failures++
		}
		if err := trace.report(m, &step); err != nil || trace.exact {
			return err
		}

		// Stop when not even the smallest move gains.
		if failures == parts.patience {
			again, err := parts.goesOn()
			if err != nil {
				return err
			}
			if !again {
				noteStall(run, model)
				return nil
			}
			search.reset()
			idle, failures, lambda = 0, 0, m.Lambda
			continue
		}

		// Adjust the region.
		if lambda = parts.schedule(step); !(lambda >= 0) {
			return fmt.Errorf("step %d: the schedule gave λ = %v, which is not zero or more", step.Index, lambda)
		}
		if failures > 0 || idle >= maxIdleSteps {
			lambda = math.Inf(1)
		}
	}
}

// begin checks the settings, fills in their defaults and notes them in the result.
func (t TrustRegion) begin(run *Run) (parts regionParts, err error) {
	region := Region{Alpha: cmp.Or(t.Alpha, 2), Tau1: t.Tau1, Tau2: *cmp.Or(t.Tau2, new(0.25)), lambda0Set: t.Lambda0 != nil}
	switch {
	case !(region.Alpha > 1 && numeric.IsFinite(region.Alpha)):
		return parts, fmt.Errorf("α (Alpha) is %v, but must be finite and above 1", t.Alpha)
	case !(0 <= t.Tau1 && t.Tau1 <= region.Tau2 && numeric.IsFinite(region.Tau2)):
		return parts, fmt.Errorf("τ1 (Tau1) is %v and τ2 (Tau2) is %v, but they must be finite, with 0 ≤ τ1 ≤ τ2", t.Tau1, region.Tau2)
	case region.lambda0Set && !(*t.Lambda0 >= 0 && numeric.IsFinite(*t.Lambda0)):
		return parts, fmt.Errorf("λ0 (Lambda0) is %v, but must be finite and zero or more", *t.Lambda0)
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
	parts.model, err = newApproximation(run, approximationOptions{
		linearization: t.Linearization, distance: t.Distance, linearizeAll: t.LinearizeAll, split: t.Split, surrogate: t.Surrogate,
	})
	if err != nil {
		return parts, err
	}
	region.State = parts.model.state
	region.Lambda0 = *cmp.Or(t.Lambda0, new(0.0))
	if parts.lambda0, parts.schedule = t.Schedule.Begin(region); parts.schedule == nil || !(parts.lambda0 >= 0) {
		return parts, fmt.Errorf("the schedule must give a function and a first λ of zero or more, and gave λ = %v", parts.lambda0)
	}
	setPart(run, "distance", t.Distance)
	setPart(run, "schedule", t.Schedule)
	setPart(run, "linearization", t.Linearization)
	run.SetParam("alpha", formatFloat(region.Alpha))
	run.SetParam("tau1", formatFloat(t.Tau1))
	run.SetParam("tau2", formatFloat(region.Tau2))
	run.SetParam("lambda0", formatFloat(parts.lambda0))
	setParamIfGiven(run, "split", t.Split)
	setParamIfGiven(run, "surrogate", t.Surrogate)
	setParamIfGiven(run, "verdict", t.Verdict)
	setParamIfGiven(run, "stop-rule", t.StopRule)

	parts.trace = newTracer(run, parts.model, isSubmodular(run.model) && isPapers(t.Split) && t.Surrogate == nil && !t.LinearizeAll)
	parts.trace.bounded = liesAbove(run, t.Linearization) && t.Surrogate == nil && !t.LinearizeAll
	if parts.trace.exact {
		parts.lambda0 = 0
	}
	if parts.patience = randomPatience; repeats(run, t.Split) && repeats(run, t.Surrogate) {
		parts.patience = 1
	}
	if parts.keepParts, err = beginVerdict(t.Verdict, parts.model, region); err != nil {
		return parts, err
	}
	parts.goesOn, err = beginStop(t.StopRule, parts.trace)
	return parts, err
}
