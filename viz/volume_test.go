package viz

import (
	"image"
	"image/color"
	"slices"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// brightVoxels is a volume of 4×3×2 in which only (3, 1, 0) and (3, 1, 1) are bright, and its mask.
func brightVoxels(t *testing.T) (*datasets.Instance, *lsa.Result) {
	t.Helper()
	stack := &vision.Stack{Width: 4, Height: 3, Depth: 2, Spacing: [3]float64{1, 1, 4}, Pix: make([]float64, 24)}
	stack.Pix[7], stack.Pix[19] = 1, 1
	return solvedImage(t, stack, vision.Curvature{Weight: new(0.0)})
}

func solvedImage(t *testing.T, img image.Image, builder vision.Curvature) (*datasets.Instance, *lsa.Result) {
	t.Helper()
	inst, err := datasets.FromImage("test", img, builder)
	if err != nil {
		t.Fatal(err)
	}
	res, err := lsa.Minimize(t.Context(), inst.Model, lsa.Auxiliary{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return inst, res
}

func litPixels(img image.Image) (lit []image.Point) {
	for y := range img.Bounds().Dy() {
		for x := range img.Bounds().Dx() {
			if red, _, _, _ := img.At(x, y).RGBA(); red > 0x8000 {
				lit = append(lit, image.Pt(x, y))
			}
		}
	}
	return lit
}

func TestSlicesAndProjectionsShowTheObjectAlongEachAxis(t *testing.T) {
	inst, res := brightVoxels(t)
	want := []struct {
		lit    []image.Point
		aspect float64
	}{{[]image.Point{{3, 1}}, 4.0 / 3}, {[]image.Point{{3, 0}, {3, 1}}, 4.0 / 8}, {[]image.Point{{1, 0}, {1, 1}}, 3.0 / 8}}
	for name, f := range map[string]*Figure{"Slices": Slices(inst, res), "SlicesAt": SlicesAt(inst, 3, 1, 0, res), "Projections": Projections(inst, res)} {
		count := 0
		f.eachPanel(func(p *layout.Panel) {
			if got, row := litPixels(p.Picture.Image), want[count/2]; !slices.Equal(got, row.lit) || p.Aspect != row.aspect {
				t.Errorf("%s, panel %d: %v are lit at the aspect %v, want %v", name, count, got, p.Aspect, row)
			}
			count++
		})
		if count != 6 || f.Err() != nil {
			t.Errorf("%s has %d panels: %v", name, count, f.Err())
		}
	}
	flat, _ := solvedImage(t, image.NewGray(image.Rect(0, 0, 2, 2)), vision.Curvature{})
	for want, f := range map[string]*Figure{"outside the volume": SlicesAt(inst, 0, 3, 0), "not voxels": Slices(flat), "use Slices": Overlay(inst, res)} {
		if err := f.Err(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestOverlayShowsTheSeedsAndFadesTheBackgroundOfADimPicture(t *testing.T) {
	img := image.NewGray16(image.Rect(0, 0, 5, 1))
	img.SetGray16(1, 0, color.Gray16{Y: 200})
	inst, res := solvedImage(t, img, vision.Curvature{Seeds: vision.Seeds{Foreground: []image.Point{{2, 0}}}})
	f := Overlay(inst, res)
	picture, mask := f.panels[0].Picture.Image, f.panels[1].Picture.Image
	if picture.At(0, 0) != style.Black || picture.At(1, 0) != style.White || picture.At(2, 0) != style.RGB(0xff0030) || len(f.legend) != 1 {
		t.Errorf("the picture is %v", picture)
	}
	if mask.At(1, 0) != style.Mix(style.White, style.Black, 0.75) {
		t.Errorf("the bright pixel is background and should fade, but the mask is %v", mask)
	}
}
