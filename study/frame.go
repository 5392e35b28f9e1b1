package study

import (
	"fmt"
	"io"

	"github.com/go-gota/gota/dataframe"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/frames"
)

// Frame returns one row for each finished run, failed ones too. The columns are
//
//	instance, method, label
//	one for each axis of a grid, and for each parameter of the instances
//	seed, energy, seconds, lower_bound, best_known, gap, start_energy
//	optimal, stop, steps, cuts, error
//	synthetic, workers, hardware, settings
//	set, gap_to_best, rank, gap_share if there is a [Baseline], and one for each metric
//
// The column gap_to_best is the energy less that of [Runs.References], and gap is the
// energy less best_known, the instance's own record. The rank is that of the method's mean
// energy on the instance, and gap_share is gap_to_best over the baseline's mean on the set.
//
// These follow if some run has a value: gap_to_bound, from the reference's lower bound;
// at_optimum, 1 or 0 where the optimum is proven; mean_slack, as in [lsa.Result.MeanSlack];
// late, in seconds; model; and commit. A metric at a named budget is called "iou@20" or "iou@1s".
//
// If an instance's file maximises, a column objective gives the value in the file's own
// sense. If runs are missing or in doubt, a column notes says so, and figures print it.
// A parameter with the name of another column gets the prefix "method_" or "instance_".
func (r *Runs) Frame() dataframe.DataFrame {
	return frames.Runs(r.tally(r.tableOptions(nil)))
}

// TraceFrame returns one row for each step of a result. The columns are the fields
// of [lsa.Step]: step, source, energy, candidate, predicted, actual, ratio, lambda,
// accepted, flipped, distance, slack, lower_bound, cuts and seconds.
func TraceFrame(res *lsa.Result) dataframe.DataFrame {
	if res == nil {
		res = new(lsa.Result)
	}
	return dataframe.New(frames.Steps(res.Trace)...)
}

// Traces returns one row for each step of each run that did not fail: the columns
// of [Runs.Frame] up to seed, then those of [TraceFrame], then set.
//
// An axis has the name that it has there, and a step's column of the same name, such as
// distance, gets the prefix "step_". An instance's parameter with the name of a step's
// column, such as lambda, gets the prefix "instance_".
func (r *Runs) Traces() (dataframe.DataFrame, error) {
	var owners []*analysis.Run
	var steps []lsa.Step
	all := (&Runs{Records: r.Records}).plain()
	for i, record := range r.Records {
		if record.Failed() {
			continue
		}
		result, err := record.Result()
		if err != nil {
			return dataframe.DataFrame{Err: err}, err
		}
		for _, step := range result.Trace {
			step.Labels, step.CandidateLabels = nil, nil
			owners, steps = append(owners, all[i]), append(steps, step)
		}
	}
	return frames.Traces(steps, owners, all), nil
}

// WriteCSV writes a frame so that [ReadCSV] gives back its values and types; gota's
// own writer keeps six decimals. An absent value is NaN. Text that a spreadsheet
// would take for a formula, a number or a date gets a leading apostrophe.
func WriteCSV(w io.Writer, frame dataframe.DataFrame) error {
	if frame.Err != nil {
		return fmt.Errorf("study: the frame holds an error: %w", frame.Err)
	}
	return frames.WriteCSV(w, frame)
}

// ReadCSV reads what [WriteCSV] writes. A column is of integers, floats or booleans
// if all its values are, and otherwise of text.
func ReadCSV(r io.Reader) (dataframe.DataFrame, error) {
	frame, err := frames.ReadCSV(r)
	if err != nil {
		return frame, fmt.Errorf("study: reading CSV: %w", err)
	}
	return frame, nil
}
