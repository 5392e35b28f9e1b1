package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAddWeightedEqualsItsTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := range 40 {
		sums, weights, labels := make([]float64, n), make([]float64, n), make([]int32, n)
		for i := range n {
			sums[i], weights[i], labels[i] = rng.NormFloat64(), rng.NormFloat64()*float64(rng.IntN(3)), rng.Int32N(2)
		}
		for _, clip := range [][2]float64{{math.Inf(-1), 0}, {0, math.Inf(1)}} {
			got, want := slices.Clone(sums), slices.Clone(sums)
			AddWeighted(got, weights, labels, clip[0], clip[1])
			addWeightedGo(want, weights, labels, clip[0], clip[1])
			if !slices.Equal(got, want) {
				t.Fatalf("%d entries within %v: got %v, want %v", n, clip, got, want)
			}
		}
	}
}
