// Package unbuilt has the model of a picture whose energy is too dear to build before it is needed.
package unbuilt

import (
	"errors"

	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/lsa"
)

// The reasons for a [Model] to have no energy. A study builds one for ErrPicture.
var (
	ErrEnlarged = errors.New("segment: the mask was enlarged from a smaller copy, and its own energy was never built")
	ErrPicture  = errors.New("segment: the picture has no energy yet; give it to a study or to Problem.Refit, or take Set.Refs")
)

// Model stands for a binary energy of which only the shape is known.
type Model struct {
	Shape *lattice.Shape
	Why   error
}

// NumVariables counts the pixels or voxels.
func (m Model) NumVariables() int { return m.Shape.Len() }

// NumLabels is two.
func (Model) NumLabels(int) int { return 2 }

// Eval always fails.
func (m Model) Eval(lsa.Labels) (float64, error) { return 0, m.Why }

// Volume is zero for a flat picture.
func (m Model) Volume() lsa.Volume { return m.Shape.Volume }

// Grid is zero for a volume.
func (m Model) Grid() lsa.Grid {
	if m.Shape.IsVolume() {
		return lsa.Grid{}
	}
	return lsa.Grid{Width: m.Shape.Width, Height: m.Shape.Height}
}
