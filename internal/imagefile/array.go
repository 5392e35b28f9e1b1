package imagefile

import (
	"fmt"
	"sync"

	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/internal/npy"
)

// parseArray opens a NumPy array of rows × columns, with slices before them or colours after.
func parseArray(data []byte, stack bool) (*File, error) {
	a, err := npy.Parse(data)
	if err != nil {
		return nil, err
	}
	shape, depth, channels := a.Shape, 1, 1
	if last := len(shape) - 1; (last == 3 || last == 2 && !stack) && (shape[last] == 1 || shape[last] == 3 || shape[last] == 4) {
		shape, channels = shape[:last], shape[last]
	}
	for len(shape) > 3 && shape[0] == 1 {
		shape = shape[1:]
	}
	if len(shape) == 3 {
		shape, depth = shape[1:], shape[0]
	}
	if len(shape) != 2 {
		return nil, fmt.Errorf("an array of shape %s is neither an image, (rows, columns) with or without 3 or 4 colours, nor a volume, (slices, rows, columns)", npy.Tuple(a.Shape))
	}
	if err := lattice.CheckSize(shape[1], shape[0], depth); err != nil {
		return nil, err
	}
	floats := sync.OnceValues(a.Floats)
	return &File{Pages: depth, PageName: "slices", Spacing: noSpacing, Page: func(z int) (*Page, error) {
		all, err := floats()
		if err != nil {
			return nil, err
		}
		size := len(all) / depth
		r := raster{width: shape[1], height: shape[0], channels: channels, numbers: all[z*size:][:size:size]}
		if a.Type.Kind == npy.Unsigned && a.Type.Size <= 2 {
			r.levels, r.white = make([]uint16, size), 1<<(8*a.Type.Size)-1
			for i, v := range r.numbers {
				r.levels[i] = uint16(v)
			}
			r.numbers = nil
		}
		missing := r.markMissing("")
		page, err := r.page()
		if err == nil {
			page.Missing = missing
		}
		return page, err
	}}, nil
}
