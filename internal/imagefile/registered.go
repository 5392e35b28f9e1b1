package imagefile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	_ "image/gif"  // registers the format
	_ "image/jpeg" // registers the format
	_ "image/png"  // registers the format

	_ "golang.org/x/image/bmp"  // registers the format
	_ "golang.org/x/image/webp" // registers the format

	"github.com/lsalab/lsalab/internal/lattice"
)

// darkObjectText is the text chunk of a PNG mask whose object is black.
const darkObjectText = "Comment\x00lsalab mask: label 1 is black"

// metadata is what the decoders of package image pass over.
type metadata struct {
	exif       []byte
	frames     int
	darkObject bool
	unread     string // names a form that they cannot decode
}

// parseRegistered opens a file of a format that package image knows.
func parseRegistered(data []byte) (*File, error) {
	config, kind, err := image.DecodeConfig(bytes.NewReader(data))
	var meta metadata
	if scan := map[string]func([]byte) metadata{"jpeg": scanJPEG, "png": scanPNG, "gif": scanGIF, "webp": scanWebP}[kind]; scan != nil {
		meta = scan(data)
	}
	if meta.unread != "" {
		return nil, fmt.Errorf("%s is not read; convert it to PNG or TIFF", meta.unread)
	} else if err != nil {
		return nil, fmt.Errorf("reading the %s header: %w", kind, err)
	}
	if err := lattice.CheckSize(config.Width, config.Height, 1); err != nil {
		return nil, err
	}
	f := onePage(func() (*Page, error) {
		img, _, err := image.Decode(bytes.NewReader(data))
		if err != nil {
			return nil, fmt.Errorf("decoding the %s image: %w", kind, err)
		}
		if whole := image.Rect(0, 0, config.Width, config.Height); kind == "gif" && img.Bounds() != whole {
			screen := image.NewNRGBA(whole)
			draw.Draw(screen, whole, img, image.Point{}, draw.Src)
			img = screen
		} else if kind == "webp" {
			img = fromVideoRange(img)
		}
		return &Page{Image: img, DarkObject: meta.darkObject, orientation: exifOrientation(meta.exif)}, nil
	})
	if meta.frames > 1 {
		f.Pages, f.PageName = meta.frames, "frames"
		f.NoVolume = errors.New("an animation is not read as a volume; convert it to a multi-page TIFF")
	}
	return f, nil
}

func scanJPEG(data []byte) (meta metadata) {
	const app1, startOfScan = 0xe1, 0xda
	for data = data[2:]; len(data) >= 5 && data[0] == 0xff && data[1] != startOfScan; {
		if data[1] == 0xff {
			data = data[1:]
			continue
		}
		marker, end := data[1], min(max(2+int(binary.BigEndian.Uint16(data[2:])), 5), len(data))
		switch body := data[4:end]; {
		case marker == app1 && meta.exif == nil && bytes.HasPrefix(body, []byte("Exif\x00")):
			meta.exif = body
		case marker == 0xc3 || marker == 0xf7:
			meta.unread = "a lossless JPEG"
		case marker >= 0xc9 && marker <= 0xcf:
			meta.unread = "an arithmetic-coded JPEG"
		case marker >= 0xc0 && marker <= 0xc2 && body[0] != 8:
			meta.unread = fmt.Sprintf("a JPEG of %d bits", body[0])
		}
		data = data[end:]
	}
	return meta
}

func scanPNG(data []byte) (meta metadata) {
	for data = data[8:]; len(data) >= 12; {
		size := uint64(binary.BigEndian.Uint32(data))
		if size+12 > uint64(len(data)) {
			break
		}
		switch kind, body := string(data[4:8]), data[8:8+size]; {
		case kind == "eXIf":
			meta.exif = body
		case kind == "acTL" && size >= 4:
			meta.frames = int(binary.BigEndian.Uint32(body))
		case kind == "tEXt" && string(body) == darkObjectText:
			meta.darkObject = true
		}
		data = data[12+size:]
	}
	return meta
}

func scanWebP(data []byte) (meta metadata) {
	for data = data[12:]; len(data) >= 8; {
		end := min(8+uint64(binary.LittleEndian.Uint32(data[4:])), uint64(len(data)))
		switch string(data[:4]) {
		case "EXIF":
			meta.exif = data[8:end]
		case "ANIM":
			meta.unread = "an animated WebP"
		}
		data = data[min(end+end%2, uint64(len(data))):]
	}
	return meta
}

// scanGIF counts the frames without decoding them.
func scanGIF(data []byte) (meta metadata) {
	const extension, frame = 0x21, 0x2c
	paletteBytes := func(flags int) int {
		if flags >= len(data) || data[flags]&0x80 == 0 {
			return 0
		}
		return 6 << (data[flags] & 7)
	}
	for at := 13 + paletteBytes(10); at < len(data); at++ {
		switch data[at] {
		case extension:
			at += 2
		case frame:
			meta.frames++
			at += 11 + paletteBytes(at+9)
		default:
			return meta
		}
		for at < len(data) && data[at] != 0 {
			at += 1 + int(data[at])
		}
	}
	return meta
}

// fromVideoRange gives a lossy WebP its colours. It stores luma from 16 to 235, by
// ITU-R BT.601, but the decoder's image takes that for JPEG's 0 to 255.
func fromVideoRange(img image.Image) image.Image {
	planes, _ := img.(*image.YCbCr)
	alpha := func(int, int) uint8 { return 0xff }
	if layered, ok := img.(*image.NYCbCrA); ok {
		planes, alpha = &layered.YCbCr, func(x, y int) uint8 { return layered.A[layered.AOffset(x, y)] }
	}
	if planes == nil {
		return img
	}
	level := func(thousandths int) uint8 { return uint8(min(max((thousandths+500)/1000, 0), 0xff)) }
	out := image.NewNRGBA(planes.Rect)
	for y := range planes.Rect.Dy() {
		for x := range planes.Rect.Dx() {
			c := planes.YCbCrAt(x, y)
			luma, blue, red := 1164*(int(c.Y)-16), int(c.Cb)-128, int(c.Cr)-128
			out.SetNRGBA(x, y, color.NRGBA{R: level(luma + 1596*red), G: level(luma - 392*blue - 813*red), B: level(luma + 2017*blue), A: alpha(x, y)})
		}
	}
	return out
}
