package fusion

import (
	"context"
	"math/bits"

	"github.com/lsalab/lsalab/lsa"
)

// Multiscale proposes the incumbent after some cycles of [lsa.Multiscale]: line moves on a
// picture, and cuts on coarse levels. It costs more than an anneal, so once it has stopped
// gaining it gets few turns.
type Multiscale struct{}

// Name returns "lsa-multiscale".
func (Multiscale) Name() string { return lsa.Multiscale{}.Name() }

// Propose implements [Proposal].
func (Multiscale) Propose(ctx context.Context, r Request) (lsa.Labels, error) {
	// Every second call has longer anneals, and every fourth longer again.
	method := lsa.Multiscale{Cycles: 8 + 4*min(bits.TrailingZeros(uint(max(r.Turn, 1))), 2)}
	if needsWhole(r.Energy) {
		return r.minimize(ctx, r.Energy, method, r.Best)
	}
	open := r.unproven()
	y, err := r.minimize(ctx, open.Energy(), method, open.Project(r.Best))
	if err != nil {
		return nil, err
	}
	return open.LiftInto(r.Best, y), nil
}

// needsWhole reports a picture that lines will move, since they cannot work on its unproven part alone.
func needsWhole(e *lsa.Energy) bool {
	const mostPairs, mostForFlips = 13, 1 << 15 // as lsa.Multiscale has them
	n := e.NumVariables()
	return (!e.Grid().IsZero() || !e.Volume().IsZero()) && (e.NumPairs() <= mostPairs*n || n > mostForFlips)
}

func (Multiscale) wait(misses int) int { return 1 << min(misses, 5) }
