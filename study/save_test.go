package study_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study"
)

func TestSavedValuesComeBackWhole(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("LSALAB_RESULTS", dir)
	s := study.Study{
		Instances: glasses(2), Folder: t.TempDir(), TableOptions: []study.TableOption{study.Tolerance(3), study.Quote(study.PaperTable1()...)},
		Methods: []lsa.Method{study.Grid(lsa.TrustRegion{}, study.Vary("alpha", 2, 3)), study.Versioned("1", own(func(*lsa.Run) error { return errors.New("no") }))},
	}
	must(s.Run(t.Context()))
	s.Seeds = study.Seeds(2)
	runs := must(s.Load(t.Context()))
	check(study.Save("../a/b", runs))
	want := fmt.Sprint(outcomes(runs), runs.Table(), csvOf(runs.Frame()), csvOf(must(runs.Traces())))
	res := must(runs.Records[0].Result())
	check(os.RemoveAll(s.Folder))
	back := must(study.LoadRuns("../a/b"))
	wantEqual(t, back, "4 of 12 runs done, 2 failed, 6 missing")
	wantEqual(t, fmt.Sprint(outcomes(back), back.Table(), csvOf(back.Frame()), csvOf(must(back.Traces()))), want)

	// A save that fails leaves the earlier one.
	if study.Save("../a/b", runs) == nil || study.Save("x", (*lsa.Result)(nil)) == nil {
		t.Error("saved results that are not there")
	}
	wantIn(t, errorOf(study.LoadResult("../a/b")), "use LoadRuns")
	wantIn(t, errorOf(study.LoadResult("other")), `nothing is saved as "other"`, "so far: ../a/b")

	check(study.Save("../a/b", res))
	wantEqual(t, string(must(must(study.LoadResult("../a/b")).MarshalJSON())), string(must(res.MarshalJSON())))
	file := filepath.Join(dir, must(os.ReadDir(dir))[0].Name())
	check(os.Truncate(file, 100))
	wantIn(t, errorOf(study.LoadResult("../a/b")), file)
}

func TestSavedRunsKeepTheirBudgetAndTheirGaps(t *testing.T) {
	t.Setenv("LSALAB_RESULTS", t.TempDir())
	full := must(study.Run(t.Context(), datasets.Select("synthetic/deconvolution-0.1_16x16_seed{0..1}"), study.Grid(lsa.TrustRegion{}, study.Vary("alpha", 2, 30)), lsa.Auxiliary{}))
	for _, runs := range []*study.Runs{must(full.AtCuts(1)), must(full.By("method"))[1].Runs} {
		check(study.Save("read", runs))
		back := must(study.LoadRuns("read"))
		wantEqual(t, back.Pivot().String()+csvOf(back.Frame()), runs.Pivot().String()+csvOf(runs.Frame()))
	}
}

func TestAFinishedValueIsNeverLostToAnUnfinishedOne(t *testing.T) {
	t.Setenv("LSALAB_RESULTS", t.TempDir())
	s := study.Study{Instances: glasses(2), Methods: []lsa.Method{lsa.TrustRegion{}}}
	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	whole, partial := must(s.Run(t.Context())), must(s.Run(stopped))
	for _, c := range []struct {
		save, want *study.Runs
		aside      bool
	}{{partial, partial, false}, {whole, whole, false}, {partial, whole, true}, {whole, whole, false}} {
		check(study.Save("runs", c.save))
		wantEqual(t, must(study.LoadRuns("runs")), c.want.String())
		_, err := study.LoadRuns("runs (unfinished)")
		wantEqual(t, err == nil, fmt.Sprint(c.aside))
	}
	model := must(glasses(1)[0].Open()).Model
	check(study.Save("result", must(lsa.Minimize(t.Context(), model, lsa.TrustRegion{}, nil))))
	check(study.Save("result", must(lsa.Minimize(stopped, model, lsa.TrustRegion{}, nil))))
	wantEqual(t, must(study.LoadResult("result")).Stop, string(lsa.Converged))
	wantEqual(t, must(study.LoadResult("result (unfinished)")).Stop, string(lsa.Cancelled))
}
