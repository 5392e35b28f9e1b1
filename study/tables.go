package study

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/table"
)

// Table returns the paper's Table 1 for these runs: each method's mean time, mean
// number of cuts if any were made, mean energy, the number of instances on which it
// is best, and its rank by that number, which ties share. Seeds are averaged first.
// Where an optimum is proven, it also counts the runs that reach it. If the runs minimised
// different energies, it is of their IoU.
//
// A method with a failed, missing or late run is marked, explained and never bold.
func (r *Runs) Table(options ...TableOption) *Table {
	o := r.fitting("Table", options, "Quote", "AgainstBestKnown")
	return tabulate(r, o, func(t *analysis.Tally) (*analysis.Standings, error) {
		return t.Standings(list.Map(o.Quoted, Quoted.standing))
	}, table.Standings)
}

// Gaps returns each method's mean and worst gap to the best energy, its mean gap to the
// best lower bound, and how many of its runs reach a proven optimum; see [Runs.References].
// Gaps are differences, since a percentage would change with the energy's constant.
// Seeds are averaged first.
func (r *Runs) Gaps(options ...TableOption) *Table {
	return tabulate(r, r.fitting("Gaps", options), (*analysis.Tally).Gaps, table.Gaps)
}

// Pivot groups and summarises the runs. It has a row for each method, or for each
// value of the [Rows] keys, and a column for each value of the [By] keys and each
// column named by [Of], which is "gap_to_best" by default. All keep their order.
//
// An entry is the mean over the instances, each averaged over its seeds first. It never
// pools methods or settings: the key "method" stands for a method with the settings that
// no other key names, and it is added to the rows if it is needed.
//
// Its frame has a row for each method in each group, and suits the figures. As in
// [Runs.Frame], a column notes carries any warnings to them.
func (r *Runs) Pivot(options ...TableOption) *Table {
	return tabulate(r, r.fitting("Pivot", options, "Rows", "PlusMinus", "Significance"), (*analysis.Tally).Pivot, table.Pivot)
}

// Spread returns the mean energy ± its sample standard deviation over the seeds,
// for each instance and method. Whichever there are more of go down the side.
// With [By], it is over all the runs in each part.
func (r *Runs) Spread(options ...TableOption) *Table {
	o := r.fitting("Spread", options, "PlusMinus")
	if len(o.By) == 0 {
		return r.spread(o, []string{"instance"}, "the seeds")
	}
	return r.spread(o, o.By, "the instances and seeds at each "+strings.Join(o.By, " and "))
}

// SpreadBy is [Runs.Spread] over all the runs on the instances that share a value of
// a parameter, such as the noise draws at each "sigma". The values are in rising order.
//
// Deprecated: Use [Runs.Spread] with [By], which takes any key.
func (r *Runs) SpreadBy(parameter string, options ...TableOption) (*Table, error) {
	all, values := r.plain(), map[string]float64{}
	for _, run := range all {
		if v, ok := run.InstanceParams[parameter]; ok {
			values[run.Instance] = v
		}
	}
	if len(values) == 0 {
		return nil, fmt.Errorf("study: no instance has the parameter %q; they have %q", parameter, analysis.Parameters(all))
	}
	slices.SortStableFunc(all, func(a, b *analysis.Run) int {
		return cmp.Compare(-analysis.ValueIn(values, b.Instance), -analysis.ValueIn(values, a.Instance))
	})
	if slices.Contains(append(analysis.Axes(all), "set", "instance", "method", "label", "seed"), parameter) {
		parameter = "instance_" + parameter
	}
	o := r.fitting("Spread", options, "PlusMinus")
	t := r.subset(r.all(), all).spread(o, append(slices.Clip(o.By), parameter), "the instances and seeds at each "+parameter)
	return t, t.err
}

func (r *Runs) spread(o tableOptions, keys []string, over string) *Table {
	return tabulate(r, o, func(t *analysis.Tally) (*analysis.Pivot, error) { return t.Spread(keys, over) }, table.Spread)
}

// tabulate analyses the runs, and lays the result out.
func tabulate[Result any](r *Runs, o tableOptions, analyse func(*analysis.Tally) (Result, error), layOut func(Result) *table.Table) *Table {
	result, err := analyse(r.tally(o))
	if err := cmp.Or(o.misfit, err); err != nil {
		return failedTable(err)
	}
	return newTable(layOut(result), o.Caption)
}
