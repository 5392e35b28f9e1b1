package lsa

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/lsalab/lsalab/internal/nilcheck"
)

// Minimize runs method on model. Nil settings are the defaults.
//
// A limit, a cancelled context or a hook's [ErrStop] is no error: the result holds
// the best labelling so far, and its Stop says what happened. When a method or a
// hook fails after a labelling was found, that result comes with the error.
func Minimize(ctx context.Context, model Model, method Method, settings *Settings) (*Result, error) {
	if ctx == nil || nilcheck.IsNil(model) || nilcheck.IsNil(method) {
		return nil, errors.New("lsa: Minimize needs a context, a model and a method, but one of them is nil")
	}
	run := &Run{model: model, source: method.Name()}
	if settings != nil {
		run.settings = *settings
	}
	if err := run.settings.check(); err != nil {
		return nil, fmt.Errorf("lsa: settings: %w", err)
	}
	run.clock = startClock(ctx, run.settings.TimeLimit)
	defer run.clock.release()
	return run.minimize(method)
}

// minimize takes a run, nested or not, from its start to its result.
func (r *Run) minimize(method Method) (*Result, error) {
	r.original = r.model
	if err := r.begin(); err != nil {
		return nil, err
	}
	solvable, err := r.soften(method)
	if r.follow(); solvable && err == nil {
		err = r.solve(method)
	}
	r.finish()
	if err = r.explain(err); err != nil {
		err = fmt.Errorf("%s: %w", method.Name(), err)
		if !r.kept {
			return nil, err
		}
	}
	if wrong := r.verify(); wrong != nil {
		return nil, errors.Join(err, fmt.Errorf("%s: %w", method.Name(), wrong))
	}
	result := r.result
	result.Elapsed = r.clock.elapsed()
	return &result, err
}

// solve runs the method, and once more if it needs a feasible start to find feasible labels.
func (r *Run) solve(method Method) error {
	if err := r.Err(); err != nil {
		return err
	}
	if err := method.Solve(r); err != nil {
		return err
	}
	if again, err := r.seekFeasible(); !again || err != nil {
		return err
	}
	return method.Solve(r)
}

// begin sets the start.
func (r *Run) begin() error {
	r.rng = rand.New(rand.NewPCG(r.settings.Seed, 0x6c73616c6162))
	start := r.settings.Start
	if start == nil {
		start = Ones
	}
	x, err := start.labels(r.model, r.rng)
	if err != nil {
		return fmt.Errorf("lsa: start: %w", err)
	}
	energy, err := r.eval(x)
	if err != nil {
		return fmt.Errorf("lsa: start: %w", err)
	}
	if math.IsNaN(energy) {
		return errors.New("lsa: the model's energy at the start is NaN")
	}
	r.result = Result{
		Method: r.source, Seed: r.settings.Seed, Grid: GridOf(r.model), Stop: Converged,
		Labels: x, Energy: energy, StartEnergy: energy, LowerBound: math.NaN(),
	}
	r.rounding = newRounding(r.model)
	return nil
}

// eval returns the energy of x on the run's model.
func (r *Run) eval(x Labels) (float64, error) {
	if e, ok := r.model.(*Energy); ok {
		return e.evalOn(r.Threads(), x)
	}
	return r.model.Eval(x)
}

// explain turns what the method returned into a reason for stopping, and gives
// back the error if it is a failure.
func (r *Run) explain(err error) error {
	interrupted := r.clock.ctx.Err() != nil && errors.Is(err, r.clock.ctx.Err())
	cause := context.Cause(r.clock.ctx)
	switch {
	case err != nil && !interrupted:
	case errors.Is(r.clock.reason, errStepLimit):
		r.result.Stop, err = StepLimit, nil
	case errors.Is(r.clock.reason, errCutLimit) || interrupted && errors.Is(cause, errCutLimit):
		r.result.Stop, err = CutLimit, nil
	case errors.Is(r.clock.reason, ErrStop):
		r.result.Stop, err = Hook, nil
	case r.clock.halted:
		err = r.clock.reason
	case !interrupted:
	case errors.Is(cause, errTimeLimit) || errors.Is(err, context.DeadlineExceeded):
		r.result.Stop, err = TimeLimit, nil
	default:
		r.result.Stop, err = Cancelled, nil
	}
	if err != nil {
		r.result.Stop = Failed
	}
	return err
}
