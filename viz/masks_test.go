package viz

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"slices"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/picture"
	"github.com/lsalab/lsalab/viz/internal/style"
)

func withImage(pix ...uint8) *datasets.Instance {
	// The corner is not the origin, as in a cropped image.
	return &datasets.Instance{Name: "six", Synthetic: true, Image: &image.Gray{Pix: pix, Stride: 3, Rect: image.Rect(5, 7, 8, 9)}}
}

func TestMaskPixels(t *testing.T) {
	res := handMade()
	res.Unlabelled = []bool{false, true, false, false, false, false}
	f := Masks(nil, res)
	wantPixels(t, f.panels[0], style.Black, style.Grey, style.White, style.Black, style.Black, style.White)
	wantText(t, f, "LSA-TR", "E = 10.00", "5.0 s", "unlabelled")

	res.Stop = lsa.Cancelled
	bright := Masks(withImage(200, 9, 9, 200, 200, 9), res)
	wantPixels(t, bright.panels[1], style.White, style.Grey, style.Black, style.White, style.White, style.Black)
	wantText(t, bright, "six (synthetic)", "image", "5.0 s, cancelled")

	dark := withImage(9, 200, 200, 9, 9, 200)
	dark.Truth = lsa.Labels{1, 0, 0, 0, 0, 0}
	wantPixels(t, Masks(dark, res).panels[1], style.Black, style.White, style.White, style.White, style.White, style.White)

	img, err := MaskImage(res.Grid, res.Labels, res.Unlabelled)
	if err != nil {
		t.Fatal(err)
	}
	wantPixels(t, layout.Picture("MaskImage", img), style.Black, style.Grey, style.White, style.Black, style.Black, style.White)
}

func TestEachLabelHasItsOwnColor(t *testing.T) {
	for _, count := range []int{3, 8, 9, 64} {
		labels := make(lsa.Labels, count)
		for p := range labels {
			labels[p] = int32(p)
		}
		img, seen := Mask("", lsa.Grid{Width: count, Height: 1}, labels).panels[0].Picture.Image, map[color.NRGBA]bool{style.Grey: true}
		for p := range labels {
			seen[colorAt(img, p, 0)] = true
		}
		if len(seen) != count+1 {
			t.Errorf("%d labels have %d colours other than grey", count, len(seen)-1)
		}
	}
}

// checkQuadrants wants labels 0 to 3 as four equal blocks in reading order, with no blur between them.
func checkQuadrants(t *testing.T, img image.Image) {
	t.Helper()
	var boxes [4]image.Rectangle
	var areas [4]int
	for y := range img.Bounds().Dy() {
		for x := range img.Bounds().Dx() {
			got := colorAt(img, x, y)
			// Poppler rounds a flat colour down by one when it resamples.
			near := func(c color.NRGBA) bool { return c.R-got.R <= 1 && c.G-got.G <= 1 && c.B-got.B <= 1 }
			if label := slices.IndexFunc(style.ClassColors[:4], near); label >= 0 {
				boxes[label] = boxes[label].Union(image.Rect(x, y, x+1, y+1))
				areas[label]++
			}
		}
	}
	for label, box := range boxes {
		if box.Dx() < 50 || max(box.Dx()-box.Dy(), box.Dy()-box.Dx()) > 2 || areas[label] < box.Dx()*box.Dy()*98/100 {
			t.Errorf("label %d fills %d pixels of %v, which is no square", label, areas[label], box)
		}
	}
	if across, down := boxes[1].Min.X-boxes[0].Max.X, boxes[2].Min.Y-boxes[0].Max.Y; across < 0 || across > 1 || down < 0 || down > 1 {
		t.Errorf("the blocks are blurred or out of order: %v", boxes)
	}
}

func quadrants() *Figure {
	f := Mask("", lsa.Grid{Width: 2, Height: 2}, lsa.Labels{0, 1, 2, 3})
	f.legend = nil // It has the same colours.
	return f
}

func TestDrawnPixelsAreCrispSquareAndUpright(t *testing.T) {
	checkQuadrants(t, decodePNG(t, encoded(t, quadrants(), "png")))
}

func TestDifferences(t *testing.T) {
	res := handMade()
	res.Unlabelled = []bool{false, false, false, false, true, false}
	f := Differences(nil, lsa.Labels{1, 1, 0, 0, 0, 0}, res)
	wantPixels(t, f.panels[1], style.Mix(style.Black, style.White, 0.85), style.ChangeColors[0], style.White, style.ChangeColors[1], style.Grey, style.White)
	wantText(t, f, "2 of 6 differ")
}

func TestOutlineFollowsPixelEdges(t *testing.T) {
	res := handMade()
	want := picture.Boundary{{{1, 1}, {2, 1}}, {{1, 2}, {1, 1}}, {{2, 1}, {2, 0}}}
	if got := picture.BoundaryOf(res.Grid, res.Labels, nil); !slices.Equal(got, want) {
		t.Errorf("the boundary is %v, want %v", got, want)
	}
	if got := picture.BoundaryOf(res.Grid, res.Labels, []bool{1: true, 5: false}); !slices.Equal(got, want[2:]) {
		t.Errorf("beside an unlabelled pixel the boundary is %v, want %v", got, want[2:])
	}
	f := Outlines(withImage(0, 0x1a, 0x55, 0x80, 0xeb, 0xff), res)
	wantPixels(t, f.panels[0], style.Black, style.Ink, style.SoftInk, style.Grey, style.GridColor, style.White)
	if !bytes.Contains(encoded(t, f, "svg"), []byte("fill:#FF5A1F")) {
		t.Error("no outline is drawn")
	}
}

func TestFilmstrip(t *testing.T) {
	lost, won := style.ChangeColors[0], style.ChangeColors[1]
	f := Filmstrip(nil, handMade())
	wantText(t, f, "step 1", "step 3", "step 4", "E = 20.00", "λ = 4")
	wantPixels(t, f.panels[0], style.Black, style.Black, style.Black, style.Black, style.Black, style.White)
	wantPixels(t, f.panels[1], style.Black, lost, lost, lost, style.Black, style.White)
	wantPixels(t, f.panels[2], style.Black, style.White, style.White, won, style.Black, style.White)

	rejected := Filmstrip(nil, handMade(), 2)
	wantText(t, rejected, "step 2, rejected", "E = 45.00", "λ = 0")
	wantPixels(t, rejected.panels[0], lost, lost, lost, lost, lost, won)
}

func TestAnimationPlaysTheAcceptedSteps(t *testing.T) {
	f := Animation(nil, handMade())
	film, err := gif.DecodeAll(bytes.NewReader(encoded(t, f, "gif")))
	if err != nil || len(film.Image) != 3 {
		t.Fatalf("want 3 frames: %v", err)
	}
	screen := image.NewRGBA(film.Image[0].Rect)
	var unit int
	for i, want := range [][2]int{{0, 0}, {3, 0}, {0, 1}} {
		draw.Draw(screen, screen.Rect, film.Image[i], image.Point{}, draw.Over)
		h := map[uint32]int{}
		for pixel := range slices.Chunk(screen.Pix, 4) {
			h[binary.BigEndian.Uint32(pixel)]++
		}
		const ones, lost, won = 0x000000ff, 0x56b4e9ff, 0xd55e00ff
		if i == 0 {
			unit = h[ones] / 5 // the dots in one pixel of the mask
		}
		if got := [2]int{(h[lost] + unit/2) / unit, (h[won] + unit/2) / unit}; got != want {
			t.Errorf("frame %d has %v changed pixels (%d and %d dots), want %v", i, got, h[lost], h[won], want)
		}
	}
	wantText(t, f, "step 4")
}

func TestPotentialsAreInPottsForm(t *testing.T) {
	b := lsa.NewBuilder(3)
	b.SetGrid(lsa.Grid{Width: 3, Height: 1})
	b.AddUnary(0, 0, 5)
	b.AddUnary(2, 3, 0)
	b.AddPotts(0, 1, 2)
	b.AddPotts(1, 2, -2)
	b.AddPotts(0, 2, -1)
	e, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	f := Potentials(&datasets.Instance{Energy: e})
	red, blue := style.Diverging[len(style.Diverging)-1], style.Diverging[0]
	wantPixels(t, f.panels[0], style.UnaryColors[len(style.UnaryColors)-1], style.White, style.UnaryColors[0])
	wantPixels(t, f.panels[1], red, style.White, blue)
	wantValues(t, "the keys", []float64{f.panels[0].Bar.Low, f.panels[0].Bar.High, f.panels[1].Bar.Low, f.panels[1].Bar.High}, -3, 5, -3, 1)
	means, side := weightsByOffset(e)
	wantValues(t, "the middle row of offsets", means[2*side:3*side], -1, 0, 0, 0, -1)
}

func TestAResultOfAnotherInstanceIsMarked(t *testing.T) {
	own, err := datasets.Open("synthetic/disc-2_16x16_seed1")
	other, otherErr := datasets.Open("synthetic/disc-2_16x16_seed2")
	if err != nil || otherErr != nil {
		t.Fatal(err, otherErr)
	}
	res, err := lsa.Minimize(t.Context(), own.Model, lsa.TrustRegion{}, &lsa.Settings{KeepLabels: true})
	if err != nil {
		t.Fatal(err)
	}
	if f := Masks(own, res); len(f.notes) > 0 || strings.Contains(f.String(), "another") {
		t.Errorf("its own result is marked: %v %q", f, f.notes)
	}
	wantNote(t, Masks(other, res), "LSA-TR was not solved on this instance")
	for _, f := range []*Figure{Masks(other, res), Outlines(other, res), Differences(other, res.Labels, res), Filmstrip(other, res)} {
		if !strings.Contains(f.String(), "LSA-TR (of another model)") {
			t.Errorf("%v does not mark the result", f)
		}
	}
}
