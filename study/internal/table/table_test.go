package table

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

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

func TestOnlyATieReadsAsNoGap(t *testing.T) {
	for gap, want := range map[float64]int{0.004: 0, 0.2: 1, 0.04: 2} {
		if got := gapDecimals([]float64{6500.4, 1902.1, gap}, 0.01); got != want {
			t.Errorf("a gap of %v gets %d decimals, want %d", gap, got, want)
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

// tallyOf has the methods a and b on two sets of one instance, and b has proved the first.
func tallyOf(options analysis.Options, change func(*analysis.Run)) *analysis.Tally {
	var runs []*analysis.Run
	for i, energy := range []float64{12, 10, 300, 340} {
		set, method := []string{"near", "far"}[i/2], []string{"a", "b"}[i%2]
		run := &analysis.Run{Instance: set, Set: set, Method: method, Label: method, Energy: energy, StartEnergy: 1000, BestKnown: absent, LowerBound: absent}
		if run.Optimal = i == 1; run.Optimal {
			run.LowerBound = energy
		}
		change(run)
		runs = append(runs, run)
	}
	return analysis.New(runs, nil, options)
}

// lines is the Markdown of a table's body, without its padding.
func lines(t *Table) string {
	shown, _ := t.InPrint()
	shown.Notes = nil
	all := strings.Split(strings.ReplaceAll(strings.TrimSpace(shown.Markdown()), " ", ""), "\n")
	return strings.Join(slices.Delete(all, 1, 2), "\n")
}

func wantLines(t *testing.T, table *Table, want ...string) {
	t.Helper()
	if got := lines(table); got != strings.Join(want, "\n") {
		t.Errorf("the table is\n%s", got)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestGapsCountTheOptimalRuns(t *testing.T) {
	tally := tallyOf(analysis.Options{}, func(*analysis.Run) {})
	wantLines(t, Gaps(must(tally.Gaps())),
		"|Method|Meangap|Worstgap|Meangaptobound|Optimal|", "|a|**1.00**|**2.00**|2.00|0/1|", "|b|20.00|40.00|**0.00**|**1/1**|")
	wantLines(t, Standards(must(tally.Standards())),
		"|Instance|Bestenergy|From|Lowerbound|From|Proven|", "|near|10.00|b|10.00|b|yes|", "|far|300.00|a|–|–|no|")
}

func TestALateEntryIsMarkedAndNeverBold(t *testing.T) {
	tally := tallyOf(analysis.Options{By: []string{"set"}}, func(r *analysis.Run) {
		if r.Energy == 300 {
			r.Late = time.Second
		}
	})
	wantLines(t, Pivot(must(tally.Pivot())), "|Method|Gap:near|Gap:far|", "|a|2|0§|", "|b|**0**|**40**|")
}

func TestNoBoldGoesToTheLowerOfTwoModels(t *testing.T) {
	tally := tallyOf(analysis.Options{Rows: []string{"model"}, Of: []string{"energy", "steps"}}, func(r *analysis.Run) {
		r.Model, r.Method, r.Label, r.Steps = r.Method, "m", "m", int(r.Energy)
	})
	wantLines(t, Pivot(must(tally.Pivot())), "|Model|Energy|Steps|", "|a|156.00|**156**|", "|b|175.00|175|")
}

func TestEditsKeepEachNumberUnderItsHeader(t *testing.T) {
	tally := tallyOf(analysis.Options{By: []string{"set"}, Of: []string{"energy"}}, func(*analysis.Run) {})
	table := Pivot(must(tally.Pivot()))
	if err := errors.Join(table.Keep("far", "near"), table.Rename("near", "far", "far", "wide"), table.Round(0, "wide")); err != nil {
		t.Fatal(err)
	}
	wantLines(t, table, "|Method|Energy:wide|Energy:far|", "|a|**300**|12.00|", "|b|340|**10.00**|")
	if table.Keep("near") == nil || table.Append(Standards(must(tally.Standards()))) == nil {
		t.Error("a lost column or other rows gave no error")
	}
}
