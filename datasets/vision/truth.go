package vision

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/lsa"
)

// Truth says how to read a mask as a ground truth, which may leave pixels undecided.
type Truth struct {
	// Undecided is the grey level, or the index in a palette, of the pixels that no score
	// counts. A negative number means that there are none. Nil means the marks of two
	// published sets: GrabCut's 128, where it borders on an object of 255 in a mask with no
	// other level but 0; and VOC's 255 or #e0e0c0, among objects numbered below 128.
	Undecided *int
	// Dark says that the object is what [MaskOf] takes for the ground.
	Dark bool

	_ struct{}
}

// Labels returns 1 for each pixel of the object, 0 for the ground, and −1 where the
// mask is undecided or has no value. The notes tell of what it took for undecided unasked.
func (t Truth) Labels(mask image.Image) (labels lsa.Labels, notes []string, err error) {
	annotations := annotationsOf(mask)
	mask, in, missing, err := marksOf(mask)
	if err != nil {
		return nil, nil, err
	}
	levels := levelsOf(mask, in)
	if levels == nil && t.Undecided != nil && *t.Undecided >= 0 {
		return nil, nil, fmt.Errorf("vision: the undecided level is given as %d, but the mask has no whole grey levels or palette", *t.Undecided)
	}
	present := distinctLevels(levels)
	level := valueOr(t.Undecided, -1)
	if t.Undecided == nil {
		level = publishedUndecided(levels, present, in.Shape)
	}
	if level < 0 || !slices.Contains(present, level) || len(present) == 1 {
		labels, err = MaskOf(mask)
	} else {
		labels, err = maskWithout(level, levels, present, in.Width)
	}
	if err != nil {
		return nil, nil, err
	}
	// GIS tools call the ground of a mask missing, so it is undecided only beside a ground that is not.
	hasGround := false
	for p := range missing {
		hasGround = hasGround || !missing[p] && labels[p] == 0
	}
	count, gaps := 0, 0
	for p := range labels {
		if hasGround && missing[p] && valueOr(t.Undecided, 0) >= 0 {
			labels[p], gaps = -1, gaps+1
		} else if level >= 0 && levels[p] == level {
			labels[p], count = -1, count+1
		} else if t.Dark {
			labels[p] ^= 1
		}
	}
	const option = "--undecided or Truth.Undecided"
	if count > 0 && t.Undecided == nil {
		notes = append(notes, fmt.Sprintf("the ground truth leaves %d pixels of level %d undecided, and no score counts them (see %s)", count, level, option))
	} else if t.Undecided == nil && len(present) == 3 && present[2] >= math.MaxUint8 {
		notes = append(notes, fmt.Sprintf("the ground truth has the three levels %v; if one marks undecided pixels, name it with %s", present, option))
	}
	if gaps > 0 {
		notes = append(notes, fmt.Sprintf("the ground truth has no value at %d pixels, and no score counts them", gaps))
	}
	if annotations.Inverted && !annotations.StoredIsMeant && !t.Dark {
		notes = append(notes, "the ground truth is a WhiteIsZero TIFF, and its object was taken to be what a viewer shows white; for the stored ones, use --dark-truth or Truth.Dark")
	}
	return labels, notes, nil
}

// maskWithout reads a mask in which one level is taken for the ground.
func maskWithout(level int, levels, present []int, width int) (lsa.Labels, error) {
	ground := present[0]
	if ground == level {
		ground = present[1]
	}
	rest := &Intensity{Width: width, Height: len(levels) / width, Pix: make([]float64, len(levels))}
	for p, v := range levels {
		if v != level {
			rest.Pix[p] = float64(v - ground)
		}
	}
	return MaskOf(rest)
}

// The marks of undecided pixels.
const (
	grabCutUndecided = 128
	vocUndecided     = 255
)

var vocUndecidedColor = [3]uint8{0xe0, 0xe0, 0xc0}

// publishedUndecided returns the level that is undecided by GrabCut's or VOC's rule, or −1.
func publishedUndecided(levels, present []int, shape *lattice.Shape) int {
	last := len(present) - 1
	if last < 2 || present[0] != 0 || present[last] != math.MaxUint8 {
		return -1
	}
	// A ring of one level about the object is its soft edge, which holds no flat block.
	var flat, touches bool
	for p, at := range shape.Places {
		if v := levels[p]; v != 0 && v != math.MaxUint8 && at.X+1 < shape.Width && at.Y+1 < shape.Height {
			flat = flat || levels[p+1] == v && levels[p+shape.Width] == v && levels[p+shape.Width+1] == v
		}
	}
	shape.Visit(shape.Axes(), func(pair lattice.Pair) {
		touches = touches || levels[pair.P]+levels[pair.Q] == grabCutUndecided+math.MaxUint8
	})
	const mostClasses = 32 // so faint a level is no soft edge
	switch highest := present[last-1]; {
	case last == 2 && highest == grabCutUndecided && touches:
		return grabCutUndecided
	case highest <= mostClasses, highest < grabCutUndecided-1 && flat && last > 2 && present[1] <= mostClasses:
		return vocUndecided
	}
	return -1
}

// levelsOf returns the whole number that each pixel was stored as: its grey level, or its
// index in a palette of colours. It is nil for real numbers and other colours, unless those
// are VOC's, which count as 0, 1 and 255.
func levelsOf(mask image.Image, in pixels) []int {
	levels := make([]int, len(in.pix))
	var colored, isVOC bool
	if _, grey := mask.(numericImage); !grey && !lattice.IsGrey(mask) {
		for p, c := range lattice.Colors(mask) {
			colored = colored || c.R != c.G || c.G != c.B || c.A != math.MaxUint16
			if rgbOf(c).levels() == vocUndecidedColor {
				levels[p], isVOC = vocUndecided, true
			} else if c != (color.RGBA64{A: math.MaxUint16}) {
				levels[p] = 1
			}
		}
	}
	indexed, _ := mask.(*image.Paletted)
	switch {
	case indexed != nil && (colored || slices.Max(in.pix) == 0):
		for p := range levels {
			levels[p] = int(indexed.Pix[p%in.Width+p/in.Width*indexed.Stride])
		}
		return levels
	case isVOC && !isJPEG(mask):
		return levels
	case colored:
		return nil
	}
	// Grey levels were divided by that of white.
	scales := []float64{math.MaxUint8, math.MaxUint16}
	if slices.Max(in.pix) > 1 {
		scales = []float64{1}
	}
	for _, white := range scales {
		if slices.ContainsFunc(in.pix, func(v float64) bool {
			return v < 0 || v > math.MaxUint16 || math.Abs(v*white-math.Round(v*white)) > 1e-4
		}) {
			continue
		}
		for p, v := range in.pix {
			levels[p] = int(math.Round(v * white))
		}
		return levels
	}
	return nil
}

func isJPEG(img image.Image) bool {
	_, is := img.(*image.YCbCr)
	return is
}

// distinctLevels returns the levels that occur, in order.
func distinctLevels(levels []int) (present []int) {
	var seen [math.MaxUint16 + 1]bool
	for _, v := range levels {
		seen[v] = true
	}
	for v := range seen {
		if seen[v] {
			present = append(present, v)
		}
	}
	return present
}
