package viz

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// labelled is a picture of 3×2 pixels whose object is the top row, in the given grey.
func labelled(object uint8) *datasets.Instance {
	img := image.NewGray(image.Rect(0, 0, 3, 2))
	copy(img.Pix, []uint8{object, object, object, 128, 128, 128})
	return &datasets.Instance{Name: "a name", Image: img, Truth: lsa.Labels{1, 1, 0, 0, 0, 0}, Undecided: []bool{2: true, 5: false}}
}

func TestErrorsLeaveOutUndecidedPixels(t *testing.T) {
	f := Masks(labelled(255), handMade()).Errors().Captions("IoU {iou} at {energy}, {seconds}")
	missed, extra := style.ChangeColors[0], style.ChangeColors[1]
	wantPixels(t, f.panels[1], style.White, style.White, style.Grey, style.Black, style.Black, style.Black)
	wantPixels(t, f.panels[2], style.White, missed, style.Grey, extra, extra, style.Black)
	wantText(t, f, "IoU 0.250 at 10.00, 5.0 s", "false object", "missed object", "undecided")
	if with := f.cell.Y; f.Captions("").panels[2].Caption != "" || f.cell.Y >= with {
		t.Error("a figure without captions keeps them, or their room")
	}
	wantText(t, Differences(labelled(255), labelled(255).Truth, handMade()), "3 of 5 differ")
}

func TestAPapersFigureHasOneBlackAndNoTitleOrWarning(t *testing.T) {
	doubted := handMade()
	doubted.Notes = []string{"Warning: the bound is broken."}
	f := Stack(Masks(labelled(255), handMade()), Masks(labelled(0), doubted).Errors())
	wantText(t, f, "a name", "Warning: LSA-TR: the bound is broken.")
	var svg []byte
	printed := standardError(t, func() { svg = encoded(t, f.ForPaper(1), "svg") })
	if bytes.Contains(svg, []byte("a name")) || bytes.Contains(svg, []byte("Warning")) || !strings.Contains(printed, "the bound is broken") {
		t.Errorf("the page has a title or a warning, or the cell has only %q", printed)
	}
	for _, row := range f.parts {
		wantPixels(t, row.panels[1], style.White, style.White, style.Grey, style.Black, style.Black, style.Black)
	}
	if legend := f.block().WholeLegend(nil); slices.Contains(legend, style.Swatch("label 1", style.Black)) {
		t.Errorf("the legend is %v", legend)
	}
}

func standardError(t *testing.T, act func()) string {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "stderr"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	defer func(old *os.File) { os.Stderr = old }(os.Stderr)
	os.Stderr = file
	act()
	text, _ := os.ReadFile(file.Name())
	return string(text)
}

func TestWindowsCountYDownwards(t *testing.T) {
	red, topLeft := color.NRGBA{R: 255, A: 255}, image.Rect(0, 0, 4, 4)
	img := image.NewNRGBA(image.Rect(0, 0, 40, 40))
	for i := range 16 {
		img.SetNRGBA(i%4, i/4, red)
	}
	redAt := func(f *Figure, across, down float64) bool {
		page := decodePNG(t, encoded(t, f, "png"))
		return colorAt(page, int(across*float64(page.Bounds().Dx())), int(down*float64(page.Bounds().Dy()))) == red
	}
	if inset := Picture("", img).Inset(topLeft); !redAt(inset, 0.7, 0.7) || redAt(inset, 0.3, 0.7) || redAt(inset, 0.7, 0.3) {
		t.Error("the top left corner is not enlarged in the bottom right one")
	}
	if !redAt(Picture("", img).Zoom(topLeft), 0.5, 0.5) || redAt(Picture("", img).Zoom(topLeft.Add(image.Pt(0, 36))), 0.5, 0.5) {
		t.Error("Zoom does not count y from the top")
	}
}

func TestChangesToPicturesNameTheirFaults(t *testing.T) {
	masks, window := func() *Figure { return Masks(nil, handMade()) }, image.Rect(0, 0, 1, 1)
	for want, f := range map[string]*Figure{
		"has no pictures":            Trace(handMade()).Inset(window),
		"2 windows for 1 rows":       masks().Inset(window, window),
		"0 windows":                  masks().Zoom(),
		"not inside the 3×2 pixels":  masks().Zoom(image.Rect(0, 0, 2, 3)),
		"row 1 has no ground truth":  masks().Errors(),
		"there is no number {score}": masks().Captions("{score}"),
		"{dice} needs an instance":   masks().Captions("{dice}"),
		"the figure is nil":          (*Figure)(nil).Errors().Inset(window).Captions(""),
	} {
		if !strings.Contains(fmt.Sprint(f.Err()), want) {
			t.Errorf("got %v, want %q", f.Err(), want)
		}
	}
}
