package imagefile

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"errors"
	"fmt"
	"image"
	"image/jpeg"
	"io"
	"math"
	"math/bits"
	"slices"

	"golang.org/x/image/ccitt"
	"golang.org/x/image/tiff/lzw"

	"github.com/lsalab/lsalab/internal/npy"
)

// Compressions.
const (
	uncompressed   = 1
	faxGroup3      = 3
	faxGroup4      = 4
	lzwCompressed  = 5
	jpegCompressed = 7
	deflated       = 8
	oldDeflated    = 32946
	packedBits     = 32773
)

// Predictors.
const (
	differencePredictor = 2
	floatPredictor      = 3
)

// maxTilePadding bounds how far a tile may reach past the image.
const maxTilePadding = 4096

// block is a strip or a tile: height rows of width pixels, each of that many samples.
type block struct{ width, height, samples int }

// readBlocks fills r from the page's strips or tiles, or from those that many slices behind them.
func (l *layout) readBlocks(r *raster, behind int) error {
	b := block{l.width, min(cmp.Or(l.number(tagRowsPerStrip, 0), l.height), l.height), l.samples}
	offsets, sizes := l.field(tagStripOffsets), l.field(tagStripBytes)
	if l.number(tagTileWidth, 0) != 0 {
		b.width, b.height = l.number(tagTileWidth, 0), l.number(tagTileHeight, 0)
		offsets, sizes = l.field(tagTileOffsets), l.field(tagTileBytes)
		if b.height == 0 || b.width > l.width+maxTilePadding || b.height > l.height+maxTilePadding || b.width*min(b.height, l.height) > 4*l.width*l.height+maxTilePadding<<10 {
			return fmt.Errorf("the TIFF is damaged: tiles of %d×%d do not suit an image of %d×%d", b.width, b.height, l.width, l.height)
		}
	}
	planes := 1
	if l.number(tagPlanar, 1) == 2 {
		planes, b.samples = r.channels, 1
	}
	across, down := (l.width+b.width-1)/b.width, (l.height+b.height-1)/b.height
	if want := planes * across * down; min(offsets.len(), sizes.len()) < want {
		return fmt.Errorf("the TIFF is damaged: it lists %d strips or tiles, of %d", min(offsets.len(), sizes.len()), want)
	}
	rowBytes := (b.width*b.samples*l.bits + 7) / 8
	buffer, row := make([]byte, rowBytes*min(b.height, l.height)), make([]uint64, b.width*b.samples)
	for i := range planes * across * down {
		left, top, plane := i%across*b.width, i/across%down*b.height, i/across/down
		rows := buffer[:rowBytes*min(b.height, l.height-top)]
		stored := l.span(uint64(offsets.at(i))+uint64(behind)*uint64(planes*rowBytes*l.height), uint64(sizes.at(i)))
		if stored == nil {
			return fmt.Errorf("the TIFF is truncated within row %d", top)
		}
		if err := l.decompress(rows, stored, block{b.width, len(rows) / rowBytes, b.samples}); err != nil {
			return err
		}
		for y := range len(rows) / rowBytes {
			l.unpack(row, rows[y*rowBytes:][:rowBytes], b.samples)
			first := (left+l.width*(top+y))*r.channels + plane
			for x := range min(b.width, l.width-left) {
				for c, v := range row[x*b.samples:][:min(b.samples, r.channels)] {
					if at := first + x*r.channels + c; r.levels != nil {
						r.levels[at] = uint16(v)
					} else {
						r.numbers[at] = l.value(v)
					}
				}
			}
		}
	}
	return nil
}

// unpack sets the bits of each sample of a row, and undoes the predictor.
func (l *layout) unpack(row []uint64, data []byte, samples int) {
	size := l.bits / 8
	switch {
	case l.predictor == floatPredictor:
		// The bytes are differences, and are grouped by significance.
		for i := samples; i < len(data); i++ {
			data[i] += data[i-samples]
		}
		clear(row)
		for i, b := range data {
			row[i%len(row)] = row[i%len(row)]<<8 | uint64(b)
		}
	case l.bits%8 == 0:
		for i := range row {
			row[i] = l.unsigned(data[i*size:][:size])
		}
	default:
		for i := range row {
			row[i] = packedSample(data, i, l.bits)
		}
	}
	for i := samples; i < len(row) && l.predictor == differencePredictor; i++ {
		row[i] = (row[i] + row[i-samples]) & (1<<l.bits - 1)
	}
}

func (l *layout) value(sample uint64) float64 {
	switch {
	case l.format == unsignedSamples:
		return float64(sample)
	case l.format == signedSamples:
		return float64(int64(sample<<(64-l.bits)) >> (64 - l.bits))
	case l.bits == 16:
		return npy.Half(uint16(sample))
	case l.bits == 32:
		return float64(math.Float32frombits(uint32(sample)))
	}
	return math.Float64frombits(sample)
}

// decompress fills rows from the stored bytes of a block.
func (l *layout) decompress(rows, stored []byte, b block) (err error) {
	if l.number(tagFillOrder, 1) == 2 && l.compression != jpegCompressed {
		stored = slices.Clone(stored)
		for i, v := range stored {
			stored[i] = bits.Reverse8(v)
		}
	}
	var source io.Reader = bytes.NewReader(stored)
	switch l.compression {
	case uncompressed:
	case faxGroup3, faxGroup4:
		if l.compression == faxGroup3 && l.number(tagGroup3Options, 0) != 0 {
			return notRead("with two-dimensional or padded Group 3 compression")
		}
		// A fax's white run is of zeros, whichever colour the page gives to zero.
		group := map[int]ccitt.SubFormat{faxGroup3: ccitt.Group3, faxGroup4: ccitt.Group4}[l.compression]
		source = ccitt.NewReader(source, ccitt.MSB, group, b.width, b.height, &ccitt.Options{Invert: true})
	case lzwCompressed:
		source = lzw.NewReader(source, lzw.MSB, 8)
	case deflated, oldDeflated:
		source, err = zlib.NewReader(source)
	case packedBits:
		source = bytes.NewReader(unpackBits(stored, len(rows)))
	case jpegCompressed:
		source, err = l.jpegRows(stored, b)
	default:
		name := map[int]string{2: "CCITT run-length", 6: "old-style JPEG", 33003: "JPEG 2000", 33005: "JPEG 2000", 34712: "JPEG 2000",
			34887: "LERC", 34925: "LZMA", 34933: "PNG", 50000: "Zstandard", 50001: "WebP", 50002: "JPEG XL", 52546: "JPEG XL"}[l.compression]
		return notRead("with " + cmp.Or(name, fmt.Sprintf("unknown (%d)", l.compression)) + " compression")
	}
	if err == nil {
		_, err = io.ReadFull(source, rows)
	}
	if err == nil && (l.compression == deflated || l.compression == oldDeflated) {
		// The checksum comes at the end, after at most a tile's padding.
		if _, err = io.CopyN(io.Discard, source, int64(len(rows)/b.height*maxTilePadding)); errors.Is(err, io.EOF) {
			err = nil
		}
	}
	if err != nil {
		return fmt.Errorf("decoding the TIFF's pixels: %w", err)
	}
	return nil
}

// unpackBits expands PackBits data, until it has size bytes.
func unpackBits(packed []byte, size int) []byte {
	out := make([]byte, 0, size)
	for len(packed) > 1 && len(out) < size {
		switch count := int(int8(packed[0])); {
		case count >= 0:
			end := min(count+2, len(packed))
			out, packed = append(out, packed[1:end]...), packed[end:]
		case count == math.MinInt8:
			packed = packed[1:]
		default:
			out, packed = append(out, bytes.Repeat(packed[1:2], 1-count)...), packed[2:]
		}
	}
	return out
}

// jpegRows returns the grey or RGB samples of a block that is a JPEG, less the page's shared tables.
func (l *layout) jpegRows(stored []byte, b block) (io.Reader, error) {
	if tables := l.field(tagJPEGTables).values; len(tables) > 4 && len(stored) > 2 {
		stored = slices.Concat(tables[:len(tables)-2], stored[2:])
	}
	config, err := jpeg.DecodeConfig(bytes.NewReader(stored))
	if err != nil {
		return nil, err
	}
	if l.bits != 8 || b.samples != 1 && b.samples != 3 || b.samples == 1 && l.photometric == lumaChroma {
		return nil, errors.New("JPEG compression is read only for grey and for three interleaved colours, of 8 bits")
	}
	if config.Width < b.width || config.Width > b.width+16 || config.Height < b.height || config.Height > l.number(tagTileHeight, l.height)+16 {
		return nil, fmt.Errorf("a JPEG of %d×%d stands for a block of %d×%d", config.Width, config.Height, b.width, b.height)
	}
	img, err := jpeg.Decode(bytes.NewReader(stored))
	if err != nil {
		return nil, err
	}
	// The stream need not say that its planes are red, green and blue.
	planes, _ := img.(*image.YCbCr)
	rows := make([]byte, 0, b.width*b.height*b.samples)
	for y := range b.height {
		for x := range b.width {
			red, green, blue, _ := img.At(x, y).RGBA()
			pixel := [3]byte{byte(red >> 8), byte(green >> 8), byte(blue >> 8)}
			if planes != nil && l.photometric == redGreenBlue {
				c := planes.YCbCrAt(x, y)
				pixel = [3]byte{c.Y, c.Cb, c.Cr}
			}
			rows = append(rows, pixel[:b.samples]...)
		}
	}
	return bytes.NewReader(rows), nil
}
