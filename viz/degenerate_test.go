package viz

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"pgregory.net/rapid"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/style"
)

var awkward = rapid.OneOf(
	rapid.SampledFrom([]float64{0, 1, 1, -1, 1 + 0x1p-52, 1 + 1e-11, nan, math.Inf(1), math.Inf(-1), 5e-324, 1e-289, 1e299, -1e299, math.MaxFloat64}),
	rapid.Float64(), rapid.Float64Range(-100, 100))

// mustDraw also rasterises, coarsely, since a rasteriser hangs on a line that is far too long.
func mustDraw(t *rapid.T, f *Figure) {
	var svg bytes.Buffer
	if err := f.Encode(&svg, "svg"); err != nil {
		t.Fatal(err)
	}
	if bytes.Contains(svg.Bytes(), []byte("NaN")) || bytes.Contains(svg.Bytes(), []byte("Inf")) {
		t.Fatalf("%v has a coordinate that is not finite", f)
	}
	if _, err := f.page().Raster(12); err != nil {
		t.Fatal(err)
	}
}

func TestAnyTraceDraws(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		value := func() float64 { return awkward.Draw(t, "value") }
		res := &lsa.Result{Method: "lsa-tr", StartEnergy: value(), Energy: value(), LowerBound: value(), Params: map[string]string{"tau2": fmt.Sprint(value())}}
		for i := range rapid.IntRange(0, 4).Draw(t, "steps") {
			res.Trace = append(res.Trace, lsa.Step{
				Index: i + 1, Energy: value(), Predicted: value(), Actual: value(), Ratio: value(), Lambda: value(), Slack: value(), LowerBound: value(),
				Accepted: rapid.Bool().Draw(t, "accepted"), Elapsed: time.Duration(rapid.Int64Min(0).Draw(t, "time")),
			})
		}
		mustDraw(t, Stack(Trace(res), Beside(EnergyByTime(res), GapByCuts(nil, res))))
	})
}

func TestAnyFrameDraws(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lines := []string{"instance,method,x,y,seed,energy", "a,m,1,1,0,0.5"}
		for range rapid.IntRange(0, 5).Draw(t, "rows") {
			x := rapid.OneOf(awkward, rapid.Just(2.0)).Draw(t, "x")
			lines = append(lines, fmt.Sprintf("%s,n,%v,1,0,%v", rapid.SampledFrom([]string{"a", "b"}).Draw(t, "instance"), x, awkward.Draw(t, "energy")))
		}
		frame := frameOf(lines...)
		mustDraw(t, Stack(Means(frame, "x", "energy"), Means(frame, "x", "energy").LogX().LogY(), HeatMap(frame, "x", "y", "energy"), Profile(frame, "energy")))
	})
}

func TestAxesHoldTheirValuesInOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(awkward.Filter(style.Drawable), 1, 5).Draw(t, "values")
		for _, fit := range []chart.Fit{chart.Linear, chart.Log} {
			axis := &style.NewPlot().X
			fit(axis, values)
			for _, v := range values {
				if at := axis.Norm(v); !(at >= 0 && at <= 1) || v > values[0] && at < axis.Norm(values[0]) {
					t.Fatalf("%v lies at %v, and %v at %v", v, at, values[0], axis.Norm(values[0]))
				}
			}
			seen := map[string]bool{}
			for _, tick := range axis.Tick.Marker.Ticks(axis.Min, axis.Max) {
				if tick.Label != "" && seen[tick.Label] {
					t.Fatalf("two ticks read %s", tick.Label)
				}
				seen[tick.Label] = true
			}
			if delete(seen, ""); len(seen) == 0 {
				t.Fatalf("from %v to %v no tick has a label", axis.Min, axis.Max)
			}
		}
	})
}

func TestALongTraceStaysSmall(t *testing.T) {
	res := &lsa.Result{Method: "sa"}
	for i := range 100_000 {
		step := lsa.NewStep(math.Sin(float64(i)))
		step.Index = i + 1
		res.Trace = append(res.Trace, step)
	}
	if size := len(encoded(t, Trace(res).Panels(0), "svg")); size > 1e6 {
		t.Errorf("the SVG has %d bytes", size)
	}
}

func TestEmptyTraceSaysSo(t *testing.T) {
	res := handMade()
	res.Trace = nil
	wantNote(t, Trace(res), "kept no trace")
}

func TestErrorsNameTheCause(t *testing.T) {
	changed := func(change func(*lsa.Result)) *lsa.Result {
		res := handMade()
		change(res)
		return res
	}
	sized := func(width vg.Length) *Figure {
		f := Trace(handMade())
		f.Width = width
		return f
	}
	ownScale := Trace(handMade())
	ownScale.Plots()[4].Y.Scale = plot.LogScale{}
	frame := frameOf("instance,method,v", "a,m,-1")
	for want, f := range map[string]*Figure{
		"the figure is nil":                    nil,
		"the figure is empty":                  Stack(),
		"Trace: there are no results":          Trace(),
		"result 2 of 2 is nil":                 Beside(EnergyByTime(handMade(), nil)).LogY().Titled("x"),
		"Masks: the variables are not pixels":  Masks(nil, changed(func(r *lsa.Result) { r.Grid = lsa.Grid{} })),
		"has 2 labels, but the grid has 3×2":   Masks(nil, changed(func(r *lsa.Result) { r.Labels = r.Labels[:2] })),
		"it is of another instance":            Masks(nil, handMade(), changed(func(r *lsa.Result) { r.Grid = lsa.Grid{Width: 2, Height: 3} })),
		"marks 1 as labelled":                  Masks(nil, changed(func(r *lsa.Result) { r.Unlabelled = []bool{true} })),
		"the negative label -1":                Mask("", lsa.Grid{Width: 1, Height: 1}, lsa.Labels{-1}),
		"the reference has 0 labels":           Differences(nil, nil, handMade()),
		"has no image":                         Outlines(nil, handMade()),
		"solve with Settings.KeepLabels":       Filmstrip(nil, changed(func(r *lsa.Result) { r.Trace[0].Labels = nil })),
		"there is no step 5":                   Filmstrip(nil, handMade(), 5),
		"no steps in its trace":                Animation(nil, changed(func(r *lsa.Result) { r.Trace = nil })),
		"Potentials: the instance is nil":      Potentials(nil),
		"not a binary pairwise energy":         Potentials(&datasets.Instance{}),
		"Potentials: the variables are not":    Potentials(datasets.New("x", brute.Random(1, brute.Shape{}))),
		"the image is empty":                   Picture("", image.NewGray(image.Rectangle{})),
		`no column "w": it has instance, meth`: Means(frame, "w", "v"),
		`"method" does not hold numbers`:       HeatMap(frame, "v", "v", "method"),
		"negative values":                      Profile(frame, "v"),
		"the frame has no rows":                Means(dataframe.DataFrame{}, "x", "y"),
		"holds an error: lost":                 Profile(dataframe.DataFrame{Err: errors.New("lost")}, "v"),
		"there is no panel 9":                  Trace(handMade()).Panels(9),
		"write 3.5*vg.Inch":                    sized(3.5),
		"too small for its panels":             sized(vg.Inch),
		"drawing failed":                       ownScale,
	} {
		f.Plot().Title.Text = "a change to a failed figure is harmless"
		if err := f.Encode(io.Discard, "svg"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}
