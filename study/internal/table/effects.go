package table

import (
	"slices"

	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/frames"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/render"
)

// Effects lays out a row for each value of each axis and one for its p, and a column for each part.
func Effects(e *analysis.Effects) *Table {
	t := &Table{Table: render.Table{Stub: 2, Columns: []render.Column{{Title: "Axis"}, {Title: "Value"}}, Notes: e.Notes}}
	for _, part := range e.Parts {
		column := render.Column{Title: "Effect", Numeric: true}
		if len(part.Levels) > 0 {
			column.Title, column.Group = analysis.Title(part.Levels), "Effect"
		}
		t.Columns = append(t.Columns, column)
	}
	var values []valueEffect
	for _, axis := range e.Axes {
		for v, value := range axis.Values {
			values = append(values, valueEffect{axis, value, axis.Effects[v]})
		}
	}
	effect := func(v valueEffect) float64 { return v.effect }
	t.fillEffects(e, decimalsByPart(values, effect, fewDecimals, e.Of.Tolerance))
	t.Frame = methodFrame(values,
		frames.Column("axis", values, func(v valueEffect) string { return v.Key }),
		frames.Column("value", values, func(v valueEffect) string { return v.value }),
		frames.Column("effect", values, effect),
		frames.Column("p", values, func(v valueEffect) float64 { return v.P }),
		frames.Column("p_holm", values, func(v valueEffect) float64 { return v.Holm }),
		frames.Column("instances", values, func(v valueEffect) int { return len(v.Part.Instances) - len(v.LeftOut) }))
	return t
}

type valueEffect struct {
	*analysis.Effect
	value  string
	effect float64
}

func (t *Table) fillEffects(e *analysis.Effects, decimals map[*analysis.Part]int) {
	type name struct {
		grid, key, value string
		p                bool
	}
	rowOf := map[name]int{}
	for _, axis := range e.Axes {
		put := func(value string, p bool, cell render.Cell) {
			n := name{axis.Grid, axis.Key, value, p}
			if _, ok := rowOf[n]; !ok {
				row := render.Row{Section: spelling.Method(axis.Method.Method), Cells: slices.Repeat([]render.Cell{{Text: render.Absent}}, len(t.Columns))}
				row.Cells[0].Text, row.Cells[1].Text = analysis.NameOf(axis.Key), value
				rowOf[n], t.Rows = len(t.Rows), append(t.Rows, row)
			}
			t.Rows[rowOf[n]].Cells[t.Stub+slices.Index(e.Parts, axis.Part)] = cell
		}
		losses := list.Map(axis.Effects, func(effect float64) float64 { return e.Of.Sign * effect })
		places := placesOf(losses, visibleTie(e.Of.Tolerance, decimals[axis.Part]))
		for v, place := range places {
			cell := numberCell(axis.Effects[v], absent, decimals[axis.Part])
			if slices.Contains(places, render.Second) { // Where all tie, none is the best.
				cell.Place = place
			}
			put(axis.Values[v], false, cell)
		}
		put("p", true, pCell(axis.Holm, 0))
	}
	for r := len(t.Rows) - 1; r > 0; r-- {
		row, above := &t.Rows[r], t.Rows[r-1]
		if row.Ruled = row.Cells[0].Text != above.Cells[0].Text || row.Section != above.Section; !row.Ruled {
			row.Cells[0].Text = ""
		}
	}
}
