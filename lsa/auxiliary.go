package lsa

import (
	"fmt"
	"strconv"
)

// Auxiliary is LSA-AUX. Each step bounds the supermodular pairs from above by a
// plane that touches them at x, and minimises the bound with one cut, so the energy
// never rises. With the [Permutation] bound it is LSA-AUX-P.
//
// From a constant start, a bound whose shares never change has converged after one cut.
type Auxiliary struct {
	// Bound shares out the weight of tied pairs. The default is [Half].
	Bound Bound
	// Split chooses the pairs that enter the cut. The default is [Submodular].
	Split Split
	// Surrogate bounds terms of its own choice, and leaves the rest to Bound. The default is none.
	Surrogate Surrogate
	// StopRule may go on where the run would end. The default is [AuthorsStop].
	StopRule StopRule
	// Patience is how many steps in a row without gain end the run. The default is
	// 1 if the bound, the split and the surrogate are [Deterministic], as the defaults are, and else 10.
	Patience int

	_ struct{}
}

// randomPatience is how often a run tries again with a part that may choose otherwise the next time.
const randomPatience = 10

// Name returns "lsa-aux", with the suffix of a [Variant]: "lsa-aux-p" for a [Permutation].
func (a Auxiliary) Name() string {
	if suffix, ok := suffixOf(nil, a.Bound); ok {
		return "lsa-aux-" + suffix
	}
	return "lsa-aux"
}

// Solve implements [Method].
func (a Auxiliary) Solve(run *Run) error {
	patience, err := a.patience(run)
	if err != nil {
		return err
	}
	suffixOf(run, a.Bound) // for its note
	setPart(run, "bound", UpperBound{Bound: a.Bound}.bound())
	run.SetParam("patience", strconv.Itoa(patience))
	setParamIfGiven(run, "split", a.Split)
	setParamIfGiven(run, "surrogate", a.Surrogate)
	setParamIfGiven(run, "stop-rule", a.StopRule)
	return a.minimize(run, patience)
}

// minimize is the paper's loop.
func (a Auxiliary) minimize(run *Run, patience int) error {
	model, err := newApproximation(run, approximationOptions{linearization: UpperBound{Bound: a.Bound}, split: a.Split, surrogate: a.Surrogate})
	if err != nil {
		return err
	}
	trace, m := newTracer(run, model, isSubmodular(run.model) && isPapers(a.Split) && a.Surrogate == nil), model.newMove()
	goesOn, err := beginStop(a.StopRule, trace)
	if err != nil {
		return err
	}

	for idle := 0; ; {
		// Bound E from above by A_x, which touches it at x.
		if err := model.Linearize(); err != nil {
			return err
		}

		// s* ← argmin A_x(s).
		step, err := trace.boundStep(m)
		if err != nil {
			return err
		}

		// x ← s*, if that lowers E.
		idle++
		if step.Accepted = m.Actual > model.Tolerance(); step.Accepted {
			model.Accept(m)
			idle = 0
		}
		if err := trace.report(m, &step); err != nil || trace.exact {
			return err
		}

		// Stop when the bound gains no more, unless the stop rule finds a way on.
		if idle == patience {
			if again, err := goesOn(); err != nil || !again {
				return err
			}
			idle = 0
		}
	}
}

func (a Auxiliary) patience(run *Run) (int, error) {
	if a.Patience < 0 {
		return 0, fmt.Errorf("the patience is %d, but cannot be negative", a.Patience)
	}
	if a.Patience > 0 {
		return a.Patience, nil
	}
	if repeats(run, a.Bound) && repeats(run, a.Split) && repeats(run, a.Surrogate) {
		return 1, nil
	}
	return randomPatience, nil
}
