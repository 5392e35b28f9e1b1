package exact

import (
	"math"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact/internal/semidefinite"
)

// node is a part with some variables fixed.
type node struct {
	search *semidefinite.Search // nil once the node is solved by elimination
	depth  int
	bound  float64

	best  []int8 // of the spins seen in the node
	value float64

	estimates []float64 // after each round
	settling  int       // how many rounds have aimed at a proof of best
	certified int       // the round of the last certificate
	loss      float64   // how far that was below the estimate

	// What the last round has for the tree.
	rounded []lsa.Labels
	stalled bool
}

// work does a round on the node, and certifies its bound when that is worth the time. It only reads the task.
func (n *node) work(t *task, leafSteps int) error {
	p := n.search.Problem()
	if len(n.estimates) == 0 {
		if x, bound, ok := eliminate(p, leafSteps); ok {
			n.search, n.bound, n.rounded = nil, max(n.bound, bound), []lsa.Labels{x}
			return nil
		}
	}
	n.consider(p.Spins(t.labels))
	// The node closes with a bound that is within the margin of its best spins.
	margin := max(n.value-t.value, 0) + t.slack()
	settle := n.mustSettle(margin)
	if err := n.round(t, settle); err != nil {
		return err
	}
	if settle {
		n.bound = max(n.bound, n.search.Prove(t.ctx, n.best, margin))
	}
	short := t.value - t.slack() - n.search.Estimate()
	n.stalled = n.hasStalled(short, settle)
	if !t.closes(n.bound) && (n.stalled || n.isDue() || !settle && n.mayClose(short)) {
		bound := n.search.Bound(t.ctx, t.pool)
		n.bound, n.certified = max(n.bound, bound), len(n.estimates)
		if !math.IsInf(bound, 0) {
			n.loss = max(n.search.Estimate()-bound, 0)
		}
	}
	return t.ctx.Err()
}

// round improves the multipliers, and rounds the vectors.
func (n *node) round(t *task, settle bool) error {
	var target []int8
	if settle {
		target = n.best
		n.settling++
	}
	if err := n.search.Round(t.ctx, t.pool, target); err != nil {
		return err
	}
	n.estimates = append(n.estimates, n.search.Estimate())
	p, spins := n.search.Problem(), n.search.Spins(0)
	if n.consider(spins) || n.depth == 0 {
		n.rounded = append(n.rounded, p.Labels(spins))
	}
	if n.depth == 0 || len(n.estimates)%4 == 1 {
		n.rounded = append(n.rounded, p.Labels(n.search.Spins(0.5)), p.Labels(n.search.Spins(1)))
	}
	return nil
}

// consider keeps the spins if they are the node's best, and reports whether they are.
func (n *node) consider(spins []int8) bool {
	value := n.search.Problem().Value(spins)
	if n.best != nil && value >= n.value {
		return false
	}
	n.best, n.value = spins, value
	return true
}

// mustSettle reports whether the relaxation has come near the best spins, and the margin is too small for an ordinary certificate.
func (n *node) mustSettle(margin float64) bool {
	const near, narrow = 1, 0.3 // in typical costs
	return len(n.estimates) > 0 && n.value-n.search.Estimate() < near*n.search.Unit() && margin < narrow*n.search.Unit()
}

// isDue reports whether the root has worked so long that a run which ended now would miss its bound.
func (n *node) isDue() bool {
	const firstWork = 12_000 // rounds times variables
	round := len(n.estimates)
	return n.depth == 0 && round*n.search.Problem().Nodes() >= firstWork && 2*round >= 3*n.certified
}

// mayClose reports whether a certificate has a chance, when the estimate is that far short of closing the node.
func (n *node) mayClose(short float64) bool {
	const retry = 4 // rounds
	return short+n.loss/2 < 0 || short < 0 && len(n.estimates) >= n.certified+retry
}

// hasStalled reports whether the estimate, at its present pace, would take too long to make up what it is short.
// A branch helps a large part little, so that gets more rounds.
func (n *node) hasStalled(short float64, settle bool) bool {
	const maxSettling, patience = 60, 2.5
	round, size := len(n.estimates), n.search.Problem().Nodes()
	least := max(6, size/64)
	if n.depth == 0 {
		least = max(40, size/16)
	}
	if settle {
		return n.settling > maxSettling
	}
	if round < least {
		return false
	}
	gain := n.estimates[round-1] - n.estimates[round-1-max(2, round/4)]
	return short > max(patience*gain, 0) || round > 10*least
}
