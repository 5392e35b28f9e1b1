package lsa

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/lsalab/lsalab/internal/numeric"
)

// Stop says why a run ended.
type Stop string

// The reasons for a run to end.
const (
	Converged  Stop = "converged"  // the method had nothing more to try
	StepLimit  Stop = "step-limit" // Settings.MaxSteps, or the method's own count of iterations
	CutLimit   Stop = "cut-limit"  // Settings.MaxCuts
	TimeLimit  Stop = "time-limit" // Settings.TimeLimit, or the context's deadline
	Cancelled  Stop = "cancelled"  // the context was cancelled, as by an interrupt
	Hook       Stop = "hook"       // Settings.OnStep returned ErrStop
	Infeasible Stop = "infeasible" // it is proved that no labelling meets the hard constraints
	NoneFound  Stop = "none-found" // the method found no labelling that meets them, though there may be one
	Failed     Stop = "failed"     // Minimize also returned an error
)

// Result is the outcome of [Minimize].
type Result struct {
	// Method is the method's name, and Params are the settings that it ran with,
	// defaults resolved. The fields of a part of your own have keys such as "bound.beta".
	Method string
	Params map[string]string
	// Seed is Settings.Seed.
	Seed uint64

	// Labels is the best labelling that the method reported, or the start if it
	// was stopped before it had one.
	Labels Labels
	// Unlabelled marks the variables that the method could not decide and only
	// filled in. It is nil for most methods.
	Unlabelled []bool
	// Grid is the model's grid, if it has one.
	Grid Grid

	// Energy is the model's own value at Labels, evaluated afresh. It is +Inf if
	// they break a hard constraint.
	Energy float64
	// StartEnergy is the value at the start.
	StartEnergy float64
	// LowerBound is at or below the minimum. It is NaN if the method has none.
	LowerBound float64
	// Optimal says that the lower bound meets the energy, which proves it minimal.
	Optimal bool

	// Stop says why the run ended.
	Stop Stop
	// Notes are what a reader of the result should know, such as why the method
	// stopped short and what to try.
	Notes []string
	// Steps and Cuts count the steps and the minimum cuts.
	Steps, Cuts int
	// Elapsed runs from the model to the result, set-up included and hooks left out.
	Elapsed time.Duration
	// Trace holds every step, unless Settings.NoTrace was set.
	Trace []Step

	progress progress // see [Result.Progress]
}

// Feasible reports whether Labels meet all hard constraints.
func (r *Result) Feasible() bool { return !math.IsInf(r.Energy, 1) }

// String sums the result up in one line, with the lower bound and the gap to it
// unless the two meet. Each note follows on a line of its own.
func (r *Result) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s: energy %.10g after %d steps in %.3g s (%s", r.Method, r.Energy, r.Steps, r.Elapsed.Seconds(), r.Stop)
	switch {
	case r.Optimal:
		text.WriteString(", optimal")
	case r.Feasible() && numeric.IsFinite(r.LowerBound):
		fmt.Fprintf(&text, ", lower bound %.10g, gap %.4g", r.LowerBound, r.Energy-r.LowerBound)
	}
	text.WriteString(")")
	for _, note := range r.Notes {
		text.WriteString("\nnote: " + note)
	}
	return text.String()
}
