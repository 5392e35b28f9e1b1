package table

import (
	"cmp"
	"fmt"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/frames"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/render"
)

// ofMethod is a type that embeds an [analysis.Row].
type ofMethod interface{ Where() analysis.Row }

func methodsOf[Row ofMethod](rows []Row) []*analysis.Run {
	return list.Map(rows, func(row Row) *analysis.Run { return row.Where().Method })
}

func partsOf[Row ofMethod](rows []Row) []*analysis.Part {
	return list.Distinct(rows, func(row Row) *analysis.Part { return row.Where().Part })
}

// methodTable starts a table with a section for each part, and in it a row for each
// method: its name and its point in the grid.
func methodTable[Row ofMethod](rows []Row, notes []string, titles ...string) *Table {
	t := &Table{Table: methodStub(rows)}
	for i, row := range rows {
		if part := row.Where().Part; part != nil {
			t.Rows[i].Section = analysis.Title(part.Levels)
		}
	}
	t.Columns, t.Notes = append(t.Columns, numericColumns(titles...)...), notes
	return t
}

func numericColumns(titles ...string) []render.Column {
	return list.Map(titles, func(title string) render.Column { return render.Column{Title: title, Numeric: true} })
}

func methodStub[Row ofMethod](rows []Row) render.Table {
	methods := methodsOf(rows)
	body := render.Table{Columns: []render.Column{{Title: "Method"}}, Rows: make([]render.Row, len(methods))}
	for i, method := range methods {
		body.Rows[i].Cells = []render.Cell{{Text: spelling.Method(method.Method)}}
	}
	for _, key := range analysis.Axes(methods) {
		body.Columns = append(body.Columns, render.Column{Title: titleOf(key), Numeric: frames.Axis(key, methods).Type() == series.Float})
		for i, method := range methods {
			body.Rows[i].Cells = append(body.Rows[i].Cells, render.Cell{Text: cmp.Or(method.Params[key], render.Absent)})
		}
	}
	body.Stub = len(body.Columns)
	return body
}

// titleOf heads a column of the frame. A symbol keeps its case.
func titleOf(column string) string {
	name := analysis.NameOf(column)
	first, size := utf8.DecodeRuneInString(name)
	if first > unicode.MaxASCII || len(name) == 1 {
		return name
	}
	return string(unicode.ToUpper(first)) + name[size:]
}

// extend adds figures to a row, and a mark to its name.
func (t *Table) extend(row int, mark string, cells ...render.Cell) {
	r := &t.Rows[row]
	r.Cells = append(r.Cells, cells...)
	r.Cells[0].Mark = mark
}

// addOptimal adds the count of optimal runs to a table of methods, if any optimum is proven.
func addOptimal[Row ofMethod](t *Table, rows []Row, of func(Row) analysis.Optimal) (columns []series.Series) {
	if !slices.ContainsFunc(rows, func(row Row) bool { return of(row).Of > 0 }) {
		return nil
	}
	reached := func(row Row) float64 {
		if of(row).Of == 0 {
			return absent
		}
		return float64(of(row).Reached)
	}
	t.Columns = append(t.Columns, numericColumns("Optimal")...)
	for i, row := range rows {
		cell := render.Cell{Text: render.Absent}
		if o := of(row); o.Of > 0 {
			cell.Text = fmt.Sprintf("%d/%d", o.Reached, o.Of)
		}
		t.Rows[i].Cells = append(t.Rows[i].Cells, cell)
	}
	award(t, len(t.Columns)-1-t.Stub, rows, 0, func(row Row) float64 { return ifPositive(reached(row), -reached(row)) })
	return []series.Series{frames.Whole("optimal_runs", rows, reached), frames.Column("proven_runs", rows, func(row Row) int { return of(row).Of })}
}

// ifPositive gives a count of zero no place.
func ifPositive(count, loss float64) float64 {
	if count > 0 {
		return loss
	}
	return absent
}

// decimalsByPart gives each part the decimals that suit its rows' values.
func decimalsByPart[Row ofMethod](rows []Row, value func(Row) float64, rule func([]float64, float64) int, tolerance float64) map[*analysis.Part]int {
	values, decimals := map[*analysis.Part][]float64{}, map[*analysis.Part]int{}
	for _, row := range rows {
		values[row.Where().Part] = append(values[row.Where().Part], value(row))
	}
	for part := range values {
		decimals[part] = rule(values[part], tolerance)
	}
	return decimals
}

// award gives places in a column to the rows of each part, by their losses. NaN and a marked row have none.
func award[Row ofMethod](t *Table, column int, rows []Row, tolerance float64, loss func(Row) float64) {
	members := map[*analysis.Part][]int{}
	for i, row := range rows {
		if part := row.Where().Part; part != nil && t.Rows[i].Cells[0].Mark == "" {
			members[part] = append(members[part], i)
		}
	}
	for _, indices := range members {
		for k, place := range placesOf(list.Map(indices, func(i int) float64 { return loss(rows[i]) }), tolerance) {
			t.Rows[indices[k]].Cells[t.Stub+column].Place = place
		}
	}
}

// methodFrame puts before the values the columns that say which method and part each row is of.
func methodFrame[Row ofMethod](rows []Row, values ...series.Series) dataframe.DataFrame {
	methods := methodsOf(rows)
	columns := append(frames.Methods(methods), values...)
	for _, key := range analysis.Axes(methods) {
		columns = frames.Insert(columns, len(values), "method_", frames.Axis(key, methods))
	}
	if len(rows) == 0 || rows[0].Where().Part == nil {
		return dataframe.New(columns...)
	}
	for k, level := range rows[0].Where().Part.Levels {
		texts := list.Map(rows, func(row Row) string {
			if part := row.Where().Part; part != nil {
				return part.Levels[k].Value
			}
			return ""
		})
		switch level.Key {
		case "method", "label":
		case "set", "instance":
			columns = frames.Insert(columns, len(values), "instance_", series.New(texts, series.String, level.Key))
		default:
			columns = frames.Insert(columns, len(values), "instance_", frames.TextOrNumbers(level.Key, texts))
		}
	}
	return dataframe.New(columns...)
}
