package study

import (
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/study/internal/analysis"
)

// TableOption changes what a table of runs computes. The methods of [Table] change how it
// looks. An option that the table has no use for is an error.
type TableOption struct{ apply func(*tableOptions) }

type tableOptions struct {
	Caption string   `json:"caption,omitzero"`
	Quoted  []Quoted `json:"quoted,omitzero"`
	analysis.Options

	misfit error
}

func (r *Runs) tableOptions(more []TableOption) tableOptions {
	var o tableOptions
	for _, option := range slices.Concat(r.options, more) {
		if option.apply != nil {
			option.apply(&o)
		}
	}
	return o
}

// fitting returns the options of one table, with a misfit if the call was given one that
// the table would drop. Those of [Runs.With] and of the study hold only where they fit.
func (r *Runs) fitting(call string, given []TableOption, takes ...string) tableOptions {
	all := r.tableOptions(given)
	all.misfit = r.misfit(call, all, new(Runs).tableOptions(given), takes)
	return all
}

func (r *Runs) misfit(call string, all, own tableOptions, takes []string) error {
	ofEnergy := len(all.Of) == 0 || all.Of[0] == "energy"
	for _, option := range []struct {
		name  string
		given bool
		where string
	}{
		{"Rows", len(own.Rows) > 0, "it is for Pivot; By gives this table its sections"},
		{"PlusMinus", own.Bar != "" && own.Bar != summary.None, "it is for Pivot and Spread"},
		{"Significance", own.Level != nil, "it is for Pivot, Compare, Against and Friedman"},
		{"Quote", len(own.Quoted) > 0, "it is for Table, of the energy"},
		{"AgainstBestKnown", own.BestKnown, "it is for Table, of the energy"},
	} {
		if option.given && !(slices.Contains(takes, option.name) && (call != "Table" || ofEnergy)) {
			return fmt.Errorf("%s cannot use the option %s: %s", call, option.name, option.where)
		}
	}
	if call == "Gaps" && len(own.Of) > 0 && !slices.Equal(own.Of, []string{"gap_to_best"}) {
		return fmt.Errorf("Gaps cannot use the option Of: its columns are fixed; Pivot takes %q", own.Of)
	}
	if own.Baseline == "" && len(own.Higher) == 0 {
		return nil
	}
	return r.tally(all).CheckNames(own.Baseline, own.Higher)
}

// With returns the runs with options that hold for all their tables, frames and figures,
// each where it fits.
func (r *Runs) With(options ...TableOption) *Runs {
	with := *r
	with.options = slices.Concat(r.options, options)
	return &with
}

// Caption sets [Table.Caption].
func Caption(text string) TableOption {
	return TableOption{func(o *tableOptions) { o.Caption = text }}
}

// Of puts another column of [Runs.Frame] in the place of the energy, such as "iou",
// "cuts", "gap_to_best", "gap_to_bound", "gap_share" or "rank".
//
// [Runs.Pivot] takes several, and other statistics than the mean over the instances:
// "median(seconds)", and likewise min, max, sum and count.
func Of(columns ...string) TableOption {
	return TableOption{func(o *tableOptions) { o.Of = slices.Clone(columns) }}
}

// By splits a table by the keys that [Runs.By] takes, such as "set" or an axis.
// They make the columns of [Runs.Pivot], [Runs.Spread] and [Runs.Effects], and the
// sections of any other table.
func By(keys ...string) TableOption {
	return TableOption{func(o *tableOptions) { o.By = slices.Clone(keys) }}
}

// Rows gives the keys that go down the side of [Runs.Pivot].
func Rows(keys ...string) TableOption {
	return TableOption{func(o *tableOptions) { o.Rows = slices.Clone(keys) }}
}

// Baseline names the method that "gap_share" and [Significance] refer to.
func Baseline(label string) TableOption {
	return TableOption{func(o *tableOptions) { o.Baseline = label }}
}

// HigherIsBetter names the metrics of your own that are to be maximised, as "iou" is.
func HigherIsBetter(metrics ...string) TableOption {
	return TableOption{func(o *tableOptions) { o.Higher = slices.Concat(o.Higher, metrics) }}
}

// Significance sets the level of the tests, 0.05 by default. It also has [Runs.Pivot]
// mark the entries that differ from those of the [Baseline].
func Significance(level float64) TableOption {
	return TableOption{func(o *tableOptions) { o.Level = &level }}
}

// ErrorBar says what follows the ± of a mean, or what its bar shows in a figure.
type ErrorBar string

// The standard deviation is over all the runs behind a mean. The others take each
// instance's mean over its seeds as one value, or the seeds if there is one instance.
const (
	NoBar         ErrorBar = summary.None
	SD            ErrorBar = summary.SD
	TwoSD         ErrorBar = summary.TwoSD
	StandardError ErrorBar = summary.StandardError
	// Interval is the 95% confidence interval by Student's t.
	Interval ErrorBar = summary.Interval
	// PairedInterval is Interval once each instance's mean over the methods is taken
	// out, so it shows how surely they differ, however unlike the instances are.
	PairedInterval ErrorBar = summary.Paired
)

// PlusMinus gives an error bar to the means of [Runs.Pivot] and [Runs.Spread].
func PlusMinus(bar ErrorBar) TableOption {
	return TableOption{func(o *tableOptions) { o.Bar = string(bar) }}
}

// Tolerance sets how far apart two energies may be and still tie. The default is 0.01,
// as in the paper, or a lower power of ten where that would be more than 1/10,000 of
// the range of an instance's energies. A negative tolerance, or NaN, is taken as 0.
func Tolerance(energy float64) TableOption {
	if !(energy > 0) {
		energy = 0
	}
	return TableOption{func(o *tableOptions) { o.Tolerance = new(min(energy, math.MaxFloat64)) }}
}

// AgainstBestKnown makes [Runs.Table] count a method as best only where it also
// reaches the energy of [Runs.References], as the paper does.
func AgainstBestKnown() TableOption {
	return TableOption{func(o *tableOptions) { o.BestKnown = true }}
}
