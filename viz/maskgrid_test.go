package viz

import (
	"slices"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// preferring has the given labelling as its one minimum, at an energy of 0.
func preferring(t *testing.T, name string, x ...int32) *datasets.Instance {
	t.Helper()
	b := lsa.NewBuilder(len(x))
	b.SetGrid(lsa.Grid{Width: len(x), Height: 1})
	for p, label := range x {
		b.AddUnary(p, float64(label), float64(1-label))
	}
	e, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return datasets.New(name, e)
}

func TestFiguresOfAStudy(t *testing.T) {
	a, b := preferring(t, "a", 1, 0), preferring(t, "b", 0, 1, 1)
	b.Truth = lsa.Labels{0, 0, 1}
	refs := datasets.Of(a, b)
	runs, err := study.Study{Instances: refs, Seeds: study.Seeds(2), Quiet: true, Methods: []lsa.Method{
		study.Named("broken", lsa.TrustRegion{Alpha: -1}), study.Grid(lsa.TrustRegion{}, study.Vary("alpha", 2, 4)),
	}}.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	runs = runs.Filter(func(r study.Record) bool { return r.Instance != "b" || r.Params["alpha"] != "2" })

	f := MaskGrid(runs)
	var titles []string
	for _, p := range f.Plots() {
		titles = append(titles, p.Title.Text)
	}
	if want := []string{"broken", "LSA-TR (α = 2)", "LSA-TR (α = 4)", "", "", ""}; !slices.Equal(titles, want) {
		t.Fatalf("the titles are %q, want %q", titles, want)
	}
	wantPixels(t, f.parts[0].panels[1], style.Black, style.White)
	wantPixels(t, f.parts[1].panels[2], style.White, style.Black, style.Black)
	wantText(t, f, "a", "b", "failed", "not run", "E = 0", "The runs with seed 0.")

	wantPixels(t, MaskGrid(runs, refs[1]).parts[0].panels[0], style.White, style.White, style.Black)
	if err := MaskGrid(runs, datasets.Of(preferring(t, "c", 1))...).Err(); err == nil || !strings.Contains(err.Error(), "no runs on c") {
		t.Errorf("an instance from elsewhere gave %v", err)
	}
	if MaskGrid(nil).Err() == nil {
		t.Error("no runs gave no error")
	}

	// A study's own frame gives one line across its grid, and a profile for each point.
	means := Means(runs.Frame(), "alpha", "energy")
	wantValues(t, "α", means.panels[0].Series[1].X, 2, 4)
	wantText(t, Stack(means, Profile(runs.Frame(), "energy")), "LSA-TR", "LSA-TR (α = 4)", "broken failed or did not run on 2 of 2 instances.")
}
