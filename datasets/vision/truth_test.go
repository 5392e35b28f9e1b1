package vision_test

import (
	"image"
	"image/color"
	"image/draw"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/npy"
)

// banded draws the left patch with a band about it, and the right patch.
func banded(band, onLeft, onRight color.Color) *image.NRGBA64 {
	img := patches(image.Black, onLeft, onRight)
	draw.Draw(img, left.Inset(-2), image.NewUniform(band), image.Point{}, draw.Src)
	draw.Draw(img, left, image.NewUniform(onLeft), image.Point{}, draw.Src)
	return img
}

func TestUndecidedPixels(t *testing.T) {
	grey := func(level uint8) color.Color { return color.Gray{Y: level} }
	void, maroon := color.NRGBA{224, 224, 192, 255}, color.NRGBA{R: 128, A: 255}
	voc := image.NewPaletted(sheet, append(append(color.Palette{color.Black}, slices.Repeat(color.Palette{maroon}, 254)...), void))
	draw.Draw(voc, sheet, banded(void, maroon, maroon), image.Point{}, draw.Src)
	numbers := must(vision.IntensityOf(banded(grey(255), grey(1), grey(15))))
	for p := range numbers.Pix {
		numbers.Pix[p] *= 255
	}
	const objects, band = 90 + 133, 19*10 - 90
	for name, c := range map[string]struct {
		vision.Truth
		mask              image.Image
		object, undecided int
		note              string
	}{
		"GrabCut":          {vision.Truth{}, banded(grey(128), grey(255), grey(255)), objects, band, "100 pixels of level 128"},
		"VOC's palette":    {vision.Truth{}, voc, objects, band, "level 255"},
		"VOC's colours":    {vision.Truth{}, banded(void, maroon, blue), objects, band, "level 255"},
		"VOC's greys":      {vision.Truth{}, banded(grey(255), grey(1), grey(20)), objects, band, "level 255"},
		"VOC in 16 bits":   {vision.Truth{}, banded(color.Gray16{Y: 255}, color.Gray16{Y: 1}, color.Gray16{Y: 1}), objects, band, "level 255"},
		"VOC as an array":  {vision.Truth{}, numbers, objects, band, "level 255"},
		"a second object":  {vision.Truth{}, patches(image.Black, grey(128), grey(255)), objects, 0, "three levels [0 128 255]"},
		"another level":    {vision.Truth{}, banded(grey(127), grey(255), grey(255)), objects + band, 0, "three levels"},
		"that level named": {vision.Truth{Undecided: new(127)}, banded(grey(127), grey(255), grey(255)), objects, band, ""},
		"zero named":       {vision.Truth{Undecided: new(0)}, patches(image.Black, grey(1), grey(2)), 133, 64*48 - objects, ""},
		"none":             {vision.Truth{Undecided: new(-1)}, banded(grey(128), grey(255), grey(255)), objects + band, 0, ""},
		"dark":             {vision.Truth{Dark: true}, banded(grey(128), grey(255), grey(255)), 64*48 - objects - band, band, "level 128"},
		"two levels":       {vision.Truth{}, patches(image.Black, grey(128), grey(128)), objects, 0, ""},
	} {
		labels, notes, err := c.Labels(c.mask)
		counts := map[int32]int{}
		for _, label := range labels {
			counts[label]++
		}
		if note := strings.Join(notes, ""); err != nil || counts[1] != c.object || counts[-1] != c.undecided || !strings.Contains(note, c.note) || (note == "") != (c.note == "") {
			t.Errorf("%s: the labels are %v, with the notes %q (%v)", name, counts, notes, err)
		}
	}
}

func TestStrokesAsArrays(t *testing.T) {
	const n = 64 * 48
	numbers, first, last := make([]uint8, n), make([]uint8, 2*n), make([]uint8, 2*n)
	for channel, patch := range []image.Rectangle{left, right} {
		for _, at := range pointsIn(patch) {
			p := at.X + 64*at.Y
			numbers[p], first[p+n*channel], last[2*p+channel] = uint8(1+channel), 1, 255
		}
	}
	read := func(values []uint8, shape ...int) (vision.Seeds, error) {
		file := must(os.Create(filepath.Join(t.TempDir(), "strokes.npy")))
		defer file.Close()
		if err := npy.Write(file, shape, values); err != nil {
			t.Fatal(err)
		}
		return vision.Scribbles{}.Read(file.Name(), image.NewGray(sheet))
	}
	for i, seeds := range []vision.Seeds{must(read(numbers, 48, 64)), must(read(first, 2, 48, 64)), must(read(first, 1, 2, 48, 64)), must(read(last, 48, 64, 2))} {
		if !slices.Equal(seeds.Foreground, pointsIn(left)) || !slices.Equal(seeds.Background, pointsIn(right)) {
			t.Errorf("array %d: %d and %d seeds, want 90 and 133", i, len(seeds.Foreground), len(seeds.Background))
		}
	}
	numbers[0], first[0], first[n] = 3, 1, 1
	_, three := read(numbers, 48, 64)
	if _, both := read(first, 2, 48, 64); three == nil || both == nil || !strings.Contains(three.Error(), "number 3 at (0,0)") || !strings.Contains(both.Error(), "both channels") {
		t.Errorf("a 3 gave %v, and a pixel in both channels %v", three, both)
	}
}
