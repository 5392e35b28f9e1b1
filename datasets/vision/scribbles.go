package vision

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"maps"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/lattice"
)

// Scribbles says which colours of a painting mean the object and the background.
// Any shade of about that hue counts.
type Scribbles struct {
	// Foreground is the colour of the object. Nil means red.
	Foreground color.Color
	// Background is the colour of the background. Nil means blue.
	Background color.Color

	_ struct{}
}

// Seeds returns the seeds that a painting gives the picture img, which is of its size.
// The strokes may be on a plain ground, on a transparent layer, or over the picture.
// It fails if it finds neither colour, or much of a third.
//
// The painting may also be an array, or a grey picture, of the numbers 1 for the object,
// 2 for the background and 0 elsewhere.
func (s Scribbles) Seeds(painting, img image.Image) (Seeds, error) {
	painting, painted, _, err := marksOf(painting)
	if err != nil {
		return Seeds{}, err
	}
	in, err := frameOf(img)
	if err != nil {
		return Seeds{}, err
	}
	if painted.Width != in.Width || painted.Height != in.Height || painted.Depth != in.Depth {
		return Seeds{}, fmt.Errorf("vision: the scribbles are %v, but the image is %v", painted.Shape, in.Shape)
	}
	inks := [2]rgb{inkOf(s.Background, blueInk), inkOf(s.Foreground, redInk)}
	if inks[0] == inks[1] {
		return Seeds{}, fmt.Errorf("vision: the scribbles' two colours are both %v", inks[0])
	}
	// An array's 1 is also white, which may have been named as a colour.
	if seeds, numbered, err := numberedSeeds(painting, painted, in.bounds); numbered && (inks[0] == blueInk || slices.Max(painted.pix) != 1) {
		return seeds, err
	}
	strokes := strokesOf(painting, img, inks)
	var points [2][]image.Point
	others := map[[3]uint8]int{}
	paintAt := colorsOf(painting)
	for p, kind := range strokes {
		if kind == otherInk {
			others[straight(paintAt(p)).levels()]++
		} else if kind != unpainted {
			points[kind] = append(points[kind], pointOf(in.bounds, p))
		}
	}
	if err := checkColors(inks, len(points[0])+len(points[1]), others); err != nil {
		return Seeds{}, err
	}
	return Seeds{Background: points[0], Foreground: points[1]}, nil
}

var redInk, blueInk = rgb{1, 0, 0}, rgb{0, 0, 1}

const (
	leastAlpha  = math.MaxUint16 / 5 // of a stroke
	leastChange = 0.1                // that a stroke makes to a channel

	// In a painting that was compressed with loss, a stroke must stand out from the noise.
	leastNoisyChange = 0.18
	leastNoisyStroke = 12 // pixels
)

// A pixel's kind is the label of its ink, or one of these.
const (
	otherInk = 2 + iota
	unpainted
)

// strokesOf returns the kind of each pixel.
func strokesOf(painting, img image.Image, inks [2]rgb) []uint8 {
	_, isGrey := painting.(numericImage)
	ground, size := groundOf(painting, img), painting.Bounds().Size()
	var slight, strong int
	var changed []int32
	var last struct {
		c      color.RGBA64
		under  rgb
		change float64
	}
	for p, c := range lattice.Colors(painting) {
		if under := ground(p); c != last.c || under != last.under {
			last.c, last.under, last.change = c, under, straight(c).farthest(under)
		}
		if last.change >= leastChange {
			if strong++; c.A >= leastAlpha {
				changed = append(changed, int32(p))
			}
		} else if last.change > 1.0/math.MaxUint8 {
			slight++
		}
	}
	noisy, least := slight > strong && !isGrey, leastChange
	if noisy {
		least = leastNoisyChange
	}
	kinds := slices.Repeat([]uint8{unpainted}, size.X*size.Y)
	paintAt := colorsOf(painting)
	for _, p := range changed {
		paint, under := straight(paintAt(int(p))), ground(int(p))
		if paint.farthest(under) < least {
			continue
		}
		mismatch := []float64{paint.mismatch(inks[0], under, isGrey), paint.mismatch(inks[1], under, isGrey), otherInk: 1}
		kinds[p] = uint8(slices.Index(mismatch, slices.Min(mismatch)))
	}
	if noisy {
		dropSpecks(kinds, size.X)
	}
	return kinds
}

// dropSpecks unpaints the connected pieces that are too small to be strokes.
func dropSpecks(kinds []uint8, width int) {
	seen := make([]bool, len(kinds))
	var piece []int
	for first, kind := range kinds {
		if kind == unpainted || seen[first] {
			continue
		}
		piece, seen[first] = append(piece[:0], first), true
		for i := 0; i < len(piece); i++ {
			for k := range 9 {
				dx := k%3 - 1
				if q := piece[i] + dx + width*(k/3-1); uint(piece[i]%width+dx) < uint(width) && uint(q) < uint(len(kinds)) && !seen[q] && kinds[q] == kind {
					piece, seen[q] = append(piece, q), true
				}
			}
		}
		for _, p := range piece {
			if len(piece) < leastNoisyStroke {
				kinds[p] = unpainted
			}
		}
	}
}

func inkOf(c color.Color, fallback rgb) rgb {
	if c == nil {
		return fallback
	}
	r, g, b, a := c.RGBA()
	return straight(color.RGBA64{R: uint16(r), G: uint16(g), B: uint16(b), A: uint16(a)})
}

// groundOf returns the colour that lay under the paint at each pixel: none, a plain one, or the picture's.
func groundOf(painting, img image.Image) func(p int) rgb {
	// An even sample of a large picture tells as much. Its step is odd, as widths seldom are.
	const mostVotes = 1 << 19
	n := img.Bounds().Dx() * img.Bounds().Dy()
	step, paintAt, pictureAt := n/mostVotes|1, colorsOf(painting), colorsOf(img)
	// A colour that most pixels have is left as the leader by this vote.
	var plain rgb
	var lead, transparent int
	for p := 0; p < n; p += step {
		c := paintAt(p)
		if lead == 0 {
			plain = fromLevels(rgbOf(c).levels())
		}
		if lead--; rgbOf(c).farthest(plain) < leastChange/2 {
			lead += 2
		}
		if c.A < leastAlpha {
			transparent++
		}
	}
	picture := func(p int) rgb { return fromLevels(straight(pictureAt(p)).levels()) }
	var likePlain, likePicture, imageClear int
	for p := 0; p < n; p += step {
		c := paintAt(p)
		if rgbOf(c).farthest(plain) < leastChange/2 {
			likePlain++
		}
		if straight(c).farthest(picture(p)) < leastChange/2 {
			likePicture++
		}
		if pictureAt(p).A < leastAlpha {
			imageClear++
		}
	}
	switch {
	case transparent > imageClear:
		return func(int) rgb { return nothing }
	case likePlain >= likePicture:
		return func(int) rgb { return plain }
	}
	return picture
}

// colorsOf returns a function that gives each variable's colour.
func colorsOf(img image.Image) func(p int) color.RGBA64 {
	bounds, at := img.Bounds(), lattice.ColorAt(img)
	return func(p int) color.RGBA64 {
		point := pointOf(bounds, p)
		return at(point.X, point.Y)
	}
}

// checkColors reports a painting with no seeds, or with strokes of another colour.
func checkColors(inks [2]rgb, seeds int, others map[[3]uint8]int) error {
	// Many greys are no strokes, but a grey picture that was saved with more contrast.
	colored := maps.Clone(others)
	maps.DeleteFunc(colored, func(c [3]uint8, _ int) bool { return fromLevels(c).chroma() < leastChange })
	if len(others)-len(colored) > 32 {
		others = colored
	}
	wanted := fmt.Sprintf("%v for the object and %v for the background", inks[1], inks[0])
	if len(others) == 0 && seeds == 0 {
		return fmt.Errorf("vision: the scribbles mark no pixel: paint with %s, or name other colours (--object-color and --background-color, or in Scribbles), or number the object 1 and the background 2", wanted)
	} else if len(others) == 0 {
		return nil
	}
	commonest := slices.MaxFunc(slices.Collect(maps.Keys(others)), func(a, b [3]uint8) int {
		return cmp.Or(others[a]-others[b], slices.Compare(a[:], b[:]))
	})
	var all int
	for _, count := range others {
		all += count
	}
	// The soft edges of strokes are of many colours, and never much outnumber the strokes.
	if 5*others[commonest] > seeds || all > 3*seeds {
		return fmt.Errorf("vision: the scribbles have %d pixels of other colours, most often %v, and %d of %s: name the colours that you painted with (--object-color and --background-color, or in Scribbles)",
			all, fromLevels(commonest), seeds, wanted)
	}
	return nil
}
