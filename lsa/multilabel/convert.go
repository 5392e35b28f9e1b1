package multilabel

import (
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa"
)

// EnergyOf returns m as a pairwise multi-label energy with the same values. It
// takes an [Energy], an [lsa.Energy], and a [FactorGraph] up to order two. For any
// other model its error wraps [lsa.ErrUnsupported] and says what to use.
func EnergyOf(m lsa.Model) (*Energy, error) {
	switch m := m.(type) {
	case *Energy:
		return m, nil
	case *lsa.Energy:
		return fromBinary(m, func() error { return nil })
	case watchedEnergy:
		return fromBinary(m.Watched())
	case *FactorGraph:
		if m.order <= 2 {
			return fromFactors(m)
		}
		for p := range m.NumVariables() {
			if m.NumLabels(p) > 2 {
				return nil, fmt.Errorf("%w: the model has a factor of order %d, and no method of ours takes multi-label factors "+
					"above order two; use the outside-solver method, external.Program, with a solver such as toulbar2", lsa.ErrUnsupported, m.order)
			}
		}
	}
	return nil, fmt.Errorf("%w: the method takes a pairwise *multilabel.Energy or *lsa.Energy, not a %T", lsa.ErrUnsupported, m)
}

// watchedEnergy is how message passing hands over a binary energy with the limits of its run.
type watchedEnergy interface {
	Watched() (e *lsa.Energy, interrupted func() error)
}

func fromBinary(e *lsa.Energy, interrupted func() error) (*Energy, error) {
	b := NewBuilder(slices.Repeat([]int{2}, e.NumVariables()))
	b.SetGrid(e.Grid())
	b.AddConstant(e.Constant())
	b.terms = make([]term, 0, e.NumPairs())
	for p := range e.NumVariables() {
		b.AddUnary(p, 0, e.Unary(p))
	}
	// The pairs need no check, and sorting them row by row spares the whole a long sort.
	product, row := b.tables.index(NewTable(2, 2, []float64{0, 0, 0, 1})), 0
	for t := range e.Pairs() {
		if len(b.terms)%(1<<16) == 0 {
			if err := interrupted(); err != nil {
				return nil, err
			}
		}
		if row < len(b.terms) && int(b.terms[row].p) != t.P {
			slices.SortFunc(b.terms[row:], byVariables)
			row = len(b.terms)
		}
		b.terms = append(b.terms, term{p: int32(t.P), q: int32(t.Q), table: product, weight: t.W})
	}
	slices.SortFunc(b.terms[row:], byVariables)
	for _, f := range e.Forbidden() {
		costs := make([]float64, 4)
		costs[2*f.LabelP+f.LabelQ] = math.Inf(1)
		b.AddPair(f.P, f.Q, 1, NewTable(2, 2, costs))
	}
	return b.build(b.unary, b.terms)
}

func fromFactors(g *FactorGraph) (*Energy, error) {
	b := &Builder{shape: g.shape, unary: make([]float64, g.shape[g.NumVariables()]), grid: g.grid}
	for _, f := range g.factors {
		switch v := f.Variables; len(v) {
		case 0:
			b.AddConstant(f.Costs[0])
		case 1:
			b.AddUnary(v[0], f.Costs...)
		default:
			b.AddPair(v[0], v[1], 1, NewTable(g.NumLabels(v[0]), g.NumLabels(v[1]), f.Costs))
		}
	}
	return b.Build()
}

// Binary returns e as an [lsa.Energy], which every binary method takes. No variable
// may have more than two labels; one that has a single label is fixed to 0.
func (e *Energy) Binary() (*lsa.Energy, error) {
	b := lsa.NewBuilder(e.NumVariables())
	b.SetGrid(e.grid)
	b.AddConstant(e.constant)
	b.Grow(len(e.terms))
	for p := range e.NumVariables() {
		switch costs := e.unaries(p); len(costs) {
		case 1:
			b.AddUnary(p, costs[0], math.Inf(1))
		case 2:
			b.AddUnary(p, costs[0], costs[1])
		default:
			return nil, fmt.Errorf("multilabel: %w: variable %d has %d labels, so the energy is not binary", lsa.ErrUnsupported, p, len(costs))
		}
	}
	for t := range e.Pairs() {
		lastP, lastQ := e.NumLabels(t.P)-1, e.NumLabels(t.Q)-1
		b.AddTable(t.P, t.Q, t.Cost(0, 0), t.Cost(0, lastQ), t.Cost(lastP, 0), t.Cost(lastP, lastQ))
	}
	return b.Build()
}
