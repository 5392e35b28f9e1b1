package factorgraph

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/multilabel"
)

// FactorsOf returns m as factors, and apart from them its constant.
func FactorsOf(m lsa.Model) (l *FactorList, constant float64, err error) {
	l = &FactorList{Labels: make([]int, m.NumVariables()), grid: lsa.GridOf(m)}
	for p := range l.Labels {
		l.Labels[p] = m.NumLabels(p)
	}
	switch m := m.(type) {
	case *lsa.Energy:
		constant = l.addBinary(m)
	case *lsa.HigherOrder:
		constant = l.addBinary(m.Pairwise())
		err = l.addTerms(m)
	case *multilabel.Energy:
		constant = l.addMultilabel(m)
	case *multilabel.FactorGraph:
		constant = l.addFactorGraph(m)
	default:
		err = codec.CannotHold(fmt.Sprintf("a %T can only be evaluated, so its terms cannot be written", m))
	}
	return l, constant, err
}

func (l *FactorList) addBinary(e *lsa.Energy) (constant float64) {
	for p := range e.NumVariables() {
		l.AddFactor(l.AddFunction(ExplicitFunction, 0, e.Unary(p)), p)
	}
	for t := range e.Pairs() {
		l.AddFactor(l.AddFunction(ExplicitFunction, 0, 0, 0, t.W), t.P, t.Q)
	}
	for _, f := range e.Forbidden() {
		var costs [4]float64
		if f.P == f.Q {
			costs[f.LabelP] = math.Inf(1)
			l.AddFactor(l.AddFunction(ExplicitFunction, costs[:2]...), f.P)
		} else {
			costs[2*f.LabelP+f.LabelQ] = math.Inf(1)
			l.AddFactor(l.AddFunction(ExplicitFunction, costs[:]...), f.P, f.Q)
		}
	}
	return e.Constant()
}

func (l *FactorList) addTerms(h *lsa.HigherOrder) error {
	const mostEntries = 1 << 26
	var entries float64
	for term := range h.Terms() {
		switch t := term.(type) {
		case lsa.Table:
			l.AddFactor(l.AddFunction(ExplicitFunction, t.Costs...), t.Variables...)
		case lsa.PolynomialTerm:
			for product := range t.Products() {
				if err := product.Check(len(l.Labels)); err != nil {
					return fmt.Errorf("a product of a %T: %w", term, err)
				}
				order := len(product.Variables)
				if entries += math.Ldexp(1, order); entries > mostEntries {
					return codec.CannotHold(fmt.Sprintf("as tables, its products would have more than %d entries", mostEntries))
				}
				costs := append(make([]float64, 1<<order-1, 1<<order), product.Weight)
				l.AddFactor(l.AddFunction(ExplicitFunction, costs...), product.Variables...)
			}
		default:
			return codec.CannotHold(fmt.Sprintf("a term of type %T is neither a table nor a polynomial", term))
		}
	}
	return nil
}

func (l *FactorList) addMultilabel(e *multilabel.Energy) (constant float64) {
	var costs []float64
	for p, k := range l.Labels {
		costs = costs[:0]
		for label := range k {
			costs = append(costs, e.Unary(p, label))
		}
		l.AddFactor(l.AddFunction(ExplicitFunction, costs...), p)
	}
	type use struct {
		table         *multilabel.Table
		weight        float64
		rows, columns int
	}
	shared := map[use]int{}
	for t := range e.Pairs() {
		key := use{t.Table, t.Weight, l.Labels[t.P], l.Labels[t.Q]}
		if _, ok := shared[key]; !ok {
			shared[key] = l.addPairFunction(t)
		}
		l.AddFactor(shared[key], t.P, t.Q)
	}
	return e.Constant()
}

func (l *FactorList) addPairFunction(t multilabel.Pair) int {
	switch kind := t.Table.Kind(); {
	case kind == multilabel.KindPotts:
		return l.AddFunction(pottsFunction, 0, t.Weight)
	case kind == multilabel.KindLinear && numeric.IsFinite(t.Weight):
		return l.AddFunction(linearFunction, t.Table.Limit(), t.Weight)
	case kind == multilabel.KindQuadratic && numeric.IsFinite(t.Weight):
		return l.AddFunction(quadraticFunction, t.Table.Limit(), t.Weight)
	}
	var costs []float64
	for a := range l.Labels[t.P] {
		for b := range l.Labels[t.Q] {
			costs = append(costs, t.Cost(a, b))
		}
	}
	return l.AddFunction(ExplicitFunction, costs...)
}

func (l *FactorList) addFactorGraph(g *multilabel.FactorGraph) (constant float64) {
	shared := map[*float64]int{}
	for f := range g.Factors() {
		if len(f.Variables) == 0 && numeric.IsFinite(f.Costs[0]) {
			constant += f.Costs[0]
			continue
		}
		if _, ok := shared[&f.Costs[0]]; !ok {
			shared[&f.Costs[0]] = l.AddFunction(ExplicitFunction, f.Costs...)
		}
		l.AddFactor(shared[&f.Costs[0]], f.Variables...)
	}
	return constant
}

// addConstant adds a constant in equal parts. They are flat factors on a variable,
// since not every program takes a factor without one.
func (l *FactorList) addConstant(constant float64, parts int) {
	if constant == 0 {
		return
	}
	costs, scope := []float64{constant / float64(parts)}, []int{}
	if len(l.Labels) > 0 {
		costs, scope = slices.Repeat(costs, l.Labels[0]), []int{0}
	}
	id := l.AddFunction(ExplicitFunction, costs...)
	for range parts {
		l.AddFactor(id, scope...)
	}
}

// tables yields the table of each factor. It reuses the slice.
func (l *FactorList) tables() iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		var scratch []float64
		for id, scope := range l.All() {
			costs := l.Table(id, scope, scratch)
			if l.functions[id].kind != ExplicitFunction {
				scratch = costs
			}
			if !yield(costs) {
				return
			}
		}
	}
}
