package imagefile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/internal/lattice"
)

func parseTIFF(data []byte) (*File, error) {
	pages, err := tiffPages(data)
	if err != nil {
		return nil, err
	}
	first := pages[0]
	if first.field(tagMetaMorphPlanes).len() > 1 {
		return nil, errors.New("a MetaMorph stack is not read; save it as a plain multi-page TIFF")
	}
	description := description(first.field(tagDescription).values)
	axes, described := description.axes(first.number(tagSamples, 1)), 1
	var named []string
	for _, a := range axes {
		described, named = min(described*a.size, lattice.MaxPlaces), append(named, fmt.Sprint(a.size, " ", a.name))
	}
	f := &File{Pages: len(pages), PageName: "pages"}
	// Other descriptions may tell of planes in other files, or have been copied with one slice.
	if description.isImageJ() || description.text("truncated") == "true" {
		f.Pages = max(f.Pages, described)
	}
	storedIsMeant := description.isImageJ() || description.isOME() || description.isShaped() || strings.HasPrefix(string(first.field(tagSoftware).values), "tifffile")
	f.Page = func(i int) (page *Page, err error) {
		if i < len(pages) {
			page, err = pages[i].decode(first, 0)
		} else {
			page, err = first.decode(first, i)
		}
		if err != nil && f.Pages > 1 {
			return nil, fmt.Errorf("page %d: %w", i+1, err)
		} else if err != nil {
			return nil, err
		}
		page.StoredIsMeant = page.Inverted && storedIsMeant
		return page, nil
	}
	switch {
	case f.Pages == 1:
	case len(axes) > 1:
		f.NoVolume = fmt.Errorf("the TIFF is a hyperstack of %s, and several channels or times are no volume; save one channel at one time", strings.Join(named, " × "))
	case f.Pages > len(pages) && (len(pages) > 1 || !first.isContiguous()):
		f.NoVolume = fmt.Errorf("the TIFF describes %d images, but lists only %d; save it again as a plain multi-page TIFF", f.Pages, len(pages))
	}
	f.Spacing = func() ([3]float64, error) {
		if f.Pages > 1 && len(axes) == 1 && axes[0].name != slicesAxis {
			return [3]float64{}, fmt.Errorf("the TIFF says that its pages are %s, not slices; save one of them", named[0])
		} else if f.Pages > 1 && slices.ContainsFunc(axes, func(a axis) bool { return a.size != f.Pages }) {
			return [3]float64{}, fmt.Errorf("the TIFF describes %s, but has %d pages", named[0], f.Pages)
		}
		return description.spacing(first)
	}
	return f, nil
}

// isContiguous reports whether a page's pixels are one plain run of bytes, which those of
// further slices can follow.
func (d directory) isContiguous() bool {
	offsets, sizes := d.field(tagStripOffsets), d.field(tagStripBytes)
	if d.number(tagCompression, uncompressed) != uncompressed || offsets.len() == 0 || offsets.len() != sizes.len() {
		return false
	}
	for i := 1; i < offsets.len(); i++ {
		if offsets.at(i) != offsets.at(i-1)+sizes.at(i-1) {
			return false
		}
	}
	return true
}

// tiffPages lists the pages, but for thumbnails and transparency masks.
func tiffPages(data []byte) ([]directory, error) {
	const reducedOrMask = 1 | 4
	t, offset := newTIFF(data)
	var pages []directory
	// Directories do not overlap, so together they cannot be longer than the file.
	for listed, number := 0, 1; offset != 0 || number == 1; number++ {
		d, next, err := t.directory(offset)
		if listed += len(d.entries); listed > len(data) {
			return nil, errors.New("the TIFF is damaged: its pages run in a circle")
		} else if err != nil {
			return nil, fmt.Errorf("TIFF page %d: %w", number, err)
		}
		if d.field(tagDNGVersion).len() > 0 || string(t.span(8, 2)) == "CR" {
			return nil, errors.New("a camera's raw file is not read; convert it to PNG or plain TIFF")
		}
		if d.number(tagSubfileType, 0)&reducedOrMask == 0 || number == 1 && next == 0 {
			pages = append(pages, d)
		}
		offset = next
	}
	if len(pages) == 0 {
		return nil, errors.New("the TIFF has only thumbnails")
	}
	width := pages[0].number(tagWidth, 0)
	if !slices.ContainsFunc(pages[1:], func(d directory) bool { return d.number(tagWidth, 0) > (width+1)/2 || width < 2 }) {
		pages = pages[:1] // the others are thumbnails that do not say so
	}
	return pages, nil
}
