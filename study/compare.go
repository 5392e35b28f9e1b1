package study

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/table"
)

// Comparison sets two methods against each other, instance by instance. Seeds are
// averaged first, since many seeds on one instance say nothing of the next.
type Comparison struct {
	// A and B are the methods' labels.
	A, B string
	// Wins counts the instances on which A's energy is lower by more than the tolerance,
	// or on which it is better in the column given by [Of].
	Wins, Ties, Losses int
	// Difference is the mean of A's energy less B's, and Low to High its 95%
	// confidence interval by Student's t. With one instance the interval is NaN.
	Difference, Low, High float64
	// P is the two-sided p-value of Wilcoxon's signed-rank test, ties dropped.
	P float64
	// Effect is the rank-biserial correlation: −1 if A is lower wherever they differ, and 1 if higher.
	Effect float64
	// LeftOut names the instances on which a run of either failed or is missing.
	LeftOut []string

	caption string
	notes   []string
	parts   *analysis.Challenges
}

// Compare compares the methods with the labels a and b, spelt as in a frame or as
// in a table: "lsa-tr (alpha=4)" or "LSA-TR (α = 4)". With [By], its numbers are
// still over all the instances, and its table has a row for each part.
func (r *Runs) Compare(a, b string, options ...TableOption) (*Comparison, error) {
	o := r.fitting("Compare", options, "Significance")
	c, err := r.tally(o).Compare(a, b)
	if err := cmp.Or(o.misfit, err); err != nil {
		return nil, fmt.Errorf("study: %w", err)
	}
	return &Comparison{
		A: c.A, B: c.B, Wins: c.Wins, Ties: c.Ties, Losses: c.Losses, Difference: c.Difference, Low: c.Difference - c.Half, High: c.Difference + c.Half,
		P: c.P, Effect: c.Effect, LeftOut: c.LeftOut, caption: o.Caption, notes: c.Notes, parts: c.Parts,
	}, nil
}

// String returns the table as plain text.
func (c *Comparison) String() string { return c.Table().String() }

// Table returns the comparison as a table of one row, or of one for each part.
func (c *Comparison) Table() *Table {
	if c.parts != nil {
		return newTable(table.Challenges(c.parts), c.caption)
	}
	pairing := analysis.Pairing{Wins: c.Wins, Ties: c.Ties, Losses: c.Losses, Difference: c.Difference, P: c.P, LeftOut: c.LeftOut}
	return newTable(table.Comparison(&analysis.Comparison{A: c.A, B: c.B, Pairing: pairing, Notes: c.notes}, c.Low, c.High), c.caption)
}

// Against compares every other method with a baseline, as [Runs.Compare] does: wins,
// ties and losses, the mean difference, the effect size r, and Wilcoxon's p with Holm's
// correction for all the rows of the table. Its frame also has the interval and the
// uncorrected p.
func (r *Runs) Against(baseline string, options ...TableOption) *Table {
	return tabulate(r, r.fitting("Against", options, "Significance"), func(t *analysis.Tally) (*analysis.Challenges, error) { return t.Against(baseline) }, table.Challenges)
}

// Effects returns the main effect of each axis of each method's grid: the mean energy
// at each value, over all values of the other axes, less the mean over the whole grid.
// It is over the instances on which the whole grid finished with a feasible labelling.
//
// Under each axis is the p of Friedman's test, or of Wilcoxon's for two values, with
// Holm's correction for the whole table. [By] gives a column for each part.
func (r *Runs) Effects(options ...TableOption) *Table {
	return tabulate(r, r.fitting("Effects", options), (*analysis.Tally).Effects, table.Effects)
}

// Ranking is Friedman's test of whether any of the methods differ.
type Ranking struct {
	// Methods are the labels, in the study's order, and MeanRanks their ranks, from 1 for the best.
	Methods   []string
	MeanRanks []float64
	// Instances counts those that every method finished. The others are left out.
	Instances int
	// ChiSquare is corrected for ties. P comes from the χ² distribution, which suits
	// more than about ten instances.
	ChiSquare, P float64
	// CriticalDifference is the least difference of two mean ranks that Nemenyi's test
	// finds significant at the Level.
	CriticalDifference, Level float64

	table *Table
}

// Friedman ranks the methods on each instance, with the seeds averaged first, and tests
// their mean ranks. With [By], its numbers are still over all the runs, and its table has
// a column for each part.
func (r *Runs) Friedman(options ...TableOption) (*Ranking, error) {
	o := r.fitting("Friedman", options, "Significance")
	f, err := r.tally(o).Friedman()
	if err := cmp.Or(o.misfit, err); err != nil {
		return nil, fmt.Errorf("study: %w", err)
	}
	return &Ranking{f.Methods, f.MeanRanks, f.Instances, f.ChiSquare, f.P, f.CriticalDifference, f.Level, newTable(table.Rankings(f), o.Caption)}, nil
}

// Table returns the mean ranks, with p and the critical difference under them.
func (r *Ranking) Table() *Table {
	if r.table == nil {
		return failedTable(errors.New("the ranking is empty"))
	}
	return new(*r.table)
}

// String returns the table as plain text.
func (r *Ranking) String() string { return r.Table().String() }
