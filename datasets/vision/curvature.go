package vision

import (
	"image"

	"github.com/lsalab/lsalab/lsa"
)

// Curvature is segmentation with the curvature term of El-Zehiry and Grady.
// A pixel pays Appearance·(I − μ)², where μ is its label's mean. Each 2×2 block
// inside the image pays w[s_p ≠ s_q] on its four sides and −w[s_p ≠ s_q] on its
// two diagonals, with w = Weight·(π/2)². So a corner costs w, and a straight
// horizontal or vertical boundary nothing.
//
// In a [Stack] the blocks lie in all three planes of two axes, and w is multiplied
// by the spacing across the block's plane, over the finest spacing.
//
// Use it for the paper's energy, with means and weights that you give. To segment a picture
// of your own, use the prior Curvature of package segment, which goes with a fitted data term,
// colour and other priors.
type Curvature struct {
	// Weight is λ_curv. Nil means 0.5.
	Weight *float64
	// Appearance is λ_app. Nil means 1.
	Appearance *float64
	// Foreground is the mean intensity of label 1. Nil means 1.
	Foreground *float64
	// Background is the mean intensity of label 0. Nil means 0.
	Background *float64
	// Seeds fixes the labels of some pixels.
	Seeds Seeds

	_ struct{}
}

// AngiogramCurvature returns the settings for bright vessels on a dark ground:
// on intensities of 0..255, label 0 costs 0.01·I² and label 1 costs
// 0.01·(I − 150)². The paper's weights are 19 and 21.
func AngiogramCurvature(weight float64) Curvature {
	return Curvature{Weight: &weight, Appearance: new(0.01 * 255 * 255), Foreground: new(150.0 / 255)}
}

// Build returns the energy of segmenting img.
func (c Curvature) Build(img image.Image) (*lsa.Energy, error) {
	weight, appearance := valueOr(c.Weight, 0.5), valueOr(c.Appearance, 1)
	foreground, background := valueOr(c.Foreground, 1), valueOr(c.Background, 0)
	if err := checkSettings("Curvature", setting{"Weight", weight, 0}, setting{"Appearance", appearance, 0},
		setting{"Foreground", foreground, unbounded}, setting{"Background", background, unbounded}); err != nil {
		return nil, err
	}
	in, err := pixelsOf(img)
	if err != nil {
		return nil, err
	}
	term := in.Curvature(weight)
	b, err := in.newBuilder(term.Offsets, c.Seeds)
	if err != nil {
		return nil, err
	}
	addAppearance(b, in, appearance, background, foreground)
	in.Add(b, term)
	return b.Build()
}
