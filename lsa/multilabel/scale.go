package multilabel

import (
	"errors"
	"iter"
	"math"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/internal/magnitude"
)

// measure sets the span and the scale.
func (e *Energy) measure() (err error) {
	var sample magnitude.Sample
	sample.Add(e.NumVariables(), func(p int) float64 { return magnitude.Typical(e.unaries(p)) })
	typical := map[*Table]float64{}
	sample.Add(len(e.terms), func(i int) float64 {
		table := e.tables[e.terms[i].table]
		if table.kind != KindExplicit {
			return e.terms[i].weight * table.Cost(0, 1)
		}
		if _, ok := typical[table]; !ok {
			typical[table] = magnitude.Typical(table.costs)
		}
		return e.terms[i].weight * typical[table]
	})
	sizes := termSizes{limit: sample.Limit()}
	for p := range e.NumVariables() {
		sizes.add(largest(e.unaries(p)))
	}
	for t := range e.Pairs() {
		if numeric.IsFinite(t.Weight) {
			sizes.add(math.Abs(t.Weight) * t.Table.largest(e.NumLabels(t.P), e.NumLabels(t.Q)))
		}
	}
	e.span = sizes.sum
	e.scale, err = sizes.scale(e.NumVariables())
	return err
}

// measure sets the scale.
func (g *FactorGraph) measure() (err error) {
	var sample magnitude.Sample
	typical := oncePerSlice(magnitude.Typical)
	sample.Add(len(g.factors), func(i int) float64 { return typical(g.factors[i].Costs) })
	sizes, size := termSizes{limit: sample.Limit()}, oncePerSlice(largest)
	for _, f := range g.factors {
		sizes.add(size(f.Costs))
	}
	g.scale, err = sizes.scale(g.NumVariables())
	return err
}

// oncePerSlice spares f the costs that factors share.
func oncePerSlice(f func(costs []float64) float64) func([]float64) float64 {
	known := map[sliceID]float64{}
	return func(costs []float64) float64 {
		id := sliceID{&costs[0], len(costs)}
		if _, ok := known[id]; !ok {
			known[id] = f(costs)
		}
		return known[id]
	}
}

// termSizes adds up the largest costs of terms, as they are and cut off at the limit.
type termSizes struct{ limit, sum, clipped float64 }

func (s *termSizes) add(size float64) { s.sum, s.clipped = s.sum+size, s.clipped+min(size, s.limit) }

func (s *termSizes) scale(variables int) (float64, error) {
	// The margin leaves room for the sums that solvers form.
	if !numeric.IsFinite(256 * s.sum) {
		return 0, errors.New("the terms are so large that their sum overflows float64")
	}
	if mean := s.clipped / float64(max(variables, 1)); mean > 0 {
		return mean, nil
	}
	return 1, nil
}

// Costs yields the unaries, and the costs of each pair's table times its weight: all
// of an explicit table, and the least and the greatest of another. It implements [lsa.CostLister].
func (e *Energy) Costs() iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for _, cost := range e.unary {
			if !yield(cost) {
				return
			}
		}
		for t := range e.Pairs() {
			costs := t.Table.costs
			if t.Table.kind != KindExplicit {
				costs = []float64{t.Table.Cost(0, 1), t.Table.largest(e.NumLabels(t.P), e.NumLabels(t.Q))}
			}
			for _, cost := range costs {
				if !yield(weighted(t.Weight, cost)) {
					return
				}
			}
		}
	}
}

// Costs yields those of every factor. It implements [lsa.CostLister].
func (g *FactorGraph) Costs() iter.Seq[float64] {
	return func(yield func(float64) bool) {
		for _, f := range g.factors {
			for _, cost := range f.Costs {
				if !yield(cost) {
					return
				}
			}
		}
	}
}

var _, _ lsa.CostLister = (*Energy)(nil), (*FactorGraph)(nil)
