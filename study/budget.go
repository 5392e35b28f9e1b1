package study

import (
	"fmt"
	"maps"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/plan"
)

// AtCuts returns the runs as they would have ended with that [lsa.Settings.MaxCuts], so
// that any table compares the methods at an equal budget. Gaps keep their references.
//
// A run that had ended by then stays as it is. Any other has its metrics and its result
// only if the study named that budget in [lsa.Settings.Budgets].
func (r *Runs) AtCuts(cuts int) (*Runs, error) { return r.at(lsa.Budget{Cuts: cuts}) }

// AtTime is [Runs.AtCuts] for a time: each run counts with what it had found by then. Tables
// warn of a method that paces itself by its time limit, as annealing does.
func (r *Runs) AtTime(elapsed time.Duration) (*Runs, error) { return r.at(lsa.Budget{Time: elapsed}) }

func (r *Runs) at(budget lsa.Budget) (*Runs, error) {
	spent := func(r *Record) int64 { return int64(r.Cuts) }
	limit, stop := int64(budget.Cuts), lsa.CutLimit
	if budget.Time != 0 {
		spent, limit, stop = func(r *Record) int64 { return int64(r.Elapsed) }, int64(budget.Time), lsa.TimeLimit
	}
	if limit <= 0 {
		return nil, fmt.Errorf("study: the budget is %d, but must be positive", limit)
	}
	runs := r.Filter(func(Record) bool { return true })
	for i := range runs.Records {
		record := &runs.Records[i]
		record.reading.Budget = strings.TrimPrefix(record.reading.Budget+" and "+budget.String(), " and ")
		switch used := spent(record); {
		case record.Failed():
		case used == 0:
			record.reading.Remark = analysis.Warning + "runs that use none of that budget, and so count in full"
		case used < limit && record.Stop == stop:
			record.reading.Remark = analysis.Warning + "runs that had a lower limit than that"
		// Moves that need no cut can follow the last one, unless the limit ended the run there.
		case used > limit || used == limit && record.Stop != stop && (record.result != nil || record.folder != ""):
			if err := record.rewind(budget); err != nil {
				return nil, err
			}
		}
		if record.Metrics = maps.Clone(record.Metrics); stop == lsa.TimeLimit {
			record.Late = 0 // All that counts now was in time.
		}
		maps.DeleteFunc(record.Metrics, func(name string, _ float64) bool { return summary.Unbudgeted(name) != name })
	}
	return runs, nil
}

// rewind takes the run back to a budget.
func (r *Record) rewind(budget lsa.Budget) error {
	whole, err := r.Result()
	if err != nil {
		return err
	}
	res, err := whole.At(budget)
	if err != nil {
		return fmt.Errorf("study: %s on %s kept no trace, so it cannot be read at a budget", r.Label, r.Instance)
	} else if res == whole {
		return nil
	}
	r.Energy, r.LowerBound, r.Optimal, r.Stop, r.Steps, r.Cuts, r.Elapsed = res.Energy, res.LowerBound, res.Optimal, res.Stop, res.Steps, res.Cuts, res.Elapsed
	r.warnings, r.meanSlack = plan.Remarks(res)
	metrics := map[string]float64{}
	for name := range r.Metrics {
		if value, named := r.Metrics[summary.AtBudget(name, budget)]; named {
			metrics[name] = value
		} else {
			metrics[name] = math.NaN()
		}
	}
	if r.Metrics, r.result, r.folder = metrics, nil, ""; res.Labels != nil {
		r.result = res
	}
	return nil
}

// addBudget reads a budget of a study file: a number of cuts, or a time such as "100ms".
func (s *Study) addBudget(text string) (err error) {
	var budget lsa.Budget
	if budget.Cuts, err = strconv.Atoi(text); err != nil {
		budget.Time, err = time.ParseDuration(text)
	}
	if err != nil || budget.Cuts <= 0 && budget.Time <= 0 {
		return fmt.Errorf(`the budget %q is neither a number of cuts, such as 20, nor a time, such as "100ms"`, text)
	}
	s.Settings.Budgets = append(s.Settings.Budgets, budget)
	return nil
}
