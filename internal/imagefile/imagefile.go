// Package imagefile decodes image files, telling their kind by their contents.
package imagefile

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"io"
	"os"

	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/internal/npy"
)

// maxBytes is twice what the largest image takes with four float64 a pixel.
const maxBytes = 64 * lattice.MaxPlaces

// File is an image file whose size has been checked, but whose pixels are not yet decoded.
type File struct {
	// Pages counts the pictures, and PageName says what they are called, in the plural.
	Pages    int
	PageName string
	// Page decodes one, as it is stored.
	Page func(i int) (*Page, error)
	// NoVolume says why the pages cannot be the slices of a volume, or is nil.
	NoVolume error
	// Spacing returns that of the voxels, or zeros. Its error is a doubt that a spacing
	// from the user settles.
	Spacing func() ([3]float64, error)
}

// Page is one picture. It has an Image, or else Numbers.
type Page struct {
	Image image.Image
	// Numbers are grey values that have no black and white, Width to a row.
	Numbers []float64
	Width   int
	// DarkObject says that the picture is a mask which [EncodeDarkMask] wrote.
	DarkObject bool
	Annotations

	orientation int // as in EXIF
}

// Size returns the width and the height.
func (p *Page) Size() image.Point {
	if p.Image != nil {
		return p.Image.Bounds().Size()
	}
	return image.Pt(p.Width, len(p.Numbers)/p.Width)
}

// Open reads a file and its header. With stack set, an array of three axes is
// always taken as slices, never as colours.
func Open(path string, stack bool) (*File, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	f, err := open(data, stack)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return f, nil
}

func open(data []byte, stack bool) (*File, error) {
	f, err := guarded(func() (*File, error) { return parse(data, stack) })
	if err != nil {
		return nil, err
	}
	decode := f.Page
	f.Page = func(i int) (*Page, error) { return guarded(func() (*Page, error) { return decode(i) }) }
	return f, nil
}

func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.Size() > maxBytes {
		return nil, fmt.Errorf("%s: its %d bytes are more than any image within the limit of %d pixels needs; crop it or scale it down", path, info.Size(), lattice.MaxPlaces)
	}
	data := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	_, err = data.ReadFrom(io.LimitReader(file, maxBytes))
	return data.Bytes(), err
}

// guarded turns a decoder's panic on damaged data into an error.
func guarded[T *File | *Page](decode func() (T, error)) (result T, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			result, err = nil, fmt.Errorf("damaged image: %v", cause)
		}
	}()
	return decode()
}

func parse(data []byte, stack bool) (*File, error) {
	switch {
	case isTIFF(data):
		return parseTIFF(data)
	case npy.Is(data):
		return parseArray(data, stack)
	case isNetpbm(data):
		return parseNetpbm(data)
	}
	if f, err := parseRegistered(data); !errors.Is(err, image.ErrFormat) {
		return f, err
	}
	if name := unreadKind(data); name != "" {
		return nil, fmt.Errorf("%s is not read; convert it to PNG, TIFF or .npy", name)
	}
	return nil, errors.New("not a PNG, JPEG, BMP or TIFF image, nor GIF, WebP, PBM, PGM, PPM or .npy")
}

func onePage(decode func() (*Page, error)) *File {
	return &File{Pages: 1, Page: func(int) (*Page, error) { return decode() }, Spacing: noSpacing}
}

func noSpacing() ([3]float64, error) { return [3]float64{}, nil }

// unreadKind names a kind of file that people take for an image, or returns "".
func unreadKind(data []byte) string {
	for _, kind := range []struct {
		at              int
		signature, name string
	}{
		{4, "ftypavi", "an AVIF image"},
		{4, "ftyphe", "a HEIC image"},
		{4, "ftypmif1", "a HEIF image"},
		{4, "ftyp", "an MP4 or QuickTime film"},
		{0, "\xff\x0a", "a JPEG XL image"},
		{4, "JXL ", "a JPEG XL image"},
		{4, "jP  ", "a JPEG 2000 image"},
		{0, "\xff\x4f\xff\x51", "a JPEG 2000 image"},
		{0, "8BPS", "a Photoshop file"},
		{0, "gimp xcf", "a GIMP file"},
		{0, "%PDF", "a PDF file"},
		{0, "%!PS", "a PostScript file"},
		{0, "v/1\x01", "an OpenEXR image"},
		{0, "#?RADIANCE", "a Radiance HDR image"},
		{0, "qoif", "a QOI image"},
		{0, "\x00\x00\x01\x00", "a Windows icon"},
		{0, "P7\n", "a PAM image"},
		{0, "Pf\n", "a PFM image"},
		{0, "PF\n", "a PFM image"},
		{0, "SIMPLE  =", "a FITS image"},
		{0, "NRRD", "an NRRD volume"},
		{0, "ObjectType = Image", "a MetaImage volume"},
		{0, "ZISRAWFILE", "a Zeiss CZI file"},
		{0, "MATLAB", "a MATLAB file"},
		{0, "\x89HDF", "an HDF5 file"},
		{0, "\x1f\x8b", "a gzip file, such as .nii.gz,"},
		{0, "PK\x03\x04", "a zip or .npz archive"},
		{128, "DICM", "a DICOM image"},
		{344, "n+1\x00", "a NIfTI volume"},
		{4, "n+2\x00", "a NIfTI volume"},
	} {
		if len(data) > kind.at && bytes.HasPrefix(data[kind.at:], []byte(kind.signature)) {
			return kind.name
		}
	}
	if start := bytes.TrimSpace(data[:min(len(data), 1024)]); bytes.HasPrefix(start, []byte("<")) && bytes.Contains(start, []byte("<svg")) {
		return "an SVG drawing"
	}
	return ""
}
