package approx

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/lsalab/lsalab/lsa/internal/local"
)

// Grown is the model of lsa-adaptive: a grown split, bounded in the order of growth, with
// all but the least stiff variables held.
type Grown struct {
	Switched
	rng       *rand.Rand
	stiffness stiffness
	dominant  func() []int32 // the labels that presolve decides
	undecided []int32        // the variables that are not at such a label
	halvings  int            // of the undecided variables, to the size of the last step
	moves     int            // Point.Moves at the last step
}

// minRegion variables are so quickly cut that a step holds none of them.
const minRegion = 1024

// NewGrown returns the model. It calls dominant at its first step.
func NewGrown(at *Position, rng *rand.Rand, dominant func() []int32) *Grown {
	a := &Grown{Switched: Switched{Position: at}, rng: rng, stiffness: newStiffness(len(at.X)), dominant: dominant}
	at.model, a.problem.Err = a, at.run.Err
	return a
}

// Linearize frees ⅛, ¼, ⅛, ½, ⅛, ¼, ⅛ and all of the variables in turn. Most gains lie among
// the softest ones, and this gives each size a like share of the time. After a step
// without gain it frees twice as many as before.
func (a *Grown) Linearize() error {
	if a.Step++; a.Step == 1 {
		for p, label := range a.dominant() {
			if label != a.X[p] {
				a.undecided = append(a.undecided, int32(p))
			}
		}
	}
	if a.Step > 1 && a.moves == a.Moves {
		a.halvings = max(a.halvings-1, 0)
	} else {
		a.halvings = max(3-bits.TrailingZeros(uint(a.Step)), 0)
	}
	a.moves = a.Moves
	size := len(a.undecided) >> a.halvings
	stiff := a.stiffness.measure(a.Point, a.undecided)
	a.free = appendSoftest(a.free[:0], a.undecided, stiff, max(size, minRegion))
	if err := grow(&a.problem, a.Point, a.free, stiff, a.rng); err != nil {
		return err
	}
	return a.problem.SplitByRank()
}

func grow(problem *local.Problem, at *Point, variables []int32, stiffness []float32, rng *rand.Rand) error {
	if err := problem.Load(landscape{at}, at.X, variables); err != nil {
		return err
	}
	return problem.Grow(stiffness, rng)
}

// FreesAll reports whether the step holds no undecided variable.
func (a *Grown) FreesAll() bool { return len(a.free) == len(a.undecided) }

// appendSoftest appends, in order, the count variables of least stiffness and any that nearly tie with them.
func appendSoftest(list, variables []int32, stiffness []float32, count int) []int32 {
	if count >= len(variables) {
		return append(list, variables...)
	}
	const levels = 1024
	var counts [levels + 1]int32
	for _, p := range variables {
		counts[int(stiffness[p]*levels)]++
	}
	limit := 0
	for ; count > 0; limit++ {
		count -= int(counts[limit])
	}
	for _, p := range variables {
		if int(stiffness[p]*levels) < limit {
			list = append(list, p)
		}
	}
	return list
}

// Growth returns a function that grows a set over all variables, from where the point then
// stands. It gives each variable's rank, and a 1 for those that the split switches away from x.
func Growth(run Run, at *Point, rng *rand.Rand) func() (rank []uint32, turned []int8, err error) {
	problem := local.Problem{Err: run.Err}
	all, stiff := make([]int32, len(at.X)), newStiffness(len(at.X))
	for p := range all {
		all[p] = int32(p)
	}
	return func() ([]uint32, []int8, error) {
		err := run.Err()
		if err == nil {
			err = grow(&problem, at, all, stiff.measure(at, all), rng)
		}
		return problem.Rank, problem.Turned, err
	}
}

// stiffness is what a variable's flip costs for the weight of its pairs, clipped to [0, 1].
type stiffness struct {
	weight []float64 // Σ_q |w_pq|
	values []float32
}

func newStiffness(n int) stiffness {
	return stiffness{weight: make([]float64, n), values: make([]float32, n)}
}

// measure returns values that are right for the wanted variables.
func (t stiffness) measure(at *Point, wanted []int32) []float32 {
	for _, p := range wanted {
		if t.weight[p] == 0 {
			_, submodular := at.Rows().Submodular(int(p))
			_, supermodular := at.Rows().Supermodular(int(p))
			t.weight[p] = Sum(supermodular) - Sum(submodular) + math.SmallestNonzeroFloat64
		}
		switch cost := -at.Gain(int(p)); {
		case cost <= 0:
			t.values[p] = 0
		case cost >= t.weight[p]:
			t.values[p] = 1
		default:
			t.values[p] = float32(cost / t.weight[p])
		}
	}
	return t.values
}

// Sum adds up the weights of a row.
func Sum(weights []float64) (total float64) {
	for _, w := range weights {
		total += w
	}
	return total
}
