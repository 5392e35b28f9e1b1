package vision

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"

	_ "golang.org/x/image/tiff" // registers the format, which programs that import this package rely on

	"github.com/lsalab/lsalab/internal/imagefile"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/internal/nilcheck"
)

// ErrStack is wrapped by the error of [ReadImage] for a file of several pictures.
var ErrStack = errors.New("ReadStack reads a volume, and ReadImageAsStored the first picture")

// ReadImage reads a picture as a viewer shows it, turned as its EXIF data says. It tells
// PNG, JPEG, TIFF, BMP, GIF, WebP, PBM, PGM, PPM and NumPy's .npy by their contents.
// An image of more than [MaxPixels] is refused from its header, undecoded.
//
// Grey samples that are signed, real or of more than 16 bits have no white, so
// [IntensityOf] gives them unchanged. If they leave 0..1, they are drawn from black at
// their least to white at their greatest. For missing values, see [FillMissing].
//
// A WhiteIsZero TIFF is shown inverted. But if ImageJ or tifffile wrote it, then as a mask
// or as strokes it has its stored values, and as a probability map it always has.
func ReadImage(path string) (image.Image, error) {
	file, err := imagefile.Open(path, false)
	if err != nil {
		return nil, fmt.Errorf("vision: %w", err)
	}
	if file.Pages > 1 {
		return nil, fmt.Errorf("vision: %s has %d %s: %w", path, file.Pages, file.PageName, ErrStack)
	}
	page, err := file.Page(0)
	if err != nil {
		return nil, fmt.Errorf("vision: %s: %w", path, err)
	}
	return imageOf(page.Upright()), nil
}

// ReadImageAsStored is [ReadImage] without the turning, and gives the first
// picture of a file that has several.
func ReadImageAsStored(path string) (image.Image, error) {
	file, err := imagefile.Open(path, false)
	if err != nil {
		return nil, fmt.Errorf("vision: %w", err)
	}
	page, err := file.Page(0)
	if err != nil {
		return nil, fmt.Errorf("vision: %s: %w", path, err)
	}
	return imageOf(page), nil
}

// ReadStack reads the pages of a TIFF, or a .npy array of slices × rows × columns,
// each slice as [IntensityOf] sees it. A single picture gives a stack of depth 1.
// The spacing comes from a TIFF's ImageJ or OME description, and is otherwise zero.
// It refuses pages that are described as channels or times.
//
// A missing value becomes NaN. ImageJ's and tifffile's WhiteIsZero gives the stored values.
func ReadStack(path string) (*Stack, error) { return readStack(path, nil) }

// ReadSlices is [ReadStack] for a file that describes itself wrongly. It takes the pages for
// slices at the given spacing, even if they are said to be channels or times.
func ReadSlices(path string, spacing [3]float64) (*Stack, error) { return readStack(path, &spacing) }

func readStack(path string, spacing *[3]float64) (*Stack, error) {
	file, err := imagefile.Open(path, true)
	if err != nil {
		return nil, fmt.Errorf("vision: %w", err)
	}
	s, err := stackOf(file, spacing)
	if err != nil {
		return nil, fmt.Errorf("vision: %s: %w", path, err)
	}
	return s, nil
}

// ReadLike reads a mask, a probability map or another file that goes with img: by
// [ReadSlices] if that is a volume, and otherwise by [ReadImage]. It fails if their sizes differ.
func ReadLike(path string, img image.Image) (other image.Image, err error) {
	if nilcheck.IsNil(img) {
		return nil, errors.New("vision: the image is nil")
	}
	want := lattice.Of(img)
	if want.Depth > 1 {
		other, err = ReadSlices(path, want.Volume.Spacing)
	} else {
		other, err = ReadImage(path)
	}
	if err != nil {
		return nil, err
	}
	if got := lattice.Of(other); got.String() != want.String() {
		return nil, fmt.Errorf("vision: %s is %v, but the picture is %v", path, got, want)
	}
	return other, nil
}

func stackOf(file *imagefile.File, given *[3]float64) (*Stack, error) {
	if file.NoVolume != nil {
		return nil, file.NoVolume
	}
	spacing, err := file.Spacing()
	if given != nil {
		spacing = *given
	} else if err != nil {
		return nil, fmt.Errorf("%w; to read the pages as slices, give their spacing with --spacing or ReadSlices", err)
	}
	s := &Stack{Depth: file.Pages, Spacing: spacing}
	for z := range s.Depth {
		stored, err := file.Page(z)
		if err != nil {
			return nil, err
		}
		page := stored.Upright()
		if size := page.Size(); z == 0 {
			if err := lattice.CheckSize(size.X, size.Y, s.Depth); err != nil {
				return nil, err
			}
			s.Width, s.Height, s.Pix = size.X, size.Y, make([]float64, 0, size.X*size.Y*s.Depth)
			if stored.SwapsAxes() && given == nil {
				s.Spacing[0], s.Spacing[1] = spacing[1], spacing[0]
			}
		} else if size != image.Pt(s.Width, s.Height) {
			return nil, fmt.Errorf("page %d is %d×%d, but the first is %d×%d", z+1, size.X, size.Y, s.Width, s.Height)
		}
		if s.Pix = append(s.Pix, page.Numbers...); page.Image != nil {
			s.Pix = appendLuma(s.Pix, page.Image)
		}
		slice := s.Pix[z*s.Width*s.Height:]
		for p, v := range slice {
			if page.Missing != nil && page.Missing[p] {
				slice[p] = math.NaN()
			} else if page.StoredIsMeant {
				slice[p] = 1 - v
			}
		}
	}
	return s, s.Volume().Check(len(s.Pix))
}

func imageOf(page *imagefile.Page) image.Image {
	switch direct, _ := page.Image.(image.RGBA64Image); {
	case page.DarkObject:
		return darkMask{page.Image}
	case direct != nil && (page.Inverted || page.Missing != nil):
		return imagefile.Annotated{RGBA64Image: direct, Annotations: page.Annotations}
	case page.Image != nil:
		return page.Image
	}
	in := &Intensity{Width: page.Width, Height: page.Size().Y, Pix: page.Numbers}
	black, white := math.Inf(1), math.Inf(-1)
	for _, v := range in.Pix {
		if !math.IsNaN(v) {
			black, white = min(black, v), max(white, v)
		}
	}
	if (black < 0 || white > 1) && black < white {
		return stretched{in, black, white}
	}
	return in
}

// stretched is numbers that are drawn from black at their least to white at their greatest.
type stretched struct {
	*Intensity
	black, white float64
}

func (s stretched) At(x, y int) color.Color {
	if !s.contains(x, y) {
		return color.Gray16{}
	}
	return grey((s.Pix[x+s.Width*y] - s.black) / (s.white - s.black))
}
