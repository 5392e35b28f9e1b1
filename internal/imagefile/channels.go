package imagefile

import (
	"fmt"
	"slices"

	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/internal/npy"
)

// TwoChannels returns the values of a file that holds two grey pictures or volumes of that
// shape, one after the other. For any other file it returns nil.
func TwoChannels(path string, shape *lattice.Shape) ([]float64, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	var values []float64
	if npy.Is(data) {
		values, err = arrayChannels(data, shape)
	} else if isTIFF(data) && shape.Depth == 1 {
		values, err = pageChannels(data, shape)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return values, nil
}

func arrayChannels(data []byte, shape *lattice.Shape) ([]float64, error) {
	a, err := npy.Parse(data)
	if err != nil {
		return nil, err
	}
	squeezed := func(axes ...int) []int {
		return slices.DeleteFunc(slices.Clone(axes), func(size int) bool { return size == 1 })
	}
	axes := squeezed(a.Shape...)
	if slices.Equal(axes, squeezed(2, shape.Depth, shape.Height, shape.Width)) {
		return a.Floats()
	} else if !slices.Equal(axes, squeezed(shape.Depth, shape.Height, shape.Width, 2)) {
		return nil, nil
	}
	interleaved, err := a.Floats()
	values := make([]float64, len(interleaved))
	for i, v := range interleaved {
		values[i/2+i%2*shape.Len()] = v
	}
	return values, err
}

func pageChannels(data []byte, shape *lattice.Shape) (values []float64, err error) {
	f, err := open(data, true)
	if err != nil || f.Pages != 2 || f.NoVolume != nil {
		return nil, err
	}
	for i := range f.Pages {
		page, err := f.Page(i)
		if err != nil {
			return nil, err
		}
		if page = page.Upright(); page.Size().X != shape.Width || page.Size().Y != shape.Height {
			return nil, nil
		}
		if values = append(values, page.Numbers...); page.Image != nil {
			for _, c := range lattice.Colors(page.Image) {
				if page.StoredIsMeant {
					values = append(values, float64(^c.R))
				} else {
					values = append(values, float64(max(c.R, c.G, c.B)))
				}
			}
		}
	}
	return values, nil
}
