package analysis

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/lsalab/lsalab/study/internal/list"
)

// runsOf gives the methods a, b, … these energies on the instances i0, i1, …
func runsOf(energies ...[]float64) []*Run {
	var runs []*Run
	for i := range energies[0] {
		for m, each := range energies {
			name := string(rune('a' + m))
			runs = append(runs, &Run{
				Instance: fmt.Sprint("i", i), Set: fmt.Sprint("s", i/2), Method: name, Label: name,
				Energy: each[i], StartEnergy: 1000, BestKnown: absent, LowerBound: absent,
			})
		}
	}
	return runs
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestStandingsShareTiesAndMarkWhatIsMissing(t *testing.T) {
	s := must(New(runsOf([]float64{1, 5, 9}, []float64{1.005, 4, 10}, []float64{2, absent, 11}), nil, Options{}).Standings(nil))
	got := list.Map(s.Rows, func(s Standing) string { return fmt.Sprint(s.Best, s.Rank, s.Instances, s.Missing, s.Complete) })
	if want := []string{"2 1 3 0 true", "2 1 3 0 true", "0 3 2 1 false"}; !slices.Equal(got, want) || s.Rows[0].Mean != 5 {
		t.Errorf("got %q and the mean %v, want %q and 5", got, s.Rows[0].Mean, want)
	}
}

func TestPartsKeepTheGapsOfTheWhole(t *testing.T) {
	for i, part := range must(New(runsOf([]float64{1, 5}, []float64{3, 4}), nil, Options{}).Split([]string{"method"})) {
		alone := must(New(part.Runs(), nil, Options{}).Gaps())
		if want := []float64{0.5, 1}[i]; alone.Rows[0].Mean != want {
			t.Errorf("%s has the gap %v, want %v", Title(part.Levels), alone.Rows[0].Mean, want)
		}
	}
}

func TestPivotHasAGroupForEachMethodInEachPart(t *testing.T) {
	p := must(New(runsOf([]float64{1, 5, 9}, []float64{3, 4, 10}), nil, Options{By: []string{"set"}, Of: []string{"max(energy)"}}).Pivot())
	if got := list.Map(p.Groups, func(g Group) float64 { return g.Entries[0].Value }); !slices.Equal(got, []float64{5, 4, 9, 10}) {
		t.Errorf("the maxima are %v", got)
	}
}

func TestSixWinsAreSignificant(t *testing.T) {
	c := must(New(runsOf([]float64{0, 0, 0, 0, 0, 0, 7}, []float64{1, 2, 3, 4, 5, 6, 7}), nil, Options{}).Compare("a", "b"))
	if c.Wins != 6 || c.Ties != 1 || math.Abs(c.P-2.0/64) > 1e-12 || c.Difference != -3 {
		t.Errorf("got %+v", c.Pairing)
	}
}
