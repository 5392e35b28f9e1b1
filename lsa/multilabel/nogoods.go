package multilabel

import (
	"iter"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
)

var _, _ lsa.NogoodLister = (*Energy)(nil), (*FactorGraph)(nil)

// Nogoods yields each label and each pair of labels that costs +Inf. It implements [lsa.NogoodLister].
func (e *Energy) Nogoods() iter.Seq[[]lsa.Literal] {
	return func(yield func([]lsa.Literal) bool) {
		for p := range e.NumVariables() {
			for label, cost := range e.unaries(p) {
				if math.IsInf(cost, 1) && !yield([]lsa.Literal{{Variable: int32(p), Label: int32(label)}}) {
					return
				}
			}
		}
		for t := range e.Pairs() {
			if numeric.IsFinite(t.Weight) && !slices.Contains(t.Table.costs, math.Inf(1)) {
				continue
			}
			for a := range int32(e.NumLabels(t.P)) {
				for b := range int32(e.NumLabels(t.Q)) {
					if math.IsInf(t.Cost(int(a), int(b)), 1) && !yield([]lsa.Literal{{Variable: int32(t.P), Label: a}, {Variable: int32(t.Q), Label: b}}) {
						return
					}
				}
			}
		}
	}
}

// Nogoods yields each labelling of a factor that costs +Inf. It implements [lsa.NogoodLister].
func (g *FactorGraph) Nogoods() iter.Seq[[]lsa.Literal] {
	return func(yield func([]lsa.Literal) bool) {
		for _, f := range g.factors {
			nogood := make([]lsa.Literal, len(f.Variables))
			for k, cost := range f.Costs {
				if !math.IsInf(cost, 1) {
					continue
				}
				for i, p := range slices.Backward(f.Variables) {
					nogood[i], k = lsa.Literal{Variable: int32(p), Label: int32(k % g.NumLabels(p))}, k/g.NumLabels(p)
				}
				if !yield(nogood) {
					return
				}
			}
		}
	}
}
