package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomChains(rng *rand.Rand, cells, terms int, draw func() float32) *Chains {
	vectors := func() []Vector {
		list := make([]Vector, cells)
		for i := range cells * Lanes {
			list[i/Lanes][i%Lanes] = draw()
		}
		return list
	}
	c := &Chains{Unary: vectors(), Links: vectors(), Heat: draw()}
	c.Links[cells-1] = Vector{}
	for range cells * Lanes {
		c.Noise = append(c.Noise, draw())
	}
	for range terms {
		t := Term{Weights: vectors()}
		for range cells {
			t.Labels = append(t.Labels, uint8(rng.Uint32()))
		}
		c.Terms = append(c.Terms, t)
	}
	return c
}

func TestChainsMatchTheirTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for name, draw := range map[string]func() float32{
		"ties":   func() float32 { return float32(rng.IntN(3) - 1) },
		"tenths": func() float32 { return float32(rng.IntN(7)-3) / 10 }, // ties that rounding decides
		"wide":   func() float32 { return float32(rng.NormFloat64() * math.Exp(5*rng.NormFloat64())) },
	} {
		for trial := range 200 {
			cells := 4 + 4*rng.IntN(40)
			c := randomChains(rng, cells, trial%10, draw)
			c.Minimize(make([]uint8, cells))
			chosen := slices.Clone(c.choices)
			if c.minimize(make([]uint8, cells), chainsForwardGo); !slices.Equal(chosen, c.choices) {
				t.Fatalf("%s, %d cells, %d terms: the kernel chose %v and its twin %v", name, cells, len(c.Terms), chosen, c.choices)
			}
		}
	}
}

func TestChainsAreMinimised(t *testing.T) {
	const cells = 8
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 100 {
		c := randomChains(rng, cells, trial%4, func() float32 { return float32(rng.IntN(11) - 5) })
		labels := make([]uint8, cells)
		c.Minimize(labels)
		for lane := range Lanes {
			energy := func(s int) (sum float32) {
				for i := range cells {
					h := c.Unary[i][lane] + c.Heat*c.Noise[i*Lanes+lane] + c.Links[i][lane]*float32(s>>(i+1)&1)
					for _, term := range c.Terms {
						h += term.Weights[i][lane] * float32(term.Labels[i]>>lane&1)
					}
					sum += h * float32(s>>i&1)
				}
				return sum
			}
			found := 0
			for i, l := range labels {
				found |= int(l>>lane&1) << i
			}
			for s := range 1 << cells {
				if energy(s) < energy(found) {
					t.Fatalf("trial %d, lane %d: %08b costs %v, but %08b costs %v", trial, lane, found, energy(found), s, energy(s))
				}
			}
		}
	}
}

// BenchmarkChains has the six terms of a line under curvature.
func BenchmarkChains(b *testing.B) {
	const cells = 512
	rng := rand.New(rand.NewPCG(5, 6))
	c, labels := randomChains(rng, cells, 6, func() float32 { return float32(rng.NormFloat64()) }), make([]uint8, cells)
	for name, forward := range map[string]func(*Chains){"chosen": chainsForward, "go": chainsForwardGo} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				c.minimize(labels, forward)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*cells*Lanes), "ns/pixel")
		})
	}
}
