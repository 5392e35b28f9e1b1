package imagefile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
)

// The tags of TIFF 6.0 and its extensions that are read.
const (
	tagSubfileType     = 254
	tagWidth           = 256
	tagHeight          = 257
	tagBits            = 258
	tagCompression     = 259
	tagPhotometric     = 262
	tagFillOrder       = 266
	tagDescription     = 270
	tagStripOffsets    = 273
	tagOrientation     = 274
	tagSamples         = 277
	tagRowsPerStrip    = 278
	tagStripBytes      = 279
	tagXResolution     = 282
	tagYResolution     = 283
	tagPlanar          = 284
	tagGroup3Options   = 292
	tagResolutionUnit  = 296
	tagSoftware        = 305
	tagPredictor       = 317
	tagColorMap        = 320
	tagTileWidth       = 322
	tagTileHeight      = 323
	tagTileOffsets     = 324
	tagTileBytes       = 325
	tagExtraSamples    = 338
	tagSampleFormat    = 339
	tagJPEGTables      = 347
	tagImageDepth      = 32997
	tagMetaMorphPlanes = 33629
	tagNoData          = 42113
	tagDNGVersion      = 50706
)

// typeBytes gives the size of a value of each type of field.
var typeBytes = map[uint64]uint64{1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 6: 1, 7: 1, 8: 2, 9: 4, 16: 8, 17: 8}

func isTIFF(data []byte) bool {
	start := string(data[:min(len(data), 4)])
	return start == "II*\x00" || start == "MM\x00*" || start == "II+\x00" || start == "MM\x00+"
}

// tiffFile is a TIFF or BigTIFF file.
type tiffFile struct {
	data  []byte
	order binary.ByteOrder
	word  uint64 // the bytes of an offset
}

// newTIFF also returns the offset of the first directory.
func newTIFF(data []byte) (*tiffFile, uint64) {
	t := &tiffFile{data: data, order: binary.LittleEndian, word: 4}
	if data[0] == 'M' {
		t.order = binary.BigEndian
	}
	if data[2] == '+' || data[3] == '+' {
		t.word = 8
	}
	return t, t.unsigned(t.span(t.word, t.word))
}

// span returns those bytes of the file, or nil if it is too short.
func (t *tiffFile) span(offset, size uint64) []byte {
	if n := uint64(len(t.data)); offset > n || size > n-offset {
		return nil
	}
	return t.data[offset:][:size]
}

func (t *tiffFile) unsigned(field []byte) uint64 {
	switch len(field) {
	case 1:
		return uint64(field[0])
	case 2:
		return uint64(t.order.Uint16(field))
	case 4:
		return uint64(t.order.Uint32(field))
	case 8:
		return t.order.Uint64(field)
	}
	return 0
}

// directory is the fields of one page.
type directory struct {
	*tiffFile
	entries []byte
}

// directory also returns the offset of the next one, or 0.
func (t *tiffFile) directory(offset uint64) (directory, uint64, error) {
	countBytes := map[uint64]uint64{4: 2, 8: 8}[t.word]
	count := t.unsigned(t.span(offset, countBytes))
	entries := t.span(offset+countBytes, count*(4+2*t.word))
	if offset < 8 || count == 0 || count > math.MaxUint16 || entries == nil {
		return directory{}, 0, errors.New("its directory is truncated or damaged")
	}
	return directory{t, entries}, t.unsigned(t.span(offset+countBytes+uint64(len(entries)), t.word)), nil
}

// field is the values of a tag.
type field struct {
	*tiffFile
	values []byte
	size   int
}

// field returns one with no values if the tag is absent. If its values lie outside
// the file, it has the one value MaxInt32, which no check lets through.
func (d directory) field(tag uint64) field {
	for rest := d.entries; len(rest) > 0; rest = rest[4+2*d.word:] {
		size := typeBytes[d.unsigned(rest[2:4])]
		if d.unsigned(rest[:2]) != tag || size == 0 {
			continue
		}
		count, values := min(d.unsigned(rest[4:][:d.word]), math.MaxUint32), rest[4+d.word:][:d.word]
		if count*size <= d.word {
			return field{d.tiffFile, values[:count*size], int(size)}
		}
		if values = d.span(d.unsigned(values), count*size); values == nil {
			return field{d.tiffFile, bytes.Repeat([]byte{0xff}, 4), 4}
		}
		return field{d.tiffFile, values, int(size)}
	}
	return field{size: 1}
}

func (f field) len() int { return len(f.values) / f.size }

func (f field) at(i int) int {
	return int(min(f.unsigned(f.values[i*f.size:][:f.size]), math.MaxInt32))
}

// isUniform reports whether all values are the same.
func (f field) isUniform() bool {
	return f.len() < 2 || bytes.Equal(f.values[f.size:], f.values[:len(f.values)-f.size])
}

// number returns the first value of a tag.
func (d directory) number(tag uint64, absent int) int {
	if f := d.field(tag); f.len() > 0 {
		return f.at(0)
	}
	return absent
}

// pixelSize returns the inverse of a resolution, or 1 if there is none.
func (d directory) pixelSize(tag uint64) float64 {
	f := d.field(tag)
	if len(f.values) != 8 || d.unsigned(f.values[:4]) == 0 || d.unsigned(f.values[4:]) == 0 {
		return 1
	}
	return float64(d.unsigned(f.values[4:])) / float64(d.unsigned(f.values[:4]))
}
