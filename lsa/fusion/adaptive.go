package fusion

import (
	"context"

	"github.com/lsalab/lsalab/lsa"
)

// Adaptive proposes the incumbent after a few rounds of [lsa.Adaptive] on the variables
// that are not proven. Its cuts cost more than an anneal, so once it has stopped
// gaining it soon gets very few turns. [Multiscale] has its place in [Defaults].
type Adaptive struct{}

// Name returns "lsa-adaptive".
func (Adaptive) Name() string { return lsa.Adaptive{}.Name() }

// Propose implements [Proposal].
func (Adaptive) Propose(ctx context.Context, r Request) (lsa.Labels, error) {
	open := r.unproven()
	y, err := r.minimize(ctx, open.Energy(), lsa.Adaptive{SkipStarts: true, Rounds: 2}, open.Project(r.Best))
	if err != nil {
		return nil, err
	}
	return open.LiftInto(r.Best, y), nil
}

func (Adaptive) wait(misses int) int { return 2 << min(misses, 8) }
