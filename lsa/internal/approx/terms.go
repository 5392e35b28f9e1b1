package approx

import (
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/internal/mincut"
	"github.com/lsalab/lsalab/lsa/internal/sparse"
)

// HigherOrder is what an energy has beside its pairwise part.
type HigherOrder struct {
	// Value returns the sum of the terms at x.
	Value func(x []int32) (float64, error)
	// Approximate returns what stands for them at the current x: linear terms, and merged submodular pairs.
	Approximate func() (unary []float64, pairs []sparse.Product, err error)
}

// Terms is the model of an energy with higher-order terms. Its cut has the submodular
// pairs of the pairwise part, and those that stand for the terms.
type Terms struct {
	*Position
	terms        HigherOrder
	plane        Plane
	linearizeAll bool

	// These hold for one x.
	current    bool
	costs      []float64
	termSlopes []float64
	value      float64 // of the terms

	// Terms may give other pairs at each x. The cut and its flow are kept for as long as they do not.
	termPairs []sparse.Product
	kept      *sparse.Rows // those and the submodular pairs of the pairwise part; nil with linearizeAll
	cut       mincut.Cut

	slopes    []float64
	candidate []int32
	judged    struct{ gain, value float64 } // of the pairwise part, and of the terms at the candidate
}

// NewTerms returns the model in which the plane replaces the supermodular pairs.
func NewTerms(at *Position, plane Plane, terms HigherOrder, linearizeAll bool) (a *Terms, err error) {
	n := len(at.X)
	a = &Terms{Position: at, terms: terms, plane: plane, linearizeAll: linearizeAll, termSlopes: make([]float64, n), slopes: make([]float64, n)}
	at.model, at.variable = a, numeric.SumOf(at.Variable(at.X))
	a.value, err = terms.Value(at.X)
	return a, err
}

// Value implements [Model].
func (a *Terms) Value() float64 { return a.Position.Value() + a.value }

// Linearize implements [Model].
func (a *Terms) Linearize() (err error) {
	a.Step++
	if !a.current {
		if a.costs, err = a.Costs(nil); err != nil {
			return err
		}
		if err := a.approximateTerms(); err != nil {
			return err
		}
		a.current = true
	}
	plane, err := a.plane()
	for p, slope := range plane {
		a.slopes[p] = a.SubSlope[p] + slope + a.termSlopes[p]
	}
	return err
}

func (a *Terms) approximateTerms() error {
	unary, pairs, err := a.terms.Approximate()
	if err != nil {
		return err
	}
	copy(a.termSlopes, unary)
	for _, t := range pairs {
		a.termSlopes[t.P] += t.W * float64(a.X[t.Q])
		a.termSlopes[t.Q] += t.W * float64(a.X[t.P])
	}
	if a.linearizeAll || a.kept != nil && slices.Equal(pairs, a.termPairs) {
		return nil
	}
	a.termPairs = slices.Clone(pairs)
	var all []sparse.Product
	for t := range a.Rows.SubmodularPairs {
		all = append(all, sparse.Product{P: int32(t.P), Q: int32(t.Q), W: t.W})
	}
	a.kept = new(sparse.NewRows(len(a.X), sparse.Merge(len(a.X), append(all, pairs...))))
	return a.cut.Reset(a.run.Context(), a.run.Threads(), len(a.X), a.kept.SubmodularPairs)
}

// ModelGain implements [Model].
func (a *Terms) ModelGain(p int) float64 { return -flipSign(a.X[p]) * a.slopes[p] }

// Kept implements [Model].
func (a *Terms) Kept(p, q int32, _ float64) float64 {
	if a.kept != nil {
		neighbors, weights := a.kept.Row(int(p))
		if i, found := slices.BinarySearch(neighbors, q); found {
			return weights[i]
		}
	}
	return 0
}

// CutPairs implements [Model].
func (a *Terms) CutPairs(yield func(sparse.Product) bool) {
	if a.kept != nil {
		a.kept.SubmodularPairs(func(t mincut.Pair) bool { return yield(sparse.Product{P: int32(t.P), Q: int32(t.Q), W: t.W}) })
	}
}

// Propose implements [Model].
func (a *Terms) Propose(lambda float64, m *Move) error {
	*m = Move{Flips: m.Flips[:0], Lambda: lambda}
	if a.kept == nil || a.kept.NumPairs() == 0 {
		for p, cost := range a.costs {
			if a.ModelGain(p) > lambda*cost {
				m.Flips = append(m.Flips, int32(p))
			}
		}
	} else {
		for p, label := range a.X {
			// The slope counts the pairs that are kept, which the cut has itself.
			neighbors, weights := a.kept.Row(p)
			a.cut.SetCost(p, a.slopes[p]+flipSign(label)*lambda*a.costs[p]-dot(neighbors, weights, a.X))
		}
		if err := a.cut.Solve(a.run.Context()); err != nil {
			return err
		}
		for p, label := range a.X {
			if a.cut.Label(p) != label {
				m.Flips = append(m.Flips, int32(p))
			}
		}
		first, _, end := a.kept.Bounds()
		m.Predicted = -a.interaction(a.kept, m.Flips, first, end)
	}
	a.run.AddCuts(1)
	for _, p := range m.Flips {
		m.Predicted += a.ModelGain(int(p))
		m.Distance += a.costs[p]
	}
	return nil
}

// BestFlip implements [Model].
func (a *Terms) BestFlip() (best float64, _ error) {
	for p, cost := range a.costs {
		if gain := a.ModelGain(p); gain > best*cost && gain > a.Tolerance() {
			best = gain / cost
		}
	}
	return best, nil
}

// Judge implements [Model].
func (a *Terms) Judge(m *Move) (err error) {
	if len(m.Flips) == 0 {
		return nil
	}
	first, _, end := a.Rows.Bounds()
	a.judged.gain = -a.interaction(a.Rows, m.Flips, first, end)
	a.candidate = append(a.candidate[:0], a.X...)
	for _, p := range m.Flips {
		a.judged.gain += a.Gain(int(p))
		a.candidate[p] ^= 1
	}
	a.judged.value, err = a.terms.Value(a.candidate)
	m.Actual = a.judged.gain + (a.value - a.judged.value)
	return err
}

// Accept implements [Model].
func (a *Terms) Accept(m *Move) {
	a.advance(m.Flips, a.judged.gain)
	a.value, a.current = a.judged.value, false
}
