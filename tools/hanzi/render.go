package main

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
	"golang.org/x/text/encoding/japanese"

	"github.com/lsalab/lsalab/internal/hanzi"
	"github.com/lsalab/lsalab/lsa"
)

// typeface is a font with the range of blurred coverage above which a pixel is ink.
// A lower threshold widens the strokes.
type typeface struct {
	file      string
	threshold [2]float64
	font      *sfnt.Font
}

func loadTypefaces(dir string) ([]typeface, error) {
	faces := []typeface{
		{file: "klee/KleeOne-Regular.ttf", threshold: [2]float64{0.12, 0.3}},
		{file: "klee/KleeOne-SemiBold.ttf", threshold: [2]float64{0.3, 0.6}},
		{file: "yusei-magic/YuseiMagic-Regular.ttf", threshold: [2]float64{0.65, 0.85}},
	}
	for i, face := range faces {
		data, err := os.ReadFile(filepath.Join(dir, face.file))
		if err != nil {
			return nil, fmt.Errorf("%w; install Debian's fonts-klee and fonts-yusei-magic, or give --fonts", err)
		}
		if faces[i].font, err = sfnt.Parse(data); err != nil {
			return nil, fmt.Errorf("%s: %w", face.file, err)
		}
	}
	return faces, nil
}

// commonCharacters returns the Han characters of JIS X 0208's first level that all the fonts have.
func commonCharacters(faces []typeface) []rune {
	var codes []byte
	for i := range 2965 {
		codes = append(codes, byte(0xb0+i/94), byte(0xa1+i%94))
	}
	text, _ := japanese.EUCJP.NewDecoder().Bytes(codes) // all are valid
	return slices.DeleteFunc([]rune(string(text)), func(character rune) bool {
		return slices.ContainsFunc(faces, func(t typeface) bool { return t.glyph(character) == 0 })
	})
}

// glyph returns 0 if the font lacks the character.
func (t typeface) glyph(character rune) sfnt.GlyphIndex {
	glyph, _ := t.font.GlyphIndex(nil, character) // 0 on an error too
	return glyph
}

func between(random *rand.Rand, low, high float64) float64 { return low + (high-low)*random.Float64() }

// canvasSide leaves room for any distortion.
const canvasSide = 160

// newDistortion draws a size, a slant, a tilt and a slow wave. It returns their map
// from a glyph, in ems about its middle, to the canvas.
func newDistortion(random *rand.Rand) func(x, y float64) (float64, float64) {
	em, aspect := between(random, 72, 96), between(random, 0.88, 1.04)
	slant, tilt := between(random, -0.15, 0.08), between(random, -0.1, 0.03)
	phaseX, phaseY := between(random, 0, 2*math.Pi), between(random, 0, 2*math.Pi)
	return func(x, y float64) (float64, float64) {
		x, y = x+slant*y+0.015*math.Sin(6*y+phaseX), y+tilt*x+0.015*math.Sin(6*x+phaseY)
		return canvasSide/2 + em*aspect*x, canvasSide/2 + em/aspect*y
	}
}

// render draws a character in a random hand.
func (t typeface) render(character rune, random *rand.Rand) (hanzi.Bitmap, error) {
	const unitsPerEm = 1000
	outline, err := t.font.LoadGlyph(nil, t.glyph(character), fixed.I(unitsPerEm), nil)
	if err != nil {
		return hanzi.Bitmap{}, fmt.Errorf("%s: %c: %w", t.file, character, err)
	}
	distort := newDistortion(random)
	place := func(p fixed.Point26_6) (float32, float32) {
		x, y := distort(float64(p.X)/64/unitsPerEm-0.5, float64(p.Y)/64/unitsPerEm+0.38)
		return float32(x), float32(y)
	}
	raster := vector.NewRasterizer(canvasSide, canvasSide)
	for _, segment := range outline {
		x, y := place(segment.Args[0])
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			raster.MoveTo(x, y)
		case sfnt.SegmentOpLineTo:
			raster.LineTo(x, y)
		case sfnt.SegmentOpQuadTo:
			toX, toY := place(segment.Args[1])
			raster.QuadTo(x, y, toX, toY)
		case sfnt.SegmentOpCubeTo:
			return hanzi.Bitmap{}, fmt.Errorf("%s is not a TrueType font", t.file)
		}
	}
	coverage := image.NewAlpha(raster.Bounds())
	raster.Draw(coverage, coverage.Rect, image.Opaque, image.Point{})
	return cropped(inked(coverage, between(random, t.threshold[0], t.threshold[1]))), nil
}

// inked returns the pixels whose coverage, blurred over 3×3, is above the threshold.
func inked(coverage *image.Alpha, threshold float64) (ink []image.Point) {
	for y := 1; y < canvasSide-1; y++ {
		for x := 1; x < canvasSide-1; x++ {
			sum := 0
			for row := y - 1; row <= y+1; row++ {
				for _, a := range coverage.Pix[coverage.PixOffset(x-1, row):][:3] {
					sum += int(a)
				}
			}
			if float64(sum) > threshold*9*255 {
				ink = append(ink, image.Pt(x, y))
			}
		}
	}
	return ink
}

// cropped centres the ink in a bitmap with a margin, of at least 64 pixels a side.
func cropped(ink []image.Point) hanzi.Bitmap {
	const margin, minSide = 4, 64
	var extent image.Rectangle
	for _, at := range ink {
		extent = extent.Union(image.Rectangle{at, at.Add(image.Pt(1, 1))})
	}
	side := func(length int) int { return min(max(length+2*margin, minSide), hanzi.MaxSide) }
	b := hanzi.Bitmap{Grid: lsa.Grid{Width: side(extent.Dx()), Height: side(extent.Dy())}}
	b.Ink = make(lsa.Labels, b.Width*b.Height)
	origin := extent.Min.Sub(b.Bounds().Size().Sub(extent.Size()).Div(2))
	for _, at := range ink {
		if at = at.Sub(origin); at.In(b.Bounds()) {
			b.Ink[b.Variable(at)] = 1
		}
	}
	return b
}
