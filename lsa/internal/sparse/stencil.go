package sparse

import "github.com/lsalab/lsalab/lsa/internal/stencil"

// RowsOf lays out the pairs of a stencil, which has that many.
func RowsOf(s *stencil.Stencil, pairs int) Rows {
	rows, _ := RowsUntil(s, pairs, func() error { return nil })
	return rows
}

// RowsUntil is [RowsOf], which gives up with the error that interrupted returns.
func RowsUntil(s *stencil.Stencil, pairs int, interrupted func() error) (Rows, error) {
	n := s.Size()
	bounds, split := make([]int32, n+1), make([]int32, n)
	neighbor, weight := make([]int32, 2*pairs), make([]float64, 2*pairs)
	var submodular, supermodular []stencil.Reach
	next := 0
	for line := range s.NumLines() {
		if err := interrupted(); err != nil {
			return Rows{}, err
		}
		submodular = s.Reaches(line, stencil.Submodular, submodular[:0])
		supermodular = s.Reaches(line, stencil.Supermodular, supermodular[:0])
		for x := range s.Width {
			p := line*s.Width + x
			for i := range submodular {
				if w := submodular[i].At(x); w < 0 {
					neighbor[next], weight[next] = int32(p+submodular[i].Step), w
					next++
				}
			}
			split[p] = int32(next)
			for i := range supermodular {
				if w := supermodular[i].At(x); w > 0 {
					neighbor[next], weight[next] = int32(p+supermodular[i].Step), w
					next++
				}
			}
			bounds[p+1] = int32(next)
		}
	}
	return Rows{first: bounds[:n], split: split, end: bounds[1:], neighbor: neighbor, weight: weight, numPairs: pairs}, nil
}

// Stencil returns the same pairs as a stencil on that shape, or nil if none suits them.
func (r *Rows) Stencil(shape stencil.Shape) *stencil.Stencil {
	draft := stencil.NewDraft(shape)
	for p := range r.first {
		neighbors, weights := r.Row(p)
		for i, q := range neighbors {
			if int(q) > p && !draft.Add(p, int(q), weights[i]) {
				return nil
			}
		}
	}
	if s := draft.Finish(); s.Suits(r.numPairs) {
		return s
	}
	return nil
}
