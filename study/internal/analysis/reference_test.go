package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lsalab/lsalab/internal/exactjson"
	"github.com/lsalab/lsalab/study/internal/list"
	"pgregory.net/rapid"
)

func wantNote(t *testing.T, notes []string, part string) {
	t.Helper()
	if text := strings.Join(notes, "\n"); !strings.Contains(text, part) {
		t.Errorf("%q is not in\n%s", part, text)
	}
}

func TestAReferenceTakesTheBestOfEachSource(t *testing.T) {
	for name, c := range map[string]struct {
		record, known, bound float64 // the instance's energy and bound, and the bound of b
		optimal              bool
		want                 string
	}{
		"runs alone":             {absent, absent, 4, false, "10 b 4 b false"},
		"a better record":        {8, 5, 4, false, "8 record 5 record false"},
		"a beaten record":        {11, 3, 4, false, "10 b 4 b false"},
		"a record with a proof":  {8, 8, 4, false, "8 record 8 record true"},
		"a rounded record":       {9.996, absent, 10, true, "10 b 10 b true"},
		"a bound within the tie": {absent, absent, 9.999, false, "10 b 9.999 b false"},
		"a refuted proof":        {8, absent, 10, true, "8 record NaN  false"},
	} {
		runs := runsOf([]float64{12}, []float64{10})
		runs[0].BestKnown, runs[0].KnownBound = c.record, new(exactjson.Float(c.known))
		runs[1].LowerBound, runs[1].Optimal = c.bound, c.optimal
		s := must(New(runs, nil, Options{}).Standards()).Rows[0]
		if got := fmt.Sprintf("%v %s %v %s %v", s.Energy, s.EnergyFrom, s.Bound, s.BoundFrom, s.Proven); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestAnySubsetKeepsItsGaps(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		energies := rapid.SliceOfN(rapid.Float64Range(0, 100), 3, 3)
		runs := runsOf(energies.Draw(t, "a"), energies.Draw(t, "b"), energies.Draw(t, "c"))
		lowest, highest := map[string]float64{"i0": 100, "i1": 100, "i2": 100}, map[string]float64{"i0": -9, "i1": -9, "i2": -9}
		for _, run := range runs {
			run.LowerBound = rapid.Float64Range(-9, -1).Draw(t, "bound")
			lowest[run.Instance], highest[run.Instance] = min(lowest[run.Instance], run.Energy), max(highest[run.Instance], run.LowerBound)
		}
		kept := list.Where(Remembering(runs), func(*Run) bool { return rapid.Bool().Draw(t, "kept") })
		tally := New(kept, nil, Options{})
		for _, run := range kept {
			toBest, toBound := must(tally.Values("gap_to_best"))(run), must(tally.Values("gap_to_bound"))(run)
			if toBest != run.Energy-lowest[run.Instance] || toBound != run.Energy-highest[run.Instance] {
				t.Fatalf("%s on %s has the gaps %v and %v", run.Label, run.Instance, toBest, toBound)
			}
		}
	})
}

func TestOptimalRunsAreCountedWhereTheOptimumIsProven(t *testing.T) {
	runs := runsOf([]float64{1, 5, 9}, []float64{1.005, 6, 9})
	for _, proof := range []*Run{runs[0], runs[2]} {
		proof.LowerBound, proof.Optimal = proof.Energy, true
	}
	g := must(New(runs, nil, Options{}).Gaps())
	if got := list.Map(g.Rows, func(g Gap) Optimal { return g.Optimal }); !slices.Equal(got, []Optimal{{2, 2}, {1, 2}}) {
		t.Errorf("the counts are %v", got)
	}
	wantNote(t, g.Notes, "the proven optimum on 2 of 3 instances")
}

// twoModels has the methods a and b at two lengths, and the longer has far higher energies.
func twoModels() []*Run {
	runs := runsOf([]float64{1, 2}, []float64{2, 4}, []float64{101, 102}, []float64{105, 108})
	for i, run := range runs {
		length := fmt.Sprint(1 + i%4/2)
		run.Method, run.Params, run.Model = string(rune('a'+i%2)), map[string]string{"length": length}, "length="+length
		run.Label, run.Metrics = run.Method+" ("+run.Model+")", map[string]float64{"iou": float64(i%4) / 4}
	}
	return runs
}

func TestNoAnalysisComparesTheEnergiesOfTwoModels(t *testing.T) {
	const a, b = "a (length=1)", "a (length=2)"
	errorOf := func(_ any, err error) error { return err }
	for _, of := range []string{"energy", "objective", "gap", "gap_to_best", "gap_to_bound", "gap_share", "rank", "lower_bound", "mean_slack", "iou"} {
		tally := New(twoModels(), nil, Options{Of: []string{of}, Baseline: a})
		for name, err := range map[string]error{
			"Standings": errorOf(tally.Standings(nil)), "Pivot": errorOf(tally.Pivot()), "Spread": errorOf(tally.Spread([]string{"instance"}, "")),
			"Compare": errorOf(tally.Compare(a, b)), "Against": errorOf(tally.Against(a)), "Friedman": errorOf(tally.Friedman()), "Effects": errorOf(tally.Effects()),
		} {
			if of == "iou" && err != nil || of != "iou" && !strings.Contains(fmt.Sprint(err), "different energies") {
				t.Errorf("%s of %s: %v", name, of, err)
			}
		}
	}
}

func TestEachModelHasItsOwnGaps(t *testing.T) {
	for _, key := range []string{"model", "length"} {
		g := must(New(twoModels(), nil, Options{By: []string{key}}).Gaps())
		if got := list.Map(g.Rows, func(g Gap) float64 { return g.Mean }); !slices.Equal(got, []float64{0, 1.5, 0, 5}) {
			t.Errorf("by %s the gaps are %v", key, got)
		}
	}
	if s := must(New(twoModels(), nil, Options{}).Standings(nil)); s.Of.Name != "iou" || s.Rows[3].Rank != 1 {
		t.Errorf("the standings are of %s: %+v", s.Of.Name, s.Rows)
	}
}

func TestALateRunAndABrokenBoundAreInEveryAnalysis(t *testing.T) {
	runs := runsOf([]float64{1, 5}, []float64{3, 4})
	runs[0].Late = 400 * time.Millisecond
	runs[1].Warnings, runs[3].Warnings = []string{Warning + "the bound is broken at step 3"}, []string{Warning + "the bound is broken at step 8"}
	tally := New(runs, nil, Options{})
	standings := must(tally.Standings(nil))
	if marks := list.Map(standings.Rows, func(s Standing) string { return s.Mark(s.Complete) }); !slices.Equal(marks, []string{LateMark, ""}) {
		t.Errorf("the marks are %q", marks)
	}
	for _, notes := range [][]string{
		standings.Notes, must(tally.Gaps()).Notes, must(tally.Pivot()).Notes, must(tally.Compare("a", "b")).Notes,
		must(tally.Against("a")).Notes, must(tally.Friedman()).Ranks.Notes, {tally.FrameNotes()},
	} {
		caveats := list.Where(notes, IsCaveat)
		wantNote(t, caveats, "up to 0.4 s after their time limit")
		wantNote(t, caveats, "b, in 2 of 2 runs, first on i0: the bound is broken at step 3.")
	}
}

func TestSlackIsAbsentWithoutABound(t *testing.T) {
	runs := runsOf([]float64{1, 5}, []float64{3, 4})
	runs[0].MeanSlack, runs[2].MeanSlack = new(exactjson.Float(2)), new(exactjson.Float(5))
	p := must(New(runs, nil, Options{Of: []string{"mean_slack"}}).Pivot())
	if a, b := p.Groups[0].Entries[0].Value, p.Groups[1].Entries[0].Value; a != 3.5 || !math.IsNaN(b) {
		t.Errorf("the slacks are %v and %v", a, b)
	}
}
