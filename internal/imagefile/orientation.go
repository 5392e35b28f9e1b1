package imagefile

import (
	"bytes"
	"image"
	"image/draw"
	"slices"
)

// exifOrientation returns the orientation in EXIF data, which is laid out as a TIFF file.
// Like a viewer, it passes over damaged data.
func exifOrientation(exif []byte) int {
	exif = bytes.TrimPrefix(exif, []byte("Exif\x00\x00"))
	if !isTIFF(exif) {
		return 0
	}
	t, first := newTIFF(exif)
	d, _, err := t.directory(first)
	if err != nil {
		return 0
	}
	return d.number(tagOrientation, 0)
}

// SwapsAxes reports whether [Page.Upright] turns rows into columns.
func (p *Page) SwapsAxes() bool { return p.orientation >= 5 && p.orientation <= 8 }

// Upright returns the page as a viewer shows it.
func (p *Page) Upright() *Page {
	if p.orientation < 2 || p.orientation > 8 {
		return p
	}
	stored, shown := p.Size(), p.Size()
	if p.SwapsAxes() {
		shown = image.Pt(stored.Y, stored.X)
	}
	upright := &Page{Width: shown.X, DarkObject: p.DarkObject, Annotations: p.Annotations}
	upright.Missing = slices.Clone(p.Missing)
	move := func(to, from image.Point) { upright.Numbers[to.X+shown.X*to.Y] = p.Numbers[from.X+stored.X*from.Y] }
	if source, ok := p.Image.(image.RGBA64Image); ok {
		target := blankLike(source, image.Rectangle{Max: shown})
		upright.Image = target
		move = func(to, from image.Point) { target.SetRGBA64(to.X, to.Y, source.RGBA64At(from.X, from.Y)) }
	} else {
		upright.Numbers = make([]float64, len(p.Numbers))
	}
	o := p.orientation
	mirrorX, mirrorY := o == 2 || o == 3 || o == 7 || o == 8, o == 3 || o == 4 || o == 6 || o == 7
	for y := range shown.Y {
		for x := range shown.X {
			from := image.Pt(x, y)
			if p.SwapsAxes() {
				from = image.Pt(y, x)
			}
			if mirrorX {
				from.X = stored.X - 1 - from.X
			}
			if mirrorY {
				from.Y = stored.Y - 1 - from.Y
			}
			if move(image.Pt(x, y), from); p.Missing != nil {
				upright.Missing[x+shown.X*y] = p.Missing[from.X+stored.X*from.Y]
			}
		}
	}
	return upright
}

// blankLike returns an image that can hold every colour of img.
func blankLike(img image.Image, bounds image.Rectangle) draw.RGBA64Image {
	switch img.(type) {
	case *image.Gray:
		return image.NewGray(bounds)
	case *image.Gray16:
		return image.NewGray16(bounds)
	}
	return image.NewRGBA64(bounds)
}
