package vision

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"

	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/internal/numeric"
)

// MaxPixels is the size of the largest image that is read or built on: 4096² pixels,
// or 256³ voxels.
const MaxPixels = lattice.MaxPlaces

// Intensity is a grey image of real numbers, where 0 is black and 1 is white.
// Values beyond those, as noise makes, are kept, and only drawn clipped.
type Intensity struct {
	Width, Height int
	// Pix holds pixel (x, y) at x + Width·y.
	Pix []float64
}

// IntensityOf returns the numbers that the builders see in an image.
//
// Grey levels of 8 or 16 bits are scaled to 0..1 at full precision. A colour,
// paletted or not, becomes its luma, 0.299 R + 0.587 G + 0.114 B, with no gamma
// correction. An image with alpha is laid over black. An *Intensity is returned
// as it is, not copied, and a [Stack] as its slices one below another.
func IntensityOf(img image.Image) (*Intensity, error) {
	if nilcheck.IsNil(img) {
		return nil, errors.New("vision: the image is nil")
	}
	if own, ok := img.(numericImage); ok {
		if err := own.check(); err != nil {
			return nil, fmt.Errorf("vision: %w", err)
		}
		return own.strip(), nil
	}
	bounds := img.Bounds()
	if err := lattice.CheckSize(bounds.Dx(), bounds.Dy(), 1); err != nil {
		return nil, fmt.Errorf("vision: %w", err)
	}
	pix := appendLuma(make([]float64, 0, bounds.Dx()*bounds.Dy()), img)
	return &Intensity{Width: bounds.Dx(), Height: bounds.Dy(), Pix: pix}, nil
}

func appendLuma(pix []float64, img image.Image) []float64 {
	for _, c := range lattice.Colors(img) {
		pix = append(pix, lattice.Luma(c))
	}
	return pix
}

// numericImage is an image that holds real numbers, which its colours only approximate.
type numericImage interface {
	check() error
	strip() *Intensity
}

func (in *Intensity) strip() *Intensity { return in }

func (in *Intensity) check() error {
	if err := lattice.CheckSize(in.Width, in.Height, 1); err != nil {
		return err
	}
	if len(in.Pix) != in.Width*in.Height {
		return fmt.Errorf("an image of %d×%d has %d values", in.Width, in.Height, len(in.Pix))
	}
	for p, v := range in.Pix {
		if !numeric.IsFinite(v) {
			return fmt.Errorf("pixel (%d, %d) is %v: %w", p%in.Width, p/in.Width, v, errMissing)
		}
	}
	return nil
}

// ColorModel implements [image.Image].
func (in *Intensity) ColorModel() color.Model { return color.Gray16Model }

// Bounds implements [image.Image].
func (in *Intensity) Bounds() image.Rectangle { return image.Rect(0, 0, in.Width, in.Height) }

// At implements [image.Image].
func (in *Intensity) At(x, y int) color.Color {
	if !in.contains(x, y) {
		return color.Gray16{}
	}
	return grey(in.Pix[x+in.Width*y])
}

func grey(intensity float64) color.Gray16 {
	if math.IsNaN(intensity) {
		return color.Gray16{}
	}
	return color.Gray16{Y: uint16(math.Round(min(max(intensity, 0), 1) * math.MaxUint16))}
}

func (in *Intensity) contains(x, y int) bool {
	return uint(x) < uint(in.Width) && uint(y) < uint(in.Height)
}
