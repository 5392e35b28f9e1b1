package exact

import (
	"cmp"
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact/internal/certify"
	"github.com/lsalab/lsalab/lsa/exact/internal/semidefinite"
)

var (
	// batch is how many nodes of the tree are worked on at once. It does not depend on the threads, so that the result does not.
	batch = 16
	// Beyond maxWaiting bytes of open nodes, the search goes depth first.
	maxWaiting = 1 << 30
	near       = float64(1)
	patience   = float64(10)
	rootRounds = 40
	nodeRounds = 6
	sweeps     = 10
)

// branching is the stage of the semidefinite relaxation. When that stalls, it fixes a variable each way.
type branching struct {
	open   []*node
	closed float64 // the lowest bound of the nodes that are done
	nodes  int
}

// node is a part with some variables fixed.
type node struct {
	search      *semidefinite.Search
	depth       int
	bound       float64
	estimates   []float64 // after each round
	certified   int       // the round of the last certificate
	rounded     []lsa.Labels
	stalled     bool
	tightRounds int
}

func (s *branching) advance(t *task) (bool, error) {
	if s.nodes == 0 {
		root := &node{search: semidefinite.New(t.spins(), t.spins().Spins(t.labels), t.rng.Uint64()), bound: t.bound}
		s.open, s.closed, s.nodes = []*node{root}, math.Inf(1), 1
	}
	if t.source = "semidefinite"; s.nodes > 1 {
		t.source = "branching"
	}
	working := s.open[:min(batch, len(s.open))]
	err := t.each(len(working), func(i int) error { return working[i].work(t) })
	for _, n := range working {
		for _, x := range n.rounded {
			err = cmp.Or(err, t.polish(x, sweeps))
		}
		n.rounded = nil
	}
	s.sift(t)
	return len(s.open) > 0, err
}

// sift closes and splits nodes, puts the next to be worked on first, and offers the task the lowest bound.
func (s *branching) sift(t *task) {
	var open []*node
	lowest, bytes := s.closed, 0
	for _, n := range s.open {
		lowest = min(lowest, n.bound)
		switch {
		case t.closes(n.bound) || n.search == nil:
			s.closed = min(s.closed, n.bound)
		case n.stalled:
			for _, child := range n.search.Branch() {
				open, bytes = append(open, &node{search: child, depth: n.depth + 1, bound: n.bound}), bytes+child.Bytes()
			}
			s.nodes += 2
		default:
			open, bytes = append(open, n), bytes+n.search.Bytes()
		}
	}
	t.offerBound(lowest)
	slices.SortStableFunc(open, func(a, b *node) int {
		if begun := min(len(b.estimates), 1) - min(len(a.estimates), 1); begun != 0 {
			return begun
		}
		if bytes > maxWaiting {
			return b.depth - a.depth
		}
		return cmp.Compare(a.bound, b.bound)
	})
	s.open = open
}

// work does a round on the node, and certifies its bound when that is worth the time. It only reads the task.
func (n *node) work(t *task) error {
	p := n.search.Problem()
	if p.Nodes() <= maxEnumerated {
		spins, bound := certify.Enumerate(p)
		n.search, n.bound, n.rounded = nil, max(n.bound, bound), []lsa.Labels{p.Labels(spins)}
		return nil
	}
	unit, best := n.search.Unit(), p.Spins(t.labels)
	// A proof must be exact only where the best labelling lies, and if no lattice helps.
	tight := len(n.estimates) > 0 && t.value-n.search.Estimate() < near*unit && p.Value(best) < t.value+t.slack() && t.slack() < float64(0.3)*unit
	if !tight {
		best = nil
	}
	if err := n.search.Round(t.ctx, best); err != nil {
		return err
	}
	n.estimates = append(n.estimates, n.search.Estimate())
	round := len(n.estimates)
	if n.depth == 0 || round%4 == 1 {
		n.rounded = append(n.rounded, p.Labels(n.search.Spins(float64(round%3)/2)))
	}
	if tight {
		n.tightRounds++
		n.bound = max(n.bound, n.search.Prove(t.ctx, best, 3*t.slack()))
	}
	short := t.value - t.slack() - n.search.Estimate()
	n.stalled = n.hasStalled(short, tight)
	due := n.depth == 0 && round >= max(4, 2*n.certified)
	promising := !tight && short < 0
	if !t.closes(n.bound) && (n.stalled || due || promising) {
		b := n.search.Bound(t.ctx)
		n.bound, n.certified = max(n.bound, b), round
	}
	return t.ctx.Err()
}

// hasStalled reports whether the estimate, at its present pace, would take too long to make up what it is short.
func (n *node) hasStalled(short float64, tight bool) bool {
	round, least := len(n.estimates), nodeRounds
	if n.depth == 0 {
		least = rootRounds
	}
	if tight {
		return n.tightRounds > 60
	}
	if round < least {
		return false
	}
	span := max(2, round/4)
	gain := n.estimates[round-1] - n.estimates[round-1-span]
	return short > patience*gain/4 && short > 0 || round > 10*least
}
