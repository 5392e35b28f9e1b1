package vision

import (
	"errors"
	"fmt"
	"image"
	"slices"

	"github.com/lsalab/lsalab/internal/imagefile"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/internal/numeric"
)

// FillMissing is [IntensityOf] for an image that may lack values: NaN, an infinity, or what
// a TIFF's GDAL_NODATA tag names. It gives those pixels a typical value, and marks them in
// missing, which is nil if there are none. The image is not changed. Use it to give
// such a picture to the builders of this package, which refuse it.
func FillMissing(img image.Image) (filled *Intensity, missing []bool, err error) {
	own, isNumeric := img.(numericImage)
	if filled, err = IntensityOf(img); errors.Is(err, errMissing) {
		raw := own.strip()
		filled, missing = &Intensity{Width: raw.Width, Height: raw.Height, Pix: slices.Clone(raw.Pix)}, make([]bool, len(raw.Pix))
		for p, v := range raw.Pix {
			missing[p] = !numeric.IsFinite(v)
		}
	} else if err != nil || isNumeric {
		return filled, nil, err
	} else if missing = slices.Clone(annotationsOf(img).Missing); missing == nil {
		return filled, nil, nil
	}
	const samples = 1 << 12
	var sample []float64
	known, step := 0, len(missing)/samples+1
	for p, v := range filled.Pix {
		if !missing[p] {
			if known++; (known-1)%step == 0 {
				sample = append(sample, v)
			}
		}
	}
	if known == 0 {
		return nil, nil, fmt.Errorf("vision: all %d pixels of the image are missing", len(missing))
	}
	slices.Sort(sample)
	for p := range missing {
		if missing[p] {
			filled.Pix[p] = sample[len(sample)/2]
		}
	}
	return filled, missing, nil
}

var errMissing = errors.New("package segment takes missing values, and FillMissing fills them for the other builders")

func annotationsOf(img image.Image) imagefile.Annotations {
	annotated, _ := img.(imagefile.Annotated)
	return annotated.Annotations
}

// marksOf returns a mask or strokes as their writer meant them, with 0 where a value is missing.
func marksOf(img image.Image) (marks image.Image, in pixels, missing []bool, err error) {
	filled, missing, err := FillMissing(img)
	if err != nil {
		return nil, pixels{}, nil, err
	}
	in, marks = pixels{lattice.Of(img), filled.Pix, img.Bounds()}, img
	annotated, isAnnotated := img.(imagefile.Annotated)
	if isAnnotated {
		marks = annotated.RGBA64Image
	}
	if missing == nil && !annotated.StoredIsMeant {
		return marks, in, nil, nil
	} else if isAnnotated && !lattice.IsGrey(marks) {
		in, err = pixelsOf(marks)
		return marks, in, missing, err
	}
	for p, v := range filled.Pix {
		if missing != nil && missing[p] {
			filled.Pix[p] = 0
		} else if annotated.StoredIsMeant {
			filled.Pix[p] = 1 - v
		}
	}
	return &Stack{Width: in.Width, Height: in.Height, Depth: in.Depth, Pix: filled.Pix}, in, missing, nil
}

// frameOf returns the shape and bounds of an image, which may lack values, without its pixels.
func frameOf(img image.Image) (pixels, error) {
	if nilcheck.IsNil(img) {
		return pixels{}, errors.New("vision: the image is nil")
	}
	err := lattice.CheckSize(img.Bounds().Dx(), img.Bounds().Dy(), 1)
	if own, ok := img.(numericImage); ok {
		err = own.check()
	}
	if err != nil && !errors.Is(err, errMissing) {
		return pixels{}, fmt.Errorf("vision: %w", err)
	}
	return pixels{Shape: lattice.Of(img), bounds: img.Bounds()}, nil
}
