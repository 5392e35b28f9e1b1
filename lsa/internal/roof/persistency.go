package roof

import (
	"context"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/internal/magnitude"
)

// Persistency is what roof duality has proved of an energy.
type Persistency struct {
	// Reduced is what is left once decided variables are taken out and those that
	// must agree, or differ, are merged. Its minimum is the original's, but see [Persistency.Lowered].
	*lsa.Reduced
	// Bound is at or below the minimum.
	Bound float64
	// Cuts counts the minimum cuts so far.
	Cuts int

	// clauses are pairs of literals of what is left. Some minimiser has, of each pair, one at most.
	clauses map[[2]int]struct{}

	costs magnitude.Costs // of the original
	doubt float64         // of all the networks that have decided anything
}

// Lowered turns a lower bound on what is left into one on the original. They differ
// only if huge pairs have rounded the others, so that a cut may have decided wrongly.
func (r *Persistency) Lowered(bound float64) float64 { return r.costs.Lowered(bound, r.doubt) }

// Doubt returns the most by which the minimum of what is left can be above the original's, however little that matters.
func (r *Persistency) Doubt() float64 { return r.doubt }

// Reduce takes out of e the variables that QPBO labels, weakly persistent ones too.
// Presolve goes first: QPBO labels all that it does, but at many times the cost.
func Reduce(ctx context.Context, e *lsa.Energy, threads int) (*Persistency, error) {
	presolved, err := e.Presolve()
	if err != nil {
		return nil, err
	}
	net, err := solve(ctx, presolved.Energy(), threads)
	if err != nil {
		return nil, err
	}
	rest, err := presolved.Energy().Fix(net.Weak())
	if err != nil {
		return nil, err
	}
	r := &Persistency{Reduced: presolved.Then(rest), Cuts: 1, costs: magnitude.NewCosts(e.Costs()), doubt: net.doubt}
	r.Bound = r.Lowered(net.relaxedValue())
	return r, nil
}

// takeOutLabelled runs QPBO on e, whose minimisers all minimise what is left. If that
// decides nothing it returns the network, which then still fits what is left.
func (r *Persistency) takeOutLabelled(ctx context.Context, e *lsa.Energy) (*Network, error) {
	net, err := Solve(ctx, e)
	if err != nil {
		return nil, err
	}
	r.Cuts++
	r.doubt += net.doubt
	r.Bound = max(r.Bound, r.Lowered(net.relaxedValue()))
	known := newEquivalences(e.NumVariables())
	for p, label := range net.Weak() {
		if label != Unlabelled {
			known.fix(p, label)
		}
	}
	if known.found == 0 {
		return net, nil
	}
	return nil, r.shrink(known)
}

// shrink fixes and merges the variables that are left.
func (r *Persistency) shrink(known *equivalences) error {
	with := known.substitution()
	smaller, err := r.Energy().Substitute(with)
	if err != nil {
		return err
	}
	r.Reduced = r.Then(smaller)
	moved := func(lit int) int { return literal(int(with[lit/2].Variable), with[lit/2].Label) ^ lit%2 }
	old := r.clauses
	r.clauses = nil
	for clause := range old {
		r.addClause(moved(clause[0]), moved(clause[1]))
	}
	return nil
}

// alwaysTrue is the literal that a fixed variable has its label: that of a variable −1 whose label is 0.
const alwaysTrue = 2 * lsa.Open

// addClause notes that literals a and b do not both hold, and reports if that is news.
func (r *Persistency) addClause(a, b int) bool {
	a, b = min(a, b), max(a, b)
	if a == alwaysTrue {
		a = b
	}
	if _, known := r.clauses[[2]int{a, b}]; known || a < 0 || a == b^1 {
		return false
	}
	if r.clauses == nil {
		r.clauses = map[[2]int]struct{}{}
	}
	r.clauses[[2]int{a, b}] = struct{}{}
	return true
}
