package fusion

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/internal/parity"
)

// Clusters anneals whole clusters of variables, for the moves in which a long stretch or
// a domain must flip at once. Each variable is tied to a neighbour with which it has a strong
// pair that the incumbent satisfies, and the clusters are tied likewise, a random
// number of times. It has nothing to offer on a grid, where [Multiscale] does that, nor on a
// dense graph in which no pair stands out.
type Clusters struct{}

// fewestClusters are enough for an anneal to have something to choose.
const fewestClusters = 16

// Name returns "clusters".
func (Clusters) Name() string { return "clusters" }

// Propose implements [Proposal].
func (Clusters) Propose(ctx context.Context, r Request) (lsa.Labels, error) {
	if !r.Energy.Grid().IsZero() || r.Turn <= 1 && !hasStrongPairs(r.Energy) {
		return nil, ErrDone
	}
	open := r.unproven()
	x := open.Project(r.Best)
	wanted := max(int(float64(len(x))/logUniform(r.Rand, 2, 24)), fewestClusters)
	clusters, err := open.Energy().Substitute(tieToAllies(open.Energy(), x, r.Rand))
	for before := len(x); err == nil && ctx.Err() == nil; {
		e := clusters.Energy()
		if e.NumVariables() <= wanted || 10*e.NumVariables() > 9*before {
			break
		}
		var larger *lsa.Reduced
		larger, err = e.Substitute(tieToAllies(e, clusters.Project(x), r.Rand))
		clusters, before = clusters.Then(larger), e.NumVariables()
	}
	if err != nil {
		return nil, err
	}
	return open.annealTied(ctx, clusters, r, logUniform(r.Rand, 0.7, 2)), nil
}

// hasStrongPairs reports whether the strongest pair of each variable is, on the whole, a fair share of all its pairs.
func hasStrongPairs(e *lsa.Energy) bool {
	const leastShare = 1.0 / 32
	var strongest, all float64
	for p := range e.NumVariables() {
		var most float64
		for _, w := range e.Neighbors(p) {
			most, all = max(most, math.Abs(w)), all+math.Abs(w)
		}
		strongest += most
	}
	return strongest > leastShare*all
}

// tieToAllies ties most variables to a neighbour that it pays to flip along with them,
// preferring those with which it pays most.
func tieToAllies(e *lsa.Energy, x lsa.Labels, rng *rand.Rand) []lsa.Literal {
	const tiedShare = 0.8
	forest := parity.NewForest(len(x))
	for p, label := range x {
		if rng.Float64() >= tiedShare {
			continue
		}
		ally, strongest := p, 0.0
		for q, w := range e.Neighbors(p) {
			if strength := w * float64(2*(label^x[q])-1); strength > strongest {
				if strength *= 0.25 + 0.75*rng.Float64(); strength > strongest {
					ally, strongest = q, strength
				}
			}
		}
		forest.Join([2]int32{int32(p), int32(ally)}, 0)
	}
	with, number := make([]lsa.Literal, len(x)), make([]int32, len(x)) // from 1
	var count int32
	for p, label := range x {
		root, _ := forest.Find(int32(p))
		if number[root] == 0 {
			count++
			number[root] = count
		}
		with[p] = lsa.Literal{Variable: number[root] - 1, Label: label}
	}
	return with
}
