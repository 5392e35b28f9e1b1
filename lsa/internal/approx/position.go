package approx

import (
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/internal/pages"
	"github.com/lsalab/lsalab/lsa/internal/sparse"
	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

// Position is x on a pairwise energy, and all that does not depend on how E_x is minimised.
type Position struct {
	*Point
	run   Run
	model Model

	patch []sparse.Product // of [Patched], whose cut may have pairs that the energy lacks

	distance Distance
	weights  []float64 // of the distance, once a verdict has set any
	weighted []float64

	variable numeric.Sum // E(x) − c
	delta    []int32     // s* − x while a move is valued, else zero
}

// NewPosition returns a position for one of the models to stand on.
func NewPosition(run Run, at *Point, distance Distance) *Position {
	a := &Position{Point: at, run: run, distance: distance, delta: pages.Make[int32](len(at.X))}
	for p, label := range at.X {
		a.variable.Add(float64(label) * (at.Unary[p] + at.SubSlope[p] + at.SupSlope[p]) / 2)
	}
	return a
}

// Here implements [Model].
func (a *Position) Here() *Position { return a }

// Value implements [Model].
func (a *Position) Value() float64 { return a.Constant + a.variable.Value() }

// Costs returns what the distance charges the wanted variables, which are in order. Nil wants them all.
func (a *Position) Costs(wanted []int32) ([]float64, error) {
	costs, err := a.distance.Costs(wanted)
	if a.weights == nil || err != nil {
		return costs, err
	}
	for _, p := range wanted {
		a.weighted[p] = a.weights[p] * costs[p]
	}
	for p := 0; wanted == nil && p < len(costs); p++ {
		a.weighted[p] = a.weights[p] * costs[p]
	}
	return a.weighted, nil
}

// interaction returns Σ w_pq d_p d_q, with d = s* − x, over the pairs of these kinds.
func (a *Position) interaction(flips []int32, kinds stencil.Sign) float64 {
	if a.rows != nil {
		return a.interactionBy(flips, [...]func(int) ([]int32, []float64){
			Submodular: a.rows.Submodular, Supermodular: a.rows.Supermodular, AllPairs: a.rows.Row,
		}[kinds])
	}
	a.mark(flips)
	var twice float64
	var length int
	for rest := flips; len(rest) > 0; rest = rest[length:] {
		p := int(rest[0])
		if length = a.firstRun(rest); length == 1 {
			neighbors, weights := a.Row(p, kinds)
			twice += float64(a.delta[p]) * dot(neighbors, weights, a.delta)
			continue
		}
		for i, sum := range a.runSums(p, length, kinds, a.delta) {
			twice += float64(a.delta[p+i]) * sum
		}
	}
	a.unmark(flips)
	return twice / 2
}

// interactionBy is interaction over the pairs that row gives.
func (a *Position) interactionBy(flips []int32, row func(p int) ([]int32, []float64)) float64 {
	a.mark(flips)
	var twice float64
	for _, p := range flips {
		neighbors, weights := row(int(p))
		twice += float64(a.delta[p]) * dot(neighbors, weights, a.delta)
	}
	a.unmark(flips)
	return twice / 2
}

func (a *Position) mark(flips []int32) {
	for _, p := range flips {
		a.delta[p] = 1 - 2*a.X[p]
	}
}

func (a *Position) unmark(flips []int32) {
	for _, p := range flips {
		a.delta[p] = 0
	}
}

// Reduction returns the R of any flips.
func (a *Position) Reduction(flips []int32) (gain float64) {
	for _, p := range flips {
		gain += a.Gain(int(p))
	}
	return gain - a.interaction(flips, AllPairs)
}

// Accept implements [Model].
func (a *Position) Accept(m *Move) { a.advance(m.Flips, m.Actual) }

func (a *Position) advance(flips []int32, gain float64) {
	a.flip(flips)
	a.variable.Add(-gain)
	// After a huge cost has gone, a running sum would keep its rounding error.
	if math.Abs(gain) > 1e3*a.Scale*float64(len(a.X)) {
		a.variable = numeric.SumOf(a.Variable(a.X))
	}
}

// bestFlipAmong returns the largest P/dist of flipping one of the variables, whose list it reuses.
func (a *Position) bestFlipAmong(variables []int32) (best float64, err error) {
	variables = slices.DeleteFunc(variables, func(p int32) bool { return a.model.ModelGain(int(p)) <= a.Tolerance() })
	if len(variables) == 0 {
		return 0, nil
	}
	costs, err := a.Costs(variables)
	if err != nil {
		return 0, err
	}
	for _, p := range variables {
		if gain := a.model.ModelGain(int(p)); gain > best*costs[p] {
			best = gain / costs[p]
		}
	}
	return best, nil
}

// margin keeps a trial λ off the breakpoint, where a move ties with staying put.
const margin = 1e-9

// breakTie mends a judged smallest move that gains nothing, if it holds single flips that
// tie with it. On a regular graph all do, and taking them all would end the run
// where it began. Those that share no pair are a minimiser too, and have R = P.
func (a *Position) breakTie(m *Move) error {
	if len(m.Flips) < 2 || m.Actual > a.Tolerance() {
		return nil
	}
	costs, err := a.Costs(m.Flips)
	if err != nil {
		return err
	}
	rowOf := a.joints(m.Flips)
	apart, lambda := Move{Flips: m.Flips[:0], Lambda: m.Lambda}, m.Predicted/m.Distance*(1-margin)
	for _, p := range m.Flips {
		gain := a.model.ModelGain(int(p))
		if gain < lambda*costs[p] || gain <= a.Tolerance() {
			continue
		}
		if neighbors, _ := rowOf(p); !slices.ContainsFunc(neighbors, func(q int32) bool { return a.delta[q] != 0 }) {
			a.delta[p], apart.Flips = 1, append(apart.Flips, p)
			apart.Predicted, apart.Distance = apart.Predicted+gain, apart.Distance+costs[p]
		}
	}
	if a.unmark(apart.Flips); len(apart.Flips) > 0 {
		*m = apart
	}
	return nil
}

// Dropped returns, for the pairs among the flips, the weight that the cut has left out.
func (a *Position) Dropped(flips []int32) (pairs []sparse.Product) {
	rowOf := a.joints(flips)
	a.mark(flips)
	defer a.unmark(flips)
	for _, p := range flips {
		neighbors, weights := rowOf(p)
		for i, q := range neighbors {
			if p > q || a.delta[q] == 0 {
				continue
			}
			if left := weights[i] - a.model.Kept(p, q, weights[i]); left != 0 {
				pairs = append(pairs, sparse.Product{P: p, Q: q, W: left})
			}
		}
	}
	return pairs
}

// joints returns the rows of the energy, and in them with weight 0 the pairs among the flips that only the cut has.
func (a *Position) joints(flips []int32) func(p int32) ([]int32, []float64) {
	var extra map[int32][]int32
	if len(a.patch) > 0 {
		extra = map[int32][]int32{}
		a.mark(flips)
		for _, t := range a.patch {
			if a.delta[t.P] != 0 && a.delta[t.Q] != 0 && find(a.Rows(), t.P, t.Q) < 0 {
				extra[t.P], extra[t.Q] = append(extra[t.P], t.Q), append(extra[t.Q], t.P)
			}
		}
		a.unmark(flips)
	}
	return func(p int32) ([]int32, []float64) {
		neighbors, weights := a.Row(int(p), AllPairs)
		if more := extra[p]; more != nil {
			return slices.Concat(neighbors, more), slices.Concat(weights, make([]float64, len(more)))
		}
		return neighbors, weights
	}
}

// CutPairs yields the pairs of the cut.
func (a *Position) CutPairs(yield func(sparse.Product) bool) {
	for p := range int32(len(a.X)) {
		neighbors, weights := a.Row(int(p), AllPairs)
		for i, q := range neighbors {
			if w := a.model.Kept(p, q, weights[i]); p < q && w != 0 && !yield(sparse.Product{P: p, Q: q, W: w}) {
				return
			}
		}
	}
	for _, t := range a.patch {
		if find(a.Rows(), t.P, t.Q) < 0 && !yield(t) {
			return
		}
	}
}

// Rounding returns a generous limit on what rounding can have done to the P and R of a move.
func (a *Position) Rounding(m *Move) float64 {
	size := math.Abs(m.Predicted) + math.Abs(m.Actual)
	for _, p := range m.Flips {
		neighbors, weights := a.Row(int(p), AllPairs)
		size += a.Scale + math.Abs(a.Unary[p])
		for i := range neighbors {
			size += math.Abs(weights[i])
		}
	}
	// R counts higher-order terms as the difference of two sums over all of them.
	return 1e-11*size + 1e-13*math.Abs(a.model.Value()-a.Value())
}
