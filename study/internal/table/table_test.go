package table

import (
	"slices"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/render"
)

func TestDecimalsTellApartWhatDoesNotTie(t *testing.T) {
	for _, c := range []struct {
		values    []float64
		tolerance float64
		want      int
	}{{[]float64{-49547.61, -49515.95}, 0.01, 2}, {[]float64{0.1234, 0.5}, 0.01, 4}, {[]float64{100.0001, 100.0003}, 1e-5, 4}} {
		if got := decimalsFor(c.values, c.tolerance); got != c.want {
			t.Errorf("%v get %d decimals, want %d", c.values, got, c.want)
		}
	}
}

func TestPlacesShareTiesAndSkipNaN(t *testing.T) {
	got := placesOf([]float64{absent, 3, 1, 1.05, 9}, 0.1)
	if want := []int{0, render.Second, render.Best, render.Best, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAnIncompleteRowIsMarkedAndNeverBold(t *testing.T) {
	part := new(analysis.Part)
	row := func(name string) analysis.Row { return analysis.Row{Part: part, Method: &analysis.Run{Method: name}} }
	laid := Gaps(&analysis.Gaps{
		Rows:  []analysis.Gap{{Row: row("a"), Mean: 10, Worst: 20}, {Row: row("b"), Mean: 30, Worst: 40, Complete: true}},
		Notes: []string{"A definition.", analysis.Warning + "a caveat."},
	})
	laid.NotesAre = Hidden
	shown, unshown := laid.InPrint()
	text := shown.Markdown()
	if !strings.Contains(text, "a†") || strings.Contains(text, "**10.00**") || !strings.Contains(text, "**30.00**") {
		t.Errorf("the table is\n%s", text)
	}
	if !strings.Contains(text, "a caveat") || !slices.Equal(unshown, []string{"A definition."}) {
		t.Errorf("hid %q, and showed\n%s", unshown, text)
	}
}
