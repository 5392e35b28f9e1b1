package imagefile

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/color"
	"slices"

	"github.com/lsalab/lsalab/internal/lattice"
)

// Photometric interpretations.
const (
	whiteIsZero  = 0
	blackIsZero  = 1
	redGreenBlue = 2
	paletted     = 3
	inks         = 5
	lumaChroma   = 6
)

// Sample formats.
const (
	unsignedSamples = 1
	signedSamples   = 2
	floatSamples    = 3
)

// layout is how a page stores its pixels.
type layout struct {
	directory
	width, height                       int
	samples, bits, format               int
	photometric, compression, predictor int
	colors                              int // the samples before any extra ones
}

func notRead(form string) error {
	return fmt.Errorf("a TIFF %s is not read; save it as a plain grey or RGB TIFF, or as PNG", form)
}

func (d directory) layout() (*layout, error) {
	l := &layout{
		directory: d, width: d.number(tagWidth, 0), height: d.number(tagHeight, 0),
		bits: d.number(tagBits, 1), samples: d.number(tagSamples, max(d.field(tagBits).len(), 1)), format: d.number(tagSampleFormat, unsignedSamples),
		photometric: d.number(tagPhotometric, whiteIsZero), compression: cmp.Or(d.number(tagCompression, 0), uncompressed), predictor: d.number(tagPredictor, 1),
	}
	l.colors = map[int]int{whiteIsZero: 1, blackIsZero: 1, paletted: 1, redGreenBlue: 3, lumaChroma: 3, inks: 4}[l.photometric]
	whole := slices.Contains([]int{8, 16, 32, 64}, l.bits)
	switch {
	case l.colors == 0 || l.photometric == lumaChroma && l.compression != jpegCompressed:
		name := map[int]string{lumaChroma: "YCbCr", 8: "CIELAB", 9: "ICC Lab", 10: "ITU Lab", 32803: "a camera's raw", 32844: "LogL", 32845: "LogLuv"}[l.photometric]
		return nil, notRead("in " + cmp.Or(name, fmt.Sprintf("unknown (%d)", l.photometric)) + " colours")
	case d.number(tagImageDepth, 1) > 1:
		return nil, notRead("with several slices on one page")
	case l.samples < l.colors || l.samples > l.colors+1 || l.colors == 1 && l.samples == 2 && !l.hasAlpha():
		return nil, notRead(fmt.Sprintf("of %d channels", l.samples))
	case !d.field(tagBits).isUniform() || !d.field(tagSampleFormat).isUniform():
		return nil, notRead("whose channels differ in type")
	case l.format > floatSamples || l.format < unsignedSamples:
		return nil, notRead("of complex or untyped numbers")
	case l.bits < 1 || !whole && (l.bits > 16 || l.format != unsignedSamples || l.predictor != 1) || l.format == floatSamples && l.bits == 8:
		return nil, notRead(fmt.Sprintf("of %d bits a sample", l.bits))
	case l.predictor < 1 || l.predictor > floatPredictor:
		return nil, notRead(fmt.Sprintf("with predictor %d", l.predictor))
	case (l.photometric == paletted || l.photometric == inks) && (!l.hasLevels() || l.samples > l.colors):
		return nil, notRead("in a palette or CMYK, with alpha or of real numbers,")
	}
	return l, lattice.CheckSize(l.width, l.height, 1)
}

// hasLevels reports whether the samples have a black and a white.
func (l *layout) hasLevels() bool { return l.format == unsignedSamples && l.bits <= 16 }

func (l *layout) hasAlpha() bool { return l.samples > l.colors && l.number(tagExtraSamples, 2) != 0 }

// decode reads the page, or the slice that lies that many behind it. The first page may speak for all.
func (d directory) decode(first directory, behind int) (*Page, error) {
	l, err := d.layout()
	if err != nil {
		return nil, err
	}
	r := &raster{width: l.width, height: l.height, channels: l.colors, premultiplied: d.number(tagExtraSamples, 0) == 1}
	if l.hasAlpha() {
		r.channels++
	}
	if size := l.width * l.height * r.channels; l.hasLevels() {
		r.levels, r.white = make([]uint16, size), 1<<l.bits-1
	} else {
		r.numbers = make([]float64, size)
	}
	if err := l.readBlocks(r, behind); err != nil {
		return nil, err
	}
	missing := r.markMissing(cmp.Or(string(d.field(tagNoData).values), string(first.field(tagNoData).values)))
	page, err := l.interpret(r)
	if err != nil {
		return nil, err
	}
	page.Missing, page.Inverted = missing, l.photometric == whiteIsZero && l.hasLevels()
	page.orientation = d.number(tagOrientation, 0)
	return page, nil
}

func (l *layout) interpret(r *raster) (*Page, error) {
	switch l.photometric {
	case paletted:
		return l.lookUp(r)
	case inks:
		for p := range l.width * l.height {
			ink := [4]uint16(r.levels[4*p:])
			for c := range 3 {
				r.levels[3*p+c] = uint16(uint32(uint16(r.white)-ink[c]) * uint32(uint16(r.white)-ink[3]) / uint32(r.white))
			}
		}
		r.levels, r.channels = r.levels[:3*l.width*l.height], 3
	case whiteIsZero: // Numbers have no white, and stay as they are.
		for i := 0; i < len(r.levels); i += r.channels {
			r.levels[i] = uint16(r.white) - r.levels[i]
		}
	}
	return r.page()
}

func (l *layout) lookUp(r *raster) (*Page, error) {
	table := l.field(tagColorMap)
	count := table.len() / 3
	if int(slices.Max(r.levels)) >= count {
		return nil, errors.New("the TIFF is damaged: a pixel's colour is not in the palette")
	}
	entry := func(i, channel int) uint16 { return uint16(table.at(i + channel*count)) }
	if count > 256 {
		colors := &raster{width: r.width, height: r.height, channels: 3, white: 0xffff, levels: make([]uint16, 0, 3*len(r.levels))}
		for _, i := range r.levels {
			colors.levels = append(colors.levels, entry(int(i), 0), entry(int(i), 1), entry(int(i), 2))
		}
		return colors.page()
	}
	img := image.NewPaletted(image.Rect(0, 0, r.width, r.height), make(color.Palette, count))
	for i := range count {
		img.Palette[i] = color.RGBA64{R: entry(i, 0), G: entry(i, 1), B: entry(i, 2), A: 0xffff}
	}
	for p, i := range r.levels {
		img.Pix[p] = uint8(i)
	}
	return &Page{Image: img}, nil
}
