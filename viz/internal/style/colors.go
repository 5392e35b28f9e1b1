// Package style is the look that all figures share: colours, markers, text and numbers.
package style

import (
	"image/color"
)

// RGB reads 0xrrggbb.
func RGB(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

// The colours of the page and its text.
var (
	White     = RGB(0xffffff)
	Black     = RGB(0x000000)
	Ink       = RGB(0x1a1a1a)
	SoftInk   = RGB(0x555555)
	Grey      = RGB(0x808080)
	GridColor = RGB(0xebebeb)
)

// Colors is [RGB] for a list.
func Colors(hex ...uint32) []color.NRGBA {
	all := make([]color.NRGBA, len(hex))
	for i, h := range hex {
		all[i] = RGB(h)
	}
	return all
}

var (
	// ClassColors are for labels: Okabe and Ito's, dark and light by turns.
	ClassColors = Colors(0x0072b2, 0xf0e442, 0xd55e00, 0x56b4e9, 0x000000, 0xe69f00, 0x009e73, 0xcc79a7)
	// Sequential follows viridis, whose lightness rises evenly.
	Sequential = Colors(0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725)
	// Diverging runs from blue through white to red, after ColorBrewer.
	Diverging = Colors(0x053061, 0x2166ac, 0x92c5de, 0xffffff, 0xf4a582, 0xb2182b, 0x67001f)
	// UnaryColors run from purple through white to brown, after ColorBrewer.
	UnaryColors = Colors(0x2d004b, 0x8073ac, 0xffffff, 0xe08214, 0x7f3b08)
	// ChangeColors are for a pixel that went to 0 and to 1: light and dark in grey print.
	ChangeColors = Colors(0x56b4e9, 0xd55e00)
	// WrongColor is none of the ClassColors.
	WrongColor = RGB(0xe6007e)
	// InsetColor is none of the ChangeColors.
	InsetColor = RGB(0xffd400)
	// OutlineColor shows on most photographs.
	OutlineColor = RGB(0xff5a1f)
)

// Mix returns the colour a share t of the way from a to b.
func Mix(a, b color.NRGBA, t float64) color.NRGBA {
	blend := func(x, y uint8) uint8 { return uint8(float64(x)*(1-t) + float64(y)*t + 0.5) }
	return color.NRGBA{R: blend(a.R, b.R), G: blend(a.G, b.G), B: blend(a.B, b.B), A: 255}
}
