package analysis

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/statistics"
)

// Effects are the main effects of the axes of each method's grid.
type Effects struct {
	Parts []*Part
	Axes  []*Effect
	Of    Column
	Notes []string
}

// Effects measures each axis in each part.
func (t *Tally) Effects() (*Effects, error) {
	parts, quantities, err := t.sections()
	if err != nil {
		return nil, err
	}
	e := &Effects{Of: t.column(quantities[0])}
	for i, part := range parts {
		for _, name := range list.Distinct(part.methods, gridOf) {
			found, err := part.effectsOf(name, quantities[i])
			if err != nil {
				return nil, err
			}
			e.Axes = append(e.Axes, found...)
		}
		e.Parts = append(e.Parts, part.Part)
	}
	if len(e.Axes) == 0 {
		return nil, errors.New("no method has an axis with several values; see study.Grid")
	}
	var tests []coverage
	var warning []string
	for i, holm := range statistics.Holm(list.Map(e.Axes, func(axis *Effect) float64 { return axis.P })) {
		axis := e.Axes[i]
		axis.Holm, tests = holm, append(tests, coverage{axis.part, axis.LeftOut})
		if text := axis.scales.Warning(); text != "" && summary.InEnergyUnits(e.Of.Name) {
			warning = []string{text}
		}
	}
	e.Notes = slices.Concat([]string{fmt.Sprintf("The mean %s at each value less that of the whole grid, over %s. "+
		"Each p is Friedman's, or Wilcoxon's for two values, after Holm's correction.", NameOf(e.Of.Name), t.testedScope(tests))},
		t.definitions(quantities[0]), leftOutNote(tests...), t.doubts(), warning)
	return e, nil
}

// Effect is one axis of one method in one part.
type Effect struct {
	Row
	// Grid tells apart a method's grids over different axes.
	Grid, Key string
	Values    []string
	Effects   []float64 // by value
	P, Holm   float64
	LeftOut   []string

	part   *Tally
	points []int // the grid's, among the part's methods
	scales summary.Scales
}

// gridOf tells a method's grid from the plain method, and from its grids over other axes.
func gridOf(r *Run) string { return fmt.Sprintf("%q %q", r.Method, Axes([]*Run{r})) }

func (t *Tally) effectsOf(id string, q quantity) ([]*Effect, error) {
	grid := slices.DeleteFunc(slices.Clone(t.methods), func(r *Run) bool { return gridOf(r) != id })
	var axes []*Effect
	name, points := grid[0].Method, 1
	for _, key := range Axes(grid) {
		if values := list.Distinct(grid, func(r *Run) string { return r.Params[key] }); len(values) > 1 {
			axes, points = append(axes, &Effect{Row: Row{t.Part, &Run{Method: name, Label: name}}, part: t, Grid: id, Key: key, Values: values, scales: summary.Scales{}}), points*len(values)
		}
	}
	if points != len(grid) {
		return nil, fmt.Errorf("%s has %d of the %d points of its grid%s, so one axis would be confounded with another", name, len(grid), points, t.inPart())
	}
	for _, axis := range axes {
		for _, point := range grid {
			axis.points = append(axis.points, slices.Index(t.methods, point))
		}
		axis.measure(q)
	}
	return axes, nil
}

func (a *Effect) measure(q quantity) {
	var ranks [][]float64
	var pairs [][2]score
	effects := make([][]float64, len(a.Values))
	for i, inst := range a.part.instances {
		scores := a.scoresOn(i, q)
		var overall float64
		for _, s := range scores {
			overall += s.value / float64(len(scores))
		}
		if !numeric.IsFinite(overall) {
			a.LeftOut = append(a.LeftOut, inst.name)
			continue
		}
		for v, s := range scores {
			effects[v] = append(effects[v], s.value-overall)
			a.scales.Add(inst.set, s.value-overall)
		}
		ranks, pairs = append(ranks, ranksOf(scores, q)), append(pairs, [2]score(scores))
	}
	for _, each := range effects {
		a.Effects = append(a.Effects, summary.Mean(each))
	}
	if a.P = pairingOf(pairs, q).P; len(a.Values) > 2 && len(ranks) > 0 {
		_, _, a.P = statistics.Friedman(ranks)
	}
}

// scoresOn returns the mean score at each value of the axis, on one instance.
func (a *Effect) scoresOn(i int, q quantity) []score {
	scores := make([]score, len(a.Values))
	for _, m := range a.points {
		s, sum := a.part.score(m, i, q), &scores[slices.Index(a.Values, a.part.methods[m].Params[a.Key])]
		*sum = score{sum.value + s.value, max(sum.rounding, s.rounding), s.tolerance}
	}
	for v := range scores {
		scores[v].value /= float64(len(a.points) / len(scores))
	}
	return scores
}
