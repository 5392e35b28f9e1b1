package viz

import (
	"context"
	"math"
	"time"

	"github.com/lsalab/lsalab/internal/notebook"
	"github.com/lsalab/lsalab/lsa"
)

// liveInterval is the least time that the solver runs between two drawings.
const liveInterval = 250 * time.Millisecond

// Live is [lsa.Minimize] with a [Trace] that grows in place while the solver runs.
// It draws at most four times a second, from a hook, so drawing counts neither in
// the result's times nor against Settings.TimeLimit. Settings.OnStep is still called.
//
// Outside a kernel it shows only the finished trace, as [Show] does. A figure that
// cannot be shown is reported on standard error, and does not fail the run.
func Live(ctx context.Context, model lsa.Model, method lsa.Method, settings *lsa.Settings) (*lsa.Result, error) {
	var watched lsa.Settings
	if settings != nil {
		watched = *settings
	}
	view := liveView{id: notebook.NewID(), now: time.Now}
	if hook := watched.OnStep; notebook.Attached() {
		watched.OnStep = func(step lsa.Step) error {
			view.add(method.Name(), step)
			if hook == nil {
				return nil
			}
			return hook(step)
		}
	}
	res, err := lsa.Minimize(ctx, model, method, &watched)
	switch {
	case res == nil:
	case res.Stop == lsa.Cancelled && view.cost > 2*liveInterval:
		// The cell has five seconds left, and needs them to save the result.
	case notebook.Attached():
		whole := *res
		whole.Trace = view.sofar.Trace
		view.draw(&whole, 2)
	default:
		_ = Show(Trace(res)) // It prints its error.
	}
	return res, err
}

type liveView struct {
	id     string
	now    func() time.Time
	sofar  lsa.Result
	next   time.Time     // when to draw again
	cost   time.Duration // of the last drawing
	broken bool
}

func (v *liveView) add(method string, step lsa.Step) {
	if len(v.sofar.Trace) == 0 {
		v.sofar = lsa.Result{Method: method, Energy: step.Energy, StartEnergy: step.Candidate + step.Actual, LowerBound: math.NaN()}
	}
	v.sofar.Trace, v.sofar.Energy = append(v.sofar.Trace, step), min(v.sofar.Energy, step.Energy)
	if began := v.now(); !began.Before(v.next) {
		v.draw(&v.sofar, 1)
		// However long the trace, drawing takes no more than a quarter of the time.
		v.cost = v.now().Sub(began)
		v.next = v.now().Add(max(liveInterval, 3*v.cost))
	}
}

func (v *liveView) draw(res *lsa.Result, density int) {
	if !v.broken {
		if err := Trace(res).showInline(v.id, density); err != nil {
			v.broken = reported(err) != nil
		}
	}
}
