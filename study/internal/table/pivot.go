package table

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/go-gota/gota/series"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/frames"
	"github.com/lsalab/lsalab/study/internal/render"
)

const significantMark = "*"

// Pivot lays out a pivot.
func Pivot(p *analysis.Pivot) *Table {
	t := pivot{p}.table()
	if len(p.Measures) == 1 && len(p.Across) == 1 {
		for c := t.Stub; c < len(t.Columns); c++ {
			t.Columns[c].Group = measureTitle(p.Measures[0])
		}
	}
	columns := []series.Series{
		frames.Column("instances", p.Groups, func(g analysis.Group) int { return g.Entries[0].Instances }),
		frames.Column("complete", p.Groups, func(g analysis.Group) bool {
			return !slices.ContainsFunc(g.Entries, func(e analysis.Entry) bool { return !e.Complete })
		}),
	}
	for k, m := range p.Measures {
		name := strings.TrimPrefix(m.Statistic+"_", "mean_") + m.Name
		add := func(name string, get func(analysis.Entry) float64) {
			columns = frames.Insert(columns, 2, "mean_", frames.Column(name, p.Groups, func(g analysis.Group) float64 { return get(g.Entries[k]) }))
		}
		add(name, func(e analysis.Entry) float64 { return e.Value })
		if slices.ContainsFunc(p.Groups, func(g analysis.Group) bool { return !math.IsNaN(g.Entries[k].Bar) }) {
			add(name+"_"+p.Bar, func(e analysis.Entry) float64 { return e.Bar })
		}
		if p.Level > 0 {
			add(name+"_p_holm", func(e analysis.Entry) float64 { return e.P })
		}
	}
	t.Frame = methodFrame(p.Groups, frames.WithNotes(columns, p.Groups, p.Caveats)...)
	return t
}

// Spread lays out a pivot of one mean and its error bar.
func Spread(p *analysis.Pivot) *Table {
	t := pivot{p}.table()
	t.Frame = methodFrame(p.Groups,
		frames.Column("mean", p.Groups, func(g analysis.Group) float64 { return g.Entries[0].Value }),
		frames.Column(p.Bar, p.Groups, func(g analysis.Group) float64 { return g.Entries[0].Bar }),
		frames.Column("runs", p.Groups, func(g analysis.Group) int { return g.Entries[0].Runs }),
		frames.Column("complete", p.Groups, func(g analysis.Group) bool { return g.Entries[0].Complete }))
	return t
}

type pivot struct{ *analysis.Pivot }

func measureTitle(m analysis.Measure) string {
	if m.Statistic == "mean" {
		return titleOf(m.Name)
	}
	return titleOf(m.Statistic) + " " + analysis.NameOf(m.Name)
}

// levelsAt returns the group's value of each key.
func levelsAt(g analysis.Group, keys []string) []analysis.Level {
	levels := make([]analysis.Level, len(keys))
	for i, name := range keys {
		levels[i] = analysis.Level{Key: "method", Value: g.Method.Label}
		if at := slices.IndexFunc(g.Part.Levels, func(l analysis.Level) bool { return l.Key == name }); at >= 0 {
			levels[i] = g.Part.Levels[at]
		}
	}
	return levels
}

// headings returns a group for each combination of the keys, with the first key
// changing slowest, and the place of every combination among them.
func (p pivot) headings(keys []string) ([]analysis.Group, map[string]int) {
	var firsts []analysis.Group
	places, order := map[string]int{}, map[[2]string]int{}
	for _, g := range p.Groups {
		levels := levelsAt(g, keys)
		for _, l := range levels {
			if _, seen := order[[2]string{l.Key, l.Value}]; !seen {
				order[[2]string{l.Key, l.Value}] = len(order)
			}
		}
		if _, seen := places[analysis.Identity(levels)]; !seen {
			firsts, places[analysis.Identity(levels)] = append(firsts, g), 0
		}
	}
	slices.SortStableFunc(firsts, func(a, b analysis.Group) int {
		return slices.CompareFunc(levelsAt(a, keys), levelsAt(b, keys), func(x, y analysis.Level) int {
			return order[[2]string{x.Key, x.Value}] - order[[2]string{y.Key, y.Value}]
		})
	})
	for i, g := range firsts {
		places[analysis.Identity(levelsAt(g, keys))] = i
	}
	return firsts, places
}

func (p pivot) table() *Table {
	rows, rowOf := p.headings(p.Down)
	columns, columnOf := p.headings(p.Across)
	body := p.stub(rows)
	for _, g := range columns {
		levels := levelsAt(g, p.Across)
		for _, m := range p.Measures {
			column := render.Column{Title: measureTitle(m), Group: analysis.Title(levels), Numeric: true}
			if last := len(levels) - 1; last >= 0 && len(p.Measures) == 1 {
				column.Title, column.Group = levels[last].Title(), analysis.Title(levels[:last])
			}
			body.Columns = append(body.Columns, column)
		}
	}
	for r := range body.Rows {
		body.Rows[r].Cells = append(body.Rows[r].Cells, slices.Repeat([]render.Cell{{Text: render.Absent}}, len(body.Columns)-body.Stub)...)
	}
	for k := range p.Measures {
		for i, cell := range p.cells(k) {
			g := p.Groups[i]
			body.Rows[rowOf[analysis.Identity(levelsAt(g, p.Down))]].Cells[body.Stub+columnOf[analysis.Identity(levelsAt(g, p.Across))]*len(p.Measures)+k] = cell
		}
	}
	body.Notes = p.Notes
	return &Table{Table: body}
}

// stub names the rows by the last key, in sections by the others.
func (p pivot) stub(rows []analysis.Group) render.Table {
	last := len(p.Down) - 1
	if last < 0 {
		return render.Table{Rows: make([]render.Row, len(rows))}
	}
	body := methodStub(rows)
	if name := p.Down[last]; name != "method" && name != "label" {
		body.Columns, body.Stub = []render.Column{{Title: titleOf(name)}}, 1
		for r, g := range rows {
			body.Rows[r].Cells = []render.Cell{{Text: cmp.Or(levelsAt(g, p.Down)[last].Text(), render.Absent)}}
		}
	}
	for r, g := range rows {
		body.Rows[r].Section = analysis.Title(levelsAt(g, p.Down)[:last])
	}
	return body
}

// rivalries lists the groups that compete for the bold: the methods of a part or, if
// no part has two, all that are over the same instances.
func (p pivot) rivalries(m analysis.Measure) [][]int {
	var all [][]int
	alone, at := len(p.Groups) == len(partsOf(p.Groups)), map[string]int{}
	for i, g := range p.Groups {
		name := analysis.Identity(g.Part.Levels)
		if alone {
			name = strings.Join(g.Part.Instances, "\x00")
		}
		if summary.InEnergyUnits(m.Name) {
			name += "\x00" + strings.Join(g.Part.Models, "\x00")
		}
		if _, seen := at[name]; !seen {
			at[name], all = len(all), append(all, nil)
		}
		all[at[name]] = append(all[at[name]], i)
	}
	return all
}

// cells writes each group's entry for a measure.
func (p pivot) cells(k int) []render.Cell {
	m, cells := p.Measures[k], make([]render.Cell, len(p.Groups))
	tolerance := m.Tolerance
	valuesOf := func(groups []int) (values []float64) {
		for _, i := range groups {
			values = append(values, p.Groups[i].Entries[k].Value)
		}
		return values
	}
	shared := fewDecimals(valuesOf(render.Indices(0, len(p.Groups))), tolerance)
	// Gaps and times have the scale of their set, so each set gets its own decimals.
	sets, members, ofSet := make([]string, len(p.Groups)), map[string][]int{}, map[string]int{}
	for i, g := range p.Groups {
		sets[i] = strings.Join(g.Part.Sets, "\x00")
		members[sets[i]] = append(members[sets[i]], i)
	}
	for set, groups := range members {
		if ofSet[set] = fewDecimals(valuesOf(groups), tolerance); strings.HasPrefix(m.Name, "gap") {
			ofSet[set] = gapDecimals(valuesOf(groups), tolerance)
		}
	}
	for _, rivals := range p.rivalries(m) {
		decimals, losses, tie := shared, valuesOf(rivals), tolerance
		switch {
		case m.Statistic == "count":
		case slices.Contains([]string{"gap", "gap_to_best", "gap_to_bound", "mean_slack", "seconds"}, m.Name):
			decimals = ofSet[sets[rivals[0]]]
			tie = visibleTie(tolerance, decimals)
		case summary.InEnergyUnits(m.Name):
			decimals = decimalsFor(losses, tolerance)
		}
		for j, i := range rivals {
			e := p.Groups[i].Entries[k]
			if losses[j] *= e.Sign; p.Groups[i].Mark(e.Complete) != "" || m.Statistic == "count" || len(rivals) == 1 || m.Name == "seconds" && !p.TimesAlike {
				losses[j] = absent
			}
		}
		for j, place := range placesOf(losses, tie) {
			e := p.Groups[rivals[j]].Entries[k]
			cell := numberCell(e.Value, e.Bar, decimals)
			if cell.Place, cell.Mark = place, p.Groups[rivals[j]].Mark(e.Complete); cell.Mark == "" && e.P < p.Level {
				cell.Mark = significantMark
			}
			cells[rivals[j]] = cell
		}
	}
	return cells
}
