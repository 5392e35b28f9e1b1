package vision

import (
	"cmp"
	"fmt"
	"image"
	"math"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
)

// Repulsion is segmentation in which similar neighbours attract and dissimilar
// ones repel:
//
//	E(s) = Σ_p (I_p − μ(s_p))²/(2σ²) + λ_reg Σ_pq ω_pq [s_p ≠ s_q]
//	ω_pq = (c − |I_p − I_q|)/dist(p, q)
//
// Each pair counts once. The defaults look for a dark object on a lighter
// ground; for a bright one, swap the two means.
type Repulsion struct {
	// Weight is λ_reg. Nil means 100.
	Weight *float64
	// Contrast is c, the difference in intensity past which a pair repels.
	// Nil means 0.06.
	Contrast *float64
	// Foreground is the mean intensity of label 1. Nil means 0.4.
	Foreground *float64
	// Background is the mean intensity of label 0. Nil means 0.6.
	Background *float64
	// Sigma is σ. Zero means 0.2.
	Sigma float64
	// Neighbors is 4, 8 or 16. Zero means 16. In a [Stack] it is 6, 18 or 26, zero
	// means 26, and distances are in units of the finest spacing.
	Neighbors int
	// Seeds fixes the labels of some pixels.
	Seeds Seeds

	_ struct{}
}

// Build returns the energy of segmenting img.
func (r Repulsion) Build(img image.Image) (*lsa.Energy, error) {
	weight, contrast, sigma := valueOr(r.Weight, 100), valueOr(r.Contrast, 0.06), cmp.Or(r.Sigma, 0.2)
	foreground, background := valueOr(r.Foreground, 0.4), valueOr(r.Background, 0.6)
	if err := checkSettings("Repulsion", setting{"Weight", weight, 0}, setting{"Contrast", contrast, 0}, setting{"Sigma", sigma, 0},
		setting{"Foreground", foreground, unbounded}, setting{"Background", background, unbounded}); err != nil {
		return nil, err
	}
	appearance := 0.5 / square(sigma)
	if !numeric.IsFinite(appearance) {
		return nil, fmt.Errorf("vision: Repulsion.Sigma is %v, too small to divide by", sigma)
	}
	in, err := pixelsOf(img)
	if err != nil {
		return nil, err
	}
	offsets, err := in.Neighbors(r.Neighbors, 16, 26)
	if err != nil {
		return nil, fmt.Errorf("vision: Repulsion.%w", err)
	}
	b, err := in.newBuilder(offsets, r.Seeds)
	if err != nil {
		return nil, err
	}
	addAppearance(b, in, appearance, background, foreground)
	in.Add(b, in.Repulsion(offsets, weight, contrast, func(p, q int) float64 { return math.Abs(in.pix[p] - in.pix[q]) }))
	return b.Build()
}
