package edt_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lsalab/lsalab/lsa/internal/bitset"
	"github.com/lsalab/lsalab/lsa/internal/edt"
)

func TestPlaneFollowsFlipsExactly(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 150 {
		w, h := 1+rng.IntN(1<<rng.IntN(8)), 1+rng.IntN(1<<rng.IntN(8))
		x := make([]int32, w*h)
		plane := edt.NewPlane(w, h, x)
		plane.Threads = 1 + rng.IntN(2)
		var ones []int
		for range 12 {
			p := rng.IntN(len(x))
			switch last := len(ones) - 1; {
			case last > 0 && rng.IntN(3) == 0:
				p = ones[last]
				x[p], ones = 0, ones[:last]
			case x[p] == 1 || len(ones) == len(x)-1:
				continue
			default:
				x[p], ones = 1, append(ones, p)
			}
			plane.Follow([]int32{int32(p)})

			want := make([]float64, len(x))
			for p := range x {
				want[p] = math.Inf(1)
				nearer := func(q int) {
					if x[q] != x[p] {
						want[p] = min(want[p], math.Hypot(float64(p%w-q%w), float64(p/w-q/w))-0.5)
					}
				}
				for _, q := range ones {
					nearer(q)
				}
				for q := 0; x[p] == 1 && q < len(x); q++ {
					nearer(q)
				}
			}
			for range 2 {
				cost := 24 * rng.Float64() * rng.Float64()
				band, wanted := bitset.New(len(x)), []int32{}
				for p := range int32(len(x)) {
					band.Add(p)
				}
				near := plane.Narrow(band, cost)
				for p := range int32(len(x)) {
					if want[p] < cost && !band.Has(p) || near != nil && band.Has(p) && math.Abs(near[p]-want[p]) > 1e-12 {
						t.Fatalf("%d×%d with ones at %v: pixel %d costs %v, but the band of %v lacks it or has another cost", w, h, ones, p, want[p], cost)
					}
					if want[p] < 1.7*cost && rng.IntN(4) == 0 {
						wanted = append(wanted, p)
					}
				}
				got := plane.Costs(wanted)
				if rng.IntN(5) == 0 {
					got, wanted = plane.Costs(nil), wanted[:0]
					for p := range int32(len(x)) {
						wanted = append(wanted, p)
					}
				}
				for _, p := range wanted {
					if math.Abs(got[p]-want[p]) > 1e-12 {
						t.Fatalf("%d×%d with ones at %v: pixel %d costs %v, want %v", w, h, ones, p, got[p], want[p])
					}
				}
			}
		}
	}
}

func TestALargePlaneGivesOneBandOnAnyThreads(t *testing.T) {
	const w, h = 301, 203
	rng, x := rand.New(rand.NewPCG(3, 4)), make([]int32, w*h)
	plane := edt.NewPlane(w, h, x)
	plane.Threads = 3
	for range 30 {
		var flips []int32
		for row, col, side := rng.IntN(h), rng.IntN(w), 1+rng.IntN(150); row < h && len(flips) < side*side/2; row++ {
			for p := row*w + col; p < row*w+min(col+side, w); p++ {
				x[p], flips = x[p]^1, append(flips, int32(p))
			}
		}
		plane.Follow(flips)
		want, band, cost := edt.NewPlane(w, h, x).Costs(nil), bitset.New(w*h), 9*rng.Float64()
		band.AddRange(0, w*h)
		got := plane.Narrow(band, cost)
		for p := range int32(w * h) {
			if band.Has(p) && got[p] != want[p] || !band.Has(p) && want[p] < cost {
				t.Fatalf("pixel %d costs %v, but the band of %v lacks it or has %v", p, want[p], cost, got[p])
			}
		}
		if rng.IntN(3) == 0 && !slices.Equal(plane.Costs(nil), want) {
			t.Fatal("the whole picture has other costs after a band")
		}
	}
}
