package approx

import (
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/internal/mincut"
	"github.com/lsalab/lsalab/lsa/internal/sparse"
)

// Patch is what a step adds to E_sub in place of the rest of the energy.
type Patch struct {
	// Plane and Unary are both linear terms.
	Plane, Unary []float64
	// Pairs are merged. One may weaken a pair of E_sub, as long as the sum is submodular.
	Pairs []sparse.Product
}

// Patched is the model E_sub + a patch, for higher-order terms and for a surrogate.
// Its graph and flow are kept for as long as few pairs of the patch change.
type Patched struct {
	*Position
	next         func() (Patch, error)
	linearizeAll bool

	terms  func(x []int32) (float64, error) // their sum, or nil if there are none
	value  float64                          // of the terms at x
	judged struct{ gain, value float64 }    // of the pairwise part, and of the terms at the candidate

	linear, slopes []float64 // E_x's linear terms, and its slopes at x
	costs          []float64

	cut     mincut.Cut
	graph   *sparse.Rows     // the pairs of cut: E_sub and built; nil with linearizeAll
	built   []sparse.Product // the pairs of the patch at that time
	changes []sparse.Product // those of the present patch, less built

	labels []int32 // of a minimiser or a candidate
	region region
}

// NewPatched returns the model that calls next before each step.
func NewPatched(at *Position, next func() (Patch, error), terms func([]int32) (float64, error), linearizeAll bool) (a *Patched, err error) {
	n := len(at.X)
	a = &Patched{
		Position: at, next: next, terms: terms, linearizeAll: linearizeAll,
		linear: make([]float64, n), slopes: make([]float64, n), labels: make([]int32, n),
	}
	if at.model, at.variable = a, numeric.SumOf(at.Variable(at.X)); terms != nil {
		a.value, err = terms(at.X)
	}
	return a, err
}

// Value implements [Model].
func (a *Patched) Value() float64 { return a.Position.Value() + a.value }

// Linearize implements [Model].
func (a *Patched) Linearize() error {
	a.Step++
	patch, err := a.next()
	if err != nil {
		return err
	}
	copy(a.slopes, patch.Unary)
	for _, t := range patch.Pairs {
		a.slopes[t.P] += t.W * float64(a.X[t.Q])
		a.slopes[t.Q] += t.W * float64(a.X[t.P])
	}
	for p, slope := range patch.Plane {
		a.linear[p], a.slopes[p] = a.Unary[p]+slope+patch.Unary[p], a.SubSlope[p]+slope+a.slopes[p]
	}
	if a.linearizeAll {
		return nil
	}
	a.patch = patch.Pairs
	if a.changes = difference(a.changes[:0], patch.Pairs, a.built); a.graph != nil && len(a.changes)*variablesPerChange <= len(a.X) {
		return nil
	}
	return a.rebuild()
}

// variablesPerChange is how rare the changed pairs must be for the graph to stay.
const variablesPerChange = 64

func (a *Patched) rebuild() error {
	a.built, a.changes = append(a.built[:0], a.patch...), a.changes[:0]
	pairs := make([]sparse.Product, 0, a.NumPairs)
	for t := range a.Rows().SubmodularPairs {
		pairs = append(pairs, sparse.Product{P: int32(t.P), Q: int32(t.Q), W: -t.W})
	}
	if pairs = submodular(difference(make([]sparse.Product, 0, len(a.patch)+len(pairs)), a.patch, pairs)); a.run.Err() != nil {
		return a.run.Err()
	}
	a.graph = new(sparse.NewRows(len(a.X), pairs))
	return a.cut.Reset(a.run.Context(), a.run.Threads(), len(a.X), a.graph.SubmodularPairs)
}

// ModelGain implements [Model].
func (a *Patched) ModelGain(p int) float64 { return -flipSign(a.X[p]) * a.slopes[p] }

// Kept implements [Model].
func (a *Patched) Kept(p, q int32, w float64) float64 {
	if a.linearizeAll {
		return 0
	}
	if i, found := slices.BinarySearchFunc(a.patch, sparse.Product{P: min(p, q), Q: max(p, q)}, comparePairs); found {
		return min(min(w, 0)+a.patch[i].W, 0)
	}
	return min(w, 0)
}

// Propose implements [Model].
func (a *Patched) Propose(lambda float64, m *Move) (err error) {
	*m = Move{Flips: m.Flips[:0], Lambda: lambda}
	if a.costs, err = a.Costs(nil); err != nil {
		return err
	}
	if a.graph == nil || a.graph.NumPairs()+len(a.changes) == 0 {
		for p, cost := range a.costs {
			if a.ModelGain(p) > lambda*cost {
				m.Flips = append(m.Flips, int32(p))
			}
		}
	} else {
		if err := a.minimize(lambda); err != nil {
			return err
		}
		for p, label := range a.X {
			if a.labels[p] != label {
				m.Flips = append(m.Flips, int32(p))
			}
		}
		m.Predicted = -a.interactionBy(m.Flips, a.graph.Row)
		for _, t := range a.changes {
			m.Predicted -= t.W * float64((a.labels[t.P]-a.X[t.P])*(a.labels[t.Q]-a.X[t.Q]))
		}
	}
	a.run.AddCuts(1)
	for _, p := range m.Flips {
		m.Predicted += a.ModelGain(int(p))
		m.Distance += a.costs[p]
	}
	return nil
}

// cost returns the linear term of p in E_x + λ·dist.
func (a *Patched) cost(p int, lambda float64) float64 {
	return a.linear[p] + flipSign(a.X[p])*lambda*a.costs[p]
}

// BestFlip implements [Model].
func (a *Patched) BestFlip() (best float64, _ error) {
	costs, err := a.Costs(nil)
	for p := 0; p < len(costs) && err == nil; p++ {
		if gain := a.ModelGain(p); gain > best*costs[p] && gain > a.Tolerance() {
			best = gain / costs[p]
		}
	}
	return best, err
}

// Judge implements [Model].
func (a *Patched) Judge(m *Move) (err error) {
	if m.Actual = a.Reduction(m.Flips); a.terms == nil || len(m.Flips) == 0 {
		return nil
	}
	copy(a.labels, a.X)
	for _, p := range m.Flips {
		a.labels[p] ^= 1
	}
	a.judged.gain = m.Actual
	a.judged.value, err = a.terms(a.labels)
	m.Actual += a.value - a.judged.value
	return err
}

// Accept implements [Model].
func (a *Patched) Accept(m *Move) {
	if a.terms == nil {
		a.Position.Accept(m)
		return
	}
	a.advance(m.Flips, a.judged.gain)
	a.value = a.judged.value
}
