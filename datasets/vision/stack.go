package vision

import (
	"fmt"
	"image"
	"image/color"
	"slices"

	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
)

// Stack is a grey volume: Depth slices, each like an [Intensity]. The builders give
// its energy an [lsa.Volume].
//
// As an [image.Image] it is its slices one below another, the first at the top. So it
// goes wherever an image does, as a picture, a mask or scribbles.
type Stack struct {
	Width, Height, Depth int
	// Spacing is the distance between voxels along x, y and z. Zeros mean 1, 1, 1.
	Spacing [3]float64
	// Pix holds voxel (x, y, z) at x + Width·(y + Height·z).
	Pix []float64

	_ struct{}
}

// Volume returns the stack's shape.
func (s *Stack) Volume() lsa.Volume {
	return lsa.Volume{Width: s.Width, Height: s.Height, Depth: s.Depth, Spacing: s.Spacing}
}

// Point returns the place of voxel (x, y, z) within Bounds, as [Seeds] need it.
func (s *Stack) Point(x, y, z int) image.Point {
	if y < 0 || y >= s.Height {
		return image.Pt(x, -1) // outside, and not in the next slice
	}
	return image.Pt(x, y+s.Height*z)
}

// ColorModel implements [image.Image].
func (s *Stack) ColorModel() color.Model { return color.Gray16Model }

// Bounds implements [image.Image].
func (s *Stack) Bounds() image.Rectangle { return image.Rect(0, 0, s.Width, s.Height*s.Depth) }

// At implements [image.Image].
func (s *Stack) At(x, y int) color.Color { return s.strip().At(x, y) }

func (s *Stack) strip() *Intensity {
	return &Intensity{Width: s.Width, Height: s.Height * s.Depth, Pix: s.Pix}
}

func (s *Stack) check() error {
	if err := lattice.CheckSize(s.Width, s.Height, s.Depth); err != nil {
		return err
	}
	if err := s.Volume().Check(len(s.Pix)); err != nil {
		return err
	}
	if p := slices.IndexFunc(s.Pix, func(v float64) bool { return !numeric.IsFinite(v) }); p >= 0 {
		return fmt.Errorf("voxel (%d, %d, %d) is %v: %w", p%s.Width, p/s.Width%s.Height, p/s.Width/s.Height, s.Pix[p], errMissing)
	}
	return nil
}
