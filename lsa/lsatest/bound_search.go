package lsatest

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
)

// maxEnumerated variables have few enough labellings to try them all.
const maxEnumerated = 12

// gap is a step's bound less the energy, as a function of the variables that flip from x.
type gap struct {
	model        lsa.Model
	bound        *lsa.Energy
	x            lsa.Labels
	atX, boundAt float64 // the two at x
	tolerance    float64
}

// newGap reports false for a step that is not on the model's own variables, or did not set out from x.
func newGap(model lsa.Model, step lsa.Step, x lsa.Labels) (gap, bool) {
	if step.Subproblem.NumVariables() != len(x) || x.Check(step.Subproblem) != nil || step.CandidateLabels.Check(step.Subproblem) != nil {
		return gap{}, false
	}
	g := gap{model: model, bound: step.Subproblem, x: x, atX: brute.Eval(model, x), boundAt: brute.Eval(step.Subproblem, x)}
	g.tolerance = max(tolerance(model, g.atX), tolerance(g.bound, g.boundAt)) / math.Sqrt(1+float64(len(x)))
	energy, bound := g.changes(flipsTo(x, step.CandidateLabels))
	priced := step.Lambda > 0
	return g, priced || math.Abs(energy+step.Actual)+math.Abs(bound+step.Predicted) <= 1e3*g.tolerance
}

// changes returns how much the flips raise the energy and the bound.
func (g gap) changes(flips []int) (energy, bound float64) {
	s := slices.Clone(g.x)
	for _, p := range flips {
		s[p] ^= 1
	}
	energy, err := g.model.Eval(s)
	if err != nil {
		energy = math.NaN() // A run reports such a term itself, and NaN is below nothing.
	}
	return energy - g.atX, brute.Eval(g.bound, s) - g.boundAt
}

func (g gap) isNegative(flips []int) bool {
	energy, bound := g.changes(flips)
	return bound-energy < -g.tolerance
}

// findNegative returns flips at which the bound lies below the energy, or nil if it finds none.
func (g gap) findNegative(ctx context.Context, rng *rand.Rand, candidate lsa.Labels) (found []int) {
	try := func(flips []int) bool {
		if g.isNegative(flips) {
			found = slices.Clone(flips)
		}
		return found == nil && ctx.Err() == nil
	}
	if n := len(g.x); n <= maxEnumerated {
		var flips []int
		for set := 1; set < 1<<n; set++ {
			if !try(subset(flips[:0], set, func(i int) int { return i })) {
				break
			}
		}
		return found
	}
	if !try(flipsTo(g.x, candidate)) {
		return found
	}
	if e, ok := g.model.(*lsa.Energy); ok {
		g.searchPairwise(ctx, rng, e, try)
	} else {
		g.sample(rng, try)
	}
	return found
}

func subset(flips []int, set int, variable func(i int) int) []int {
	for i := 0; set>>i != 0; i++ {
		if set>>i&1 == 1 {
			flips = append(flips, variable(i))
		}
	}
	return flips
}

func flipsTo(x, s lsa.Labels) (flips []int) {
	for p, label := range s {
		if label != x[p] {
			flips = append(flips, p)
		}
	}
	return flips
}

// searchPairwise uses that the gap is itself a pairwise energy. It tries every variable and
// every pair, all flips within some small clusters, and a minimisation of the gap.
func (g gap) searchPairwise(ctx context.Context, rng *rand.Rand, e *lsa.Energy, try func([]int) bool) {
	n := len(g.x)
	b := lsa.NewBuilder(n)
	for i, part := range []*lsa.Energy{g.bound, e} {
		sign := float64(1 - 2*i)
		for p := range n {
			b.AddUnary(p, 0, sign*part.Unary(p))
		}
		for t := range part.Pairs() {
			b.AddProduct(t.P, t.Q, sign*t.W)
		}
	}
	difference, err := b.Build()
	if err != nil {
		return // Its sum overflows.
	}
	gains, _ := difference.Gains(g.x)
	both := func(p, q int, w float64) float64 { return w * float64(1-2*(g.x[p]^g.x[q])) }
	for p, gain := range gains {
		if gain > g.tolerance && !try([]int{p}) {
			return
		}
	}
	for t := range difference.Pairs() {
		if gains[t.P]+gains[t.Q]-both(t.P, t.Q, t.W) > g.tolerance && !try([]int{t.P, t.Q}) {
			return
		}
	}
	const clusters, size = 2000, 6
	for range min(clusters, 8*n) {
		cluster := growCluster(difference, rng, size)
		var joint [size][size]float64
		for i, p := range cluster {
			for q, w := range difference.Neighbors(p) {
				if k := slices.Index(cluster, q); k >= 0 {
					joint[i][k] = both(p, q, w)
				}
			}
		}
		var gain [1 << size]float64 // of each set, from that of the set without its last member
		for set, last := 1, 0; set < 1<<len(cluster); set++ {
			last += set >> (last + 1)
			gain[set] = gain[set-1<<last] + gains[cluster[last]]
			for k := range last {
				gain[set] -= joint[last][k] * float64(set>>k&1)
			}
			if gain[set] > g.tolerance && !try(subset(nil, set, func(i int) int { return cluster[i] })) {
				return
			}
		}
	}
	if least, err := lsa.Minimize(ctx, difference, lsa.Auxiliary{Bound: lsa.Permutation{}}, &lsa.Settings{Start: lsa.Random, Seed: rng.Uint64(), MaxCuts: 3}); err == nil {
		try(flipsTo(g.x, least.Labels))
	}
}

// growCluster returns at most size variables that pairs connect.
func growCluster(e *lsa.Energy, rng *rand.Rand, size int) []int {
	cluster := []int{rng.IntN(e.NumVariables())}
	for tries := 0; len(cluster) < size && tries < 4*size; tries++ {
		p := cluster[rng.IntN(len(cluster))]
		skip := rng.IntN(max(e.Degree(p), 1))
		for q := range e.Neighbors(p) {
			if skip--; skip == -1 && !slices.Contains(cluster, q) {
				cluster = append(cluster, q)
			}
		}
	}
	return cluster
}

// sample tries random flips of a model that can only be evaluated: a few or many, among all
// variables, those of one label, or those that the bound depends on.
func (g gap) sample(rng *rand.Rand, try func([]int) bool) {
	var pools [4][]int
	for p, label := range g.x {
		pools[label], pools[2] = append(pools[label], p), append(pools[2], p)
		if g.bound.Unary(p) != 0 || g.bound.Degree(p) > 0 {
			pools[3] = append(pools[3], p)
		}
	}
	const budget = 1 << 18 // variables, over all the labellings that are tried
	for i := range min(max(budget/len(g.x), 24), 256) {
		pool := pools[i%len(pools)]
		// Half of the sizes are uniform, and half are so on a log scale.
		size := rng.IntN(len(pool) + 1)
		if i/len(pools)%2 == 0 {
			size = min(int(math.Pow(float64(len(pool)+1), rng.Float64())), len(pool))
		}
		for k := range size {
			other := k + rng.IntN(len(pool)-k)
			pool[k], pool[other] = pool[other], pool[k]
		}
		if !try(pool[:size]) {
			return
		}
	}
}
