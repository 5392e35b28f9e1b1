package lattice

import (
	"image"
	"image/color"
	"iter"
	"math"
	"slices"
)

// ColorAt returns a function that gives the colour of an image's pixel, multiplied by its alpha.
func ColorAt(img image.Image) func(x, y int) color.RGBA64 {
	if direct, ok := img.(image.RGBA64Image); ok { // spares an allocation a pixel
		return direct.RGBA64At
	}
	return func(x, y int) color.RGBA64 {
		r, g, b, a := img.At(x, y).RGBA()
		return color.RGBA64{R: uint16(r), G: uint16(g), B: uint16(b), A: uint16(a)}
	}
}

// Luma has whole weights, which make a grey stored as colour equal that grey exactly.
func Luma(c color.RGBA64) float64 {
	return float64(299*uint32(c.R)+587*uint32(c.G)+114*uint32(c.B)) / (1000 * math.MaxUint16)
}

// Colors yields each variable of an image with its colour, multiplied by its alpha.
func Colors(img image.Image) iter.Seq2[int, color.RGBA64] {
	at := ColorAt(img)
	return func(yield func(int, color.RGBA64) bool) {
		bounds, p := img.Bounds(), 0
		for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
			for x := bounds.Min.X; x < bounds.Max.X; x++ {
				if !yield(p, at(x, y)) {
					return
				}
				p++
			}
		}
	}
}

// IsGrey reports whether an image's type can hold only opaque greys.
func IsGrey(img image.Image) bool {
	return img.ColorModel() == color.GrayModel || img.ColorModel() == color.Gray16Model
}

// Stretch maps finite values onto 0..1, in place. The lowest and the highest
// ten-thousandth are clipped, so that a few hot pixels do not set the scale.
func Stretch(values []float64) []float64 {
	const samples, tail = 1 << 17, 10000
	var sample []float64
	for i := range min(len(values), samples) {
		sample = append(sample, values[int64(i)*int64(len(values))/int64(min(len(values), samples))])
	}
	slices.Sort(sample)
	low, high := sample[len(sample)/tail], sample[len(sample)-1-len(sample)/tail]
	if low == high {
		low, high = slices.Min(values), slices.Max(values)
	}
	for i, v := range values {
		if values[i] = 0; v > low {
			values[i] = min((v/2-low/2)/(high/2-low/2), 1)
		}
	}
	return values
}
