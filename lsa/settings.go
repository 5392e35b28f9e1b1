package lsa

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"
)

// Settings are what all methods have in common. The zero value, or nil, starts
// from all ones with seed 0 and no limit.
type Settings struct {
	// Start is [Ones] (the default, as in the paper), [Zeros], [Random] or a
	// [Labels]. A start that breaks a hard constraint of an [Energy] is repaired.
	Start Start
	// Seed sets every random choice. Unless a time limit ends the run, the same
	// seed gives the same result.
	Seed uint64
	// TimeLimit ends the run with the best labelling so far. Time spent in OnStep
	// does not count. Zero means no limit.
	TimeLimit time.Duration
	// MaxSteps ends the run after that many steps. Zero means no limit.
	MaxSteps int
	// MaxCuts ends the run after that many minimum cuts, those of nested runs
	// included. A step that needs more cuts than are left is dropped. It does not
	// limit a method that makes none. Zero means no limit.
	MaxCuts int
	// Budgets are those at which the result keeps its labels, for [Result.At]. They do
	// not end the run. A study measures its metrics at each.
	Budgets []Budget
	// Threads caps the threads of a method that can use several. Zero means all cores.
	Threads int

	// OnStep is called after every step, rejected ones too. It may return
	// [ErrStop] to end the run; any other error ends it and is returned.
	OnStep func(Step) error
	// KeepLabels fills Step.Labels and Step.CandidateLabels.
	KeepLabels bool
	// KeepSubproblems fills Step.Subproblem.
	KeepSubproblems bool
	// KeepMoves fills Step.Move.
	KeepMoves bool
	// NoTrace leaves Result.Trace empty. OnStep still sees each step.
	NoTrace bool

	_ struct{}
}

// ErrStop is returned by a hook to end the run without an error.
var ErrStop = errors.New("stop")

func (s *Settings) check() error {
	switch {
	case s.TimeLimit < 0:
		return fmt.Errorf("TimeLimit is %v, but cannot be negative", s.TimeLimit)
	case s.MaxSteps < 0:
		return fmt.Errorf("MaxSteps is %d, but cannot be negative", s.MaxSteps)
	case s.MaxCuts < 0:
		return fmt.Errorf("MaxCuts is %d, but cannot be negative", s.MaxCuts)
	case s.Threads < 0:
		return fmt.Errorf("Threads is %d, but cannot be negative", s.Threads)
	}
	for _, b := range s.Budgets {
		if err := b.check(); err != nil {
			return err
		}
	}
	return nil
}

// Start is a first labelling: a [StartRule] or a [Labels].
type Start interface {
	labels(m Model, rng *rand.Rand) (Labels, error)
}

// StartRule names a first labelling that fits any model.
type StartRule string

// The rules for a first labelling.
const (
	Ones   StartRule = "ones"
	Zeros  StartRule = "zeros"
	Random StartRule = "random" // uniform, from Settings.Seed
)

func (rule StartRule) labels(m Model, rng *rand.Rand) (Labels, error) {
	x := make(Labels, m.NumVariables())
	switch rule {
	case Zeros:
	case Ones:
		_, binary := m.(*Energy)
		for p := range x {
			if x[p] = 1; !binary && m.NumLabels(p) < 2 {
				x[p] = int32(m.NumLabels(p) - 1)
			}
		}
	case Random:
		for p := range x {
			x[p] = int32(rng.IntN(max(1, m.NumLabels(p))))
		}
	default:
		return nil, fmt.Errorf("unknown rule %q: use ones, zeros or random; a start taken from the instance works only in a study", string(rule))
	}
	return x, nil
}

func (x Labels) labels(m Model, _ *rand.Rand) (Labels, error) { return slices.Clone(x), x.Check(m) }
