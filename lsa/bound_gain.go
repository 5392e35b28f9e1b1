package lsa

import (
	"cmp"
	"fmt"
	"math"

	"github.com/lsalab/lsalab/internal/numeric"
)

// GainOrder is the bound that favours the variables that are nearest to flipping. At each step
// it orders them by gain_p / Σ_q |w_pq| plus Gaussian noise. Of a tied pair, the one that comes
// first flips freely and the other pays the whole weight.
type GainOrder struct {
	// Noise is the noise's standard deviation. The default is 0.03; set another with new(0.1).
	// With much of it the order is that of [Permutation].
	Noise *float64

	_ struct{}
}

func (b GainOrder) noise() float64 { return *cmp.Or(b.Noise, new(0.03)) }

// Begin implements [Bound].
func (b GainOrder) Begin(s *State) (share BoundFunc, prepare func()) {
	noise := b.noise()
	if !(noise >= 0 && numeric.IsFinite(noise)) {
		s.failure = fmt.Errorf("the bound's noise is %v, but must be finite and zero or more", noise)
	}
	weight, lead := make([]float64, len(s.x)), make([]float64, len(s.x))
	for p := range weight {
		for _, w := range s.energy.Neighbors(p) {
			weight[p] += math.Abs(w)
		}
	}
	share = func(t Tie) float64 { return t.shareIfPPays(lead[t.P] < lead[t.Q]) }
	return share, func() {
		for p := range lead {
			lead[p] = s.Gain(p)/weight[p] + noise*s.rng.NormFloat64()
		}
	}
}

// Deterministic reports whether there is no noise.
func (b GainOrder) Deterministic() bool { return b.noise() == 0 }

// String returns "gain" and the noise.
func (b GainOrder) String() string { return "gain(" + formatFloat(b.noise()) + ")" }
