package viz

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/viz/internal/layout"
)

const awkwardName = "a_b & 50% <x> $σ$"

func greekFigure() *Figure {
	res := handMade()
	res.Method = awkwardName
	return Stack(Trace(res), quadrants())
}

func poppler(t *testing.T, f *Figure, program string, args ...string) []byte {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, program), args...)
	cmd.Stdin = bytes.NewReader(encoded(t, f, "pdf"))
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func TestPDFAsAnotherProgramReadsIt(t *testing.T) {
	text := string(poppler(t, greekFigure(), "pdftotext", "-enc", "UTF-8", "-", "-"))
	for _, want := range []string{"λ", "τ", "energy − lowest", awkwardName} {
		if !strings.Contains(text, want) {
			t.Errorf("the PDF lacks %q:\n%s", want, text)
		}
	}
	checkQuadrants(t, decodePNG(t, poppler(t, quadrants(), "pdftoppm", "-png", "-r", "150", "-")))
}

func TestSVGIsWellFormedAndKeepsNames(t *testing.T) {
	svg := encoded(t, greekFigure(), "svg")
	texts := map[string]bool{}
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			texts[string(text)] = true
		}
	}
	if !texts["λ"] || !texts[awkwardName] {
		t.Errorf("the SVG lacks λ or the name: %v", texts)
	}
	if all := bytes.Count(svg, []byte("<text ")); all != bytes.Count(svg, []byte("<text textLength=")) {
		t.Errorf("not all %d texts keep their width in another font", all)
	}
	embedded, err := base64.StdEncoding.DecodeString(string(regexp.MustCompile(`data:image/png;base64,([^"]*)`).FindSubmatch(svg)[1]))
	if err != nil {
		t.Fatal(err)
	}
	checkQuadrants(t, decodePNG(t, embedded))
}

func TestSameFigureSameBytes(t *testing.T) {
	for _, format := range []string{"svg", "pdf"} {
		if first := encoded(t, greekFigure(), format); !bytes.Equal(first, encoded(t, greekFigure(), format)) {
			t.Errorf("two %s files differ", format)
		}
	}
}

func TestSaveHonoursSizeAndChanges(t *testing.T) {
	f, path := EnergyByTime(handMade()), filepath.Join(t.TempDir(), "figure.PNG")
	f.Width, f.Height, f.Plot().Y.Label.Text = 3*vg.Inch, 2*vg.Inch, "changed"
	wantText(t, f, "changed")
	if err := f.Save(path); err != nil {
		t.Fatal(err)
	}
	if Trace().Save(path) == nil || f.Save(path+".jpg") == nil || f.Save(path+".gif") == nil {
		t.Error("a failed figure or a wrong format gave no error")
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if size := decodePNG(t, data).Bounds().Size(); size.X != 900 || size.Y != 600 {
		t.Errorf("3 × 2 inches at 300 dpi are %v pixels", size)
	}
}

func TestTheLegendCoversNoData(t *testing.T) {
	f := EnergyByTime(handMade())
	with, err := f.page().Raster(144)
	if err != nil {
		t.Fatal(err)
	}
	f.legend = nil
	without, err := f.page().Raster(144)
	if err != nil {
		t.Fatal(err)
	}
	panel := without.Stride * (without.Rect.Dy() - 2*int(layout.Margin))
	if with.Rect.Dy() <= without.Rect.Dy() || !bytes.Equal(with.Pix[:panel], without.Pix[:panel]) {
		t.Error("the legend does not have a strip of its own")
	}
}

func TestSVGStaysWellFormedWithControlCharacters(t *testing.T) {
	res := handMade()
	res.Method = "a\x00b\x1b\uffff\xff\tc"
	svg := encoded(t, Trace(res).Titled("bell\a"), "svg")
	if err := xml.Unmarshal(svg, new(struct{})); err != nil {
		t.Fatal(err)
	}
	wantText(t, Trace(res), "a\ufffdb\ufffd\ufffd\ufffd c")
}

func BenchmarkLongTrace(b *testing.B) {
	res, rng := handMade(), rand.New(rand.NewPCG(1, 2))
	res.Trace = nil
	for i := range 10_000 {
		step := handMade().Trace[0]
		step.Index, step.Energy, step.Flipped = i+1, 10+90*rng.Float64(), 1+rng.IntN(1000)
		step.Predicted, step.Actual, step.Lambda = rng.ExpFloat64(), rng.NormFloat64(), rng.ExpFloat64()
		step.Ratio, step.Accepted = step.Actual/step.Predicted, step.Actual > 0
		res.Trace = append(res.Trace, step)
	}
	for _, format := range []string{"png", "svg"} {
		b.Run(format, func(b *testing.B) {
			for b.Loop() {
				if err := Trace(res).Encode(io.Discard, format); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
