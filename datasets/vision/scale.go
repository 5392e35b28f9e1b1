package vision

import (
	"fmt"
	"image"

	"golang.org/x/image/draw"

	"github.com/lsalab/lsalab/datasets/internal/cells"
	"github.com/lsalab/lsalab/internal/imagefile"
	"github.com/lsalab/lsalab/internal/lattice"
)

// Scale returns a smaller copy of a picture or a [Stack], whose sides are multiplied by a
// factor above 0 and at most 1. Each pixel is a mean of those that it covers. Real numbers keep
// their scale, and a volume's spacing grows.
// Problem.Scale in package segment also takes strokes there, and the mask back.
func Scale(img image.Image, factor float64) (image.Image, error) {
	frame, err := frameOf(img)
	if err != nil {
		return nil, err
	} else if !(factor > 0 && factor <= 1) {
		return nil, fmt.Errorf("vision: the scale is %v, but must be above 0 and at most 1", factor)
	} else if factor == 1 {
		return img, nil
	}
	to := cells.Scaled(frame.Shape, factor)
	if _, isNumeric := img.(numericImage); isNumeric {
		in, missing, err := FillMissing(img)
		if err != nil {
			return nil, err
		}
		means := cells.Means(in.Pix, missing, frame.Shape, to)
		if to.IsVolume() {
			return &Stack{Width: to.Width, Height: to.Height, Depth: to.Depth, Spacing: to.Volume.Spacing, Pix: means}, nil
		}
		return imageOf(&imagefile.Page{Numbers: means, Width: to.Width}), nil
	}
	bounds := image.Rect(0, 0, to.Width, to.Height)
	var small draw.RGBA64Image = image.NewRGBA64(bounds)
	if lattice.IsGrey(img) {
		small = image.NewGray16(bounds)
	}
	annotations, kernel := annotationsOf(img), draw.Scaler(draw.BiLinear)
	if annotations.Missing != nil {
		kernel = draw.NearestNeighbor // A mean would take in the number that stands for no value.
	}
	kernel.Scale(small, bounds, img, img.Bounds(), draw.Src, nil)
	annotations.Missing = cells.Resize(annotations.Missing, frame.Shape, to)
	return imageOf(&imagefile.Page{Image: small, Annotations: annotations}), nil
}
