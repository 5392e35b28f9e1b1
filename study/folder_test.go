package study_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
	"github.com/lsalab/lsalab/study"
	"github.com/lsalab/lsalab/study/internal/store"
)

func recordFiles(folder string) []string {
	return must(filepath.Glob(filepath.Join(folder, "runs", "*", "*")))
}

func TestResumeRunsOnlyWhatIsMissingOrChanged(t *testing.T) {
	var calls atomic.Int32
	s := study.Study{Instances: glasses(2), Methods: []lsa.Method{study.Versioned("1", counted(&calls))}, Folder: t.TempDir(), Quiet: true}
	step := func(what string, want int32) *study.Runs {
		t.Helper()
		runs := must(s.Run(t.Context()))
		if got := calls.Swap(0); got != want || len(runs.Missing) > 0 {
			t.Errorf("%s: %d runs, want %d (%v)", what, got, want, runs)
		}
		return runs
	}
	first := outcomes(step("first", 2))
	s.Workers = 1
	wantEqual(t, outcomes(step("again", 0)), fmt.Sprint(first))
	s.Methods = append(s.Methods, study.Named("second", s.Methods[0]))
	step("a new method", 2)
	s.Methods, s.Seeds = s.Methods[:1], study.Seeds(2)
	step("a new seed", 2)
	s.Methods[0] = study.Versioned("2", counted(&calls))
	step("a new version", 4)
	s.Settings.MaxSteps = 1
	step("a new limit", 4)
	s.Grid = []study.Axis{study.Vary("start", lsa.Labels(make([]int32, 36)))}
	step("a new start", 4)
	s.Grid = []study.Axis{study.Vary("start", append(make(lsa.Labels, 35), 1))}
	step("another start", 4)
	s.Instances[0] = datasets.Lazy(s.Instances[0].Name(), glasses(9)[8].Open)
	step("new contents under an old name", 2)
	s.Methods[0] = counted(&calls)
	step("no version", 4)
	wantIn(t, step("still no version", 4).Notes[0], "study.Versioned: own")
	wantEqual(t, must(s.Load(t.Context())), "0 of 4 runs done, 4 missing")
}

func TestAFileThatChangesIsNeverMistakenForItsOldSelf(t *testing.T) {
	dir := t.TempDir()
	write := func(name, weight string) {
		check(os.WriteFile(filepath.Join(dir, name), []byte("2 1\n1 2 "+weight+"\n"), 0o666))
	}
	write("a", "3")
	write("b", "5")
	meddler := own(func(run *lsa.Run) error { write("b", "7"); return baseline.ICM{}.Solve(run) })
	s := study.Study{Instances: datasets.SelectIn(dir, "maxcut:{a,b}"), Methods: []lsa.Method{study.Versioned("1", meddler)}, Folder: t.TempDir(), Workers: 1}
	wantIn(t, must(s.Run(t.Context())).Records[1].Error, "changed while the study ran")
	wantEqual(t, must(s.Run(t.Context())).Frame().Col("objective").Float(), "[3 7]")
}

func TestEverySettingOfEveryMethodTellsRunsApart(t *testing.T) {
	settings := func(name string, set ...string) string {
		s := study.Study{Instances: glasses(1), Methods: []lsa.Method{must(study.NewMethod(name, set...))}, Folder: t.TempDir()}
		runs := must(s.Load(t.Context()))
		if len(runs.Notes) > 0 {
			t.Errorf("%s is never reused: %s", name, runs.Notes)
		}
		return runs.Missing[0].Settings
	}
	all := []string{
		settings("lsa-tr", "tau2=0"), settings("lsa-tr", "tau2=0.25"), settings("lsa-tr", "tau2=0.25000000000000006"), settings("lsa-tr", "distance=hamming"),
		settings("lsa-tr", "distance=euclidean"), settings("lsa-aux-p", "bound.fixed=true"), settings("lsa-aux+lsa-tr"), settings("lsa-aux+lsa-tr", "alpha=3"),
		settings("expansion-qpbo"), settings("expansion-qpbo", "probe=true"),
	}
	for _, name := range study.MethodNames() {
		all = append(all, settings(name))
	}
	if slices.Sort(all); len(slices.Compact(slices.Clone(all))) != len(all) {
		t.Errorf("two are equal:\n%s", strings.Join(all, "\n"))
	}
}

func TestAGridCanGrow(t *testing.T) {
	s := study.Study{Instances: glasses(1), Folder: t.TempDir(), Methods: []lsa.Method{lsa.TrustRegion{Alpha: 3}}}
	before := must(s.Run(t.Context())).Records[0]
	s.Methods[0] = study.Grid(lsa.TrustRegion{}, study.Vary("alpha", 3, 4))
	for _, runs := range []*study.Runs{must(s.Run(t.Context())), must(study.Open(s.Folder))} {
		if after := runs.Records[0]; len(runs.Records) != 2 || !after.Finished.Equal(before.Finished) || after.Label != "lsa-tr (alpha=3)" {
			t.Errorf("%v, the first is %+v", runs, after)
		}
	}
}

func TestOpenNeverMixesOldSettingsWithNew(t *testing.T) {
	s := study.Study{Instances: glasses(2), Folder: t.TempDir(), Methods: []lsa.Method{baseline.TRWS{Iterations: 1}, baseline.ICM{}}}
	must(s.Run(t.Context()))
	s.Instances, s.Methods = glasses(1), []lsa.Method{baseline.TRWS{Iterations: 2}}
	must(s.Run(t.Context()))
	runs := must(study.Open(s.Folder))
	wantEqual(t, runs.Frame().Col("method").Records(), "[trws icm icm]")
	wantIn(t, runs.Records[0].Settings, "Iterations: 2")
	wantIn(t, runs.Notes[0], "Left out: 2 stored runs")
	wantIn(t, runs.Table().String(), "† TRW-S: not run on synthetic/spinglass_6x6_seed1")
	wantIn(t, errorOf(study.Open(t.TempDir())), "holds no study")
}

func TestFailedRunsStayUntilRetried(t *testing.T) {
	trouble := errors.New("no licence")
	s := study.Study{Instances: glasses(1), Folder: t.TempDir(), Methods: []lsa.Method{study.Versioned("1", own(func(*lsa.Run) error { return trouble }))}}
	must(s.Run(t.Context()))
	trouble = nil
	wantEqual(t, must(s.Run(t.Context())), "0 of 1 run done, 1 failed")
	wantIn(t, must(s.Status(t.Context())).String(), "1 failed: own: no licence (first: own on synthetic/spinglass_6x6_seed0, seed 0)")
	s.Retry = true
	wantEqual(t, must(s.Run(t.Context())), "1 of 1 run done")
	wantEqual(t, len(recordFiles(s.Folder)), "1")
}

func TestADamagedRecordIsReportedAndRunAgain(t *testing.T) {
	var calls atomic.Int32
	s := study.Study{Instances: glasses(2), Methods: []lsa.Method{study.Versioned("1", counted(&calls))}, Folder: t.TempDir(), Quiet: true}
	want := fmt.Sprint(outcomes(must(s.Run(t.Context()))))
	files := recordFiles(s.Folder)
	sound := must(os.ReadFile(files[0]))
	flip := func(after string) []byte {
		data := slices.Clone(sound)
		data[bytes.Index(data, []byte(after))+len(after)] ^= 1
		return data
	}
	for name, data := range map[string][]byte{
		"empty": nil, "zeros": make([]byte, len(sound)), "cut short": sound[:len(sound)-1], "doubled": slices.Repeat(sound, 2),
		"another run": must(os.ReadFile(files[1])), "an energy": flip(`"energy":-`), "a label": flip(`"labels":[`),
	} {
		check(os.WriteFile(files[0], data, 0o666))
		opened := must(study.Open(s.Folder))
		if name == "a label" { // Open reads no labellings.
			wantIn(t, errorOf(opened.Traces()), files[0]+" is damaged")
		} else {
			wantIn(t, opened.Table().String(), files[0]+" is damaged", "1 of 2 runs missing")
		}
		calls.Store(0)
		runs := must(s.Run(t.Context()))
		if wantEqual(t, outcomes(runs), want); calls.Load() != 1 || !strings.Contains(fmt.Sprint(runs.Notes), files[0]+" is damaged") {
			t.Errorf("%s: %d runs, notes %q", name, calls.Load(), runs.Notes)
		}
	}
	newer := bytes.Replace(sound, []byte(`"version":1`), []byte(`"version":2`), 1)
	check(os.WriteFile(files[0], newer, 0o666))
	wantIn(t, errorOf(s.Run(t.Context())), "upgrade lsalab")
	wantEqual(t, bytes.Equal(must(os.ReadFile(files[0])), newer), "true")
}

func TestRunsOfOtherSolverCodeComeWithAWarning(t *testing.T) {
	const warning = "other solver code than this lsalab's: LSA-AUX 1/2."
	s := study.Study{Instances: glasses(2), Methods: []lsa.Method{lsa.Auxiliary{}}, Folder: t.TempDir(), Quiet: true}
	wantFresh := func() {
		t.Helper()
		if runs := must(s.Run(t.Context())); len(runs.Notes) > 0 || strings.Contains(runs.Table().String(), "Warning") {
			t.Errorf("%v\n%v", runs.Notes, runs.Table())
		}
	}
	wantFresh()
	wantFresh()
	folder := store.Folder(s.Folder)
	summary := must(folder.Get(must(folder.IDs())[0], true))
	summary.Code = strings.Replace(summary.Code, "=", "=0", 1)
	must(folder.Put(summary, must(folder.Result(summary.ID)), true))

	resumed := must(s.Run(t.Context()))
	wantIn(t, fmt.Sprint(resumed.Notes), "code of these methods has changed", "new version: lsa-aux.")
	for _, table := range []*study.Table{resumed.Table(), resumed.Gaps(), resumed.Spread(), must(study.Open(s.Folder)).Table()} {
		wantIn(t, written(table.LaTeX), warning)
	}
	s.Methods[0] = study.Versioned("2", lsa.Auxiliary{})
	wantFresh()
}

func TestOpenKeepsTheNamesThatWereGivenOnResuming(t *testing.T) {
	refs := glasses(5)
	s := study.Study{Instances: refs[:4], Methods: []lsa.Method{study.Grid(lsa.TrustRegion{}, study.Vary("alpha", 3)), lsa.Auxiliary{}}, Folder: t.TempDir(), Quiet: true}
	must(s.Run(t.Context()))
	s.Instances = append(datasets.InSet("train", refs[:2]...), datasets.InSet("test", refs[2:4]...)...)
	s.Methods = []lsa.Method{study.Grid(lsa.TrustRegion{}, study.Vary("alpha", 3, 4))}
	must(s.Run(t.Context()))
	s.Instances, s.Methods = datasets.InSet("other", refs[4]), []lsa.Method{lsa.Adaptive{}}
	for range 2 {
		must(s.Run(t.Context()))
		counts := map[string]int{}
		for _, r := range must(study.Open(s.Folder)).Records {
			counts[r.Set+" "+r.Label]++
		}
		wantEqual(t, counts, "map[other lsa-adaptive:1 test lsa-aux:2 test lsa-tr (alpha=3):2 test lsa-tr (alpha=4):2 "+
			"train lsa-aux:2 train lsa-tr (alpha=3):2 train lsa-tr (alpha=4):2]")
	}
}

func TestAnInstanceThatIsNowMadeOtherwiseIsReported(t *testing.T) {
	s := study.Study{Instances: glasses(1), Methods: []lsa.Method{lsa.Auxiliary{}}, Folder: t.TempDir(), Quiet: true}
	must(s.Run(t.Context()))
	folder := store.Folder(s.Folder)
	summary := must(folder.Get(must(folder.IDs())[0], true))
	result := must(folder.Result(summary.ID))
	result.Energy, summary.Energy = result.Energy+1, summary.Energy+1 // as an earlier generator might have had it
	must(folder.Put(summary, result, true))
	wantIn(t, must(s.Load(t.Context())).Table().String(), "read or generated otherwise", "spinglass_6x6")
}

// The fixture stands for what users have on disk. Never write it again: add another.
func TestTheFolderOfVersion1StaysReadable(t *testing.T) {
	dir := t.TempDir()
	check(os.CopyFS(dir, os.DirFS("testdata/v1")))
	t.Setenv("LSALAB_RESULTS", filepath.Join(dir, "saved"))
	s := must(study.ReadFile(filepath.Join(dir, "study.toml")))
	for _, runs := range []*study.Runs{must(study.Open(s.Folder)), must(s.Load(t.Context())), must(study.LoadRuns("runs"))} {
		wantEqual(t, runs, "3 of 4 runs done, 1 failed")
		wantEqual(t, runs.Frame().Col("label").Records(), "[lsa-aux trws (iterations=1) trws (iterations=2) refused]")
		wantIn(t, runs.Records[3].Error, "Alpha")
		for _, r := range runs.Records[:3] {
			res := must(r.Result())
			if energy := must(must(s.Instances[0].Open()).Model.Eval(res.Labels)); math.Abs(energy-r.Energy) > 1e-12 || len(res.Trace) != r.Steps || r.Elapsed <= 0 || r.Seed != 7 || r.Finished.Before(time.Unix(1, 0)) {
				t.Errorf("%+v has labels of energy %v", r, energy)
			}
		}
	}
	wantEqual(t, must(study.LoadResult("result")).Energy, fmt.Sprint(must(s.Load(t.Context())).Records[0].Energy))
}

func TestThePythonOfTheManualReadsAFolder(t *testing.T) {
	_, code, _ := strings.Cut(string(must(os.ReadFile("../docs/reference/study-format.md"))), "```python\n")
	code, _, _ = strings.Cut(code, "```")
	cmd := exec.CommandContext(t.Context(), testenv.Python(t), "-c", code+`
runs = sorted((r for r in read_runs("testdata/v1/folder") if "error" not in r), key=lambda r: r["label"])
print([float(r["energy"]) for r in runs], *read_result("testdata/v1/folder", runs[0])["labels"])`)
	runs := must(study.Open("testdata/v1/folder"))
	out := strings.NewReplacer(",", "", "[", "", "]", "").Replace(string(must(cmd.Output())))
	want := runs.Frame().Col("energy").Float()[:3]
	for _, label := range must(runs.Records[0].Result()).Labels {
		want = append(want, float64(label))
	}
	var got []float64
	for field := range strings.FieldsSeq(out) {
		got = append(got, must(strconv.ParseFloat(field, 64)))
	}
	wantEqual(t, got, fmt.Sprint(want))
}
