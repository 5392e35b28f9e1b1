package vision_test

import (
	"errors"
	"image"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/datasets/vision"
)

func files(t testing.TB, pattern string) []string {
	t.Helper()
	paths := must(filepath.Glob(filepath.Join("testdata", pattern)))
	if len(paths) == 0 {
		t.Fatalf("no file is %s", pattern)
	}
	return paths
}

func TestEachFormShowsTheSameScene(t *testing.T) {
	dark, bright := color.RGBA{R: 10, G: 20, B: 50}, color.RGBA{R: 250, G: 220, B: 190}
	lumaOf := func(c color.RGBA) float64 {
		return (0.299*float64(c.R) + 0.587*float64(c.G) + 0.114*float64(c.B)) / 255
	}
	scenes := map[string]struct{ intensity, red [2]float64 }{
		"grey":   {[2]float64{20.0 / 255, 230.0 / 255}, [2]float64{20, 230}},
		"colour": {[2]float64{lumaOf(dark), lumaOf(bright)}, [2]float64{10, 250}},
		"signed": {[2]float64{-70, 100}, [2]float64{0, 255}},
		"bits":   {[2]float64{0, 1}, [2]float64{0, 255}},
	}
	for _, path := range files(t, "forms/shown/*") {
		img, err := vision.ReadImage(path)
		if err != nil || img.Bounds() != image.Rect(0, 0, 21, 13) {
			t.Errorf("%s: not read as 21×13: %v", path, err)
			continue
		}
		name := filepath.Base(path)
		want, levels, redLevels := scenes[name[:strings.IndexAny(name, "-.")]], 0.2, 0.2
		if strings.Contains(name, "jp") || strings.Contains(name, "lossy") {
			levels, redLevels = 3, 35 // chroma is stored at half the size
		} else if strings.Contains(name, "palette") {
			levels, redLevels = 1, 1 // Pillow stores a level times 256, not 257
		}
		for p, got := range must(vision.IntensityOf(img)).Pix {
			at, label := image.Pt(p%21, p/21), 0
			if at.In(image.Rect(3, 2, 18, 6)) || at.In(image.Rect(3, 6, 8, 11)) {
				label = 1
			}
			if red, _, _, _ := img.At(at.X, at.Y).RGBA(); math.Abs(got-want.intensity[label]) > levels/255 || math.Abs(float64(red)/257-want.red[label]) > redLevels {
				t.Errorf("%s: pixel %v has intensity %v and red %d, want %v and %v", name, at, got, red/257, want.intensity[label], want.red[label])
				break
			}
		}
	}
}

func TestFormsOfOnePictureGiveItsMask(t *testing.T) {
	want := must(vision.Marked(must(vision.ReadImage("testdata/truth.png"))))
	for name := range strings.FieldsSeq("group4.tif fillorder.tif planar.tif bigtiff.tif picture.pgm picture.png exif3.jpg mask01.png red-scribble.png") {
		if got := must(vision.Marked(must(vision.ReadImage("testdata/" + name)))); len(got) != 12 || !slices.Equal(got, want) {
			t.Errorf("%s marks %v, want %v", name, got, want)
		}
	}
	stored := must(vision.Marked(must(vision.ReadImageAsStored("testdata/exif3.jpg"))))
	if len(stored) != 12 || stored[11] != image.Pt(11, 7).Sub(want[0]) {
		t.Errorf("as stored, the JPEG marks %v, which is not %v upside down", stored, want)
	}
	if in := must(vision.IntensityOf(must(vision.ReadImage("testdata/float32.tif")))); in.Width != 4 || slices.Min(in.Pix) != 0 || slices.Max(in.Pix) != 1 {
		t.Errorf("the floats are %v", in)
	}
}

func TestWhatIsNotReadIsRefusedByName(t *testing.T) {
	for _, path := range files(t, "forms/refused/*") {
		want := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
		if _, err := readBytes(t, must(os.ReadFile(path))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	if _, err := vision.ReadImage("testdata/stack.tif"); !errors.Is(err, vision.ErrStack) || !strings.Contains(err.Error(), "3 pages") {
		t.Errorf("a stack read as an image gave %v", err)
	}
	if _, err := vision.ReadStack("testdata/forms/stacks/hyperstack.tif"); err == nil || !strings.Contains(err.Error(), "several channels") {
		t.Errorf("two channels read as one volume gave %v", err)
	}
	if _, err := readBytes(t, []byte("P5 5000 5000 255\n")); err == nil || !strings.Contains(err.Error(), "past the limit") {
		t.Errorf("a large header gave %v", err)
	}
}

func TestAStackHasItsVoxelsAndTheirSpacing(t *testing.T) {
	for name, spacing := range map[string][3]float64{"imagej.tif": {0.5, 0.25, 3}, "ome.tif": {0.5, 0.25, 3}, "fortran.npy": {}} {
		s := must(vision.ReadStack("testdata/forms/stacks/" + name))
		if s.Width != 3 || s.Height != 2 || s.Depth != 5 || s.Spacing != spacing {
			t.Errorf("%s is %v", name, s.Volume())
		}
		for p, v := range s.Pix {
			if math.Abs(v*255-float64(p)) > 1e-9 {
				t.Fatalf("%s: voxel %d has level %v", name, p, v*255)
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, path := range files(f, "forms/*/*") {
		f.Add(must(os.ReadFile(path)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		path := filepath.Join(t.TempDir(), "picture")
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		if s, err := vision.ReadStack(path); err != nil && strings.Contains(err.Error(), "runtime error") {
			t.Fatal(err)
		} else if err == nil && len(s.Pix) != s.Width*s.Height*s.Depth {
			t.Fatalf("%v has %d voxels", s.Volume(), len(s.Pix))
		}
	})
}

func TestSpacingsInAnyUnit(t *testing.T) {
	for _, path := range files(t, "forms/spaced/*") {
		s := must(vision.ReadStack(path))
		if d := s.Spacing; math.Abs(d[1]/d[0]-1) > 1e-9 || !(math.Abs(d[2]/d[0]-4) < 1e-9) || s.Depth != 5 || math.Abs(s.Pix[29]*255-29) > 1e-9 {
			t.Errorf("%s is %v, and ends in the level %v", path, s.Volume(), s.Pix[len(s.Pix)-1]*255)
		}
	}
}

func TestASpacingSettlesADoubtfulStack(t *testing.T) {
	for _, want := range []string{"5 channels", "5 times", "cannot be compared"} {
		path := "testdata/forms/stacks/" + want + ".tif"
		if _, err := vision.ReadStack(path); err == nil || strings.Count(err.Error(), want) != 2 || !strings.Contains(err.Error(), "ReadSlices") {
			t.Errorf("got %v, want an error with %q", err, want)
		}
		if s := must(vision.ReadSlices(path, [3]float64{1, 1, 3})); s.Depth != 5 || s.Spacing[2] != 3 {
			t.Errorf("%s is %v", path, s.Volume())
		}
	}
}

func TestAMaskIsReadAsItsWriterMeantIt(t *testing.T) {
	want := must(vision.MaskOf(must(vision.ReadImage("testdata/forms/shown/bits.npy"))))
	for _, path := range files(t, "forms/meant/*") {
		for i, mask := range []image.Image{must(vision.ReadImage(path)), must(vision.ReadStack(path))} {
			got, notes, err := vision.Truth{}.Labels(mask)
			if doubtful := i == 0 && strings.Contains(path, "fax"); !slices.Equal(got, want) || (notes != nil) != doubtful {
				t.Errorf("%s as a %T gives %v, with the notes %q (%v)", path, mask, got, notes, err)
			}
		}
	}
}

func TestMissingValuesAreFound(t *testing.T) {
	for _, path := range files(t, "forms/gaps/*") {
		img := must(vision.ReadImage(path))
		_, missing, err := vision.FillMissing(img)
		if err != nil || len(missing) != 21*13 {
			t.Fatalf("%s: %v are missing (%v)", path, missing, err)
		}
		for p := range missing {
			if missing[p] != (p%21 < 2) {
				t.Fatalf("%s: pixel %d is missing: %v", path, p, missing[p])
			}
		}
		if _, few, _ := vision.FillMissing(must(vision.Scale(img, 0.6))); len(few) != 13*8 || !few[0] || few[2] {
			t.Errorf("%s: in a smaller copy, %v are missing", path, few)
		}
	}
}
