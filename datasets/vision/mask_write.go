package vision

import (
	"fmt"
	"image"
	"image/png"
	"io"
	"math"

	"github.com/lsalab/lsalab/internal/atomicfile"
	"github.com/lsalab/lsalab/internal/imagefile"
	"github.com/lsalab/lsalab/internal/npy"
	"github.com/lsalab/lsalab/lsa"
)

// WriteMask writes binary labels in the shape of img, the picture or [Stack] that was
// segmented, so that [MaskOf] gives them back. The path's extension chooses the format:
// .png or .tif, with the object white, or .npy, with zeros and ones. A stack's TIFF has
// a page for each slice, and keeps the spacing.
func WriteMask(path string, img image.Image, labels lsa.Labels) error {
	in, err := frameOf(img)
	if err != nil {
		return err
	}
	encode, err := maskEncoder(path, in, labels)
	if err == nil {
		err = atomicfile.Write(path, encode)
	}
	if err != nil {
		return fmt.Errorf("vision: writing the mask %s: %w", path, err)
	}
	return nil
}

func maskEncoder(path string, in pixels, labels lsa.Labels) (func(io.Writer) error, error) {
	if len(labels) != in.Len() {
		return nil, fmt.Errorf("there are %d labels, but the image has %d pixels", len(labels), in.Len())
	}
	format, err := imagefile.MaskFormat(path, in.Depth)
	if err != nil {
		return nil, err
	}
	levels := make([]uint8, len(labels))
	for p, label := range labels {
		if label != 0 && label != 1 {
			return nil, fmt.Errorf("variable %d has label %d, outside 0..1", p, label)
		}
		if levels[p] = uint8(label); format != "npy" {
			levels[p] *= math.MaxUint8
		}
	}
	return func(w io.Writer) error {
		switch {
		case format == "png":
			return png.Encode(w, &image.Gray{Pix: levels, Stride: in.Width, Rect: image.Rect(0, 0, in.Width, in.Height)})
		case format == "tif":
			return imagefile.EncodeTIFF(w, in.Width, in.Height, in.Volume.Spacing, levels)
		case in.IsVolume():
			return npy.Write(w, []int{in.Depth, in.Height, in.Width}, levels)
		}
		return npy.Write(w, []int{in.Height, in.Width}, levels)
	}, nil
}
