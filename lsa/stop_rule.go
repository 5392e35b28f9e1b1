package lsa

import (
	"fmt"
	"slices"
	"strings"
)

// StopRule is asked when LSA-TR or LSA-AUX has converged, and may give it a move to go on with.
// A rule without state of its own is just a [StopFunc].
type StopRule interface {
	// Begin is called once a run. It returns the function to ask, or nil to stop at once.
	Begin(s *State) StopFunc
}

// StopFunc returns variables to flip. They make a step of their own, without a cut and with
// P = R. The run ends if there are none, or if they do not lower the energy.
type StopFunc func(s *State) (flips []int)

// Begin implements [StopRule].
func (f StopFunc) Begin(*State) StopFunc { return f }

// AuthorsStop ends LSA-TR when its smallest move is rejected, as the authors' code does,
// and LSA-AUX when its bound gains no more.
type AuthorsStop struct{}

// Begin implements [StopRule].
func (AuthorsStop) Begin(*State) StopFunc { return nil }

// String returns "authors".
func (AuthorsStop) String() string { return "authors" }

// SingleFlips goes on while a single flip gains: it flips such variables one after
// another until there are none, and hands back to the method.
type SingleFlips struct{}

// Begin implements [StopRule].
func (SingleFlips) Begin(*State) StopFunc {
	return func(s *State) []int { return s.at.Descent() }
}

// String returns "single-flips".
func (SingleFlips) String() string { return "single-flips" }

// beginStop returns a function to call when a loop has converged. It makes and reports the
// rule's move, if there is one that gains, and says whether it did.
func beginStop(rule StopRule, trace *tracer) (func() (goOn bool, err error), error) {
	a := trace.model
	var ask StopFunc
	if rule != nil {
		ask = rule.Begin(a.state)
	}
	if ask == nil {
		return func() (bool, error) { return false, nil }, nil
	}
	if !a.pairwise {
		return nil, fmt.Errorf("%w: the stop rule %s needs a pairwise energy; wrap the method in lsa.Reduction", ErrUnsupported, nameOf(rule))
	}
	return func() (bool, error) {
		a.Here().Step++
		return a.takeFlips(ask(a.state), trace)
	}, nil
}

// takeFlips makes a step of flips that no cut has proposed, unless there are none.
func (a approximation) takeFlips(flips []int, trace *tracer) (taken bool, err error) {
	if len(flips) == 0 {
		return false, nil
	}
	m := &move{Given: true, Flips: make([]int32, len(flips))}
	for i, p := range flips {
		if p < 0 || p >= len(a.state.x) {
			return false, fmt.Errorf("step %d: the stop rule flips variable %d, out of range for %d variables", a.state.Step(), p, len(a.state.x))
		}
		m.Flips[i] = int32(p)
	}
	slices.Sort(m.Flips)
	m.Flips = slices.Compact(m.Flips)
	m.Actual = a.Here().Reduction(m.Flips)
	m.Predicted = m.Actual
	step, err := trace.candidate(m)
	if err != nil {
		return false, err
	}
	if step.Source, step.Accepted = "flips", m.Actual > a.Tolerance(); step.Accepted {
		a.Accept(m)
	}
	return step.Accepted, trace.report(m, &step)
}

const stallNote = "LSA-TR stopped where a single flip gains"

// noteStall tells the user if the run has ended short of a local minimum.
func noteStall(run *Run, model approximation) {
	if !model.pairwise {
		return
	}
	if count := len(model.Here().Gaining()); count > 0 {
		run.Note(fmt.Sprintf("%s (%d of %d variables); lsa-adaptive goes on from there", stallNote, count, len(model.state.x)))
	}
}

// forgetStall drops that note, when another method takes over.
func forgetStall(run *Run) {
	run.result.Notes = slices.DeleteFunc(run.result.Notes, func(note string) bool { return strings.HasPrefix(note, stallNote) })
}
