package study

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/go-gota/gota/series"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/study/internal/render"
)

// standing is one row of the table of methods.
type standing struct {
	methodRow
	seconds, cuts, mean  float64
	best, rank           float64 // NaN if there is none
	instances, decimals  int
	runs, failed, absent int
	complete, quoted     bool
}

// Table returns the paper's Table 1 for these runs: each method's mean time, mean
// number of cuts if any were made, mean energy, the number of instances on which it
// is best, and its rank by that number, which ties share. Seeds are averaged first.
//
// A method with a failed or missing run is marked, explained and never bold.
func (r *Runs) Table(options ...TableOption) *Table {
	t := r.tally(options)
	parts, quantities, err := t.sections()
	if err != nil {
		return failedTable(err)
	}
	var rows []standing
	for i, part := range parts {
		rows = append(rows, part.standings(quantities[i])...)
	}
	q := quantities[0]
	if q.name != "energy" {
		t.options.Quoted = nil
	}
	measured := len(rows)
	rows = append(rows, quotedStandings(t.options.Quoted)...)
	timing, timesAlike := t.timing()

	table := methodTable(rows, t.options.Caption, "Mean time (s)", "Mean cuts", "Mean "+nameOf(q.name), "Times best", "Rank")
	for i, row := range rows {
		table.extend(i, row.complete || row.quoted, row.cells()...)
		if row.quoted {
			table.body.Rows[i].Cells[0].Mark, table.body.Rows[i].Ruled = quotedMark, i == measured
		}
	}
	if timesAlike {
		award(table, 0, rows, 0, func(s standing) float64 { return asPrinted(formatSeconds(s.seconds)) })
	}
	award(table, 2, rows, t.toleranceOf(q), func(s standing) float64 { return q.sign * s.mean })
	award(table, 3, rows, 0, func(s standing) float64 { return s.ifEverBest(-s.best) })
	award(table, 4, rows, 0, func(s standing) float64 { return s.ifEverBest(s.rank) })
	table.Notes = slices.Concat([]string{t.bestNote(q)}, t.definitions(q), timing, t.caveats(), lacking(parts, quantities), scaleWarning(parts, quantities), t.quotedNotes())

	columns := []series.Series{
		columnOf("seconds", rows, func(s standing) float64 { return s.seconds }),
		wholeColumn("best", rows, func(s standing) float64 { return s.best }),
		wholeColumn("rank", rows, func(s standing) float64 { return s.rank }),
		columnOf("instances", rows, func(s standing) int { return s.instances }),
		columnOf("runs", rows, func(s standing) int { return s.runs }),
		columnOf("failed", rows, func(s standing) int { return s.failed }),
		columnOf("missing", rows, func(s standing) int { return s.absent }),
		columnOf("quoted", rows, func(s standing) bool { return s.quoted }),
	}
	anyCuts, stub := slices.ContainsFunc(rows, func(s standing) bool { return s.cuts > 0 }), table.body.Stub
	if anyCuts {
		columns = append(columns, columnOf("cuts", rows, func(s standing) float64 { return s.cuts }))
	}
	table.body = table.body.Pick(slices.DeleteFunc(render.Indices(0, len(table.body.Columns)), func(c int) bool {
		return c == stub+1 && (!anyCuts || q.name == "cuts") || c == stub+2 && q.name == "seconds"
	}))
	table.frame = methodFrame(rows, insertColumn(columns, len(columns)-1, "mean_", columnOf(q.name, rows, func(s standing) float64 { return s.mean }))...)
	return table
}

// sections splits the runs as the options say, and gives the quantity within each part.
func (t *tally) sections() ([]*tally, []quantity, error) {
	parts, err := t.split(t.options.By)
	if len(parts) == 0 {
		parts = []*tally{t}
	}
	quantities := make([]quantity, len(parts))
	for i := 0; i < len(parts) && err == nil; i++ {
		quantities[i], err = parts[i].chosen()
	}
	return parts, quantities, err
}

func (s standing) cells() []render.Cell {
	best := fixed(s.best, 0)
	if !math.IsNaN(s.best) && s.instances > 0 {
		best += "/" + strconv.Itoa(s.instances)
	}
	cells := []render.Cell{
		{Text: formatSeconds(s.seconds), Rounded: &[2]float64{s.seconds, absent}}, numberCell(s.cuts, absent, 1),
		numberCell(s.mean, absent, s.decimals), {Text: best}, {Text: fixed(s.rank, 0)},
	}
	if s.quoted {
		cells[0], cells[2] = render.Cell{Text: asQuoted(s.seconds)}, render.Cell{Text: asQuoted(s.mean)}
	}
	return cells
}

func (s standing) ifEverBest(loss float64) float64 {
	if s.best > 0 {
		return loss
	}
	return absent
}

func asPrinted(text string) float64 {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return absent
	}
	return v
}

func (t *tally) standings(q quantity) []standing {
	losses, best := make([][]float64, len(t.methods)), make([]float64, len(t.instances))
	for i, inst := range t.instances {
		if best[i] = absent; t.options.BestKnown && q.name == "energy" {
			best[i] = inst.bestKnown
		}
	}
	for m := range t.methods {
		losses[m] = t.perInstance(m, func(r *Record) float64 { return q.sign * q.of(r) })
		for i, loss := range losses[m] {
			best[i] = lower(best[i], loss)
		}
	}
	rows, means := make([]standing, len(t.methods)), make([]float64, len(t.methods))
	for m, method := range t.methods {
		all := pooled(t.samples[m])
		means[m] = q.sign * summary.Mean(losses[m])
		rows[m] = standing{
			methodRow: methodRow{t, method}, mean: means[m], complete: t.covers(m, q),
			seconds: summary.Mean(t.perInstance(m, (*Record).seconds)), cuts: summary.Mean(t.perInstance(m, storedQuantities["cuts"])),
			runs: len(all.finished), failed: len(all.failed), absent: len(all.missing) + len(t.untried(m)),
		}
		for i, loss := range losses[m] {
			if !math.IsNaN(loss) {
				rows[m].instances++
			}
			if margin := t.margins(t.samples[m][i], q); numeric.IsFinite(loss) && loss-best[i] <= margin.tolerance+2*margin.rounding {
				rows[m].best++
			}
		}
	}
	decimals := decimalsFor(means, t.toleranceOf(q))
	for m := range rows {
		rows[m].decimals, rows[m].rank = decimals, float64(1+countIf(rows, func(other standing) bool { return other.best > rows[m].best }))
		if rows[m].instances == 0 {
			rows[m].best, rows[m].rank = absent, absent
		}
	}
	return rows
}

func (t *tally) bestNote(q quantity) string {
	rivals := fmt.Sprintf("within %v of the lowest energy in the table", t.tolerance)
	if len(t.options.By) > 0 {
		rivals = fmt.Sprintf("within %v of the lowest energy in the section", t.tolerance)
	}
	if q.name != "energy" {
		rivals = "no method has " + t.better(q)
	} else if t.options.BestKnown {
		rivals = fmt.Sprintf("within %v of the lowest energy known or found", t.tolerance)
	}
	return fmt.Sprintf("Over %s. Best: %s for that instance; the rank follows that count.", t.scope(), rivals)
}
