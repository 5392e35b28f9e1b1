package lsa

import (
	"strconv"
	"strings"

	"github.com/lsalab/lsalab/lsa/internal/dominance"
)

// Presolved runs a method on the variables that [Energy.Presolve] leaves. Steps and the
// result hold all the variables, and a lower bound carries over. Result.Params has
// the number that were "fixed".
//
// The method's parts, such as a [Bound], see the smaller energy and its numbering.
// A model that is not binary and pairwise goes to the method as it is, with a note.
type Presolved struct {
	// Method solves what is left. The default is [TrustRegion].
	Method Method

	_ struct{}
}

// Name returns "presolved-" and the method's name.
func (m Presolved) Name() string {
	name := orTrustRegion(m.Method).Name()
	if strings.Contains(name, "+") { // or it would read as a chain whose first stage is presolved
		name = "(" + name + ")"
	}
	return "presolved-" + name
}

// Solve implements [Method].
func (m Presolved) Solve(run *Run) error {
	e, pairwise := run.model.(*Energy)
	if !pairwise {
		run.SetParam("fixed", "0")
		run.Note("presolve fixed nothing, since it takes only binary pairwise energies")
		return orTrustRegion(m.Method).Solve(run)
	}
	rest, err := e.Presolve()
	if err != nil {
		return err
	}
	run.SetParam("fixed", strconv.Itoa(rest.whole-rest.size))
	res, err := run.Nest(Nested{
		Method: orTrustRegion(m.Method), Model: rest.energy, Start: rest.Project(run.result.Labels), Lift: rest.Lift,
		KeepsMinimum: true, sameSeed: true, sameValues: true,
	})
	if res != nil && rest.size == 0 {
		run.SetLowerBound(res.Energy)
	}
	return err
}

// Presolve fixes each variable whose better label is the same whatever its open
// neighbours do, and then looks at those again. The smaller energy has the minimum of e,
// and giving any labelling the fixed labels does not raise its energy. A variable
// in a hard constraint stays open. It takes about as long as three evaluations of e.
func (e *Energy) Presolve() (*Reduced, error) { return e.Fix(e.dominantLabels()) }

// dominantLabels returns the labels that presolve fixes, and [Open] elsewhere.
func (e *Energy) dominantLabels() Labels {
	var constrained []int
	for _, f := range e.forbidden {
		constrained = append(constrained, f.P, f.Q)
	}
	return dominance.Labels(e.unary, e.rows(), constrained)
}
