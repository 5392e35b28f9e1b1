package table

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/frames"
	"github.com/lsalab/lsalab/study/internal/render"
)

// Standings lays out the paper's Table 1.
func Standings(s *analysis.Standings) *Table {
	type standing = analysis.Standing
	rows, of := s.Rows, s.Of
	t := methodTable(rows, s.Notes, "Mean time (s)", "Mean cuts", "Mean "+analysis.NameOf(of.Name), "Times best", "Rank")
	decimals := decimalsByPart(rows, func(s standing) float64 { return s.Mean }, decimalsFor, of.Tolerance)
	for i, row := range rows {
		t.extend(i, row.Mark(row.Complete), standingCells(row, decimals[row.Part])...)
		t.Rows[i].Ruled = row.Part == nil && (i == 0 || rows[i-1].Part != nil)
	}
	if s.TimesAlike {
		award(t, 0, rows, 0, func(s standing) float64 { return asPrinted(formatSeconds(s.Seconds)) })
	}
	award(t, 2, rows, of.Tolerance, func(s standing) float64 { return of.Sign * s.Mean })
	award(t, 3, rows, 0, func(s standing) float64 { return ifPositive(s.Best, -s.Best) })
	award(t, 4, rows, 0, func(s standing) float64 { return ifPositive(s.Best, s.Rank) })

	columns := []series.Series{
		frames.Column("seconds", rows, func(s standing) float64 { return s.Seconds }),
		frames.Whole("best", rows, func(s standing) float64 { return s.Best }),
		frames.Whole("rank", rows, func(s standing) float64 { return s.Rank }),
		frames.Column("instances", rows, func(s standing) int { return s.Instances }),
		frames.Column("runs", rows, func(s standing) int { return s.Runs }),
		frames.Column("failed", rows, func(s standing) int { return s.Failed }),
		frames.Column("missing", rows, func(s standing) int { return s.Missing }),
		frames.Column("quoted", rows, func(s standing) bool { return s.Part == nil }),
	}
	anyCuts := slices.ContainsFunc(rows, func(s standing) bool { return s.Cuts > 0 })
	if anyCuts {
		columns = append(columns, frames.Column("cuts", rows, func(s standing) float64 { return s.Cuts }))
	}
	t.Table = t.Pick(slices.DeleteFunc(render.Indices(0, len(t.Columns)), func(c int) bool {
		return c == t.Stub+1 && (!anyCuts || of.Name == "cuts") || c == t.Stub+2 && of.Name == "seconds"
	}))
	columns = append(columns, addOptimal(t, rows, func(s standing) analysis.Optimal { return s.Optimal })...)
	t.Frame = methodFrame(rows, frames.Insert(columns, len(columns)-1, "mean_", frames.Column(of.Name, rows, func(s standing) float64 { return s.Mean }))...)
	return t
}

func standingCells(s analysis.Standing, decimals int) []render.Cell {
	best := fixed(s.Best, 0)
	if !math.IsNaN(s.Best) && s.Instances > 0 {
		best += "/" + strconv.Itoa(s.Instances)
	}
	cells := []render.Cell{
		{Text: formatSeconds(s.Seconds), Rounded: &[2]float64{s.Seconds, absent}}, numberCell(s.Cuts, absent, 1),
		numberCell(s.Mean, absent, decimals), {Text: best}, {Text: fixed(s.Rank, 0)},
	}
	if s.Part == nil {
		cells[0], cells[2] = render.Cell{Text: asQuoted(s.Seconds)}, render.Cell{Text: asQuoted(s.Mean)}
	}
	return cells
}

func asPrinted(text string) float64 {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return absent
	}
	return v
}

// asQuoted neither drops a digit of a published figure nor makes one up past the second decimal.
func asQuoted(v float64) string {
	if text := fixed(v, 2); text == render.Absent || math.Round(v*100)/100 == v {
		return text
	}
	return significant(v, -1)
}

// Gaps lays out each method's gaps.
func Gaps(g *analysis.Gaps) *Table {
	type gap = analysis.Gap
	titles := []string{"Mean gap", "Worst gap", "Mean gap to bound"}
	figures := []func(gap) float64{func(g gap) float64 { return g.Mean }, func(g gap) float64 { return g.Worst }, func(g gap) float64 { return g.ToBound }}
	if !g.Bounded {
		titles = titles[:2]
	}
	t, decimals := methodTable(g.Rows, g.Notes, titles...), decimalsByPart(g.Rows, figures[0], decimalsFor, g.Tolerance)
	for c := range titles {
		for i, row := range g.Rows {
			t.extend(i, row.Mark(row.Complete), numberCell(figures[c](row), absent, decimals[row.Part]))
		}
		award(t, c, g.Rows, g.Tolerance, figures[c])
	}
	columns := []series.Series{
		frames.Column("mean_gap", g.Rows, figures[0]), frames.Column("worst_gap", g.Rows, figures[1]),
		frames.Column("mean_gap_to_bound", g.Rows, figures[2]), frames.Column("complete", g.Rows, func(g gap) bool { return g.Complete }),
	}
	t.Frame = methodFrame(g.Rows, append(columns, addOptimal(t, g.Rows, func(g gap) analysis.Optimal { return g.Optimal })...)...)
	return t
}

// Standards lays out each instance's reference.
func Standards(s *analysis.Standards) *Table {
	type standard = analysis.Standard
	t := &Table{abridge: true, Table: render.Table{Stub: 1, Notes: s.Notes, Columns: []render.Column{
		{Title: "Instance"}, {Title: "Best energy", Numeric: true}, {Title: "From"}, {Title: "Lower bound", Numeric: true}, {Title: "From"}, {Title: "Proven"},
	}}}
	source := func(label string) render.Cell { return render.Cell{Text: cmp.Or(spelling.Label(label), render.Absent)} }
	for _, row := range s.Rows {
		decimals := decimalsFor([]float64{row.Energy, row.Bound}, s.Tolerance)
		t.Rows = append(t.Rows, render.Row{Cells: []render.Cell{
			{Text: strings.TrimSuffix(row.Instance+", "+row.Model, ", ")}, numberCell(row.Energy, absent, decimals), source(row.EnergyFrom),
			numberCell(row.Bound, absent, decimals), source(row.BoundFrom), {Text: map[bool]string{true: "yes", false: "no"}[row.Proven]},
		}})
	}
	t.Frame = dataframe.New(
		frames.Column("instance", s.Rows, func(s standard) string { return s.Instance }),
		frames.Column("model", s.Rows, func(s standard) string { return s.Model }),
		frames.Column("energy", s.Rows, func(s standard) float64 { return s.Energy }),
		frames.Column("energy_from", s.Rows, func(s standard) string { return s.EnergyFrom }),
		frames.Column("lower_bound", s.Rows, func(s standard) float64 { return s.Bound }),
		frames.Column("bound_from", s.Rows, func(s standard) string { return s.BoundFrom }),
		frames.Column("proven", s.Rows, func(s standard) bool { return s.Proven }))
	return t
}
