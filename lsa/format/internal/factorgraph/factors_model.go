package factorgraph

import (
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/multilabel"
)

// model returns the simplest kind of model that holds the factors.
func (l *FactorList) model(limits codec.Limits) (lsa.Model, error) {
	var allLabels int64
	binary := true
	for _, k := range l.Labels {
		allLabels += int64(k)
		binary = binary && k <= 2
	}
	if err := codec.CheckTerms(allLabels, "labels of all variables", limits); err != nil {
		return nil, err
	}
	if !binary {
		if err := codec.CheckUnused((allLabels-l.unaryCosts())/8, "blocks of 8 labels without a cost", limits); err != nil {
			return nil, err
		}
	}
	pairwise := !slices.ContainsFunc(l.Factors, func(f Factor) bool { return f.Order > 2 })
	switch {
	case binary && pairwise:
		return l.binaryPairs()
	case binary:
		return l.higherOrder(limits)
	case pairwise:
		return l.multilabelPairs(limits)
	}
	return l.factorGraph(limits)
}

func (l *FactorList) unaryCosts() (count int64) {
	for _, scope := range l.All() {
		if len(scope) == 1 {
			count += int64(l.Labels[scope[0]])
		}
	}
	return count
}

// binaryPairs returns the factors up to order two. A variable with one label is
// fixed to 0.
func (l *FactorList) binaryPairs() (*lsa.Energy, error) {
	b := lsa.NewBuilder(len(l.Labels))
	b.SetGrid(l.grid)
	b.Grow(len(l.Scopes) - len(l.Factors))
	for p, k := range l.Labels {
		if k == 1 {
			b.Fix(p, 0)
		}
	}
	var scratch [4]float64
	for id, scope := range l.All() {
		if len(scope) > 2 {
			continue
		}
		switch e := l.Table(id, scope, scratch[:]); {
		case len(e) == 4:
			b.AddTable(int(scope[0]), int(scope[1]), e[0], e[1], e[2], e[3])
		case len(e) == 2 && l.Labels[scope[0]] == 2:
			b.AddUnary(int(scope[0]), e[0], e[1])
		case len(e) == 2:
			b.AddUnary(int(scope[1]), e[0], e[1])
		case math.IsInf(e[0], 1) && len(l.Labels) > 0:
			b.AddUnary(0, e[0], e[0])
		default:
			b.AddConstant(e[0])
		}
	}
	return b.Build()
}

func (l *FactorList) higherOrder(limits codec.Limits) (*lsa.HigherOrder, error) {
	var entries float64
	for _, scope := range l.All() {
		if len(scope) > 2 {
			entries += l.tableSize(scope)
		}
	}
	if err := codec.CheckTableSize(entries, limits); err != nil {
		return nil, fmt.Errorf("the factors above order two: %w", err)
	}
	pairwise, err := l.binaryPairs()
	if err != nil {
		return nil, err
	}
	var terms []lsa.Term
	for id, scope := range l.All() {
		if len(scope) > 2 {
			free := slices.DeleteFunc(widen(scope), func(p int) bool { return l.Labels[p] == 1 })
			terms = append(terms, lsa.Table{Variables: free, Costs: l.Table(id, scope, nil)})
		}
	}
	return lsa.NewHigherOrder(pairwise, terms...)
}

func (l *FactorList) multilabelPairs(limits codec.Limits) (*multilabel.Energy, error) {
	b := multilabel.NewBuilder(l.Labels)
	b.SetGrid(l.grid)
	b.Grow(len(l.Scopes) - len(l.Factors))
	tables := make([]*multilabel.Table, len(l.functions))
	var expanded float64
	scratch, ordinary := make([]float64, slices.Max(l.Labels)), l.ordinaryLimit()
	for id, scope := range l.All() {
		f := l.functions[id]
		values := l.valuesOf(f)
		switch {
		case (len(scope) == 0 || f.kind == ConstantFunction) && numeric.IsFinite(values[0]):
			b.AddConstant(values[0])
		case len(scope) == 0 || f.kind == ConstantFunction:
			b.AddUnary(0, slices.Repeat(values[:1], l.Labels[0])...)
		case len(scope) == 1:
			b.AddUnary(int(scope[0]), l.Table(id, scope, scratch)...)
		default:
			table, weight, constant := formula(f.kind, values, ordinary)
			if table == nil && tables[id] == nil {
				if f.kind != ExplicitFunction {
					expanded += l.tableSize(scope)
				}
				if err := codec.CheckTableSize(expanded, limits); err != nil {
					return nil, err
				}
				table = multilabel.NewTable(l.Labels[scope[0]], l.Labels[scope[1]], l.Table(id, scope, nil))
			}
			if tables[id] == nil {
				tables[id] = table
			}
			b.AddConstant(constant)
			b.AddPair(int(scope[0]), int(scope[1]), weight, tables[id])
		}
	}
	return b.Build()
}

// formula writes a pairwise function as constant + weight·table, with a table
// that takes no room. The table is nil if the function has no such form, or if
// its constant would be above the ordinary costs and round them away.
func formula(kind functionKind, values []float64, ordinary float64) (table *multilabel.Table, weight, constant float64) {
	switch {
	case kind == pottsFunction && numeric.IsFinite(values[0]) && math.Abs(values[0]) <= 1024*ordinary:
		return multilabel.Potts(), values[1] - values[0], values[0]
	case kind == linearFunction && values[0] > 0:
		return multilabel.TruncatedLinear(values[0]), values[1], 0
	case kind == quadraticFunction && values[0] > 0:
		return multilabel.TruncatedQuadratic(values[0]), values[1], 0
	}
	return nil, 1, 0
}

func (l *FactorList) factorGraph(limits codec.Limits) (*multilabel.FactorGraph, error) {
	tables := make([][]float64, len(l.functions))
	factors := make([]multilabel.Factor, 0, len(l.Factors))
	var expanded float64
	for id, scope := range l.All() {
		if tables[id] == nil {
			if l.functions[id].kind != ExplicitFunction {
				expanded += l.tableSize(scope)
			}
			if err := codec.CheckTableSize(expanded, limits); err != nil {
				return nil, err
			}
			tables[id] = l.Table(id, scope, nil)
		}
		factors = append(factors, multilabel.Factor{Variables: widen(scope), Costs: tables[id]})
	}
	return multilabel.NewFactorGraph(l.Labels, factors, l.grid)
}

func widen(scope []int32) []int {
	variables := make([]int, len(scope))
	for i, p := range scope {
		variables[i] = int(p)
	}
	return variables
}

// Problem finishes reading the factors.
func (l *FactorList) Problem(maximize bool, limits codec.Limits) (*codec.Problem, error) {
	for cost := range l.costs() {
		if maximize {
			*cost = -*cost
		}
		if !(*cost >= -math.MaxFloat64) {
			return nil, fmt.Errorf("a cost is %v, so the energy has no minimum", *cost)
		}
	}
	notes := l.forbidStandIns()
	model, err := l.model(limits)
	if err != nil {
		return nil, err
	}
	switch model.(type) {
	case *lsa.Energy, *lsa.HigherOrder:
		notes = append(notes, l.noteRounding()...)
	}
	return &codec.Problem{Model: model, Maximize: maximize, Notes: notes}, nil
}
