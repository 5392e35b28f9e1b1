package imagefile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/lsalab/lsalab/internal/lattice"
)

const netpbmSpace = " \t\r\n\v\f"

// plainHeader finds the start of a further image among numbers and comments.
var plainHeader = regexp.MustCompile(`(?m)^[^#\n]*P[1-6]\s`)

func isNetpbm(data []byte) bool {
	return len(data) > 2 && data[0] == 'P' && data[1] >= '1' && data[1] <= '6' && strings.IndexByte(netpbmSpace+"#", data[2]) >= 0
}

// netpbmText is what is left to read of a PBM, PGM or PPM file.
type netpbmText []byte

// number reads the next whole number, of at most that many digits.
func (t *netpbmText) number(digits int) (int, error) {
	rest := bytes.TrimLeft(*t, netpbmSpace)
	for len(rest) > 0 && rest[0] == '#' {
		_, rest, _ = bytes.Cut(rest, []byte("\n"))
		rest = bytes.TrimLeft(rest, netpbmSpace)
	}
	if len(rest) == 0 {
		return 0, errors.New("the file ends early")
	}
	end := 0
	for end < min(digits, len(rest)) && rest[end] >= '0' && rest[end] <= '9' {
		end++
	}
	v, err := strconv.Atoi(string(rest[:end]))
	if err != nil {
		return 0, fmt.Errorf("want a whole number, but found %q", rest[:min(len(rest), 12)])
	}
	*t = rest[end:]
	return v, nil
}

func parseNetpbm(data []byte) (*File, error) {
	const anyDigits = 32
	kind, plain := int(data[1]-'1')%3, data[1] <= '3'
	name, isBitmap := [3]string{"PBM", "PGM", "PPM"}[kind], kind == 0
	r, text := raster{channels: [3]int{1, 1, 3}[kind], white: 1}, netpbmText(data[2:])
	for _, field := range []*int{&r.width, &r.height, &r.white}[:min(2+kind, 3)] {
		var err error
		if *field, err = text.number(anyDigits); err != nil {
			return nil, fmt.Errorf("reading the %s header: %w", name, err)
		}
	}
	if r.white < 1 || r.white > math.MaxUint16 {
		return nil, fmt.Errorf("the %s header gives white the level %d, outside 1..%d", name, r.white, math.MaxUint16)
	}
	if err := lattice.CheckSize(r.width, r.height, 1); err != nil {
		return nil, err
	}
	bits, digits := 8, anyDigits
	if isBitmap {
		bits, digits = 1, 1
	} else if r.white > math.MaxUint8 {
		bits = 16
	}
	perRow := r.width * r.channels
	rowBytes := (perRow*bits + 7) / 8
	f := onePage(func() (*Page, error) {
		if !plain && len(text) <= rowBytes*r.height {
			return nil, fmt.Errorf("the %s image is truncated: %d bytes of pixels, of %d", name, max(len(text)-1, 0), rowBytes*r.height)
		}
		r.levels = make([]uint16, perRow*r.height)
		for i := range r.levels {
			var v int
			var err error
			if plain {
				v, err = text.number(digits)
			} else {
				v = int(packedSample(text[1+i/perRow*rowBytes:], i%perRow, bits))
			}
			if err == nil && v > r.white {
				err = fmt.Errorf("the level %d is above white, %d", v, r.white)
			}
			if err != nil {
				return nil, fmt.Errorf("%s pixel (%d, %d): %w", name, i%perRow/r.channels, i/perRow, err)
			}
			if r.levels[i] = uint16(v); isBitmap {
				r.levels[i] ^= 1
			}
		}
		return r.page()
	})
	if rest := text[min(1+rowBytes*r.height, len(text)):]; plain && bytes.Contains(text, []byte("P")) && plainHeader.Match(text) || !plain && isNetpbm(bytes.TrimLeft(rest, netpbmSpace)) {
		f.Pages, f.PageName = 2, "or more images"
		f.NoVolume = fmt.Errorf("the %s file holds several images, which are not read as a volume; save one, or a multi-page TIFF", name)
	}
	return f, nil
}

// packedSample returns sample i of a row whose bits run from the most significant.
func packedSample(row []byte, i, bits int) uint64 {
	first, end := i*bits, (i+1)*bits
	var v uint64
	for _, b := range row[first/8 : (end+7)/8] {
		v = v<<8 | uint64(b)
	}
	return v >> (-end & 7) & (1<<bits - 1)
}
