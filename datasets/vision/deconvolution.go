package vision

import (
	"errors"
	"fmt"
	"image"
	"slices"

	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
)

// Deconvolution recovers a binary image from a blurred and noisy one:
//
//	E(s) = Σ_p (I_p − (k∗s)_p)² + Length·Σ_pq [s_p ≠ s_q]
//
// where s is 0 outside the image, and the second sum is over 4-neighbours, or in a
// [Stack] over 6-neighbours, each weighed by the area of the face between the two.
type Deconvolution struct {
	// Kernel is the point-spread function k, row by row: the picture that one
	// pixel of label 1 makes. Its centre is at column width/2 and row height/2,
	// rounded down. It is used as given, not normalised, and each side is at
	// most 63. Nil means the mean over 3×3.
	Kernel [][]float64
	// Kernel3D takes the place of Kernel, slice by slice, with at most 63² entries in
	// all. In a stack of several slices Kernel blurs each one alone, and with neither
	// the kernel is the mean over 3×3×3.
	Kernel3D [][][]float64
	// Length weighs the length of the boundary. The paper has no such term.
	Length float64
	// Seeds fixes the labels of some pixels.
	Seeds Seeds

	_ struct{}
}

const (
	maxKernelSide    = 63
	maxKernelEntries = maxKernelSide * maxKernelSide
)

// tap is an entry of a kernel, placed relative to the centre.
type tap struct {
	lattice.Offset
	weight float64
}

// Build returns the energy of explaining img.
func (d Deconvolution) Build(img image.Image) (*lsa.Energy, error) {
	if err := checkSettings("Deconvolution", setting{"Length", d.Length, 0}); err != nil {
		return nil, err
	}
	in, err := pixelsOf(img)
	if err != nil {
		return nil, err
	}
	taps, err := d.taps(in.Depth)
	if err != nil {
		return nil, err
	}
	couplings, reach := d.couplings(in, taps)
	offsets := make([]lattice.Offset, len(couplings))
	for i, c := range couplings {
		offsets[i] = c.offset
	}
	b, err := in.newBuilder(offsets, d.Seeds)
	if err != nil {
		return nil, err
	}
	for p, at := range in.Places {
		var unary float64
		for _, t := range taps {
			if in.Contains(at.Plus(t.Offset)) {
				seen := in.pix[p+in.Index(t.Offset)]
				unary += float64(t.weight * (t.weight - seen - seen))
			}
		}
		b.AddConstant(square(in.pix[p]))
		b.AddUnary(p, 0, unary)
		interior := in.Contains(at.Minus(reach)) && in.Contains(at.Plus(reach))
		for i := range couplings {
			c := &couplings[i]
			if !in.Contains(at.Plus(c.offset)) {
				continue
			}
			w := c.total
			if !interior {
				w = c.visible(taps, in, at)
			}
			// The table is w·s_p·s_q + length·[s_p ≠ s_q].
			b.AddTable(p, p+in.Index(c.offset), 0, c.length, c.length, w)
		}
	}
	return b.Build()
}

// kernel returns the kernel by slices, and the name of its field.
func (d Deconvolution) kernel(depth int) ([][][]float64, string) {
	switch {
	case d.Kernel3D != nil:
		return d.Kernel3D, "Kernel3D"
	case d.Kernel != nil:
		return [][][]float64{d.Kernel}, "Kernel"
	}
	layers := 1 + 2*min(depth-1, 1)
	row := slices.Repeat([]float64{1 / float64(9*layers)}, 3)
	return slices.Repeat([][][]float64{{row, row, row}}, layers), "Kernel"
}

// taps lists the kernel's non-zero entries in raster order.
func (d Deconvolution) taps(depth int) ([]tap, error) {
	if d.Kernel != nil && d.Kernel3D != nil {
		return nil, errors.New("vision: Deconvolution has both a Kernel and a Kernel3D")
	}
	kernel, field := d.kernel(depth)
	var taps []tap
	for z, slice := range kernel {
		name := "vision: Deconvolution." + field
		if d.Kernel3D != nil {
			name += fmt.Sprintf("[%d]", z)
		}
		if len(slice) != len(kernel[0]) {
			return nil, fmt.Errorf("%s has %d rows, but slice 0 has %d", name, len(slice), len(kernel[0]))
		}
		for y, row := range slice {
			switch {
			case len(row) != len(kernel[0][0]):
				return nil, fmt.Errorf("%s has %d entries in row %d, but %d in row 0", name, len(row), y, len(kernel[0][0]))
			case max(len(row), len(slice)) > maxKernelSide:
				return nil, fmt.Errorf("%s is %d×%d, past the limit of %d a side", name, len(row), len(slice), maxKernelSide)
			case len(row)*len(slice)*len(kernel) > maxKernelEntries:
				return nil, fmt.Errorf("vision: Deconvolution.Kernel3D is %d×%d×%d, past the limit of %d entries", len(row), len(slice), len(kernel), maxKernelEntries)
			}
			for x, weight := range row {
				if !numeric.IsFinite(weight) {
					return nil, fmt.Errorf("%s[%d][%d] is %v", name, y, x, weight)
				}
				if weight != 0 {
					taps = append(taps, tap{lattice.Offset{X: x - len(row)/2, Y: y - len(slice)/2, Z: z - len(kernel)/2}, weight})
				}
			}
		}
	}
	if len(taps) == 0 {
		return nil, fmt.Errorf("vision: Deconvolution.%s has no non-zero entry", field)
	}
	return taps, nil
}

// coupling is what ties two pixels that lie offset apart: the blurred pixels
// that both of them light, and the length term.
type coupling struct {
	offset lattice.Offset
	// shared holds the indices of the two taps by which they light each one.
	shared        [][2]int16
	total, length float64
}

// couplings returns those with later pixels, in raster order, and how far the
// kernel reaches from its centre.
func (d Deconvolution) couplings(in pixels, taps []tap) (couplings []coupling, reach lattice.Offset) {
	for _, t := range taps {
		size := t.Abs()
		reach = lattice.Offset{X: max(reach.X, size.X), Y: max(reach.Y, size.Y), Z: max(reach.Z, size.Z)}
	}
	span := reach.Plus(reach).Plus(lattice.Offset{X: 1, Y: 1, Z: 1})
	width, height := 2*span.X+1, 2*span.Y+1
	table := make([]coupling, width*height*(span.Z+1))
	at := func(o lattice.Offset) *coupling {
		c := &table[o.X+span.X+width*(o.Y+span.Y+height*o.Z)]
		c.offset = o
		return c
	}
	for i, first := range taps {
		for j, second := range taps[:i] {
			c := at(first.Minus(second.Offset))
			c.shared = append(c.shared, [2]int16{int16(i), int16(j)})
			c.total += float64(2 * first.weight * second.weight)
		}
	}
	for i, face := range in.Lengths(in.Axes()) {
		at(in.Axes()[i]).length = float64(d.Length * face)
	}
	return slices.DeleteFunc(table, func(c coupling) bool { return len(c.shared) == 0 && c.length == 0 }), reach
}

// visible returns the part of the total that falls inside the image, for the
// pair whose first pixel is at.
func (c *coupling) visible(taps []tap, in pixels, at lattice.Offset) float64 {
	var w float64
	for _, both := range c.shared {
		if first, second := taps[both[0]], taps[both[1]]; in.Contains(at.Plus(first.Offset)) {
			w += float64(2 * first.weight * second.weight)
		}
	}
	return w
}
