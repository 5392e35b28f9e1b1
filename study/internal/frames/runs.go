package frames

import (
	"math"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/list"
)

type run = analysis.Run

// Runs has a row for each of the tally's runs that is not missing.
func Runs(t *analysis.Tally) dataframe.DataFrame {
	rows := list.Where(t.Runs(), func(r *run) bool { return !r.Missing() })
	columns := withParameters(keyColumns(rows, rows), outcomeColumns(rows, rows), rows, rows)
	for _, name := range []string{"gap_to_best", "rank", "gap_share"} {
		// A filter may have taken the baseline out, which is no fault of the other columns.
		if of, err := t.Values(name); err == nil {
			columns = Insert(columns, 0, "run_", Column(name, rows, of))
		}
	}
	for _, key := range analysis.Metrics(rows) {
		columns = Insert(columns, 0, "metric_", Column(key, rows, func(r *run) float64 { return analysis.ValueIn(r.Metrics, key) }))
	}
	for _, name := range analysis.Occasional {
		if of, _ := t.Values(name); !slices.Contains(analysis.Metrics(rows), name) && slices.ContainsFunc(rows, func(r *run) bool { return !math.IsNaN(of(r)) }) {
			columns = Insert(columns, 0, "run_", Column(name, rows, of))
		}
	}
	if slices.ContainsFunc(rows, func(r *run) bool { return r.Late > 0 }) {
		columns = Insert(columns, 0, "run_", Column("late", rows, func(r *run) float64 { return r.Late.Seconds() }))
	}
	addText := func(name string, of func(*run) string) {
		if slices.ContainsFunc(rows, func(r *run) bool { return of(r) != "" }) {
			columns = Insert(columns, 0, "run_", Column(name, rows, of))
		}
	}
	addText("model", func(r *run) string { return r.Model })
	addText("commit", func(r *run) string { return r.Commit })
	return dataframe.New(WithNotes(columns, rows, t.FrameNotes())...)
}

// Traces has a row for each step, which is of the owner in the same place. Its columns go by all the runs.
func Traces(steps []lsa.Step, owners, all []*run) dataframe.DataFrame {
	keys, values := keyColumns(owners, all), Steps(steps)
	var aliases []series.Series
	for i, column := range values {
		if at := slices.IndexFunc(keys, func(key series.Series) bool { return key.Name == column.Name }); at >= 0 {
			alias := keys[at].Copy() // under the name that release 0.1 gave it
			alias.Name, values[i].Name = "method_"+column.Name, "step_"+column.Name
			aliases = append(aliases, alias)
		}
	}
	return dataframe.New(append(withParameters(keys, values, owners, all), aliases...)...)
}

// Steps has a column for each number of a step.
func Steps(steps []lsa.Step) []series.Series {
	type step = lsa.Step
	return []series.Series{
		Column("step", steps, func(s step) int { return s.Index }),
		Column("source", steps, func(s step) string { return s.Source }),
		Column("energy", steps, func(s step) float64 { return s.Energy }),
		Column("candidate", steps, func(s step) float64 { return s.Candidate }),
		Column("predicted", steps, func(s step) float64 { return s.Predicted }),
		Column("actual", steps, func(s step) float64 { return s.Actual }),
		Column("ratio", steps, func(s step) float64 { return s.Ratio }),
		Column("lambda", steps, func(s step) float64 { return s.Lambda }),
		Column("accepted", steps, func(s step) bool { return s.Accepted }),
		Column("flipped", steps, func(s step) int { return s.Flipped }),
		Column("distance", steps, func(s step) float64 { return s.Distance }),
		Column("slack", steps, func(s step) float64 { return s.Slack }),
		Column("lower_bound", steps, func(s step) float64 { return s.LowerBound }),
		Column("cuts", steps, func(s step) int { return s.Cuts }),
		Column("seconds", steps, func(s step) float64 { return s.Elapsed.Seconds() }),
	}
}

// WithNotes adds a column of the notes, if there are any.
func WithNotes[Row any](columns []series.Series, rows []Row, notes string) []series.Series {
	if notes == "" {
		return columns
	}
	return Insert(columns, 0, "run_", Column("notes", rows, func(Row) string { return notes }))
}

func outcomeColumns(rows, all []*run) []series.Series {
	number := func(name string) series.Series { return Column(name, rows, analysis.Stored[name]) }
	values := []series.Series{
		number("energy"), number("seconds"), number("lower_bound"), number("best_known"), number("gap"), number("start_energy"),
		Column("optimal", rows, func(r *run) bool { return r.Optimal }),
		Column("stop", rows, func(r *run) string { return string(r.Stop) }),
		Column("steps", rows, func(r *run) int { return r.Steps }),
		Column("cuts", rows, func(r *run) int { return r.Cuts }),
		Column("error", rows, func(r *run) string { return r.Error }),
		Column("synthetic", rows, func(r *run) bool { return r.Synthetic }),
		Column("workers", rows, func(r *run) int { return r.Workers }),
		Column("hardware", rows, func(r *run) string { return r.Hardware }),
		Column("settings", rows, func(r *run) string { return r.Settings }),
	}
	if slices.ContainsFunc(all, func(r *run) bool { return r.Maximize }) {
		values = slices.Insert(values, 1, number("objective"))
	}
	return values
}

// keyColumns say which run each row is of. Which there are, and their names, go by all the runs.
func keyColumns(rows, all []*run) []series.Series {
	values := outcomeColumns(nil, all) // for their names
	columns := slices.Concat([]series.Series{Column("instance", rows, func(r *run) string { return r.Instance })}, Methods(rows),
		[]series.Series{Seeds(rows, func(r *run) uint64 { return r.Seed })}, values)
	for _, key := range analysis.Axes(all) {
		columns = Insert(columns, 1+len(values), "method_", Axis(key, rows))
	}
	return columns[:len(columns)-len(values)]
}

// Methods is the columns "method" and "label".
func Methods(rows []*run) []series.Series {
	return []series.Series{
		Column("method", rows, func(r *run) string { return r.Method }),
		Column("label", rows, func(r *run) string { return r.Label }),
	}
}

// Axis is the column of an axis of the runs' grids.
func Axis(key string, rows []*run) series.Series {
	return TextOrNumbers(key, list.Map(rows, func(r *run) string { return r.Params[key] }))
}

// withParameters joins the keys, the values and the set, with the instances' parameters before the seed.
func withParameters(keys, values []series.Series, rows, all []*run) []series.Series {
	columns := slices.Concat(keys, values)
	for _, key := range analysis.Parameters(all) {
		columns = Insert(columns, 1+len(values), "instance_", Column(key, rows, func(r *run) float64 { return analysis.ValueIn(r.InstanceParams, key) }))
	}
	return Insert(columns, 0, "run_", Column("set", rows, func(r *run) string { return r.Set }))
}
