package exact

import (
	"cmp"
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/exact/internal/semidefinite"
)

const (
	// batch is how many nodes of the tree are worked on at once. It does not depend on the threads, so that the result does not.
	batch = 16
	// Beyond maxWaiting bytes of open nodes, the search goes depth first.
	maxWaiting = 1 << 29
)

// branching is the stage of the semidefinite relaxation. When that stalls, it fixes a variable each way.
type branching struct {
	leafSteps int // with which a node is solved by elimination instead

	open     []*node
	closed   float64 // the lowest bound of the nodes that are done
	nodes    int
	advances int
}

func (s *branching) advance(t *task) (bool, error) {
	const polishSweeps, firstAnneal, sweepsPerAdvance = 10, 32, 50
	if s.nodes == 0 {
		root := &node{search: semidefinite.New(t.spins(), t.spins().Spins(t.labels), t.rng.Uint64()), bound: t.bound}
		s.open, s.closed, s.nodes = []*node{root}, math.Inf(1), 1
	}
	if t.source = "semidefinite"; s.nodes > 1 {
		t.source = "branching"
	}
	working := s.open[:min(batch, len(s.open))]
	err := t.pool.Each(t.ctx, len(working), func(i int) error { return working[i].work(t, s.leafSteps) })
	for _, n := range working {
		for _, x := range n.rounded {
			err = cmp.Or(err, t.polish(x, 0), t.polish(x, polishSweeps))
		}
		n.rounded = nil
	}
	// A search that goes on for long may lack the best labelling, so it gives a small share of its time to ever longer anneals.
	if s.advances++; s.advances >= firstAnneal && s.advances&(s.advances-1) == 0 && err == nil {
		err = t.anneal(t.labels, t.annealer.temperatures, sweepsPerAdvance*s.advances)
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
			for _, search := range n.search.Branch() {
				open, bytes = append(open, &node{search: search, depth: n.depth + 1, bound: n.bound, loss: n.loss}), bytes+search.Bytes()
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
