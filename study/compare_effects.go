package study

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/study/internal/render"
	"github.com/lsalab/lsalab/study/internal/statistics"
)

// Effects returns the main effect of each axis of each method's grid: the mean energy
// at each value, over all values of the other axes, less the mean over the whole grid.
// It is over the instances on which the whole grid finished with a feasible labelling.
//
// Under each axis is the p of Friedman's test, or of Wilcoxon's for two values, with
// Holm's correction for the whole table. [By] gives a column for each part.
func (r *Runs) Effects(options ...TableOption) *Table {
	t := r.tally(options)
	parts, quantities, err := t.sections()
	if err != nil {
		return failedTable(err)
	}
	var axes []*axisEffect
	for i, part := range parts {
		for _, name := range distinct(part.methods, gridOf) {
			found, err := part.effectsOf(name, quantities[i])
			if err != nil {
				return failedTable(err)
			}
			axes = append(axes, found...)
		}
	}
	if len(axes) == 0 {
		return failedTable(errors.New("no method has an axis with several values; see study.Grid"))
	}
	raw := make([]float64, len(axes))
	var tests []coverage
	var warning []string
	for i, axis := range axes {
		raw[i], tests = axis.p, append(tests, coverage{axis.part, axis.leftOut})
		if text := axis.scales.Warning(); text != "" && summary.InEnergyUnits(quantities[0].name) {
			warning = []string{text}
		}
	}
	var rows []valueEffect
	for i, holm := range statistics.Holm(raw) {
		axes[i].holm = holm
		for v := range axes[i].values {
			rows = append(rows, valueEffect{axes[i], v})
		}
	}
	table := t.effectsTable(parts, quantities[0], axes)
	table.Notes = slices.Concat([]string{fmt.Sprintf("The mean %s at each value less that of the whole grid, over %s. "+
		"Each p is Friedman's, or Wilcoxon's for two values, after Holm's correction.", nameOf(quantities[0].name), t.testedScope(tests))},
		t.definitions(quantities[0]), leftOutNote(tests...), t.doubts(), warning)
	table.frame = methodFrame(rows,
		columnOf("axis", rows, func(e valueEffect) string { return e.key }),
		columnOf("value", rows, func(e valueEffect) string { return e.values[e.v] }),
		columnOf("effect", rows, func(e valueEffect) float64 { return e.effects[e.v] }),
		columnOf("p", rows, func(e valueEffect) float64 { return e.p }),
		columnOf("p_holm", rows, func(e valueEffect) float64 { return e.holm }),
		columnOf("instances", rows, func(e valueEffect) int { return len(e.part.instances) - len(e.leftOut) }))
	return table
}

// axisEffect is one axis of one method in one part.
type axisEffect struct {
	methodRow
	grid    string
	points  []int // the grid's, among the part's methods
	key     string
	values  []string
	effects []float64
	p, holm float64
	leftOut []string
	scales  summary.Scales
}

type valueEffect struct {
	*axisEffect
	v int
}

// gridOf tells a method's grid from the plain method, and from its grids over other axes.
func gridOf(r *Record) string { return fmt.Sprintf("%q %q", r.Method, paramKeys([]*Record{r})) }

func (t *tally) effectsOf(id string, q quantity) ([]*axisEffect, error) {
	grid := slices.DeleteFunc(slices.Clone(t.methods), func(r *Record) bool { return gridOf(r) != id })
	var axes []*axisEffect
	name, points := grid[0].Method, 1
	for _, key := range paramKeys(grid) {
		if values := distinct(grid, func(r *Record) string { return r.Params[key] }); len(values) > 1 {
			axes, points = append(axes, &axisEffect{methodRow: methodRow{t, &Record{Method: name}}, grid: id, key: key, values: values, scales: summary.Scales{}}), points*len(values)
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

func (a *axisEffect) measure(q quantity) {
	var ranks [][]float64
	var pairs [][2]score
	effects := make([][]float64, len(a.values))
	for i, inst := range a.part.instances {
		scores := a.scoresOn(i, q)
		var overall float64
		for _, s := range scores {
			overall += s.value / float64(len(scores))
		}
		if !numeric.IsFinite(overall) {
			a.leftOut = append(a.leftOut, inst.name)
			continue
		}
		for v, s := range scores {
			effects[v] = append(effects[v], s.value-overall)
			a.scales.Add(inst.set, s.value-overall)
		}
		ranks, pairs = append(ranks, ranksOf(scores, q)), append(pairs, [2]score(scores))
	}
	for _, each := range effects {
		a.effects = append(a.effects, summary.Mean(each))
	}
	if a.p = pairingOf(pairs, q).p; len(a.values) > 2 && len(ranks) > 0 {
		_, _, a.p = statistics.Friedman(ranks)
	}
}

// scoresOn returns the mean score at each value of the axis, on one instance.
func (a *axisEffect) scoresOn(i int, q quantity) []score {
	scores := make([]score, len(a.values))
	for _, m := range a.points {
		s, sum := a.part.score(m, i, q), &scores[slices.Index(a.values, a.part.methods[m].Params[a.key])]
		*sum = score{sum.value + s.value, max(sum.rounding, s.rounding), s.tolerance}
	}
	for v := range scores {
		scores[v].value /= float64(len(a.points) / len(scores))
	}
	return scores
}

func (t *tally) effectsTable(parts []*tally, q quantity, axes []*axisEffect) *Table {
	body := render.Table{Stub: 2, Columns: []render.Column{{Title: "Axis"}, {Title: "Value"}}}
	decimals := make([]int, len(parts))
	for c, part := range parts {
		column := render.Column{Title: "Effect", Numeric: true}
		if len(part.levels) > 0 {
			column.Title, column.Group = titleOfLevels(part.levels), "Effect"
		}
		body.Columns = append(body.Columns, column)
		var effects []float64
		for _, axis := range axes {
			if axis.part == part {
				effects = append(effects, axis.effects...)
			}
		}
		decimals[c] = fewDecimals(effects, t.toleranceOf(q))
	}
	type name struct {
		method, grid, key, value string
		p                        bool
	}
	rowOf := map[name]int{}
	put := func(n name, column int, cell render.Cell) {
		if _, ok := rowOf[n]; !ok {
			rowOf[n] = len(body.Rows)
			row := render.Row{Section: spelling.Method(n.method), Cells: slices.Repeat([]render.Cell{{Text: render.Absent}}, len(body.Columns))}
			row.Cells[0].Text, row.Cells[1].Text = nameOf(n.key), n.value
			body.Rows = append(body.Rows, row)
		}
		body.Rows[rowOf[n]].Cells[body.Stub+column] = cell
	}
	for _, axis := range axes {
		c, losses := slices.Index(parts, axis.part), slices.Clone(axis.effects)
		for v := range losses {
			losses[v] *= q.sign
		}
		places := placesOf(losses, visibleTie(t.toleranceOf(q), decimals[c]))
		for v, place := range places {
			cell := numberCell(axis.effects[v], absent, decimals[c])
			if slices.Contains(places, render.Second) { // Where all tie, none is the best.
				cell.Place = place
			}
			put(name{axis.method.Method, axis.grid, axis.key, axis.values[v], false}, c, cell)
		}
		put(name{axis.method.Method, axis.grid, axis.key, "p", true}, c, pCell(axis.holm, 0))
	}
	for r := len(body.Rows) - 1; r > 0; r-- {
		row, above := &body.Rows[r], body.Rows[r-1]
		if row.Ruled = row.Cells[0].Text != above.Cells[0].Text || row.Section != above.Section; !row.Ruled {
			row.Cells[0].Text = ""
		}
	}
	return &Table{Caption: t.options.Caption, body: body}
}
