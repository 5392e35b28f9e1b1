package exact

import (
	"math"

	"github.com/lsalab/lsalab/lsa/exact/internal/blocks"
)

// blockBound is the stage of 2×2 blocks. Each slice passes messages half as long as all before it.
// Once that gains little, it also solves the places where the blocks still disagree.
type blockBound struct {
	search    *blocks.Search
	passes    int
	bound     float64 // of the messages alone
	gaps      history
	unsettled float64 // the share of the picture on which the blocks last disagreed
}

func (s *blockBound) advance(t *task) (more bool, err error) {
	// Messages that close less than this share of the gap in a slice need help.
	const slow = 0.5
	t.source = "blocks"
	if s.search == nil {
		s.search, s.bound = blocks.New(t.energy), math.Inf(-1)
	}
	for range max(8, s.passes/2) {
		if err := s.search.Pass(t.ctx, t.pool); err != nil {
			return false, err
		}
		s.passes++
	}
	before := s.bound
	s.bound = s.search.Bound()
	t.offerBound(s.bound)
	t.offerLabels(s.search.Labels())
	if !t.closes(t.bound) && s.bound-before < slow*(t.value-s.bound) {
		err = s.solveUnsettled(t)
	}
	// Where the blocks agree nearly everywhere, even slow progress beats what the later stages would make of the whole picture.
	if s.gaps = append(s.gaps, t.gap()); s.unsettled < 0.1 {
		return s.gaps.falling(6, 0.95), err
	}
	return s.gaps.falling(6, 0.5), err
}

// solveUnsettled takes about as long as the slice's passes.
func (s *blockBound) solveUnsettled(t *task) error {
	const maxShare, stepsPerPass = 0.5, 2
	pixels, count := len(t.labels), 0
	reach := 1 + len(s.gaps)%2 // A wider group moves more at once, but must be cut up sooner.
	groups := s.search.Unsettled(t.labels, t.tolerance/4/float64(pixels), reach)
	for _, group := range groups {
		count += len(group)
	}
	if s.unsettled = float64(count) / float64(pixels); count == 0 || s.unsettled > maxShare {
		return nil
	}
	x, bound, err := s.search.Solve(t.ctx, t.pool, groups, stepsPerPass*s.passes*pixels/count, t.labels)
	if err == nil {
		t.offerBound(bound)
		t.offerLabels(x)
	}
	return err
}
