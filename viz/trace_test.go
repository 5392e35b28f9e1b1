package viz

import (
	"slices"
	"testing"
	"time"

	"gonum.org/v1/plot"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/style"
)

func yLabels(f *Figure) []string {
	var labels []string
	for _, p := range f.Plots() {
		labels = append(labels, p.Y.Label.Text)
	}
	return labels
}

func TestTraceDrawsEveryStep(t *testing.T) {
	f := Trace(handMade())
	if want := []string{"energy", "energy − lowest", "actual reduction R", "R/P", "λ", "variables flipped"}; !slices.Equal(yLabels(f), want) {
		t.Fatalf("the panels are %q, want %q", yLabels(f), want)
	}
	for i, want := range [][2][]float64{
		{{0, 1, 2, 3, 4}, {100, 40, 40, 20, 10}},
		{{0, 1, 2, 3, 4}, {90, 30, 30, 10, 0}},
		{{80, 10, 40, 10}, {60, -5, 20, 10}},
		{{1, 2, 3, 4}, {0.75, -0.5, 0.5, 1}},
		{{1, 2, 3, 4}, {2, 0, 4, 1}},
		{{1, 2, 3, 4}, {1, 6, 3, 1}},
	} {
		s, p := f.panels[i].Series[0], f.panels[i].Plot
		wantValues(t, p.Y.Label.Text+": x", s.X, want[0]...)
		wantValues(t, p.Y.Label.Text+": y", s.Y, want[1]...)
		for k := range s.X {
			if x, y := p.X.Norm(s.X[k]), p.Y.Norm(s.Y[k]); !(x > 0 && x < 1 && y > 0 && y < 1) {
				t.Errorf("%s: point %d lies outside the axes, at (%v, %v)", p.Y.Label.Text, k, x, y)
			}
			if s.Rejected[k] != (k == len(s.X)-3) {
				t.Errorf("%s: point %d is marked rejected = %v", p.Y.Label.Text, k, s.Rejected[k])
			}
		}
	}
	wantText(t, f, "LSA-TR", "rejected", "τ", " = 0", " = 0.25", "λ")
	if legend := f.Panels(0, 4).block().WholeLegend(nil); len(legend) != 2 {
		t.Errorf("without their panels, the guides stay in the legend: %v", legend)
	}
}

func TestLambdaAxisIsLogarithmicAndHoldsZero(t *testing.T) {
	axis := Trace(handMade()).Plots()[4].Y
	wantValues(t, "the distance from 2 to 4", []float64{axis.Norm(4) - axis.Norm(2)}, axis.Norm(2)-axis.Norm(1))
	if !slices.Contains(axis.Tick.Marker.Ticks(axis.Min, axis.Max), plot.Tick{Label: "0"}) || axis.Norm(1)-axis.Norm(0) < 0.1 {
		t.Error("λ = 0 has no tick of its own, clear of the others")
	}
}

func TestTraceOfAuxiliaryShowsSlackInPlaceOfLambda(t *testing.T) {
	res, err := lsa.Minimize(t.Context(), brute.Varied(3, 12), lsa.Auxiliary{}, &lsa.Settings{MaxSteps: 1})
	if err != nil {
		t.Fatal(err)
	}
	f := Trace(res)
	i := slices.Index(yLabels(f), "slack, R − P")
	if i < 0 || slices.Contains(yLabels(f), "λ") || slices.Contains(yLabels(f), "R/P") {
		t.Fatalf("the panels are %q", yLabels(f))
	}
	wantValues(t, "slack", f.panels[i].Series[0].Y, res.Trace[0].Slack)
}

func TestRunsOfOneMethodAreToldApart(t *testing.T) {
	a, b, c := handMade(), handMade(), handMade()
	a.Params["alpha"], b.Params["alpha"], c.Params["alpha"] = "2", "4", "4"
	c.Seed = 1
	f := Trace(a, b, c)
	wantText(t, f, "LSA-TR (α = 2)", "LSA-TR (α = 4)")
	if s := f.panels[0].Series; s[0].Look.Marker == s[1].Look.Marker || s[1].Look != s[2].Look {
		t.Error("settings must differ in their markers, and seeds share theirs")
	}
	if n := len(EnergyByCuts(a, b, c).block().WholeLegend(nil)); n != 2 {
		t.Errorf("the legend has %d entries, want one for each setting", n)
	}
	wantText(t, Masks(nil, b, c), "LSA-TR (seed 0)", "LSA-TR (seed 1)")
}

func TestProgressIsTheLowestEnergySoFar(t *testing.T) {
	wandering := handMade()
	wandering.Method, wandering.Trace[1].Energy, wandering.LowerBound = "trws", 70, 4
	wandering.Trace[2].LowerBound, wandering.Trace[3].LowerBound = -3, 4
	untraced := &lsa.Result{Method: "qpbo", Energy: 30, LowerBound: nan, Cuts: 1, Elapsed: time.Second / 2}

	f := EnergyByTime(wandering, untraced)
	s := f.panels[0].Series
	wantValues(t, "times", s[0].X, 1, 3, 4, 5)
	wantValues(t, "energies", s[0].Y, 40, 20, 10, 10)
	wantValues(t, "times of the bound", s[1].X, 3, 4, 5)
	wantValues(t, "bounds", s[1].Y, -3, 4, 4)
	wantValues(t, "a run with no trace", append(s[2].X, s[2].Y...), 0.5, 30)
	if s[1].Look.Dash != style.Dashed || s[1].Look.Color != s[0].Look.Color {
		t.Error("the bound is not dashed in its method's colour")
	}
	x := f.Plot().X
	wantValues(t, "the distance from 2 s to 4 s", []float64{x.Norm(4) - x.Norm(2)}, x.Norm(2)-x.Norm(1))
	wantValues(t, "cuts", EnergyByCuts(untraced).panels[0].Series[0].X, 1)

	gap := GapByTime(&datasets.Instance{BestKnown: new(8.0)}, wandering)
	wantValues(t, "gaps to the best known", gap.panels[0].Series[0].Y, 32, 12, 2, 2)
	wantValues(t, "gaps of the bound", gap.panels[0].Series[1].Y, -11, -4, -4)
	wantNote(t, gap, "best known, E = 8")
	beaten := GapByCuts(&datasets.Instance{BestKnown: new(15.0)}, wandering)
	wantValues(t, "gaps when the record is beaten", beaten.panels[0].Series[0].Y, 30, 10, 0, 0)
	wantNote(t, beaten, "lowest drawn, E = 10.00")
	bounded := GapByTime(&datasets.Instance{LowerBound: new(7.0)}, wandering)
	wantValues(t, "the instance's bound", bounded.panels[0].Series[2].Y, -3)
	wantNote(t, GapByTime(&datasets.Instance{BestKnown: new(8.0), LowerBound: new(8.0)}, wandering), "proven optimum, E = 8")
}

func TestDriftIsNoGapButASmallGapUnderALargeConstantIs(t *testing.T) {
	res := handMade()
	res.Trace[3].Energy += 1e-11
	if gap := GapByTime(nil, res).panels[0].Series[0].Y[3]; gap != 0 {
		t.Errorf("drift is drawn as a gap of %v", gap)
	}
	res.StartEnergy, res.Energy, res.Trace, res.Steps = 1e9+90, 1e9, res.Trace[:1], 1
	res.Trace[0].Energy = 1e9 + 0x1p-8
	wantValues(t, "gaps", GapByTime(nil, res).panels[0].Series[0].Y, 0x1p-8, 0)
}

func TestAFunctionOfYourOwnIsCalledCustom(t *testing.T) {
	results := []*lsa.Result{handMade(), handMade()}
	results[0].Params = map[string]string{"schedule": "geometric"}
	results[1].Params = map[string]string{"schedule": "lsa.ScheduleFunc"}
	if got, _ := labelOf(1, results); got != "LSA-TR (custom schedule)" {
		t.Errorf("the label is %q", got)
	}
}

func TestAMethodKeepsItsLook(t *testing.T) {
	named := func(method string) *lsa.Result {
		res := handMade()
		res.Method = method
		return res
	}
	for _, method := range []string{"lsa-aux", "LSA-AUX", "mine"} {
		alone := Trace(named(method)).panels[0].Series[0].Look
		second := EnergyByTime(named("lsa-tr"), named(method)).panels[0].Series[1].Look
		inFrame := Means(frameOf("method,x,y", "other,1,1", method+",1,1"), "x", "y").panels[0].Series[1].Look
		if alone.Color != second.Color || alone.Color != inFrame.Color || alone.Marker != second.Marker {
			t.Errorf("%s looks %v, %v and %v", method, alone, second, inFrame)
		}
	}
}

func TestTraceShowsTheHighestLowerBoundSoFar(t *testing.T) {
	res := handMade()
	res.Trace[0].LowerBound, res.Trace[1].LowerBound, res.Trace[2].LowerBound, res.LowerBound = -3, -5, 2, 4
	f := Trace(res, handMade())
	if len(f.panels[0].Series) != 3 {
		t.Fatalf("two runs and one bound are %d lines", len(f.panels[0].Series))
	}
	wantValues(t, "steps", f.panels[0].Series[2].X, 1, 3, 4)
	wantValues(t, "bounds", f.panels[0].Series[2].Y, -3, 2, 4)
	wantText(t, f, "lower bound")
}

func TestTraceDrawsTheGapToABound(t *testing.T) {
	res := &lsa.Result{Method: "exact", StartEnergy: 100, Energy: 10, LowerBound: 10, Steps: 3}
	for i, sides := range [][2]float64{{12, -5}, {10, 9}, {10, 10}} {
		step := lsa.NewStep(sides[0])
		step.Index, step.LowerBound = i+1, sides[1]
		res.Trace = append(res.Trace, step)
	}
	f := Trace(res)
	if want := []string{"energy", "energy − lowest", "energy − bound"}; !slices.Equal(yLabels(f), want) {
		t.Fatalf("the panels are %q, want %q", yLabels(f), want)
	}
	if gaps := f.Frame().Col("y").Float(); !slices.Equal(gaps[len(gaps)-3:], []float64{17, 1, 0}) {
		t.Errorf("the curves end with %v", gaps)
	}
}
