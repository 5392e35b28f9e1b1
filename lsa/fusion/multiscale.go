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
	if !r.Energy.Grid().IsZero() || !r.Energy.Volume().IsZero() {
		return r.minimize(ctx, r.Energy, method, r.Best) // Lines need the whole picture.
	}
	open := r.unproven()
	y, err := r.minimize(ctx, open.Energy(), method, open.Project(r.Best))
	if err != nil {
		return nil, err
	}
	return open.LiftInto(r.Best, y), nil
}

func (Multiscale) wait(misses int) int { return 1 << min(misses, 5) }
