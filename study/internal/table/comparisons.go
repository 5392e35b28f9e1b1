package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/frames"
	"github.com/lsalab/lsalab/study/internal/render"
)

// Comparison lays out one method against another, in one row.
func Comparison(c *analysis.Comparison, low, high float64) *Table {
	decimals, interval := decimalsFor([]float64{c.Difference}, 1e-300), render.Absent
	if !math.IsNaN(low) {
		interval = "[" + fixed(low, decimals) + ", " + fixed(high, decimals) + "]"
	}
	t := new(Table)
	t.Columns = append([]render.Column{{Title: "A"}, {Title: "B"}}, numericColumns("Wins", "Ties", "Losses", "Mean A − B", "95% interval", "p")...)
	t.Notes, t.Rows = slices.Clone(c.Notes), []render.Row{{Cells: []render.Cell{
		{Text: spelling.Label(c.A)}, {Text: spelling.Label(c.B)},
		{Text: strconv.Itoa(c.Wins)}, {Text: strconv.Itoa(c.Ties)}, {Text: strconv.Itoa(c.Losses)},
		numberCell(c.Difference, absent, decimals), {Text: interval}, {Text: significant(c.P, 2)},
	}}}
	t.Frame = dataframe.New(
		series.New(c.A, series.String, "a"), series.New(c.B, series.String, "b"),
		series.New(c.Wins, series.Int, "wins"), series.New(c.Ties, series.Int, "ties"), series.New(c.Losses, series.Int, "losses"),
		series.New(c.Difference, series.Float, "difference"), series.New(low, series.Float, "low"), series.New(high, series.Float, "high"),
		series.New(c.P, series.Float, "p"), series.New(len(c.LeftOut), series.Int, "left_out"),
	)
	return t
}

// Challenges lays out the methods against a baseline.
func Challenges(c *analysis.Challenges) *Table {
	type challenge = analysis.Challenge
	rows, difference := c.Rows, func(c challenge) float64 { return c.Difference }
	t, decimals := methodTable(rows, c.Notes, "W/T/L", "Difference", "r", "p"), decimalsByPart(rows, difference, fewDecimals, c.Of.Tolerance)
	for i, row := range rows {
		t.extend(i, row.Mark(len(row.LeftOut) == 0), render.Cell{Text: fmt.Sprintf("%d/%d/%d", row.Wins, row.Ties, row.Losses)},
			numberCell(row.Difference, absent, decimals[row.Part]), numberCell(row.Effect, absent, 2), pCell(row.Holm, c.Level))
	}
	if c.Key != "" { // All the rows are of one method, so their sections name them.
		t.Table = t.Pick(append([]int{0}, render.Indices(t.Stub, len(t.Columns))...))
		t.Stub, t.Columns[0].Title = 1, titleOf(c.Key)
		for i := range t.Rows {
			t.Rows[i].Cells[0].Text, t.Rows[i].Section = t.Rows[i].Section, ""
		}
	}
	t.Frame = methodFrame(rows,
		frames.Column("wins", rows, func(c challenge) int { return c.Wins }),
		frames.Column("ties", rows, func(c challenge) int { return c.Ties }),
		frames.Column("losses", rows, func(c challenge) int { return c.Losses }),
		frames.Column("difference", rows, difference),
		frames.Column("low", rows, func(c challenge) float64 { return c.Difference - c.Half }),
		frames.Column("high", rows, func(c challenge) float64 { return c.Difference + c.Half }),
		frames.Column("effect", rows, func(c challenge) float64 { return c.Effect }),
		frames.Column("p", rows, func(c challenge) float64 { return c.P }),
		frames.Column("p_holm", rows, func(c challenge) float64 { return c.Holm }),
		frames.Column("left_out", rows, func(c challenge) int { return len(c.LeftOut) }))
	return t
}

// Rankings lays out the mean ranks, with p and the critical difference under them.
func Rankings(r *analysis.Rankings) *Table {
	type group = analysis.Group
	p := pivot{r.Ranks}
	t := p.table()
	_ = t.Round(2) // It names no column, so it cannot fail.
	columns, _ := p.headings(p.Across)
	for i, name := range []string{"p", "CD"} {
		row := render.Row{Ruled: i == 0, Cells: make([]render.Cell, t.Stub)}
		row.Cells[0].Text = name
		for _, g := range columns {
			row.Cells = append(row.Cells, []render.Cell{pCell(r.Parts[g.Part].P, 0), numberCell(r.Parts[g.Part].CriticalDifference, absent, 2)}[i])
		}
		t.Rows = append(t.Rows, row)
	}
	t.Frame = methodFrame(p.Groups,
		frames.Column("rank", p.Groups, func(g group) float64 { return g.Entries[0].Value }),
		frames.Column("instances", p.Groups, func(g group) int { return r.Parts[g.Part].Instances }),
		frames.Column("chi_square", p.Groups, func(g group) float64 { return r.Parts[g.Part].ChiSquare }),
		frames.Column("p", p.Groups, func(g group) float64 { return r.Parts[g.Part].P }),
		frames.Column("critical_difference", p.Groups, func(g group) float64 { return r.Parts[g.Part].CriticalDifference }))
	return t
}
