package study_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study"
)

func TestAnInstancesParameterLeavesTheStepsTheirColumns(t *testing.T) {
	runs := must(study.Run(t.Context(), glasses(1), lsa.TrustRegion{}))
	runs.Records[0].InstanceParams = map[string]float64{"lambda": 77, "gap": 5}
	traces := must(runs.Traces())
	wantEqual(t, rounded(traces, "lambda"), rounded(study.TraceFrame(must(runs.Records[0].Result())), "lambda"))
	wantEqual(t, traces.Names()[:6], "[instance method label gap instance_lambda seed]")
}

func TestARunThatABudgetEndsHasSpentIt(t *testing.T) {
	full := must(study.Run(t.Context(), glasses(1), lsa.TrustRegion{}, own(func(run *lsa.Run) error {
		run.AddCuts(50)
		return nil
	})))
	wantEqual(t, rounded(must(full.AtCuts(2)).Table().Frame(), "cuts"), "[2 2]")
	early := must(full.AtTime(time.Nanosecond))
	wantEqual(t, rounded(early.Table().Frame(), "seconds"), "[1e-09 1e-09]")
	wantIn(t, early.Gaps().String(), "any run at its end")
	wantIn(t, early.Pivot(study.Of("lower_bound")).String(), "have no lower bound.")
	wantIn(t, must(must(full.AtCuts(2)).AtTime(time.Hour)).Table().String(), "read at 2 cuts and 1h")
}

func TestANoteCountsTheInstancesBehindTheNumbers(t *testing.T) {
	wantIn(t, twoSets().Pivot(study.Of("iou")).String(), "over 4 instances, 2 seeds; each entry has 2 instances.")
	runs := gridRuns()
	runs.Records[0].Energy, runs.Records[0].Error = nan, "it broke" // at b = 0
	wantIn(t, runs.Pivot(study.Of("rank")).String(), "each entry has 6 instances")
	wantIn(t, runs.Effects().String(), "over 6 instances of the study's 7")
	for _, table := range []*study.Table{runs.Effects(study.By("b")), must(runs.Friedman(study.By("b"))).Table()} {
		wantIn(t, table.String(), "over at most 7 instances", "Left out where")
	}
}

// A and B are the tolerance apart, and C has A's mean, which rounds another way.
func TestTimesBestIsTheSameInEveryScoreOfTheEnergy(t *testing.T) {
	for _, c := range []float64{0, 0.7, -25953.88, 49540.21, 1e6} {
		runs := runsOf(
			method{"A", [][]float64{{c + 0.1, c + 0.2, c + 0.6}}}, method{"B", [][]float64{{c + 0.31, c + 0.31, c + 0.31}}},
			method{"C", [][]float64{{c + 0.3, c + 0.3, c + 0.3}}}, method{"D", [][]float64{{c + 0.5, c + 0.5, c + 0.5}}},
		).With(study.Tolerance(0.01), study.Baseline("D"))
		for _, of := range []string{"energy", "gap_to_best", "gap_share"} {
			wantEqual(t, runs.Table(study.Of(of)).Frame().Col("best").Records(), "[1 1 1 0]")
		}
		wantIn(t, runs.Against("D", study.Of("gap_to_best")).String(), "A win is a lower gap by more than 0.01.")
	}
	wantEqual(t, strings.Count(twoSets().Table(study.Of("seconds")).String(), "Mean time"), "1")
}

func TestTheObjectiveIsBestInItsOwnSense(t *testing.T) {
	runs := twoSets().With(study.Of("objective"))
	for i := range runs.Records {
		runs.Records[i].Maximize = runs.Records[i].Set == "large"
	}
	bySet := study.By("set")
	wantEqual(t, boldIn(runs.Pivot(bySet)), "[**11.00** **-15000.00**]")
	wantEqual(t, runs.Against("B", bySet).Frame().Col("wins").Records(), "[2 2 0 0]")
	wantEqual(t, must(runs.Friedman(bySet)).MeanRanks, fmt.Sprint(must(twoSets().Friedman()).MeanRanks))
	wantIn(t, runs.Pivot().String(), "others minimise it")
}

func TestAPivotsFrameCarriesItsWarnings(t *testing.T) {
	runs := gridRuns()
	wantEqual(t, slices.Contains(runs.Pivot().Frame().Names(), "notes"), "false")
	wantEqual(t, strings.Count(runs.Pivot(study.Of("max(energy)", "count(energy)"), study.Baseline("rival"), study.Significance(0.9)).String(), "*"), "0")
	runs.Records[0].Energy, runs.Records[0].Error = nan, "it broke"
	wantIn(t, runs.Pivot().Frame().Col("notes").Records()[0], "Warning: m (a=2, b=0): 1 of 7 runs failed")
	wantIn(t, twoSets().Pivot().Frame().Col("notes").Records()[0], "different scale")
}

func TestAPlainMethodIsNotPooledWithItsGrid(t *testing.T) {
	runs := gridRuns()
	for i := range runs.Records {
		if r := &runs.Records[i]; r.Method == "rival" {
			r.Method, r.Label = "m", "m"
		}
	}
	wantEqual(t, rounded(runs.Effects().Frame(), "effect"), "[2.5 -2.5 0 -1 1]")
	by := study.By("a", "b")
	wantEqual(t, rounded(runs.Pivot(by).Frame(), "gap_to_best"), "[4 3 7 3 0 3 1 3 2 3 4 3]")
	wantEqual(t, rounded(runs.Against("m", by).Frame(), "difference"), "[1 4 -3 -2 -1 1]")
}

func TestAPivotSaysWhenNoStarIsPossible(t *testing.T) {
	table := twoSets().Pivot(study.By("set"), study.Baseline("A"), study.Significance(0.05))
	wantIn(t, table.String(), "With 4 tests, p cannot fall below 0.05: each would need 8 instances.")
	wantEqual(t, strings.Contains(runsOf(method{"A", [][]float64{{1}}}, method{"B", [][]float64{{nan}}}).Against("A").String(), "0 tests"), "false")
}

func TestNotesDoNotRunTogether(t *testing.T) {
	wantIn(t, twoSets().Pivot(study.Caption("Gaps")).NotesInCaption().String(), "Gaps. Means over")
	runs := runsOf(method{"A", [][]float64{{nan}, {nan}, {1}}})
	runs.Records[1].Error = "another cause"
	wantIn(t, runs.Table().String(), "on ia, ib (the first: it broke)")
}
