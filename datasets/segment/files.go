package segment

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/internal/pairing"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/lsa"
)

// Files says where the files of a labelled set are. Each path is a folder, or has one *
// that stands for a case's name:
//
//	Files{Pictures: "grabcut/images", Masks: "grabcut/ground-truth", Strokes: "grabcut/scribbles-set-1"}
//	Files{Pictures: "octa/*/img.npy", Masks: "octa/*/seg.npy"}
//
// In a folder, a file goes with the picture of its name, whatever its extension. The name
// may have a suffix after a dash, an underscore, a dot or a space, as in 106024-anno.png.
type Files struct {
	// Pictures and Masks must be given. A picture may be a volume.
	Pictures, Masks string
	// Strokes, if given, are read by Scribbles.
	Strokes   string
	Scribbles vision.Scribbles
	// Truth says how to read the masks.
	Truth vision.Truth
	// Boxes, if given, are text files of four numbers: the left, top, right and bottom.
	Boxes string
	// BoxMargin, if given, makes each box from the mask: the least that holds the object, and
	// that many pixels more on each side. If that is the whole picture, its outermost pixels
	// are left as the background.
	BoxMargin *int
	// Dir is where relative paths start, by default the working folder. If the pictures
	// are not there, they start in [datasets.Dir].
	Dir string
	// Name comes before each case's name. It defaults to the folder that holds both
	// pictures and masks.
	Name string

	_ struct{}
}

// Open pairs the files by their names, and reads none. A picture that lacks a mask, or
// the strokes or box that were asked for, is left out and listed in [Set.Unpaired], as is
// a file with no picture. It is an error if nothing pairs.
func (f Files) Open() (Set, error) {
	set, err := f.open()
	if err != nil {
		return Set{}, fmt.Errorf("segment: %w", err)
	}
	return set, nil
}

func (f Files) open() (Set, error) {
	switch {
	case f.Pictures == "" || f.Masks == "":
		return Set{}, errors.New("a labelled set needs Pictures and Masks")
	case f.Boxes != "" && f.BoxMargin != nil:
		return Set{}, errors.New("Boxes and BoxMargin each give the box")
	case f.BoxMargin != nil && *f.BoxMargin < 0:
		return Set{}, fmt.Errorf("BoxMargin is %d, below 0", *f.BoxMargin)
	}
	dir, err := filepath.Abs(f.Dir)
	if err != nil {
		return Set{}, err
	}
	if data, err := datasets.Dir(); err == nil && !pairing.Exists(dir, f.Pictures) && pairing.Exists(data, f.Pictures) {
		dir = data
	}
	cases, unpaired, err := pairing.Pair(dir,
		pairing.Kind{Name: "picture", Pattern: f.Pictures}, pairing.Kind{Name: "mask", Pattern: f.Masks},
		pairing.Kind{Name: "strokes", Pattern: f.Strokes}, pairing.Kind{Name: "box", Pattern: f.Boxes, IsText: true})
	if err != nil {
		return Set{}, err
	}
	set := Set{name: cmp.Or(f.Name, pairing.CommonFolder(dir, f.Pictures, f.Masks)), Unpaired: unpaired}
	for _, c := range cases {
		name := set.name + "/" + c.Name
		set.cases = append(set.cases, labelled{name, func() (*datasets.Instance, error) {
			inst, mask, err := f.read(name, c.Paths[0], c.Paths[1], c.Paths[2], c.Paths[3])
			if err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
			inst.Model = unbuiltModel(inst.Image)
			return inst, inst.SetTruthAs(mask, f.Truth)
		}})
	}
	return set, nil
}

// read returns a case's mask, and an instance that has no model yet.
func (f Files) read(name, picturePath, maskPath, strokesPath, boxPath string) (inst *datasets.Instance, mask image.Image, err error) {
	inst = &datasets.Instance{Name: name}
	if inst.Image, err = vision.ReadImage(picturePath); errors.Is(err, vision.ErrStack) {
		inst.Image, err = vision.ReadStack(picturePath)
	}
	if err == nil {
		mask, err = vision.ReadLike(maskPath, inst.Image)
	}
	if err == nil && strokesPath != "" {
		inst.Seeds, err = f.Scribbles.Read(strokesPath, inst.Image)
	}
	if err == nil && boxPath != "" {
		inst.Box, err = readBox(boxPath)
	} else if err == nil && f.BoxMargin != nil {
		inst.Box, err = f.boxOf(mask, inst.Seeds.Foreground)
	}
	return inst, mask, err
}

// readBox reads four numbers, and rounds outwards any that are not whole.
func readBox(path string) (image.Rectangle, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return image.Rectangle{}, err
	}
	fields := strings.FieldsFunc(string(text), func(r rune) bool { return strings.ContainsRune(" \t\r\n,;\"[]()\ufeff", r) })
	const want = "a box is four numbers of pixels: the left, top, right and bottom"
	if len(fields) != 4 {
		return image.Rectangle{}, fmt.Errorf("%s has %d fields, but %s", path, len(fields), want)
	}
	var sides [4]float64
	for i, field := range fields {
		if sides[i], err = strconv.ParseFloat(field, 64); err != nil || !(math.Abs(sides[i]) <= vision.MaxPixels) {
			return image.Rectangle{}, fmt.Errorf("%s has %q, but %s", path, field, want)
		}
	}
	if sides[2]-sides[0] < 1 || sides[3]-sides[1] < 1 {
		return image.Rectangle{}, fmt.Errorf("%s has %v, but %s", path, sides, want)
	}
	return image.Rect(int(math.Floor(sides[0])), int(math.Floor(sides[1])), int(math.Ceil(sides[2])), int(math.Ceil(sides[3]))), nil
}

// boxOf returns the box about a mask's object, which also holds the object's strokes.
func (f Files) boxOf(mask image.Image, strokes []image.Point) (box image.Rectangle, err error) {
	var labels lsa.Labels
	if labels, _, err = f.Truth.Labels(mask); err != nil {
		return box, err
	}
	shape := lattice.Of(mask)
	for p, at := range shape.Places {
		if labels[p] == 1 {
			box = box.Union(image.Rect(at.X, at.Y, at.X+1, at.Y+1))
		}
	}
	if box.Empty() {
		return box, errors.New("the mask is blank, so it gives no box")
	}
	whole := image.Rect(0, 0, shape.Width, shape.Height)
	if box = box.Inset(-min(*f.BoxMargin, vision.MaxPixels)); whole.In(box) {
		box = whole.Inset(1)
	}
	for _, at := range strokes {
		box = box.Union(image.Rect(at.X, at.Y%shape.Height, at.X+1, at.Y%shape.Height+1))
	}
	if whole.In(box) {
		return image.Rectangle{}, nil
	}
	return box, nil
}
