package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lsalab/lsalab/study"
)

// analysisFlags say how tables and reports read the runs.
type analysisFlags struct {
	Tolerance *float64       `placeholder:"ENERGY" help:"How far apart two energies may be and still tie."`
	By        []string       `placeholder:"KEY" help:"Split by set, an axis, or a parameter of the instances."`
	AtCuts    *int           `xor:"budget" placeholder:"N" help:"Read the runs as they stood after that many cuts."`
	AtTime    *time.Duration `xor:"budget" placeholder:"DURATION" help:"Read them after that time."`
}

func (f *analysisFlags) load(ctx context.Context, c *console, file *studyFile) (*study.Runs, error) {
	if f.Tolerance != nil && !(*f.Tolerance >= 0) {
		return nil, usageError{errors.New("--tolerance must be 0 or more")}
	}
	runs, err := file.runs(ctx, c)
	if err == nil && f.Tolerance != nil {
		runs = runs.With(study.Tolerance(*f.Tolerance))
	}
	return runs, err
}

func (f *analysisFlags) atBudget(runs *study.Runs) (*study.Runs, error) {
	switch {
	case f.AtCuts != nil:
		return runs.AtCuts(*f.AtCuts)
	case f.AtTime != nil:
		return runs.AtTime(*f.AtTime)
	}
	return runs, nil
}

type studyTable struct {
	studyFile
	Format string `enum:"text,markdown,latex,html,csv" default:"text" help:"One of ${enum}."`
	analysisFlags
	Of       []string `placeholder:"COLUMN" help:"In place of the energy: iou, cuts, gap_to_best, gap_to_bound, gap_share, rank, or a metric. A pivot takes several."`
	Baseline string   `placeholder:"METHOD" help:"The method that gap_share refers to."`

	Gaps       bool     `xor:"kind" help:"Gaps to the best known energy and to the best lower bound."`
	References bool     `xor:"kind" help:"Each instance's best energy and best lower bound, with their sources."`
	Spread     bool     `xor:"kind" help:"Mean ± sd over the seeds, for each instance."`
	SpreadBy   string   `xor:"kind" placeholder:"PARAMETER" help:"As --spread --by PARAMETER, with the values in rising order."`
	Compare    []string `xor:"kind" sep:"none" placeholder:"LABEL" help:"Give it twice, for a paired comparison of two methods."`
	Against    string   `xor:"kind" placeholder:"METHOD" help:"Every method against this one, with Holm's correction."`
	Pivot      bool     `xor:"kind" help:"A row for each method, and a column for each value of --by and each --of."`
	Friedman   bool     `xor:"kind" help:"Mean ranks, with Friedman's test."`
	Effects    bool     `xor:"kind" help:"The main effect of each axis of a grid."`
}

func (cmd *studyTable) Run(ctx context.Context, c *console) error {
	if n := len(cmd.Compare); n != 0 && n != 2 {
		return usageError{errors.New("give --compare twice, once for each method")}
	}
	runs, err := cmd.load(ctx, c, &cmd.studyFile)
	if err == nil {
		runs, err = cmd.atBudget(runs)
	}
	if err != nil {
		return err
	}
	table, err := cmd.tableOf(runs.With(study.Baseline(cmd.Against)))
	if err != nil {
		return err
	}
	if err := table.Err(); err != nil {
		return err
	}
	switch cmd.Format {
	case "markdown":
		return table.Markdown(c.stdout)
	case "latex":
		if tooWide := table.CheckWidth(); tooWide != nil {
			c.note(tooWide.Error())
		}
		return table.LaTeX(c.stdout)
	case "html":
		return table.HTML(c.stdout)
	case "csv":
		c.note(table.Notes...)
		return table.CSV(c.stdout)
	}
	_, err = fmt.Fprint(c.stdout, table)
	return err
}

func (cmd *studyTable) tableOf(runs *study.Runs) (*study.Table, error) {
	options := []study.TableOption{study.By(cmd.By...), study.Of(cmd.Of...)}
	if cmd.Baseline != "" {
		options = append(options, study.Baseline(cmd.Baseline))
	}
	switch {
	case cmd.References && (len(cmd.By)+len(cmd.Of) > 0 || cmd.Baseline != ""):
		return nil, usageError{errors.New("--references takes no --by, --of or --baseline")}
	case cmd.References:
		return runs.References(), nil
	case cmd.Gaps:
		return runs.Gaps(options...), nil
	case cmd.Spread:
		return runs.Spread(options...), nil
	case cmd.SpreadBy != "":
		return runs.SpreadBy(cmd.SpreadBy, options...) //nolint:staticcheck // The flag keeps its rising order.
	case len(cmd.Compare) > 0:
		return tableOf(runs.Compare(cmd.Compare[0], cmd.Compare[1], options...))
	case cmd.Against != "":
		return runs.Against(cmd.Against, options...), nil
	case cmd.Pivot:
		return runs.Pivot(options...), nil
	case cmd.Friedman:
		return tableOf(runs.Friedman(options...))
	case cmd.Effects:
		return runs.Effects(options...), nil
	}
	return runs.Table(options...), nil
}

func tableOf[Test interface{ Table() *study.Table }](test Test, err error) (*study.Table, error) {
	if err != nil {
		return nil, err
	}
	return test.Table(), nil
}
