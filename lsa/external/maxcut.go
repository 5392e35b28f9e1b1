package external

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/internal/parity"
)

// cutProblem is an energy in max-cut form: the sum of the costs of the edges whose
// ends lie on different sides. The variables are nodes, and one more node, the last,
// stands for label 0, so that a unary term is an edge to it.
type cutProblem struct {
	objective
	ends [][2]int32
	arcs [][]arc // of each node
}

type arc struct{ to, edge int32 }

// newCutProblem drops the constant, and writes s_p·s_q as (s_p + s_q − [s_p ≠ s_q])/2.
func newCutProblem(e *lsa.Energy) *cutProblem {
	n := e.NumVariables()
	g := &cutProblem{arcs: make([][]arc, n+1)}
	var costs []float64
	join := func(p, q int, cost float64) {
		edge := int32(len(costs))
		costs, g.ends = append(costs, cost), append(g.ends, [2]int32{int32(p), int32(q)})
		g.arcs[p], g.arcs[q] = append(g.arcs[p], arc{int32(q), edge}), append(g.arcs[q], arc{int32(p), edge})
	}
	for p := range n {
		cost, size := numeric.SumOf(e.Unary(p)), math.Abs(e.Unary(p))
		for q, w := range e.Neighbors(p) {
			cost.Add(w / 2)
			if size += math.Abs(w) / 2; p < q {
				join(p, q, -w/2)
			}
		}
		// What is left of Potts terms by rounding alone is no edge.
		if math.Abs(cost.Value()) > 0x1p-50*size {
			join(p, n, cost.Value())
		}
	}
	g.objective = newObjective(costs)
	return g
}

// value returns the cost of the cut between the sides.
func (g *cutProblem) value(sides []int8) float64 {
	var total numeric.Sum
	for edge, ends := range g.ends {
		if sides[ends[0]] != sides[ends[1]] {
			total.Add(g.costs[edge])
		}
	}
	return total.Value()
}

// gain returns how much moving p to the other side lowers the cost.
func (g *cutProblem) gain(sides []int8, p int) float64 {
	var gain float64
	for _, a := range g.arcs[p] {
		gain += g.costs[a.edge] * float64(2*(sides[p]^sides[a.to])-1)
	}
	return gain
}

// enumerate returns the best cut, by trying them all in Gray-code order.
func (g *cutProblem) enumerate() []int8 {
	sides := make([]int8, len(g.arcs))
	best := slices.Clone(sides)
	var value numeric.Sum
	least := 0.0
	for i := uint(1); i < 1<<(len(sides)-1); i++ {
		p := bits.TrailingZeros(i)
		value.Add(-g.gain(sides, p))
		if sides[p] ^= 1; value.Value() < least {
			least = value.Value()
			copy(best, sides)
		}
	}
	return best
}

// round turns edge values into a cut. It obeys the surest edges that form a forest,
// and then moves single nodes while that gains.
func (g *cutProblem) round(values []float64) []int8 {
	order := make([]int, len(values))
	for edge := range order {
		order[edge] = edge
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(math.Abs(values[b]-0.5), math.Abs(values[a]-0.5)), cmp.Compare(math.Abs(g.costs[b]), math.Abs(g.costs[a])), a-b)
	})
	forest := parity.NewForest(len(g.arcs))
	for _, edge := range order {
		forest.Join(g.ends[edge], nearest(values[edge]))
	}
	sides := make([]int8, len(g.arcs))
	for p := range sides {
		_, sides[p] = forest.Find(int32(p))
	}
	for moved := true; moved; {
		moved = false
		for p := range sides {
			if g.gain(sides, p) > 1e-13*g.magnitude {
				sides[p], moved = 1-sides[p], true
			}
		}
	}
	return sides
}
