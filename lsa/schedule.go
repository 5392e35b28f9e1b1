package lsa

import "math"

// Schedule chooses the λ of each step of a [TrustRegion] from the step before.
// A rule without state of its own is just a [ScheduleFunc].
//
// λ = +Inf asks for the smallest move: the one at the largest λ that still moves.
// The run ends when there is no such move or it is rejected. So that every run
// ends, the smallest move is also tried after 1000 steps in a row that were not accepted.
type Schedule interface {
	// Begin is called once a run. It returns the first λ, and the function that
	// gives each later one.
	Begin(r Region) (first float64, next ScheduleFunc)
}

// Region is what a [Schedule] or a [Verdict] knows of its run: the state, and the settings of the
// [TrustRegion] with their defaults filled in.
type Region struct {
	Alpha, Tau1, Tau2, Lambda0 float64
	*State

	lambda0Set bool
}

// ScheduleFunc returns the λ that follows a step. A negative value, or NaN, ends
// the run with an error.
//
// The first λ is 0 by default, which multiplying leaves where it is. So set
// TrustRegion.Lambda0, or fall back on last.Predicted / last.Distance as [Geometric] does.
type ScheduleFunc func(last Step) float64

// Begin implements [Schedule].
func (f ScheduleFunc) Begin(r Region) (first float64, next ScheduleFunc) { return r.Lambda0, f }

// Geometric is the paper's schedule: λ/α after a step with R/P > τ2, and else λ·α.
// After a step that moves nothing it asks for the smallest move.
type Geometric struct{}

// Begin implements [Schedule].
func (Geometric) Begin(r Region) (first float64, next ScheduleFunc) {
	return r.Lambda0, func(last Step) float64 {
		switch {
		case last.Flipped == 0:
			return math.Inf(1)
		case last.Ratio > r.Tau2:
			return last.Lambda / r.Alpha
		case last.Lambda == 0: // multiplying would leave it there
			return last.Predicted / last.Distance
		}
		return last.Lambda * r.Alpha
	}
}

// String returns "geometric".
func (Geometric) String() string { return "geometric" }

// OpenGMSchedule is the schedule of OpenGM's LSA-TR. It differs from [Geometric] in that it
// starts at λ = 0.1 and caps λ at 1e5, whatever the energy's units, and counts the
// λ term in P. Where OpenGM bisects for the smallest move, the run finds that move
// by Newton's iteration.
type OpenGMSchedule struct{}

// Begin implements [Schedule].
func (OpenGMSchedule) Begin(r Region) (first float64, next ScheduleFunc) {
	const maxLambda = 1e5
	if !r.lambda0Set {
		r.Lambda0 = 0.1
	}
	first, geometric := Geometric{}.Begin(r)
	return first, func(last Step) float64 {
		if last.Flipped == 0 || !last.Accepted && last.Lambda >= maxLambda {
			return math.Inf(1)
		}
		last.Ratio = last.Actual / max(last.Predicted-last.Lambda*last.Distance, 0)
		return min(geometric(last), maxLambda)
	}
}

// String returns "opengm".
func (OpenGMSchedule) String() string { return "opengm" }
