package message

import (
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/internal/roof"
	"github.com/lsalab/lsalab/lsa/multilabel"
)

// withoutHugeCosts returns e, which is the model in multi-label form, with its huge
// costs cut down. Messages pass costs round and take them back, so a huge one would
// round the others away. No energy rises, so a bound holds for the model too.
func withoutHugeCosts(model lsa.Model, e *multilabel.Energy, interrupted func() error) (*multilabel.Energy, error) {
	binary, ok := model.(*lsa.Energy)
	if !ok {
		return capped(e)
	}
	// A huge product may be offset by huge unaries, so it has to stay.
	lowered, err := roof.CapUnaries(binary)
	if err != nil || lowered == binary {
		return e, err
	}
	return energyOf(lowered, interrupted)
}

// capped returns e with no finite cost more than 256 times the ordinary range of e
// above the least of its term.
func capped(e *multilabel.Energy) (*multilabel.Energy, error) {
	reach, changed := 256*e.Scale()*float64(e.NumVariables()), false
	huge := false
	for cost := range e.Costs() {
		huge = huge || math.Abs(cost) > reach/2 && cost < inf
	}
	if !huge {
		return e, nil
	}
	lower := func(costs []float64) (lowered bool) {
		top := minimum(costs) + reach
		for i, cost := range costs {
			if top < cost && cost < inf {
				costs[i], lowered, changed = top, true, true
			}
		}
		return lowered
	}
	labels := make([]int, e.NumVariables())
	for p := range labels {
		labels[p] = e.NumLabels(p)
	}
	b := multilabel.NewBuilder(labels)
	b.AddConstant(e.Constant())
	var costs []float64
	for p, count := range labels {
		costs = slices.Grow(costs[:0], count)[:count]
		for a := range costs {
			costs[a] = e.Unary(p, a)
		}
		lower(costs)
		b.AddUnary(p, costs...)
	}
	type weighted struct {
		table  *multilabel.Table
		weight float64
	}
	lowered := map[weighted]weighted{}
	for t := range e.Pairs() {
		given := weighted{t.Table, t.Weight}
		term, known := lowered[given]
		if rows, cols := t.Table.Size(); !known {
			costs, term = costs[:0], given
			for i := range rows * cols {
				costs = append(costs, t.Cost(i/cols, i%cols))
			}
			if lower(costs) {
				term = weighted{multilabel.NewTable(rows, cols, costs), 1}
			} else if rows == 0 && !math.IsInf(t.Weight, 1) && t.Weight*t.Table.Cost(0, 1) > reach {
				term.weight, changed = reach/t.Table.Cost(0, 1), true
			}
			lowered[given] = term
		}
		b.AddPair(t.P, t.Q, term.weight, term.table)
	}
	if !changed {
		return e, nil
	}
	return b.Build()
}

// PaysCappedCost reports whether x, whose energy is given, pays a huge cost that the messages
// see cut down. They then cannot tell it from another, unless they are [Options.Uncapped].
func (s *Solver) PaysCappedCost(x lsa.Labels, energy float64) bool {
	k, ok := s.kernel.(*vectors)
	if !ok || k.energy == k.model {
		return false
	}
	seen, err := k.energy.Eval(x)
	return err == nil && energy-seen > s.scale
}
