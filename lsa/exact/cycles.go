package exact

import "github.com/lsalab/lsalab/lsa/exact/internal/cycles"

// cycleBound is the stage of triangles and longer cycles.
type cycleBound struct {
	// patient says that no stage follows, so that slow progress is better than none.
	patient bool
	search  *cycles.Search
	gaps    history
}

func (s *cycleBound) advance(t *task) (more bool, err error) {
	const roundsPerSlice = 2
	t.source = "cycles"
	if s.search == nil {
		if s.search, err = cycles.New(t.ctx, t.spins(), t.spins().Spins(t.labels)); err != nil {
			return false, err
		}
	}
	for range roundsPerSlice {
		if err := s.search.Round(t.ctx, t.pool); err != nil {
			return false, err
		}
	}
	t.offerBound(s.search.Bound())
	if err := t.polish(t.spins().Labels(s.search.Spins()), 0); err != nil {
		return false, err
	}
	s.gaps = append(s.gaps, t.gap())
	if s.patient {
		return s.gaps.falling(32, 0.999), nil
	}
	// On a sparse graph a slice is cheap beside a round of the semidefinite relaxation, so it gets more of them.
	const fewest, most, termsPerNode = 4, 64, 256
	return s.gaps.falling(min(max(termsPerNode*t.spins().Nodes()/s.search.Terms(), fewest), most), 0.5), nil
}

// history has a task's gap after each slice of a stage.
type history []float64

// falling reports whether the later half of the slices took the gap down to that share, or too few are done to tell.
func (h history) falling(atLeast int, share float64) bool {
	return len(h) < atLeast || h[len(h)-1] < share*h[len(h)/2-1]
}
