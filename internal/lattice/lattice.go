// Package lattice lays pairwise terms on the pixels of an image or the voxels of a volume.
//
// Products are wrapped as float64(x*y), which forbids a fused multiply-add, so that an
// energy has the same bits on every architecture.
package lattice

import (
	"cmp"
	"fmt"
	"image"
	"math"

	"github.com/lsalab/lsalab/lsa"
)

// MaxPlaces bounds the pixels of an image and the voxels of a volume.
const MaxPlaces = 1 << 24

// maxPairs keeps a wide neighbourhood on a large image from exhausting memory.
const maxPairs = 1 << 28

// Offset is a place, or the step from one place to another.
type Offset struct{ X, Y, Z int }

// Plus returns o + d.
func (o Offset) Plus(d Offset) Offset { return Offset{o.X + d.X, o.Y + d.Y, o.Z + d.Z} }

// Minus returns o − d.
func (o Offset) Minus(d Offset) Offset { return Offset{o.X - d.X, o.Y - d.Y, o.Z - d.Z} }

// Abs returns the size of each coordinate.
func (o Offset) Abs() Offset { return Offset{max(o.X, -o.X), max(o.Y, -o.Y), max(o.Z, -o.Z)} }

// Shape is an image or a volume. Lengths are in units of its finest spacing.
type Shape struct {
	Width, Height, Depth int
	// Volume is zero for an image.
	Volume lsa.Volume

	spacing [3]float64
}

// CheckSize reports an image or a volume that is empty or too large.
func CheckSize(width, height, depth int) error {
	kind, places := fmt.Sprintf("an image of %d×%d", width, height), "pixels"
	if depth != 1 {
		kind, places = fmt.Sprintf("a volume of %d×%d×%d", width, height, depth), "voxels"
	}
	if width <= 0 || height <= 0 || depth <= 0 {
		return fmt.Errorf("%s has no %s", kind, places)
	}
	if width > MaxPlaces/height/depth {
		return fmt.Errorf("%s is past the limit of %d %s; crop it or scale it down", kind, MaxPlaces, places)
	}
	return nil
}

// Of returns the shape of a valid image, which is a volume if it has a Volume method.
func Of(img image.Image) *Shape {
	if solid, ok := img.(interface{ Volume() lsa.Volume }); ok {
		return OfVolume(solid.Volume())
	}
	return OfGrid(img.Bounds().Dx(), img.Bounds().Dy())
}

// OfGrid returns the shape of an image of that size.
func OfGrid(width, height int) *Shape {
	return &Shape{Width: width, Height: height, Depth: 1, spacing: [3]float64{1, 1, 1}}
}

// OfVolume returns the shape of a valid volume. If that is one voxel deep, it has no z axis.
func OfVolume(v lsa.Volume) *Shape {
	s := &Shape{Width: v.Width, Height: v.Height, Depth: v.Depth, Volume: v, spacing: [3]float64{1, 1, 1}}
	if v.Spacing == [3]float64{} {
		return s
	}
	if v.Depth == 1 {
		v.Spacing[2] = min(v.Spacing[0], v.Spacing[1])
	}
	for axis, step := range v.Spacing {
		s.spacing[axis] = step / min(v.Spacing[0], v.Spacing[1], v.Spacing[2])
	}
	return s
}

// IsVolume reports whether the shape has voxels.
func (s *Shape) IsVolume() bool { return !s.Volume.IsZero() }

// String gives the size, as 3×2 or 3×2×5.
func (s *Shape) String() string {
	if s.Depth > 1 {
		return fmt.Sprintf("%d×%d×%d", s.Width, s.Height, s.Depth)
	}
	return fmt.Sprintf("%d×%d", s.Width, s.Height)
}

// Len returns the number of variables.
func (s *Shape) Len() int { return s.Width * s.Height * s.Depth }

// Contains reports whether a place lies inside.
func (s *Shape) Contains(at Offset) bool {
	return uint(at.X) < uint(s.Width) && uint(at.Y) < uint(s.Height) && uint(at.Z) < uint(s.Depth)
}

// Index returns the variable at a place, or how far an offset moves a variable.
func (s *Shape) Index(o Offset) int { return o.X + s.Width*(o.Y+s.Height*o.Z) }

// Place returns the place of a variable.
func (s *Shape) Place(p int) Offset {
	row := p / s.Width
	return Offset{p % s.Width, row % s.Height, row / s.Height}
}

// Places yields every variable and its place, in order.
func (s *Shape) Places(yield func(p int, at Offset) bool) {
	p := 0
	for z := range s.Depth {
		for y := range s.Height {
			for x := range s.Width {
				if !yield(p, Offset{x, y, z}) {
					return
				}
				p++
			}
		}
	}
}

// OnRim reports whether a place is on one of the four sides of its slice.
func (s *Shape) OnRim(at Offset) bool {
	return at.X == 0 || at.Y == 0 || at.X == s.Width-1 || at.Y == s.Height-1
}

// RimShare returns the share of the variables on the rim for which is holds.
func (s *Shape) RimShare(is func(p int) bool) float64 {
	var all, some float64
	for p, at := range s.Places {
		if s.OnRim(at) {
			if all++; is(p) {
				some++
			}
		}
	}
	return some / all
}

func (s *Shape) vector(d Offset) vector {
	return vector{float64(float64(d.X) * s.spacing[0]), float64(float64(d.Y) * s.spacing[1]), float64(float64(d.Z) * s.spacing[2])}
}

// Distance returns the length of an offset.
func (s *Shape) Distance(d Offset) float64 {
	v := s.vector(d)
	return math.Sqrt(v.dot(v))
}

// CellSize returns the volume of a voxel, which is 1 for a pixel.
func (s *Shape) CellSize() float64 { return s.spacing[0] * s.spacing[1] * s.spacing[2] }

// Count returns the number of pairs inside that lie one of the offsets apart.
func (s *Shape) Count(offsets []Offset) (pairs int64) {
	for _, d := range offsets {
		d = d.Abs()
		pairs += int64(max(s.Width-d.X, 0) * max(s.Height-d.Y, 0) * max(s.Depth-d.Z, 0))
	}
	return pairs
}

// NewBuilder starts an energy of this shape, with room for that many pairs.
func (s *Shape) NewBuilder(pairs int64) (*lsa.Builder, error) {
	if pairs > maxPairs {
		return nil, fmt.Errorf("the energy would have %d pairs, past the limit of %d", pairs, maxPairs)
	}
	b := lsa.NewBuilder(s.Len())
	if s.IsVolume() {
		b.SetVolume(s.Volume)
	} else {
		b.SetGrid(lsa.Grid{Width: s.Width, Height: s.Height})
	}
	b.Grow(int(pairs))
	return b, nil
}

// Neighbors returns the offsets to a place's later neighbours, in the order of the
// variables: 4, 8 or 16 neighbours in an image, and 6, 18 or 26 in a volume. A count of
// zero means the default for the one or the other.
func (s *Shape) Neighbors(count, inImage, inVolume int) ([]Offset, error) {
	reachSquared, choices := map[int]int{4: 1, 8: 2, 16: 5}[cmp.Or(count, inImage)], "4, 8 or 16"
	if s.IsVolume() {
		reachSquared, choices = map[int]int{6: 1, 18: 2, 26: 3}[cmp.Or(count, inVolume)], "6, 18 or 26, as a volume needs"
	}
	if reachSquared == 0 {
		return nil, fmt.Errorf("Neighbors is %d, not %s", count, choices)
	}
	return s.within(reachSquared), nil
}

// Axes returns the offsets to the later of the 4 or 6 nearest neighbours.
func (s *Shape) Axes() []Offset { return s.within(1) }

func (s *Shape) within(reachSquared int) []Offset {
	var offsets []Offset
	for z := range min(s.Depth, 2) {
		for y := -2; y <= 2; y++ {
			for x := -2; x <= 2; x++ {
				// A squared length of 4 is twice a shorter offset.
				if squared := x*x + y*y + z*z; x+5*(y+5*z) > 0 && squared <= reachSquared && squared != 4 {
					offsets = append(offsets, Offset{x, y, z})
				}
			}
		}
	}
	return offsets
}
