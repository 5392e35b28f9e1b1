package study

import (
	"fmt"
	"maps"
	"math"
	"strings"
	"time"

	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/analysis"
)

// AtCuts returns the runs as they stood after that many minimum cuts, read from their
// traces, so that any table compares the methods at an equal budget. Gaps stay
// measured from the best final energy.
//
// A run that had ended by then stays as it is. Any other has spent the whole budget, and
// has its lowest energy so far, but no metrics and no result, since a trace holds no labellings.
func (r *Runs) AtCuts(cuts int) (*Runs, error) {
	return r.at(plural.Count(cuts, "cut"), lsa.CutLimit, int64(cuts), func(cuts int, _ time.Duration) int64 { return int64(cuts) })
}

// AtTime is [Runs.AtCuts] for a time.
func (r *Runs) AtTime(elapsed time.Duration) (*Runs, error) {
	return r.at(elapsed.String(), lsa.TimeLimit, int64(elapsed), func(_ int, elapsed time.Duration) int64 { return int64(elapsed) })
}

func (r *Runs) at(name string, stop lsa.Stop, budget int64, spent func(cuts int, elapsed time.Duration) int64) (*Runs, error) {
	if budget <= 0 {
		return nil, fmt.Errorf("study: the budget is %s, but must be positive", name)
	}
	runs := r.subset(r.all(), r.tally(tableOptions{}).Remembering())
	for i := range runs.Records {
		record := &runs.Records[i]
		record.reading.Budget = strings.TrimPrefix(record.reading.Budget+" and "+name, " and ")
		switch used := spent(record.Cuts, record.Elapsed); {
		case record.Failed():
		case used == 0:
			record.reading.Remark = analysis.Warning + "runs that use none of that budget, and so count in full"
		case used < budget && record.Stop == stop:
			record.reading.Remark = analysis.Warning + "runs that had a lower limit than that"
		case used > budget:
			if err := record.rewind(func(s *lsa.Step) bool { return spent(s.Cuts, s.Elapsed) <= budget }); err != nil {
				return nil, err
			}
			if record.Stop = stop; stop == lsa.CutLimit {
				record.Cuts = int(budget)
			} else {
				record.Elapsed = time.Duration(budget)
			}
		}
	}
	return runs, nil
}

// rewind takes the run back to its last step within the budget.
func (r *Record) rewind(within func(*lsa.Step) bool) error {
	result, err := r.Result()
	if err != nil {
		return err
	}
	if len(result.Trace) < result.Steps {
		return fmt.Errorf("study: %s on %s kept no trace, so it cannot be read at a budget", r.Label, r.Instance)
	}
	last, lowest := lsa.NewStep(r.StartEnergy), math.Inf(1)
	for i := 0; i < len(result.Trace) && within(&result.Trace[i]); i++ {
		last, lowest = result.Trace[i], min(lowest, result.Trace[i].Energy)
	}
	r.Energy, r.LowerBound, r.Optimal = min(lowest, last.Energy), last.LowerBound, false
	r.Steps, r.Cuts, r.Elapsed = last.Index, last.Cuts, last.Elapsed
	r.Metrics, r.result, r.folder = maps.Clone(r.Metrics), nil, ""
	for name := range r.Metrics {
		r.Metrics[name] = math.NaN()
	}
	return nil
}
