package viz

import (
	"bytes"
	"image"
	"math"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/diagnose"
	"github.com/lsalab/lsalab/lsa/multilabel"
	"github.com/lsalab/lsalab/viz/internal/style"
)

func succeeded[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestPixelsHaveAScaleForEachSign(t *testing.T) {
	grid := lsa.Grid{Width: 2, Height: 2}
	f := Pixels("gain", grid, []float64{-200, 0, 0.5, math.Inf(-1)})
	wantPixels(t, f.panels[0], style.Diverging[0], style.White, style.Diverging[len(style.Diverging)-1], style.Grey)
	wantText(t, f, "−200", "0.5", "not finite")
	wantPixels(t, Pixels("flips", grid, []float64{0, 4, 4, nan}).panels[0], style.Sequential[0], style.Sequential[8], style.Sequential[8], style.Grey)
	if Pixels("short", grid, []float64{1}).Err() == nil || Pixels("flat", lsa.Grid{}, nil).Err() == nil {
		t.Error("values that do not fit the grid gave no error")
	}
}

// Two pixels each gain 1 alone and repel by 3, so flipping both has P = 2 and R = −1.
func TestMoveLaysTheErrorOnItsPairAndPixels(t *testing.T) {
	b := lsa.NewBuilder(100 * 100)
	b.SetGrid(lsa.Grid{Width: 100, Height: 100})
	for p := range 100 * 100 {
		b.AddUnary(p, 0, 1)
	}
	b.AddUnary(5090, 0, -2)
	b.AddUnary(5091, 0, -2)
	b.AddProduct(5090, 5091, 3)
	run := succeeded(diagnose.Record(t.Context(), succeeded(b.Build()), lsa.TrustRegion{}, &lsa.Settings{Start: lsa.Zeros}))
	f := Move(nil, succeeded(run.Move(1)))
	wantText(t, f, "step 1, rejected, λ = 0: P = 2, R = −1", "2 flips in 1 part", "1 pair", "3", "1.5")
	wantNote(t, f, "Part 1: P = 2, R = −1.")
	if errs := f.panels[2].Picture.Image; colorAt(errs, 90, 50) != style.Diverging[len(style.Diverging)-1] || colorAt(errs, 89, 50) != style.White {
		t.Error("the error is not on the two pixels")
	}
	if window := windowOf(succeeded(run.Move(1))); window != image.Rect(68, 34, 100, 66) {
		t.Errorf("the window is %v", window)
	}
	if Move(nil, succeeded(run.Move(0))).Err() == nil || Move(nil, nil).Err() == nil || Stall(nil, nil).Err() == nil || LambdaPath(nil).Err() == nil {
		t.Error("nothing to draw gave no error")
	}
}

func TestTheDiscsDiagnosis(t *testing.T) {
	inst := succeeded(datasets.Open("synthetic/disc-2_32x32_seed1"))
	res := succeeded(lsa.Minimize(t.Context(), inst.Energy, lsa.TrustRegion{}, nil))
	stall := succeeded(diagnose.WhyStopped(t.Context(), inst.Energy, res.Labels, lsa.TrustRegion{}, nil))
	wantText(t, Stall(inst, stall), inst.Name+" at E = 128.96", "better: E = 106.48", "81 flips in 1 part", "none")
	if Stall(succeeded(datasets.Open("synthetic/glyph_32x32")), stall).Err() == nil {
		t.Error("it was drawn under another instance")
	}
	path := succeeded(diagnose.LambdaPath(t.Context(), inst.Energy, res.Labels, lsa.TrustRegion{}))
	f := LambdaPath(path)
	wantNote(t, f, "no λ gains")
	last, actual := res.Trace[res.Steps-1], f.panels[0].Series[1]
	if math.Abs(actual.X[0]-last.Lambda) > 1e-6 || math.Abs(actual.Y[0]-last.Actual) > 1e-9 {
		t.Errorf("the path ends at λ = %v with R = %v, but the run at %+v", actual.X[0], actual.Y[0], last)
	}
}

func TestExploreTakesAnyModel(t *testing.T) {
	stereo := succeeded(datasets.Open("synthetic/stereo_16x12"))
	for inst, method := range map[*datasets.Instance]lsa.Method{
		stereo: multilabel.Expansion{}, datasets.New("graph", brute.Varied(3, 12)): lsa.TrustRegion{},
	} {
		res := succeeded(lsa.Minimize(t.Context(), inst.Model, method, &lsa.Settings{KeepLabels: true}))
		shown, e := inNotebook(t), Explore(inst, res, res)
		if err := Show(e); err != nil || !strings.Contains((*shown)[0].HTML, `<img width=`) {
			t.Fatalf("%s: no still picture: %v", inst.Name, err)
		}
		steps := e.page.Runs[1].Steps
		if last := steps[len(steps)-1]; last.Index != res.Steps || float64(last.Energy) != res.Trace[res.Steps-1].Energy {
			t.Errorf("%s ends on %+v", inst.Name, last)
		}
	}
	for want, e := range map[string]*Explorer{
		"needs an instance": Explore(nil, handMade()), "no results": Explore[*lsa.Result](stereo), "another model": Explore(stereo, handMade()),
		"nil or empty": Explore(stereo, new(diagnose.Recording)), "is empty": nil,
	} {
		if err := e.Encode(new(bytes.Buffer)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestTheCharactersExplorerIsSmall(t *testing.T) {
	inst := succeeded(datasets.Open(testenv.Data(t, "dtf-chinesechar/TST_test_0009_64_80.h5.gz")))
	var page bytes.Buffer
	if err := Explore(inst, succeeded(diagnose.Record(t.Context(), inst.Energy, lsa.TrustRegion{}, nil))).Encode(&page); err != nil || page.Len() > 1e6 {
		t.Errorf("it has %d bytes: %v", page.Len(), err)
	}
}

func TestAStoredResultsWarningStandsUnderItsFigures(t *testing.T) {
	res := handMade()
	res.Notes = []string{"Warning: it is stale.", "It took long."}
	for _, f := range []*Figure{Masks(nil, res), Trace(res), EnergyByTime(res), Filmstrip(nil, res), Animation(nil, res), Differences(nil, res.Labels, res)} {
		if notes := strings.Join(f.notes, " "); !strings.Contains(notes, "Warning: LSA-TR: it is stale.") || strings.Contains(notes, "long") {
			t.Errorf("%v has the notes %q", f, notes)
		}
	}
}

func TestAColourBarKeepsItsColoursInTheNotebook(t *testing.T) {
	f := Beside(Pixels("signed", lsa.Grid{Width: 2, Height: 1}, []float64{-1, 1}), Trace(handMade()))
	shown, exact := decodePNG(t, succeeded(f.inline(2)).PNG), succeeded(f.page().Raster(2*screenDPI))
	if _, compact := shown.(*image.Paletted); !compact {
		t.Fatal("the figure was not cut down to 256 colours")
	}
	for i := range exact.Rect.Dx() * exact.Rect.Dy() {
		x, y := i%exact.Rect.Dx(), i/exact.Rect.Dx()
		a, b := colorAt(shown, x, y), colorAt(exact, x, y)
		if max(math.Abs(float64(a.R)-float64(b.R)), math.Abs(float64(a.G)-float64(b.G)), math.Abs(float64(a.B)-float64(b.B))) > 32 {
			t.Fatalf("at (%d, %d) %v became %v", x, y, b, a)
		}
	}
}
