package study

import (
	"math"
	"slices"

	"github.com/lsalab/lsalab/study/internal/analysis"
)

// Quoted is a row of figures that were published, not measured. Nil is a figure
// that the source does not give.
type Quoted struct {
	Method string `json:"method"`
	// Source is cited under the table.
	Source string `json:"source"`
	// Seconds and Energy are means over that many Instances, of which the method
	// was best on Best.
	Seconds   *float64 `json:"seconds"`
	Energy    *float64 `json:"energy"`
	Best      *int     `json:"best"`
	Instances int      `json:"instances"`

	_ struct{}
}

// Quote adds rows to [Runs.Table]. They are marked, and take no part in the counts,
// the ranks or the bold.
func Quote(rows ...Quoted) TableOption {
	return TableOption{func(o *tableOptions) { o.Quoted = slices.Concat(o.Quoted, rows) }}
}

// PaperTable1 returns Table 1 of Gorelick et al., CVPR 2014, on the 100 Chinese
// characters. That paper takes the first seven rows from Kappes et al., CVPR 2013.
func PaperTable1() []Quoted {
	row := func(method string, seconds *float64, energy float64, best int) Quoted {
		const source = "Gorelick et al., CVPR 2014, Table 1, whose first seven rows are from Kappes et al., CVPR 2013"
		return Quoted{Method: method, Source: source, Seconds: seconds, Energy: &energy, Best: &best, Instances: 100}
	}
	return []Quoted{
		row("MCBC", new(2053.89), -49550.10, 85),
		row("BPS (LBP)", new(72.85), -49537.08, 18),
		row("ILP", new(3580.93), -49536.59, 8),
		row("QPBO", new(0.16), -49501.95, 0),
		row("SA", nil, -49533.08, 13),
		row("TRWS", new(0.13), -49496.84, 2),
		row("TRWS-LF", new(2106.94), -49519.44, 11),
		row("Truncation", new(0.06), -16089.20, 0),
		row("LSA-AUX", new(0.30), -49515.95, 0),
		row("LSA-AUX-P", new(0.16), -49516.63, 0),
		row("LSA-TR", new(0.21), -49547.61, 35),
	}
}

func (q Quoted) standing() analysis.Standing {
	return analysis.Standing{
		Row: analysis.Row{Method: &analysis.Run{Method: q.Method, Label: q.Method}}, Source: q.Source, Instances: q.Instances,
		Seconds: valueOrNaN(q.Seconds), Mean: valueOrNaN(q.Energy), Best: valueOrNaN(q.Best), Cuts: math.NaN(), Rank: math.NaN(),
	}
}

func valueOrNaN[T int | float64](v *T) float64 {
	if v == nil {
		return math.NaN()
	}
	return float64(*v)
}
