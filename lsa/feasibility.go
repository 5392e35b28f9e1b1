package lsa

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/internal/poll"
	"github.com/lsalab/lsalab/lsa/internal/sat"
)

// NogoodLister is a [Model] that lists all its hard constraints. If a method ends on
// labels that break one, [Minimize] searches for labels that break none, and starts the
// method again from those, or proves that there are none.
type NogoodLister interface {
	// Nogoods yields each set of literals, on distinct variables, that may not all
	// hold. It may reuse the slice.
	Nogoods() iter.Seq[[]Literal]
}

var _ NogoodLister = (*HigherOrder)(nil)

// The search for feasible labels gives up after some seconds' work, or before it would take a gigabyte.
const (
	maxConflicts = 50_000
	maxLiterals  = 1 << 24
)

// seekFeasible follows a method that has ended. It reports whether that ended on labels
// that break a hard constraint, and should go on from feasible ones that are now the best.
func (r *Run) seekFeasible() (bool, error) {
	lister, ok := r.original.(NogoodLister)
	feasible := r.constraints == nil && r.result.Feasible() // With constraints, the energy is a softened one.
	if !ok || feasible || r.provedInfeasible() || r.result.Stop == TimeLimit {
		return false, nil
	}
	x := r.Start()
	if r.constraints != nil {
		r.constraints.Repair(x)
	}
	if energy, err := r.original.Eval(x); err != nil || numeric.IsFinite(energy) {
		return false, err
	}
	verdict, err := satisfy(r.original, lister.Nogoods(), x, r.Err)
	if verdict == sat.Unsatisfiable {
		r.SetLowerBound(math.Inf(1))
	}
	if verdict != sat.Satisfied {
		return false, err
	}
	energy, err := r.model.Eval(x)
	if err != nil {
		return false, err
	}
	r.Note("the method ended on labels that break a hard constraint, so a search for feasible ones gave it a second start")
	r.result.Stop, r.result.Unlabelled = Converged, nil
	forgetStall(r)
	step := NewStep(energy)
	step.Source = "feasibility"
	return true, r.Report(x, step)
}

// satisfy changes x so that it takes no nogood. Each label gets a variable that says it may be taken.
func satisfy(m Model, nogoods iter.Seq[[]Literal], x Labels, interrupted func() error) (sat.Verdict, error) {
	first := make([]int, len(x)+1)
	for p := range x {
		first[p+1] = first[p] + m.NumLabels(p)
	}
	literals := first[len(x)]
	if literals > maxLiterals {
		return sat.Unknown, nil
	}
	allowed := make([]int32, literals)
	for p, label := range x {
		allowed[first[p]+int(label)] = 1
	}
	search, limits := sat.New(allowed), poll.Poller{Check: interrupted}
	for p := range x {
		some := make([]sat.Literal, m.NumLabels(p))
		for label := range some {
			some[label] = int32(2*(first[p]+label) + 1)
		}
		search.Add(some)
	}
	for nogood := range nogoods {
		if literals += len(nogood); literals > maxLiterals || limits.Ended() {
			return sat.Unknown, limits.Err
		}
		notAll := make([]sat.Literal, len(nogood))
		for i, a := range nogood {
			if uint(a.Variable) >= uint(len(x)) || uint(a.Label) >= uint(m.NumLabels(int(a.Variable))) {
				return sat.Unknown, fmt.Errorf("a nogood gives variable %d label %d, which the model does not have", a.Variable, a.Label)
			}
			notAll[i] = 2 * (int32(first[a.Variable]) + a.Label)
		}
		search.Add(notAll)
	}
	verdict, err := search.Solve(maxConflicts, interrupted)
	for p := 0; verdict == sat.Satisfied && p < len(x); p++ {
		if own := search.Labels[first[p]:first[p+1]]; own[x[p]] == 0 {
			x[p] = int32(slices.Index(own, 1))
		}
	}
	return verdict, err
}

func (r *Run) provedInfeasible() bool { return math.IsInf(r.result.LowerBound, 1) }

// explainInfeasible says of a result that breaks a hard constraint whether every labelling must.
func (r *Run) explainInfeasible() {
	switch res := &r.result; {
	case r.provedInfeasible() && res.Stop != Failed:
		res.Stop = Infeasible
	case res.Stop != Infeasible && res.Stop != Failed:
		if res.Stop == Converged {
			res.Stop = NoneFound
		}
		r.Note("no feasible labelling was found, though there may be one: try a feasible start, a higher limit, " +
			"or the method toulbar2, which takes hard constraints exactly")
	}
}

// Nogoods implements [NogoodLister].
func (h *HigherOrder) Nogoods() iter.Seq[[]Literal] {
	return func(yield func([]Literal) bool) {
		for _, f := range h.pairwise.forbidden {
			if !yield(slices.Compact([]Literal{{int32(f.P), f.LabelP}, {int32(f.Q), f.LabelQ}})) {
				return
			}
		}
		for _, term := range h.terms {
			if t, ok := listed(term); ok && !yieldNogoods(t, yield) {
				return
			}
		}
	}
}

func yieldNogoods(term listedTerm, yield func([]Literal) bool) bool {
	variables, costs := term.costs()
	var nogood []Literal
	for k, cost := range costs {
		if !math.IsInf(cost, 1) {
			continue
		}
		zeros := len(costs) - 1 - k // a bit for each label 0
		nogood = nogood[:0]
		for i, p := range variables {
			nogood = append(nogood, Literal{int32(p), int32(1 - zeros>>(len(variables)-1-i)&1)})
		}
		if !yield(nogood) {
			return false
		}
	}
	return true
}
