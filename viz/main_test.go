package viz

import (
	"bytes"
	"flag"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-gota/gota/dataframe"

	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/layout"
)

func TestMain(m *testing.M) {
	// Each check draws a dozen panels. The flag still asks for more.
	if err := flag.Set("rapid.checks", "30"); err != nil {
		panic(err)
	}
	testenv.Main(m)
}

var nan = math.NaN()

// handMade is a run of four steps from an energy of 100. The second is rejected.
func handMade() *lsa.Result {
	res := &lsa.Result{
		Method: "lsa-tr", Params: map[string]string{"tau1": "0", "tau2": "0.25"}, Stop: lsa.Converged,
		Grid: lsa.Grid{Width: 3, Height: 2}, Labels: lsa.Labels{1, 0, 0, 1, 1, 0},
		StartEnergy: 100, Energy: 10, LowerBound: nan, Steps: 4, Cuts: 5, Elapsed: 5 * time.Second,
	}
	for i, row := range []struct {
		energy, p, r, lambda float64
		flipped              int
		labels               lsa.Labels
	}{
		{40, 80, 60, 2, 1, lsa.Labels{1, 1, 1, 1, 1, 0}},
		{40, 10, -5, 0, 6, lsa.Labels{1, 1, 1, 1, 1, 0}},
		{20, 40, 20, 4, 3, lsa.Labels{1, 0, 0, 0, 1, 0}},
		{10, 10, 10, 1, 1, res.Labels},
	} {
		step := lsa.NewStep(row.energy)
		step.Index, step.Cuts, step.Elapsed = i+1, i+1, time.Duration(i+1)*time.Second
		step.Predicted, step.Actual, step.Ratio, step.Lambda = row.p, row.r, row.r/row.p, row.lambda
		step.Accepted, step.Flipped, step.Labels = row.r > 0, row.flipped, row.labels
		res.Trace = append(res.Trace, step)
	}
	res.Trace[1].Candidate, res.Trace[1].CandidateLabels = 45, lsa.Labels{0, 0, 0, 0, 0, 1}
	return res
}

func frameOf(lines ...string) dataframe.DataFrame {
	return dataframe.ReadCSV(strings.NewReader(strings.Join(lines, "\n")))
}

func encoded(t *testing.T, f *Figure, format string) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := f.Encode(&out, format); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func decodePNG(t *testing.T, data []byte) image.Image {
	t.Helper()
	img, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	return img
}

func colorAt(img image.Image, x, y int) color.NRGBA {
	c, _ := color.NRGBAModel.Convert(img.At(x, y)).(color.NRGBA)
	return c
}

func wantPixels(t *testing.T, p *layout.Panel, want ...color.NRGBA) {
	t.Helper()
	var got []color.NRGBA
	size := p.Picture.Image.Bounds().Size()
	for i := range size.X * size.Y {
		got = append(got, colorAt(p.Picture.Image, i%size.X, i/size.X))
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s has the pixels\n%v, want\n%v", p.Plot.Title.Text, got, want)
	}
}

func wantValues(t *testing.T, what string, got []float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 || math.IsNaN(a) && math.IsNaN(b) }) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

// wantText looks for whole pieces of text in the drawn figure.
func wantText(t *testing.T, f *Figure, texts ...string) {
	t.Helper()
	svg := string(encoded(t, f, "svg"))
	for _, text := range texts {
		if !strings.Contains(svg, ">"+text+"</text>") {
			t.Errorf("%v lacks the text %q; its notes are %q", f, text, f.notes)
		}
	}
}

func wantNote(t *testing.T, f *Figure, part string) {
	t.Helper()
	if !strings.Contains(strings.Join(f.notes, " "), part) {
		t.Errorf("the notes %q lack %q", f.notes, part)
	}
}
