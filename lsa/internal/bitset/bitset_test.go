package bitset

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRangesAgreeWithAList(t *testing.T) {
	const n = 200
	rng, s, has := rand.New(rand.NewPCG(1, 2)), New(n), make([]bool, n)
	for range 500 {
		from, add := rng.IntN(n), rng.IntN(2) == 0
		to := from + rng.IntN(n+1-from)
		if add {
			s.AddRange(from, to)
		} else {
			s.RemoveRange(from, to)
		}
		copy(has[from:], slices.Repeat([]bool{add}, to-from))
		var want []int32
		for p := range int32(n) {
			if has[p] {
				want = append(want, p)
			}
		}
		if got := s.Append(nil); !slices.Equal(got, want) || s.Len() != len(want) {
			t.Fatalf("got %v, of length %d, want %v", got, s.Len(), want)
		}
	}
}
