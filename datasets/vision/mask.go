package vision

import (
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/lsa"
)

// darkMask is a mask whose file says that its object is black.
type darkMask struct{ image.Image }

// MaskOf returns label 1 for the pixels that a mask marks, and 0 for its ground.
//
// The ground is what is transparent; or white, if the mask has colours and a white
// border; or the first colour of a palette, if that has most of the border; or else
// the darkest colour. A pixel is marked if it is more than halfway from
// the ground to the strongest mark, which allows for soft edges and JPEG's noise. But
// where the fainter marks are flat patches, as when each object has its own number
// or colour, every pixel that is not ground is marked.
func MaskOf(mask image.Image) (lsa.Labels, error) {
	mask, in, _, err := marksOf(mask)
	if err != nil {
		return nil, err
	}
	strengths := in.pix
	indexed, _ := mask.(*image.Paletted)
	if _, dark := mask.(darkMask); dark {
		return above(0.75, mapColors(mask, func(c color.RGBA64) float64 { return 1 - lattice.Luma(c) })), nil
	}
	if _, grey := mask.(numericImage); !grey {
		if isLayer(mask) {
			strengths = mapColors(mask, func(c color.RGBA64) float64 { return float64(c.A) / math.MaxUint16 })
		} else if ground, ok := coloredGround(mask, in); ok {
			strengths = mapColors(mask, func(c color.RGBA64) float64 { return rgbOf(c).farthest(ground) })
		} else if indexed != nil && slices.Min(in.pix) == slices.Max(in.pix) && in.pix[0] == 0 {
			// The numbers were saved with no colours for them.
			strengths = mapColors(&image.Gray{Pix: indexed.Pix, Stride: indexed.Stride, Rect: indexed.Rect}, lattice.Luma)
		}
	}
	low, high := slices.Min(strengths), slices.Max(strengths)
	half := low/2 + high/2
	switch {
	case low == high && (math.Abs(low*math.MaxUint8-1) < 1e-9 || math.Abs(low*math.MaxUint16-1) < 1e-9):
		half = 0 // all ones
	case low == high || low <= 0.5 && high > 0.5 && high <= 1:
		half = 0.5
	}
	if !isJPEG(mask) && low == 0 && areNumbered(strengths, in.Width, half) {
		half = 0
	}
	return above(half, strengths), nil
}

func above(threshold float64, values []float64) lsa.Labels {
	x := make(lsa.Labels, len(values))
	for p, v := range values {
		if v > threshold {
			x[p] = 1
		}
	}
	return x
}

func mapColors(img image.Image, f func(color.RGBA64) float64) []float64 {
	values := make([]float64, img.Bounds().Dx()*img.Bounds().Dy())
	for p, c := range lattice.Colors(img) {
		values[p] = f(c)
	}
	return values
}

// isLayer reports whether what is marked is what is not transparent. It is not so for
// a mask on black, or in black and white, that only has a transparent margin.
func isLayer(img image.Image) bool {
	var transparent, painted, black, white int
	for _, c := range lattice.Colors(img) {
		switch c {
		case color.RGBA64{}:
			transparent++
			continue
		case color.RGBA64{A: math.MaxUint16}:
			black++
		case color.RGBA64Model.Convert(color.White):
			white++
		}
		painted++
	}
	onBlack := black > transparent && 10*black < 9*painted || black > 0 && white > 0 && 10*(black+white) >= 9*painted
	return 100*transparent >= painted && !onBlack
}

// coloredGround returns the colour of a mask's ground, unless the mask is grey.
func coloredGround(mask image.Image, in pixels) (ground rgb, ok bool) {
	darkest := slices.Index(in.pix, slices.Min(in.pix))
	for p, c := range lattice.Colors(mask) {
		if ok = ok || rgbOf(c).chroma() > 0.1; p == darkest {
			ground = rgbOf(c)
		}
	}
	if ok && in.RimShare(func(p int) bool { return in.pix[p] > 0.95 }) > 0.9 {
		ground = rgb{1, 1, 1}
	} else if indexed, _ := mask.(*image.Paletted); ok && indexed != nil {
		if in.RimShare(func(p int) bool { return indexed.Pix[p%in.Width+p/in.Width*indexed.Stride] == 0 }) > 0.5 {
			ground = inkOf(indexed.Palette[0], ground)
		}
	}
	return ground, ok
}

// areNumbered reports whether the marks no stronger than half are objects of their own,
// and not the fringes of stronger ones. A fringe's pixel touches a mark of another
// strength, or is a very faint speck, and lies in no flat 2×2 block.
func areNumbered(strengths []float64, width int, half float64) bool {
	var ground int
	var objects, fringes float64
	for p, v := range strengths {
		if v == 0 {
			ground++
		}
		if v == 0 || v > half {
			continue
		}
		at := func(dx, dy int) float64 {
			if q := p + dx + width*dy; uint(p%width+dx) < uint(width) && uint(q) < uint(len(strengths)) {
				return strengths[q]
			}
			return 0
		}
		flat, touches, alike := false, false, 0
		for _, d := range [4][2]int{{1, 1}, {-1, -1}, {1, -1}, {-1, 1}} {
			beside, over := at(d[0], 0), at(0, d[1])
			flat = flat || beside == v && over == v && at(d[0], d[1]) == v
			touches = touches || beside != 0 && beside != v || over != 0 && over != v
			if beside == v || over == v || at(d[0], d[1]) == v {
				alike++
			}
		}
		if speck := alike < 3 && 16*v < half; (touches || speck) && !flat {
			fringes += v
		} else {
			objects += v
		}
	}
	return 100*ground >= len(strengths) && objects > 2*fringes
}
