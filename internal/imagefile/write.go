package imagefile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
)

// EncodeTIFF writes grey levels as an uncompressed TIFF with a page for each slice,
// and a spacing that is not zero as ImageJ does.
func EncodeTIFF(w io.Writer, width, height int, spacing [3]float64, levels []uint8) error {
	const text, short, long, ratio = 2, 3, 4, 5
	le, area := binary.LittleEndian, width*height
	depth := len(levels) / area
	description := fmt.Sprintf("ImageJ=1.11a\nimages=%d\nslices=%d\n", depth, depth)
	if spacing == [3]float64{} {
		spacing = [3]float64{1, 1, 1}
	} else {
		description += fmt.Sprintf("spacing=%v\n", spacing[2])
	}
	// After the header come the two resolutions, the description, the pixels and the directories.
	const resolutionsAt, descriptionAt = 8, 24
	file := make([]byte, resolutionsAt, descriptionAt+len(description)+len(levels)+200*depth)
	copy(file, "II*\x00")
	for _, size := range spacing[:2] {
		unit := math.Pow(10, math.Floor(math.Log10(math.MaxInt32/max(size, 1))))
		file = le.AppendUint32(le.AppendUint32(file, uint32(unit)), uint32(math.Round(size*unit)))
	}
	file = append(append(file, description...), 0)
	pixelsAt := len(file)
	file = append(file, levels...)
	file = append(file, make([]byte, len(file)%2)...)
	link := 4
	for z := range depth {
		le.PutUint32(file[link:], uint32(len(file)))
		const noUnit = 1
		entries := [][4]int{
			{tagWidth, long, 1, width}, {tagHeight, long, 1, height}, {tagBits, short, 1, 8}, {tagCompression, short, 1, uncompressed},
			{tagPhotometric, short, 1, blackIsZero}, {tagDescription, text, len(description) + 1, descriptionAt},
			{tagStripOffsets, long, 1, pixelsAt + z*area}, {tagRowsPerStrip, long, 1, height}, {tagStripBytes, long, 1, area},
			{tagXResolution, ratio, 1, resolutionsAt}, {tagYResolution, ratio, 1, resolutionsAt + 8}, {tagResolutionUnit, short, 1, noUnit},
		}
		file = le.AppendUint16(file, uint16(len(entries)))
		for _, e := range entries {
			file = le.AppendUint16(le.AppendUint16(file, uint16(e[0])), uint16(e[1]))
			file = le.AppendUint32(le.AppendUint32(file, uint32(e[2])), uint32(e[3]))
		}
		link = len(file)
		file = le.AppendUint32(file, 0)
	}
	_, err := w.Write(file)
	return err
}

// MaskFormat returns "png", "tif" or "npy" for the path of a mask of that many slices.
func MaskFormat(path string, depth int) (string, error) {
	switch format := strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), "."); {
	case format == "tif" || format == "tiff":
		return "tif", nil
	case format == "npy" || format == "png" && depth == 1:
		return format, nil
	case depth == 1:
		return "", errors.New("the name must end in .png, .tif or .npy")
	}
	return "", errors.New("for a volume, the name must end in .tif or .npy")
}

// EncodeDarkMask writes a mask whose object is black as a PNG that says so.
func EncodeDarkMask(w io.Writer, mask image.Image) error {
	var file bytes.Buffer
	if err := png.Encode(&file, mask); err != nil {
		return err
	}
	const headerEnd = 33
	chunk := append(binary.BigEndian.AppendUint32(nil, uint32(len(darkObjectText))), "tEXt"+darkObjectText...)
	chunk = binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
	_, err := w.Write(slices.Insert(file.Bytes(), headerEnd, chunk...))
	return err
}
