package lsa

import (
	"fmt"
	"math"
)

// Volume is the shape of the 3-D image whose voxels are a model's variables:
// variable x + Width·(y + Height·z) is voxel (x, y, z). The zero Volume means that
// the variables are not voxels. A model has a [Grid] or a Volume, never both.
type Volume struct {
	Width  int `json:"width"`
	Height int `json:"height"`
	Depth  int `json:"depth"`
	// Spacing is the distance between neighbouring voxels along x, y and z, in any
	// one unit. Three zeros stand for 1, 1, 1, which is what a model then reports.
	Spacing [3]float64 `json:"spacing,omitzero"`

	_ struct{}
}

// maxAnisotropy bounds the ratio of two spacings, so that squared distances stay finite.
const maxAnisotropy = 1e6

// IsZero reports whether there is no volume.
func (v Volume) IsZero() bool { return v == Volume{} }

// Check reports why v is not the shape of n variables, or nil if it is.
func (v Volume) Check(n int) error {
	if v.Width <= 0 || v.Height <= 0 || v.Depth <= 0 || n%v.Width != 0 || n/v.Width%v.Height != 0 || n/v.Width/v.Height != v.Depth {
		return fmt.Errorf("a volume of %d×%d×%d does not fit %d variables", v.Width, v.Height, v.Depth, n)
	}
	s := v.withSpacing().Spacing
	finest, coarsest := min(s[0], s[1], s[2]), max(s[0], s[1], s[2])
	if !(finest > 0) || math.IsInf(coarsest, 1) || coarsest/finest > maxAnisotropy {
		return fmt.Errorf("the voxels' spacing is %v, but must be three positive numbers within a factor of %g of each other", s, float64(maxAnisotropy))
	}
	return nil
}

func (v Volume) withSpacing() Volume {
	if v.Spacing == [3]float64{} && !v.IsZero() {
		v.Spacing = [3]float64{1, 1, 1}
	}
	return v
}

// VolumeOf returns the volume of m, or the zero Volume if it has none.
func VolumeOf(m Model) Volume {
	if shaped, ok := m.(interface{ Volume() Volume }); ok {
		return shaped.Volume().withSpacing()
	}
	return Volume{}
}

// Volume returns the shape of the 3-D image, or the zero Volume if there is none.
func (e *Energy) Volume() Volume { return e.volume }

// Volume returns the volume of the pairwise part.
func (h *HigherOrder) Volume() Volume { return h.pairwise.volume }

// SetVolume says that the variables are the voxels of a 3-D image. It replaces a grid.
func (b *Builder) SetVolume(v Volume) {
	if b.volume = v.withSpacing(); !v.IsZero() {
		if err := v.Check(len(b.unary)); err != nil {
			b.fail(err)
		}
		b.grid = Grid{}
	}
	b.startStencil()
}

// copyShape gives the builder the grid or the volume of m. It goes on listing its pairs.
func (b *Builder) copyShape(m Model) {
	b.SetGrid(GridOf(m))
	b.SetVolume(VolumeOf(m))
	b.listPairs()
}

// WithGrid returns the same function on the pixels of g, in place of any grid or
// volume that e has. The two share their terms.
func (e *Energy) WithGrid(g Grid) (*Energy, error) {
	b := Builder{unary: e.unary}
	b.SetGrid(g)
	return e.shapedLike(&b)
}

// WithVolume is [Energy.WithGrid] for the voxels of v.
func (e *Energy) WithVolume(v Volume) (*Energy, error) {
	b := Builder{unary: e.unary}
	b.SetVolume(v)
	return e.shapedLike(&b)
}

func (e *Energy) shapedLike(b *Builder) (*Energy, error) {
	if b.err != nil {
		return nil, fmt.Errorf("lsa: %w", b.err)
	}
	shaped := *e
	shaped.grid, shaped.volume = b.grid, b.volume
	before, _ := stencilShape(e.grid, e.volume)
	if after, _ := stencilShape(b.grid, b.volume); after != before {
		shaped.pairs = new(pairForms)
		shaped.pairs.rows.made.Store(e.rows())
	}
	return &shaped, nil
}
