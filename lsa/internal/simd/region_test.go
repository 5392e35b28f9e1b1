package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTerminalsEqualTheirTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := range 300 {
		draw := func(rare ...float64) []float64 {
			values := make([]float64, n)
			for i := range values {
				if values[i] = 2 * rng.Float64(); rng.IntN(4) == 0 {
					values[i] = rare[rng.IntN(len(rare))]
				}
			}
			return values
		}
		got := Terminals{
			Unary: draw(0, -1, 1e300), Slopes: draw(0, -1), Distances: draw(1, 1e308), Reach: draw(0, 1),
			Labels: make([]int32, n), Held: make([]float64, n),
		}
		words := (n + 63) / 64
		for round := range 6 {
			wanted := make([]uint64, words)
			for p := range n {
				got.Labels[p] ^= rng.Int32N(8) / 7
				wanted[p/64] |= min(rng.Uint64N(uint64(round+1)), 1) << (p % 64)
			}
			got.Lambda, got.OnlyCheaper = []float64{0, 0.3, 4}[rng.IntN(3)], rng.IntN(2) == 0
			want, from := got, rng.IntN(words+1)/2
			want.Held = slices.Clone(got.Held)
			changed, wantChanged := make([]uint64, words), make([]uint64, words)
			got.Update(wanted, changed, from, words)
			updateTerminalsGo(&want, wanted, wantChanged, from)
			if !slices.Equal(got.Held, want.Held) || !slices.Equal(changed, wantChanged) {
				t.Fatalf("%d variables, round %d: got %v, %x, want %v, %x", n, round, got.Held, changed, want.Held, wantChanged)
			}
		}
	}
}

func TestDistancesEqualTheirTwinAndTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 1000 {
		radius := 1 + trial%MaxRadius
		width, height := 2*radius+DistanceLanes+rng.IntN(3), 2*radius+3
		labels := slices.Repeat([]int32{rng.Int32N(2)}, width*height)
		for range rng.IntN(4) << rng.IntN(8) {
			labels[rng.IntN(len(labels))] ^= 1
		}
		p, nearSquared := (radius+1)*width+radius, rng.IntN(150)
		got, want := make([]float64, len(labels)), make([]float64, len(labels))
		found, near := Distances(got, labels, p, width, radius, nearSquared)
		if wantFound, wantNear := distancesGo(want, labels, p, width, radius, nearSquared); found != wantFound || near != wantNear || !slices.Equal(got, want) {
			t.Fatalf("radius %d: got %v, %b, %b, want %v, %b, %b", radius, got[p:p+8], found, near, want[p:p+8], wantFound, wantNear)
		}
		at, least := p+trial%DistanceLanes, math.MaxInt
		for q, label := range labels {
			if x, y := q%width-at%width, q/width-at/width; label != labels[at] {
				least = min(least, x*x+y*y)
			}
		}
		if distance := math.Sqrt(float64(least)); distance < float64(radius+1) && got[at] != distance-0.5 || distance >= float64(radius+1) && got[at] != 0 {
			t.Fatalf("radius %d: a pixel at a distance of %v costs %v", radius, distance, got[at])
		}
	}
}
