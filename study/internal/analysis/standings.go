package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/study/internal/list"
)

// Standings are the figures of the paper's Table 1.
type Standings struct {
	Rows []Standing
	// Of is what the means, the counts and the ranks are of.
	Of Column
	// TimesAlike says that the times can be compared.
	TimesAlike bool
	Notes      []string
}

// Standing is one method's figures, with NaN for those that it lacks.
type Standing struct {
	Row
	Seconds, Cuts, Mean float64
	// Best counts the Instances on which it is best, and Rank follows that count.
	Best, Rank                       float64
	Instances, Runs, Failed, Missing int
	Optimal                          Optimal
	Complete                         bool
	// Source is where a quoted row, which has no Part, comes from.
	Source string
}

// Standings ranks the methods in each part. The quoted rows follow, if the table is of energies.
func (t *Tally) Standings(quoted []Standing) (*Standings, error) {
	parts, quantities, err := t.sections()
	if err != nil && len(t.options.Of) == 0 && len(t.Models) > 1 && slices.Contains(Metrics(t.runs), "iou") {
		t.options.Of = []string{"iou"} // Unlike energies have only their metrics in common.
		parts, quantities, err = t.sections()
	}
	if err != nil {
		return nil, err
	}
	q := quantities[0]
	if q.name != "energy" {
		quoted = nil
	}
	timing, timesAlike := t.timing()
	s := &Standings{Of: t.column(q), TimesAlike: timesAlike}
	for i, part := range parts {
		s.Rows = append(s.Rows, part.standings(quantities[i])...)
	}
	s.Rows = append(s.Rows, quoted...)
	s.Notes = slices.Concat([]string{t.bestNote(q)}, list.Unique(append(t.definitions(q), t.optimalNote()...)), timing, t.caveats(), lacking(parts, quantities),
		scaleWarning(parts, quantities), list.Distinct(quoted, t.quotedNote))
	return s, nil
}

// sections splits the runs as the options say, and gives the quantity within each part.
func (t *Tally) sections() ([]*Tally, []quantity, error) {
	parts, err := t.Split(t.options.By)
	if len(parts) == 0 {
		parts = []*Tally{t}
	}
	quantities := make([]quantity, len(parts))
	for i := 0; i < len(parts) && err == nil; i++ {
		quantities[i], err = parts[i].chosen()
	}
	return parts, quantities, err
}

func (t *Tally) standings(q quantity) []Standing {
	losses, best := make([][]float64, len(t.methods)), make([]float64, len(t.instances))
	for i, inst := range t.instances {
		if best[i] = absent; t.options.BestKnown && q.name == "energy" && len(t.Models) == 1 {
			if subject := (Subject{inst.name, t.Models[0]}); t.references[subject] != nil {
				best[i] = t.standardOf(subject).Energy
			}
		}
	}
	for m := range t.methods {
		losses[m] = t.perInstance(m, func(r *Run) float64 { return q.sign * q.of(r) })
		for i, loss := range losses[m] {
			best[i] = lower(best[i], loss)
		}
	}
	rows := make([]Standing, len(t.methods))
	for m, method := range t.methods {
		all := pooled(t.samples[m])
		rows[m] = Standing{
			Row: Row{t.Part, method}, Mean: q.sign * summary.Mean(losses[m]), Complete: t.covers(m, q), Optimal: t.optimal(m),
			Seconds: summary.Mean(t.perInstance(m, (*Run).seconds)), Cuts: summary.Mean(t.perInstance(m, Stored["cuts"])),
			Runs: len(all.finished), Failed: len(all.failed), Missing: len(all.missing) + len(t.untried(m)),
		}
		for i, loss := range losses[m] {
			if !math.IsNaN(loss) {
				rows[m].Instances++
			}
			if margin := t.margins(t.samples[m][i], q); numeric.IsFinite(loss) && loss-best[i] <= margin.tolerance+2*margin.rounding {
				rows[m].Best++
			}
		}
	}
	for m := range rows {
		rows[m].Rank = float64(1 + list.Count(rows, func(other Standing) bool { return other.Best > rows[m].Best }))
		if rows[m].Instances == 0 {
			rows[m].Best, rows[m].Rank = absent, absent
		}
	}
	return rows
}

func (t *Tally) bestNote(q quantity) string {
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

func (t *Tally) quotedNote(q Standing) string {
	note := fmt.Sprintf("%s Quoted from %s. Not measured here, and left out of the counts and ranks.", QuotedMark, cmp.Or(q.Source, "elsewhere"))
	if q.Instances > 0 && q.Instances != len(t.instances) {
		note += fmt.Sprintf(" Those means are over %s and ours over %d, so they cannot be compared.", plural.Count(q.Instances, "instance"), len(t.instances))
	}
	return note
}
