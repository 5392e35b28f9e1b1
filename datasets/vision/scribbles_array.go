package vision

import (
	"errors"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/imagefile"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/internal/numeric"
)

// Read returns the seeds that a file of strokes gives the picture or volume img. It takes
// whatever [Scribbles.Seeds] does, and also two channels, the object's and then the
// background's: the first or last axis of a .npy array, or the two pages of a TIFF.
// A pixel is marked where its channel is over half as strong as the strongest stroke.
func (s Scribbles) Read(path string, img image.Image) (Seeds, error) {
	in, err := frameOf(img)
	if err != nil {
		return Seeds{}, err
	}
	channels, err := imagefile.TwoChannels(path, in.Shape)
	if err != nil {
		return Seeds{}, fmt.Errorf("vision: %w", err)
	}
	var seeds Seeds
	if channels != nil {
		seeds, err = channelSeeds(channels, in.bounds)
	} else if painting, unread := ReadLike(path, img); unread != nil {
		return Seeds{}, unread
	} else {
		seeds, err = s.Seeds(painting, img)
	}
	if err != nil {
		return Seeds{}, fmt.Errorf("%s: %w", path, err)
	}
	return seeds, nil
}

// channelSeeds reads the object's strokes from the first half of values, and the background's from the second.
func channelSeeds(values []float64, bounds image.Rectangle) (seeds Seeds, err error) {
	n, half := len(values)/2, slices.Max(values)/2
	if low := slices.Min(values); !(low >= 0 && numeric.IsFinite(half)) {
		return Seeds{}, fmt.Errorf("vision: the two channels of strokes run from %v to %v, but must be finite and zero or more", low, 2*half)
	} else if half == 0 {
		return Seeds{}, errors.New("vision: the two channels of strokes mark no pixel")
	}
	for p, object := range values[:n] {
		switch background := values[n+p]; {
		case max(object, background) <= half:
		case object > background:
			seeds.Foreground = append(seeds.Foreground, pointOf(bounds, p))
		case background > object:
			seeds.Background = append(seeds.Background, pointOf(bounds, p))
		default:
			return Seeds{}, fmt.Errorf("vision: both channels of strokes mark the pixel %v", pointOf(bounds, p))
		}
	}
	return seeds, nil
}

// numberedSeeds reads grey strokes whose levels are 1 for the object, 2 for the background
// and 0 elsewhere. It reports whether the painting is so dark that it can only be numbers.
func numberedSeeds(painting image.Image, painted pixels, bounds image.Rectangle) (seeds Seeds, numbered bool, err error) {
	const mostNumbers, numbering = 16, "number the object 1, the background 2 and the rest 0"
	if indexed, _ := painting.(*image.Paletted); indexed != nil && !hasOnlyGreys(indexed) {
		return Seeds{}, false, nil
	}
	highest := slices.Max(painted.pix)
	if _, isNumeric := painting.(numericImage); !isNumeric && highest*math.MaxUint8 > mostNumbers+1 {
		return Seeds{}, false, nil
	} else if low := slices.Min(painted.pix); low < 0 && low == math.Round(low) && highest <= mostNumbers {
		return Seeds{}, true, fmt.Errorf("vision: the strokes have the number %v: %s", low, numbering)
	}
	levels := levelsOf(painting, painted)
	if _, isArray := painting.(*Intensity); isArray && highest == 1 && len(distinctLevels(levels)) == 2 {
		for p := range levels {
			levels[p] = int(painted.pix[p])
		}
	}
	if levels == nil || slices.Max(levels) == 0 || slices.Max(levels) > mostNumbers {
		return Seeds{}, false, nil
	}
	for p, level := range levels {
		switch level {
		case 0:
		case 1:
			seeds.Foreground = append(seeds.Foreground, pointOf(bounds, p))
		case 2:
			seeds.Background = append(seeds.Background, pointOf(bounds, p))
		default:
			return Seeds{}, true, fmt.Errorf("vision: the strokes have the number %d at %v: %s", level, pointOf(bounds, p), numbering)
		}
	}
	return seeds, true, nil
}

func hasOnlyGreys(img image.Image) bool {
	for _, c := range lattice.Colors(img) {
		if c.R != c.G || c.G != c.B {
			return false
		}
	}
	return true
}
