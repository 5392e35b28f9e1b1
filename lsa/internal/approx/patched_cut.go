package approx

import (
	"cmp"
	"slices"

	"github.com/lsalab/lsalab/lsa/internal/mincut"
	"github.com/lsalab/lsalab/lsa/internal/sparse"
)

// minimize leaves in labels the minimiser of E_x + λ·dist.
//
// The graph lacks the changed pairs. Once their variables have labels, though, those pairs no
// longer matter, and a submodular function's minimiser only gains ones as those labels do. So it
// lies between two cuts of the graph, with them all at 0 and all at 1, both of which start from
// the last flow. A small cut then settles the region in which the two differ.
func (a *Patched) minimize(lambda float64) error {
	for p := range a.X {
		a.cut.SetCost(p, a.cost(p, lambda))
	}
	for label := range int32(1 + min(len(a.changes), 1)) {
		for _, t := range a.changes {
			a.cut.Pin(int(t.P), label)
			a.cut.Pin(int(t.Q), label)
		}
		if err := a.cut.Solve(a.run.Context()); err != nil {
			return err
		}
	}
	for p := range a.labels {
		a.labels[p] = a.cut.Label(p)
	}
	if len(a.changes) == 0 {
		return nil
	}
	return a.settleRegion(lambda)
}

// region is a few variables with a cut of their own.
type region struct {
	variables []int32
	place     []int32 // by the energy's variable: 1 + its number here, or 0
	cut       mincut.Cut
}

// add returns the number of p, which it takes in if need be.
func (r *region) add(p int32) int32 {
	if r.place[p] == 0 {
		r.variables = append(r.variables, p)
		r.place[p] = int32(len(r.variables))
	}
	return r.place[p] - 1
}

func (a *Patched) settleRegion(lambda float64) error {
	r := &a.region
	if r.place == nil {
		r.place = make([]int32, len(a.X))
	}
	for _, p := range r.variables {
		r.place[p] = 0
	}
	r.variables = r.variables[:0]
	var pairs []sparse.Product
	for _, t := range a.changes {
		i, k := r.add(t.P), r.add(t.Q)
		pairs = append(pairs, sparse.Product{P: min(i, k), Q: max(i, k), W: t.W})
	}
	for p := range a.cut.Changed() {
		r.add(int32(p))
	}
	costs := make([]float64, len(r.variables))
	for i, p := range r.variables {
		costs[i] = a.cost(int(p), lambda)
		neighbors, weights := a.graph.Row(int(p))
		for at, q := range neighbors {
			if k := r.place[q] - 1; k < 0 {
				costs[i] += weights[at] * float64(a.labels[q])
			} else if int32(i) < k {
				pairs = append(pairs, sparse.Product{P: int32(i), Q: k, W: weights[at]})
			}
		}
	}
	rows := sparse.NewRows(len(costs), submodular(sparse.Merge(len(costs), pairs)))
	if err := r.cut.Reset(a.run.Context(), a.run.Threads(), len(costs), rows.SubmodularPairs); err != nil {
		return err
	}
	for i, cost := range costs {
		r.cut.SetCost(i, cost)
	}
	if err := r.cut.Solve(a.run.Context()); err != nil {
		return err
	}
	for i, p := range r.variables {
		a.labels[p] = r.cut.Label(i)
	}
	return nil
}

// submodular drops what rounding has left of a pair that was cancelled.
func submodular(pairs []sparse.Product) []sparse.Product {
	return slices.DeleteFunc(pairs, func(t sparse.Product) bool { return t.W > 0 })
}

func comparePairs(a, b sparse.Product) int {
	if a.P != b.P {
		return cmp.Compare(a.P, b.P)
	}
	return cmp.Compare(a.Q, b.Q)
}

// difference appends a − b, of two merged lists of pairs.
func difference(to, a, b []sparse.Product) []sparse.Product {
	for _, t := range b {
		for ; len(a) > 0 && comparePairs(a[0], t) < 0; a = a[1:] {
			to = append(to, a[0])
		}
		if t.W = -t.W; len(a) > 0 && comparePairs(a[0], t) == 0 {
			t.W, a = a[0].W+t.W, a[1:]
		}
		if t.W != 0 {
			to = append(to, t)
		}
	}
	return append(to, a...)
}
