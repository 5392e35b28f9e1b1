package viz

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
	"github.com/lsalab/lsalab/study"
	"github.com/lsalab/lsalab/viz/cell"
	"github.com/lsalab/lsalab/viz/internal/chart"
)

var twoSetStudy = struct {
	sync.Once
	runs *study.Runs
}{}

func twoSets(t *testing.T) *study.Runs {
	t.Helper()
	twoSetStudy.Do(func() {
		var err error
		twoSetStudy.runs, err = study.Study{
			Instances: datasets.Select("synthetic/deconvolution-0.1_20x20_seed{0..2}", "synthetic/spinglass_12x12_seed{0..2}"),
			Methods:   []lsa.Method{lsa.TrustRegion{}, lsa.Auxiliary{}, lsa.Auxiliary{Bound: lsa.Permutation{}}, baseline.ICM{}},
			Seeds:     study.Seeds(2), Quiet: true,
		}.Run(t.Context())
		if err != nil {
			t.Fatal(err)
		}
	})
	return twoSetStudy.runs
}

func TestConvergenceIsTheTableAtEachBudget(t *testing.T) {
	runs := twoSets(t)
	f := Convergence(runs, "cuts")
	wantNote(t, f, "ICM is not drawn, since it has no minimum cuts")
	for _, cuts := range []int{1, 2, 5} {
		read, err := runs.AtCuts(cuts)
		if err != nil {
			t.Fatal(err)
		}
		for m, want := range read.Pivot().Frame().Col("gap_to_best").Float()[:3] {
			if s := f.panels[0].Series[m]; math.Abs(s.Y[slices.Index(s.X, float64(cuts))]-want) > 1e-9 {
				t.Errorf("after %d cuts method %d has %v, and the table %v", cuts, m, s.Y, want)
			}
		}
	}
	final := runs.Pivot(study.By("set")).Frame().Col("gap_to_best").Float()
	for p, panel := range Convergence(runs, "seconds").Bars(study.PairedInterval).By("set").panels {
		for m, s := range panel.Series {
			for i := 1; i < len(s.Y); i++ {
				if s.Y[i] > s.Y[i-1]+1e-12 {
					t.Fatalf("a mean rises: %v", s.Y)
				}
			}
			wantValues(t, "the last mean", s.Y[len(s.Y)-1:], final[4*p+m])
		}
	}
}

func TestCurvesOfNestedRunsAreWhatALimitGives(t *testing.T) {
	s := study.Study{
		Instances: datasets.Select("synthetic/disc-0.5"), Quiet: true,
		Methods: []lsa.Method{lsa.Adaptive{}, lsa.Auxiliary{StopRule: lsa.SingleFlips{}}, lsa.Presolved{}},
	}
	runs := cell.Must(s.Run(t.Context()))
	results := cell.Must(runs.Results(s.Instances[0].Name()))
	best := runs.Records[0].Energy - runs.Frame().Col("gap_to_best").Float()[0]
	at := func(curve *chart.Series, cuts int) float64 {
		after, _ := slices.BinarySearch(curve.X, float64(cuts)+0.5)
		return curve.Y[after-1]
	}
	for _, s.Settings.MaxCuts = range []int{2, 7, 20} {
		for m, limited := range cell.Must(s.Run(t.Context())).Records {
			own := at(EnergyByCuts(results[m]).panels[0].Series[0], s.Settings.MaxCuts)
			mean := at(Convergence(runs, "cuts").panels[0].Series[m], s.Settings.MaxCuts) + best
			if math.Abs(own-limited.Energy) > 1e-7 || math.Abs(mean-limited.Energy) > 1e-7 {
				t.Errorf("%s at %d cuts is drawn at %v and %v, but ends at %v", limited.Label, s.Settings.MaxCuts, own, mean, limited.Energy)
			}
		}
	}
}

func TestConvergenceShowsTheBounds(t *testing.T) {
	s := study.Study{Instances: datasets.Select("synthetic/spinglass_6x6_seed{0,1}"), Methods: []lsa.Method{lsa.TrustRegion{}, baseline.TRWS{}}, Quiet: true}
	runs := cell.Must(s.Run(t.Context()))
	frame := runs.Frame()
	level := frame.Col("gap_to_best").Mean() - frame.Col("gap_to_bound").Mean()
	curves := Convergence(runs, "seconds").LowerBounds().panels[0].Series
	if own := curves[2].Y; len(curves) != 4 || !(level < 0) {
		t.Fatalf("there are %d curves, and the bound is at %v", len(curves), level)
	} else {
		wantValues(t, "the last bound of TRW-S, and the best", []float64{own[len(own)-1], curves[3].Y[0]}, level, level)
	}
	s.Methods, s.Certify = s.Methods[:1], time.Minute
	wantNote(t, Convergence(cell.Must(s.Run(t.Context())), "cuts"), "The gap is to the proven optimum.")
	wantNote(t, Convergence(twoSets(t), "cuts").LowerBounds(), "only 0 of 6 instances have one")
}

func TestNoFigurePoolsTheEnergiesOfTwoModels(t *testing.T) {
	runs := twoSets(t).Filter(func(study.Record) bool { return true })
	for i := range runs.Records {
		runs.Records[i].Model = fmt.Sprint("length=", runs.Records[i].Seed)
	}
	frame := runs.Frame()
	for _, f := range []*Figure{
		Convergence(runs, "cuts"), TimeToTarget(runs, "cuts", 0), CriticalDifference(runs), Profile(frame, "energy"),
		PairedDifferences(frame, "icm", "gap_to_best"), Means(frame, "set", "energy"), HeatMap(frame, "set", "method", "energy"),
	} {
		if err := f.Err(); err == nil || !strings.Contains(err.Error(), "different energies") {
			t.Errorf("the error is %v", err)
		}
		cell.Check(f.By("model").Err())
	}
	cell.Check(Means(frame, "model", "seconds").Err())
}

func TestTimeToTargetEndsAtTheShareThatReachesIt(t *testing.T) {
	runs := twoSets(t)
	reached, gaps := make([]float64, 4), runs.Frame().Col("gap_to_best").Float()
	for i, gap := range gaps {
		if gap <= 0.5 {
			reached[i/2%4] += 1.0 / 12
		}
	}
	for m, s := range TimeToTarget(runs, "seconds", 0.5).panels[0].Series {
		wantValues(t, "the last share", s.Y[len(s.Y)-1:], reached[m])
	}
}

func TestAnInterruptedStudyIsDrawnOverWhatAllFinished(t *testing.T) {
	runs := twoSets(t).Filter(func(study.Record) bool { return true })
	last := runs.Records[len(runs.Records)-1]
	last.Energy = nan
	runs.Records, runs.Missing = runs.Records[:len(runs.Records)-2], []study.Record{last}
	for _, f := range []*Figure{Convergence(runs, "cuts"), TimeToTarget(runs, "cuts", 0), CriticalDifference(runs)} {
		wantNote(t, f.ForPaper(1), "5 of 6 instances")
	}
	f := Means(runs.Frame(), "set", "energy").WithoutNotes()
	wantNote(t, f, "1 of 47 runs are missing")
	wantNote(t, f, "ICM lacks instances that others have")
}

var gridFrame = frameOf(
	"instance,method,label,alpha,seed,energy,set",
	"a,m,m (alpha=2),2,0,1,small", "b,m,m (alpha=2),2,0,4,small", "c,m,m (alpha=2),2,0,1000,large",
	"a,m,m (alpha=4),4,0,2,small", "b,m,m (alpha=4),4,0,7,small", "c,m,m (alpha=4),4,0,1200,large",
	"a,x,x,NaN,0,3,small", "b,x,x,NaN,0,5,small", "c,x,x,NaN,0,900,large",
)

func TestByAndBars(t *testing.T) {
	pooled := Means(gridFrame, "alpha", "energy")
	wantNote(t, pooled, "sets of different scale")
	f := pooled.Titled("kept").LogY().By("set").Bars(study.StandardError)
	if notes := strings.Join(f.notes, " "); strings.Contains(notes, "scale") || f.Title != "kept" || f.Plot().Y.Norm(math.Sqrt(f.Plot().Y.Min*f.Plot().Y.Max))-0.5 > 1e-9 {
		t.Errorf("the title is %q, and the notes %q", f.Title, notes)
	}
	wantText(t, f, "small", "large")
	wantValues(t, "the standard errors", f.panels[0].Series[0].High, 2.5+1.5, 4.5+2.5)
	wantValues(t, "no bars", f.Bars(study.NoBar).panels[0].Series[0].High, nan, nan)
	byAxis := Means(gridFrame, "set", "energy").By("alpha")
	wantValues(t, "the rival at α = 4", byAxis.panels[1].Series[1].Y, 4, 900)
	if n := len(byAxis.block().WholeLegend(nil)); n != 2 {
		t.Errorf("the legend has %d entries", n)
	}
	for want, f := range map[string]*Figure{
		"has no error bars": Profile(gridFrame, "energy").Bars(study.SD), `no column "sets"`: pooled.By("sets"), "unknown error bar": pooled.Bars("x"),
		"a figure of a study": Trace(handMade()).By("set"), "1 or 2 columns": pooled.ForPaper(3), `not "steps"`: Convergence(twoSets(t), "steps"),
		"must be one of two or more": PairedDifferences(gridFrame, "m", "energy"), "no run has finished": CriticalDifference(new(study.Runs)),
		"there is no best known energy": Profile(twoSets(t).Frame(), "gap"),
	} {
		if !strings.Contains(fmt.Sprint(f.Err()), want) {
			t.Errorf("got %v, want %q", f.Err(), want)
		}
	}
}

func TestAProfileLeavesOutTheInstancesWithoutABestKnownEnergy(t *testing.T) {
	f := Profile(frameOf("instance,method,seed,energy,gap", "a,x,0,1,1", "a,y,0,3,3", "b,x,0,5,NaN", "b,y,0,5,NaN"), "gap")
	wantValues(t, "shares", f.panels[0].Series[1].Y, 0, 1)
	if notes := fmt.Sprint(f.notes); notes != "[Warning: 1 of 2 instances are left out, since they have no best known energy.]" {
		t.Error(notes)
	}
}

func TestPairedDifferences(t *testing.T) {
	numbers := PairedDifferences(gridFrame, "x", "energy").By("set").Bars(study.StandardError).Frame()
	wantValues(t, "means, then dots", numbers.Col("y").Float()[:6], -1.5, 0.5, -2, -1, -1, 2)
	wantValues(t, "bars", numbers.Col("high").Float()[:2], -1, 2)
	if got := fmt.Sprint(numbers.Col("series").Records()[:2], numbers.Col("x").Records()[:4]); got != "[m (α = 2) m (α = 4)] [mean mean a b]" {
		t.Error(got)
	}
}

func TestLinesJoinEachRunAndShareAKey(t *testing.T) {
	traces, err := twoSets(t).Traces()
	if err != nil {
		t.Fatal(err)
	}
	if f := Lines(traces, "step", "energy"); len(f.panels[0].Series) < 3*12 || len(f.legend) != 4 {
		t.Errorf("there are %d lines and %d keys", len(f.panels[0].Series), len(f.legend))
	}
	wantValues(t, "a plain line", Lines(frameOf("x,y", "3,9", "1,1", "2,4"), "x", "y").panels[0].Series[0].Y, 1, 4, 9)
	wantValues(t, "points", Scatter(gridFrame, "set", "energy").panels[0].Series[2].X, 0, 0, 1)
}

func TestCliquesAreTheLongestRunsThatDoNotDiffer(t *testing.T) {
	ranking := &study.Ranking{Methods: strings.Fields("a b c d e"), MeanRanks: []float64{4.9, 1.2, 2, 2.9, 3}, CriticalDifference: 1, Level: 0.05}
	if d := rankDiagramOf(ranking); fmt.Sprint(d.Names, d.Cliques) != "[b c d e a] [[0 1] [1 3]]" {
		t.Error(d)
	}
	if ranking.P = 0.2; fmt.Sprint(rankDiagramOf(ranking).Cliques) != "[[0 4]]" {
		t.Error("without a difference by Friedman's test, all must be joined")
	}
	wantText(t, CriticalDifference(twoSets(t)), "CD", "LSA-TR", "4")
}

func TestWidths(t *testing.T) {
	chart := func() *Figure { return Means(gridFrame, "alpha", "energy") }
	for want, f := range map[vg.Length]*Figure{3.5 * vg.Inch: chart(), 7 * vg.Inch: chart().By("set"), 236: chart().ForPaper(1).By("set"), 494: chart().ForPaper(2)} {
		if got := f.block().Size().X; math.Abs(float64(got-want)) > 1e-9 {
			t.Errorf("the width is %v, want %v", got, want)
		}
	}
}

func TestAwkwardNumbersDraw(t *testing.T) {
	frame := frameOf("instance,method,x,seed,energy", "a,m,1,0,1e308", "b,m,NaN,0,NaN", "a,n,2,0,-1e308", "b,n,2,0,+Inf", "c,n,2,0,0")
	f := Stack(Scatter(frame, "x", "energy"), Lines(frame, "method", "energy").By("x"), PairedDifferences(frame, "m", "energy").By("instance"))
	wantText(t, f, "x = 2", "no x", "nothing to draw")
	wantNote(t, f.parts[2], "c is not drawn")
}

func TestRoundingDoesNotKeepARunFromItsTarget(t *testing.T) {
	runs := cell.Must(study.Run(t.Context(), datasets.Select(twoSets(t).Instances()...), lsa.TrustRegion{}))
	for i := range runs.Records {
		r := &runs.Records[i]
		r.BestKnown, r.InstanceParams = math.Nextafter(r.Energy, math.Inf(-1)), nil
	}
	runs.Records[0].InstanceParams = map[string]float64{"rank": 3}
	f := TimeToTarget(runs, "cuts", 0)
	s := f.panels[0].Series[0]
	wantValues(t, "the last share", s.Y[len(s.Y)-1:], 1)
	wantNote(t, f, "Over 6 synthetic instances")
}

func TestAProfileSaysWhyACurveStopsShort(t *testing.T) {
	frame := frameOf("instance,method,seed,energy,objective,cuts,pixel_error",
		"a,m,0,1,1,0,0", "a,x,0,3,3,5,0.25", "b,m,0,-9,9,2,0.5", "b,x,0,-4,4,4,0.5", "c,m,0,1,1,1,0.5", "c,x,0,+Inf,+Inf,1,0.5")
	f := Profile(frame, "objective")
	wantValues(t, "the distances of x", f.panels[0].Series[1].X, 0, 2, 5)
	if want := []string{"x found no feasible labelling on 1 of 3 instances."}; !slices.Equal(f.notes, want) {
		t.Errorf("the notes are %q, want %q", f.notes, want)
	}
	wantValues(t, "the errors of x", Profile(frame, "pixel_error").panels[0].Series[1].X, 0, 0.25)
	wantNote(t, Profile(frame, "cuts"), "on 1 of 3 instances the lowest is 0")
	if HeatMap(frame, "method", "seed", "objective").By("instance").panels[0].Tiles.Higher {
		t.Error("the highest objective is framed on an instance that minimises")
	}
}
