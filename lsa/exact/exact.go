package exact

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact/internal/workers"
	"github.com/lsalab/lsalab/lsa/internal/magnitude"
)

// Solver is the method "exact". It ends when its lower bound meets the energy of its best
// labelling. At a limit or an interrupt, the result has the best of each.
//
// A step is a slice of work that has moved the energy or the bound, and its Source names the
// stage. The number of threads changes only the time. Give it a time limit unless you know
// that the instance is within reach: like any exact method, it can branch for ever.
type Solver struct{ _ struct{} }

// Name returns "exact".
func (Solver) Name() string { return "exact" }

// Solve implements [lsa.Method].
func (Solver) Solve(run *lsa.Run) error {
	e, err := run.Energy()
	if err != nil {
		return err
	}
	guess, err := run.Nest(lsa.Nested{Method: lsa.Multiscale{}, Model: e, Start: run.Start()})
	if guess == nil {
		return err
	}
	if err := cmp.Or(run.Keep(guess.Labels, guess.Energy), err); err != nil {
		return err
	}
	original, ok := run.Original().(*lsa.Energy)
	if !ok {
		original = e
	}
	work, penalties := &shared{ctx: run.Context(), pool: workers.New(run.Threads())}, newPenalties(original)
	for last := (report{energy: math.NaN(), bound: math.Inf(-1)}); ; {
		finite, err := penalties.energy()
		if err != nil {
			return err
		}
		whole := work.newTask(finite, run.Start(), tolerance(original, guess.Energy), run.Rand().Uint64())
		whole.stages = planWhole(finite)
		if again, err := closeIn(run, whole, penalties, &last); !again {
			return err
		}
	}
}

// report is what the latest step has said.
type report struct{ energy, bound float64 }

// closeIn takes the task through its stages, and passes its progress on to the run.
// It asks to start again if the task's best labelling has shown a penalty to be too small.
func closeIn(run *lsa.Run, whole *task, penalties *penalties, last *report) (again bool, err error) {
	for {
		err := whole.advance()
		run.AddCuts(int(whole.cuts.Swap(0)))
		run.SetLowerBound(whole.bound)
		broken := penalties.raise(whole.labels)
		if now := (report{whole.value, max(whole.bound, last.bound)}); !broken && now != *last {
			*last = now
			step := lsa.NewStep(whole.value)
			step.Source = whole.source
			err = cmp.Or(err, run.Report(whole.labels, step))
		}
		if run.Optimal() && (err == nil || errors.Is(err, run.Context().Err())) {
			return false, nil
		}
		if err = cmp.Or(err, run.Err()); err != nil || broken {
			return err == nil, err
		}
		if whole.finished() {
			run.Note(unprovenNote)
			return false, nil
		}
	}
}

const unprovenNote = "exact ended with a gap: a part is too large for the semidefinite relaxation, " +
	"or the costs are so far apart in size that rounding hides the small ones (write a huge penalty as +Inf)"

// tolerance returns a gap that is well within the one that [lsa.Minimize] counts as closed.
func tolerance(e *lsa.Energy, energy float64) float64 {
	size := e.Scale() * float64(e.NumVariables())
	return min(1e-12*size, magnitude.NewProfile(e.Costs()).Negligible(energy)) / 8
}

// LowerBound returns a number that no labelling of a binary model can go below: the
// best that [Solver] certifies within the limit, or the minimum if it proves that sooner.
// A limit of 0 means none. The bound is −Inf if the limit or ctx left time for none, and
// +Inf if no labelling meets the hard constraints. Higher-order terms are reduced to pairs.
//
// To get the labelling too, or to start from your own, give [Solver] to [lsa.Minimize].
func LowerBound(ctx context.Context, model lsa.Model, limit time.Duration) (float64, error) {
	var method lsa.Method = Solver{}
	if _, higher := model.(*lsa.HigherOrder); higher {
		method = lsa.Reduction{Method: method}
	}
	res, err := lsa.Minimize(ctx, model, method, &lsa.Settings{TimeLimit: limit, NoTrace: true})
	switch {
	case err != nil:
		return math.Inf(-1), fmt.Errorf("lower bound: %w", err)
	case res.Stop == lsa.Infeasible:
		return math.Inf(1), nil
	case math.IsNaN(res.LowerBound):
		return math.Inf(-1), nil
	}
	return res.LowerBound, nil
}
