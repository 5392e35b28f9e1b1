package viz

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/study"
)

func TestExport(t *testing.T) {
	runs, folder := twoSets(t), filepath.Join(t.TempDir(), "new")
	for name, item := range map[string]fmt.Stringer{"my gaps": runs.Pivot(study.Caption("Gaps.")), "curves.pdf": Convergence(runs, "cuts")} {
		if err := Export(filepath.Join(folder, name), item); err != nil {
			t.Fatal(err)
		}
	}
	wide := runs.Pivot(study.By("instance"))
	if err := Export(filepath.Join(folder, "wide"), wide); !strings.Contains(fmt.Sprint(err), "wide.tex: study: the table needs") {
		t.Error(err)
	}
	for name, want := range map[string]string{
		"my gaps.tex": `\label{tab:my-gaps}`, "my gaps.csv": "gap_to_best", "curves.pdf": "%PDF", "curves.csv": "mean gap,LSA-TR,1.0,", "wide.tex": `\toprule`,
	} {
		if data, err := os.ReadFile(filepath.Join(folder, name)); !strings.Contains(string(data), want) {
			t.Errorf("%s lacks %q: %v", name, want, err)
		}
	}
}

func TestAnUnfinishedStudyDoesNotReplaceAFinishedExport(t *testing.T) {
	whole, partial := twoSets(t), twoSets(t).Filter(func(study.Record) bool { return true })
	last := partial.Records[len(partial.Records)-1]
	last.Energy = nan
	partial.Records, partial.Missing = partial.Records[:len(partial.Records)-1], []study.Record{last}
	for name, itemOf := range map[string]func(*study.Runs) fmt.Stringer{
		"table.tex":  func(r *study.Runs) fmt.Stringer { return r.Pivot().WithoutNotes() },
		"figure.pdf": func(r *study.Runs) fmt.Stringer { return Stack(Convergence(r, "cuts")).ForPaper(1) },
	} {
		path := filepath.Join(t.TempDir(), name)
		for _, runs := range []*study.Runs{partial, partial, whole} {
			if err := Export(path, itemOf(runs)); err != nil {
				t.Fatal(err)
			}
		}
		before, _ := os.ReadFile(path)
		err := Export(path, itemOf(partial))
		if after, _ := os.ReadFile(path); !strings.Contains(fmt.Sprint(err), "missing") || !bytes.Equal(before, after) {
			t.Errorf("%s was replaced: %v", name, err)
		}
	}
}

func TestAStoredSourceIsRead(t *testing.T) {
	// The stored export is in doubt, so another such may replace it.
	if err := (exportSource{Doubts: []string{"its cell was interrupted"}}).mayReplace("testdata/export-v1", sourceSuffix); err != nil {
		t.Error(err)
	}
}
