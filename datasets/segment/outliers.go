package segment

import (
	"image"
	"math"
	"slices"

	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/imagefile"
	"github.com/lsalab/lsalab/internal/lattice"
)

const (
	largestSpeck = 4     // pixels that touch, and can still be a sensor's fault
	outlyingBy   = 2     // times the range of the other pixels
	harmless     = 20000 // One outlier in so many pixels is clipped when the colours are stretched.
)

// outliers returns the hot and dead pixels: those in specks that lie far outside the range of
// all the others. Unlike a small object's, their values would set the picture's scale.
func (pic *picture) outliers() []int {
	const samples = 1 << 14
	sample := make([]float64, min(pic.Len(), samples))
	for i := range sample {
		sample[i] = pic.intensity[int64(i)*int64(pic.Len())/int64(len(sample))]
	}
	slices.Sort(sample)
	// A small bright object is beyond the first fence, and hides a hot pixel that it holds.
	for _, tail := range []int{len(sample) / 50, len(sample) / 500} {
		if found := pic.outlyingSpecks(fenceAbout(sample[tail], sample[len(sample)-1-tail])); len(found) > pic.Len()/harmless {
			return found
		}
	}
	return nil
}

// sentinel returns a value that many pixels share and that lies very far from all the others,
// as a mark for no value does. But so does a saturated object.
func (pic *picture) sentinel() (value float64, count int) {
	const farBy = 10 // times the range of the others
	lowest, highest := math.Inf(1), math.Inf(-1)
	for p, v := range pic.intensity {
		if (v < lowest || v > highest) && pic.isKnown(p) {
			lowest, highest = min(lowest, v), max(highest, v)
		}
	}
	for _, value := range []float64{lowest, highest} {
		low, high, count := math.Inf(1), math.Inf(-1), 0
		for p, v := range pic.intensity {
			if v == value {
				count++
			} else if (v < low || v > high) && pic.isKnown(p) {
				if low, high = min(low, v), max(high, v); farBy*(high-low) > highest-lowest {
					break
				}
			}
		}
		if low < high && max(low-value, value-high) > farBy*(high-low) {
			return value, count
		}
	}
	return 0, 0
}

// withoutOutliers returns img with its outliers as missing values, or as it is if it is not valid.
func withoutOutliers(img image.Image) image.Image {
	in, missing, err := vision.FillMissing(img)
	if err != nil {
		return img
	}
	pic := &picture{Shape: lattice.Of(img), intensity: in.Pix, missing: missing}
	if pic.dropOutliers(); pic.notes == nil {
		return img
	}
	if colors, ok := img.(image.RGBA64Image); ok && !lattice.IsGrey(img) {
		return imagefile.Annotated{RGBA64Image: colors, Annotations: imagefile.Annotations{Missing: pic.missing}}
	}
	return imageOf(pic.Shape, withGaps(slices.Clone(in.Pix), pic.missing))
}

// withGaps sets the missing values to NaN.
func withGaps(values []float64, missing []bool) []float64 {
	for p := range missing {
		if missing[p] {
			values[p] = math.NaN()
		}
	}
	return values
}

// fence is a range of intensities.
type fence struct{ low, high float64 }

func fenceAbout(low, high float64) fence {
	return fence{low - outlyingBy*(high-low), high + outlyingBy*(high-low)}
}

func (f fence) excludes(v float64) bool { return v < f.low || v > f.high }

// outlyingSpecks looks among the pixels that a first fence excludes.
func (pic *picture) outlyingSpecks(first fence) (specks []int) {
	low, high := math.Inf(1), math.Inf(-1) // of all that is no speck
	include := func(p int) {
		if v := pic.intensity[p]; v < low || v > high {
			low, high = min(low, v), max(high, v)
		}
	}
	seen := make([]bool, pic.Len())
	for p, v := range pic.intensity {
		if !first.excludes(v) {
			include(p)
		} else if seen[p] {
			continue
		} else if piece := pic.pieceAt(p, first, seen); len(piece) <= largestSpeck {
			specks = append(specks, piece...)
		} else {
			for _, q := range piece {
				include(q)
			}
		}
	}
	// In a clean picture of dots, the dots are all that there is.
	return slices.DeleteFunc(specks, func(p int) bool { return !(low < high) || !fenceAbout(low, high).excludes(pic.intensity[p]) })
}

// pieceAt returns the excluded pixels that p is connected to, and marks them as seen.
func (pic *picture) pieceAt(p int, f fence, seen []bool) []int {
	piece := []int{p}
	seen[p] = true
	for i := 0; i < len(piece); i++ {
		at := pic.Place(piece[i])
		for k := range 27 {
			next := at.Plus(lattice.Offset{X: k%3 - 1, Y: k/3%3 - 1, Z: k/9 - 1})
			if q := pic.Index(next); pic.Contains(next) && !seen[q] && f.excludes(pic.intensity[q]) {
				piece, seen[q] = append(piece, q), true
			}
		}
	}
	return piece
}
