package study_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/testkit/slurmtest"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
	"github.com/lsalab/lsalab/lsa/exact"
	"github.com/lsalab/lsalab/study"
)

func smallGlasses() []datasets.Ref { return datasets.Select("synthetic/spinglass_4x4_seed{0..2}") }

func enumerated(ref datasets.Ref) float64 {
	energy, lowest := must(ref.Open()).Energy, math.Inf(1)
	x := make(lsa.Labels, energy.NumVariables())
	for bits := range 1 << len(x) {
		for p := range x {
			x[p] = int32(bits >> p & 1)
		}
		lowest = min(lowest, must(energy.Eval(x)))
	}
	return lowest
}

func gapsOf(runs *study.Runs, method string) string {
	return fmt.Sprint(rounded(must(runs.Where("method", method)).Frame(), "gap_to_best"))
}

func TestCertifiedGapsAreToTheMinimum(t *testing.T) {
	s := study.Study{Instances: smallGlasses(), Methods: []lsa.Method{lsa.Auxiliary{}}, Certify: time.Minute, Folder: t.TempDir(), Quiet: true}
	runs := must(s.Run(t.Context()))
	t.Chdir(t.TempDir())
	check(study.Save("runs", runs))
	for how, runs := range map[string]*study.Runs{
		"run": runs, "loaded": must(s.Load(t.Context())), "opened": must(study.Open(s.Folder)), "saved": must(study.LoadRuns("runs")),
	} {
		frame := runs.Frame()
		wantEqual(t, frame.Nrow(), "3")
		for i, ref := range s.Instances {
			want := runs.Records[i].Energy - enumerated(ref)
			for _, column := range []string{"gap_to_best", "gap_to_bound"} {
				if got := frame.Col(column).Float()[i]; !(want > 0.1) || math.Abs(got-want) > 1e-9 {
					t.Errorf("%s: %s is %v, want %v", how, column, got, want)
				}
			}
		}
		wantIn(t, runs.Gaps().String(), "less the proven optimum", "0/3")
		wantIn(t, runs.Pivot(study.Of("gap_to_bound")).String(), "the proven optimum on 3 of 3 instances")
	}

	// A proof is never made again, whatever the time.
	before := recordFiles(s.Folder)
	s.Certify = time.Hour
	wantIn(t, must(s.Run(t.Context())).References().String(), "certificate", "proven on 3 of 3")
	wantEqual(t, recordFiles(s.Folder), fmt.Sprint(before))
}

func certifiedStudy(folder string) study.Study {
	return study.Study{Folder: folder, Instances: smallGlasses(), Methods: []lsa.Method{lsa.Auxiliary{}}, Certify: 10 * time.Second}
}

func init() {
	programs["certify"] = func(ctx context.Context, args []string) error {
		submission, err := certifiedStudy(args[0]).Submit(ctx)
		fmt.Print(submission)
		return err
	}
}

func TestSlurmCertifiesEachInstanceOnce(t *testing.T) {
	slurmtest.Start(t, 2)
	s := certifiedStudy(t.TempDir())
	submit := func() string { return string(must(program(t, "certify", s.Folder).CombinedOutput())) }
	wantIn(t, submit(), "submitted 6 runs")
	slurmtest.Await(t, "the certificates", func() bool { return must(s.Status(t.Context())).Count(study.Done) == 6 })
	wantIn(t, must(s.Load(t.Context())).Gaps().String(), "less the proven optimum")
	wantIn(t, submit(), "nothing to submit")
}

func TestEachEnergyOfAnAxisHasItsOwnCertificate(t *testing.T) {
	s := study.Study{
		Instances: datasets.Select("synthetic/disc_14x14_seed{0,1}"), Methods: []lsa.Method{lsa.Auxiliary{}, exact.Solver{}}, Quiet: true,
		Grid: []study.Axis{study.Vary("energy.prior", "curvature"), study.Vary("energy.weight", 0.2, 0.6), study.Vary("energy.refits", 0)},
	}
	want := gapsOf(must(s.Run(t.Context())), "lsa-aux")
	s.Methods, s.Certify = s.Methods[:1], time.Minute
	wantEqual(t, gapsOf(must(s.Run(t.Context())), "lsa-aux"), want)
	s.Folder = t.TempDir()
	must(s.Run(t.Context()))
	s.Certify = time.Hour
	for _, runs := range []*study.Runs{must(s.Run(t.Context())), must(study.Open(s.Folder))} {
		wantEqual(t, gapsOf(runs, "lsa-aux"), want)
		wantIn(t, runs.Gaps(study.By("model")).String(), "less the proven optimum")
	}
	wantEqual(t, len(recordFiles(s.Folder)), "8")
	wantEqual(t, want == "[0 0 0 0]", "false")
}

func TestAFolderWithACertificateStaysReadable(t *testing.T) {
	s := study.Study{
		Folder: "testdata/v1/certified", Instances: datasets.Select("synthetic/disc_8x8"), Methods: []lsa.Method{lsa.Auxiliary{}},
		Settings: lsa.Settings{Budgets: []lsa.Budget{{Cuts: 1}}}, Certify: time.Minute, Quiet: true,
	}
	for _, runs := range []*study.Runs{must(study.Open(s.Folder)), must(s.Load(t.Context()))} {
		wantEqual(t, runs, "1 of 1 run done")
		wantIn(t, runs.Pivot(study.Of("gap_to_bound", "iou@1", "mean_slack")).String(), "23.1         0.500  0.000", "the proven optimum on 1 of 1")
	}
}

func TestAMissingCertificateIsReported(t *testing.T) {
	s := study.Study{Instances: smallGlasses(), Methods: []lsa.Method{lsa.Auxiliary{}}, Folder: t.TempDir(), Quiet: true}
	must(s.Run(t.Context()))
	s.Certify = time.Minute
	wantIn(t, must(s.Load(t.Context())).Gaps().String(), "Certificates are missing", "No optimum is proven")
}

func TestAReferenceOutlivesAFilterAndIsShared(t *testing.T) {
	both := study.Study{Instances: glasses(3), Methods: []lsa.Method{lsa.Auxiliary{}, lsa.TrustRegion{}}, Folder: t.TempDir(), Quiet: true}
	alone := study.Study{Instances: glasses(3), Methods: both.Methods[:1], Quiet: true}
	all := must(both.Run(t.Context()))
	want := fmt.Sprint(rounded(all.Frame().Subset([]int{0, 2, 4}), "gap_to_best"))
	apart := must(alone.Run(t.Context()))
	if wantEqual(t, gapsOf(apart, "lsa-aux"), "[0 0 0]"); want == "[0 0 0]" {
		t.Fatal("LSA-TR gains nothing")
	}
	alone.Folder = both.Folder
	for _, runs := range []*study.Runs{
		all, all.Filter(func(r study.Record) bool { return r.Method == "lsa-aux" }), must(all.By("method"))[0].Runs,
		must(apart.WithReferences(all)), must(alone.Run(t.Context())), must(study.Open(both.Folder)),
	} {
		wantEqual(t, gapsOf(runs, "lsa-aux"), want)
	}
	other := must(study.Run(t.Context(), smallGlasses(), lsa.Auxiliary{}))
	wantIn(t, errorOf(apart.WithReferences(other)), "none of these instances")
}

func TestGapsUseWhatTheUserKnows(t *testing.T) {
	inst := must(smallGlasses()[0].Open())
	minimum := enumerated(smallGlasses()[0])
	run := func(energy, bound float64) *study.Runs {
		inst.BestKnown, inst.LowerBound = &energy, &bound
		return must(study.Run(t.Context(), datasets.Of(inst), lsa.Auxiliary{}))
	}
	frame := run(minimum, minimum-7).Gaps().Frame()
	if got := frame.Col("mean_gap_to_bound").Mean() - frame.Col("mean_gap").Mean(); math.Abs(got-7) > 1e-9 {
		t.Errorf("the bound is %v below the best, want 7", got)
	}
	wantIn(t, run(minimum, minimum).Gaps().String(), "less the proven optimum")
	wantIn(t, run(minimum, minimum+1).Gaps().String(), "Warning: a lower bound lies above the best energy", "No optimum is proven")
}

func TestAMendedMethodLeavesNoFalseProofInTheFolder(t *testing.T) {
	claim := own(func(run *lsa.Run) error {
		run.SetLowerBound(must(run.Model().Eval(run.Start())))
		return nil
	})
	s := study.Study{Instances: glasses(1), Methods: []lsa.Method{study.Versioned("1", claim)}, Folder: t.TempDir(), Quiet: true}
	wantIn(t, must(s.Run(t.Context())).Gaps().String(), "less the proven optimum")
	s.Methods[0] = study.Versioned("2", own(func(*lsa.Run) error { return nil }))
	wantIn(t, must(s.Run(t.Context())).Gaps().String(), "No optimum is proven")
}

func TestANamedBudgetHasTheMetricsOfThatLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s.toml")
	check(os.WriteFile(path, []byte(`folder = "out"
budgets = [2, 6, "1h"]
instances = ["synthetic/disc_20x20_seed{0,1}"]
methods = ["lsa-adaptive", "lsa-tr"]`), 0o666))
	s := must(study.ReadFile(path))
	s.Quiet, s.Metrics = true, map[string]study.Metric{"first": func(_ *datasets.Instance, res *lsa.Result) float64 {
		return float64(slices.Index(res.Labels, 1))
	}}
	must(s.Run(t.Context()))
	full := must(s.Load(t.Context()))
	s.Folder, s.Settings.Budgets = "", nil
	for _, s.Settings.MaxCuts = range []int{2, 6} {
		limited := must(s.Run(t.Context())).Frame()
		for _, metric := range []string{"iou", "first"} {
			want := fmt.Sprint(rounded(limited, metric))
			wantEqual(t, rounded(must(full.AtCuts(s.Settings.MaxCuts)).Frame(), metric), want)
			wantEqual(t, rounded(full.Frame(), fmt.Sprint(metric, "@", s.Settings.MaxCuts)), want)
		}
	}
	wantIn(t, full.Pivot(study.Of("iou@2", "iou@1h")).String(), "IoU at 2 cuts", "IoU at 1h")
	wantIn(t, must(full.AtCuts(3)).Pivot(study.Of("iou")).String(), "did not name that budget")
}

func TestTablesReadNestedRunsAtABudget(t *testing.T) {
	methods := []lsa.Method{lsa.Adaptive{}, lsa.TrustRegion{}, lsa.Auxiliary{StopRule: lsa.SingleFlips{}}, baseline.Truncation{}}
	for name, cuts := range map[string]int{"synthetic/disc-0.5": 20, "synthetic/hanzi_seed0": 1} {
		s := study.Study{Instances: datasets.Select(name), Methods: methods, Quiet: true}
		read := must(must(s.Run(t.Context())).AtCuts(cuts))
		s.Settings.MaxCuts = cuts
		for i, want := range must(s.Run(t.Context())).Records {
			if got := read.Records[i]; math.Abs(got.Energy-want.Energy) > 1e-6 || got.Cuts != want.Cuts || got.Energy == got.StartEnergy {
				t.Errorf("%s on %s reads %v after %d cuts, and runs to %v after %d", got.Label, name, got.Energy, got.Cuts, want.Energy, want.Cuts)
			}
		}
	}
}

func TestReadingAtTheLimitLeavesOutALateAnswer(t *testing.T) {
	const limit = 20 * time.Millisecond
	tardy := own(func(run *lsa.Run) error {
		left, _ := run.Remaining()
		time.Sleep(left + 3*limit)
		x := must(lsa.Minimize(t.Context(), run.Model(), lsa.TrustRegion{}, nil))
		_ = run.Keep(x.Labels, x.Energy) // It reports the limit.
		return nil
	})
	s := study.Study{Instances: glasses(1), Methods: []lsa.Method{tardy}, Settings: lsa.Settings{TimeLimit: limit}, Folder: t.TempDir(), Quiet: true}
	wantIn(t, must(s.Run(t.Context())).Table().String(), "own§")
	inTime := must(must(study.Open(s.Folder)).AtTime(limit))
	if r, table := inTime.Records[0], inTime.Table().String(); r.Energy != r.StartEnergy || strings.Contains(table, "§") || strings.Contains(table, "paces") {
		t.Errorf("at its limit it has %v from %v:\n%s", r.Energy, r.StartEnergy, table)
	}
}

func TestAnOptionThatDoesNotFitIsAnError(t *testing.T) {
	runs := twoSets()
	rows, bar := study.Rows("set"), study.PlusMinus(study.SD)
	for want, table := range map[string]*study.Table{
		"Table cannot use the option Rows":            runs.Table(rows),
		"Table cannot use the option PlusMinus":       runs.Table(bar),
		"Table cannot use the option Significance":    runs.Table(study.Significance(0.1)),
		"Table cannot use the option Quote":           runs.Table(study.Of("iou"), study.Quote(study.PaperTable1()...)),
		`Baseline: no method has the label "nope"`:    runs.Table(study.Baseline("nope")),
		`HigherIsBetter: no run has a number "no"`:    runs.Pivot(study.HigherIsBetter("no")),
		"Gaps cannot use the option Of":               runs.Gaps(study.Of("iou")),
		"Spread cannot use the option Rows":           runs.Spread(rows),
		"Against cannot use the option PlusMinus":     runs.Against("A", bar),
		"Pivot cannot use the option AgainstBestKnow": runs.Pivot(study.AgainstBestKnown()),
	} {
		wantIn(t, fmt.Sprint(table.Err()), want)
	}
	wantIn(t, errorOf(runs.Compare("A", "B", rows)), "Compare cannot use the option Rows")
	wantIn(t, errorOf(runs.Friedman(bar)), "Friedman cannot use the option PlusMinus")
	wantEqual(t, strings.HasPrefix(runs.With(rows, bar).Table().String(), "Method"), "true")
}
