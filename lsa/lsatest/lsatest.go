// Package lsatest checks a researcher's own code before a study is spent on it.
//
//   - [CheckBound] checks a bound, a plane, a surrogate or a term, and shrinks a failure to a few variables.
//   - [Check] checks that an [lsa.Method] keeps the promises that tables, traces and figures rely on.
//
// Neither needs a *testing.T, so a notebook cell can call them too.
package lsatest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lsalab/lsalab/lsa"
)

// Options adjust [Check]. The zero value, or nil, suits a method for binary
// pairwise energies.
type Options struct {
	// Models replace the built-in energies, for a method that takes another kind
	// of model. Bounds are checked on those of at most 65,536 labellings, and the
	// time limit on the one with the most variables.
	Models []lsa.Model
	// MaxSteps ends each run, so that an anytime method can be checked. Zero means 50.
	MaxSteps int
	// Timeout is how long one run may take before it counts as hung. Zero means 20 s.
	Timeout time.Duration

	_ struct{}
}

// Check runs method on small synthetic models, and returns an error that lists
// the promises it broke, or nil. The promises are:
//
//   - The energy of the result, and of each step, is that of its labels.
//   - Every lower bound is at or below the minimum, found by brute force.
//   - A seed repeats, also when one method value serves two runs at once.
//   - The step limit, the time limit, the context and the hook each end the run,
//     and the result says which did.
//   - The model, the start and the method's own value are left unchanged.
//   - A model that the method cannot take gets [lsa.ErrUnsupported], not a panic.
//   - A step that has a slack comes from an upper bound, as [CheckBound] tests it.
//
// Check does not judge how low the energies are.
func Check(ctx context.Context, method lsa.Method, options *Options) error {
	if ctx == nil || method == nil {
		return errors.New("lsatest: Check needs a context and a method, but one of them is nil")
	}
	if options == nil {
		options = &Options{}
	}
	if options.MaxSteps < 0 || options.Timeout < 0 {
		return fmt.Errorf("lsatest: MaxSteps is %d and Timeout is %v, but neither can be negative", options.MaxSteps, options.Timeout)
	}
	small, large, err := subjects(options.Models)
	if err != nil {
		return err
	}
	c := &checker{method: method, maxSteps: cmp.Or(options.MaxSteps, 50), timeout: cmp.Or(options.Timeout, 20*time.Second)}
	before := fmt.Sprintf("%#v", method)
	c.checkAll(ctx, small, large)
	if len(c.failures) == 0 {
		c.checkClaimedBounds(ctx, options.Models)
	}
	if err := ctx.Err(); err != nil {
		return fmt.Errorf("lsatest: %w", err)
	}
	if !c.hung && fmt.Sprintf("%#v", method) != before {
		c.failures = append(c.failures, errors.New("input: running changed the method's own value; keep a run's state inside Solve"))
	}
	if len(c.failures) > 0 {
		return fmt.Errorf("lsatest: %q does not conform:\n%w", method.Name(), errors.Join(c.failures...))
	}
	return nil
}

// checker runs one method and collects the first breach of each promise.
type checker struct {
	method   lsa.Method
	maxSteps int
	timeout  time.Duration

	failures []error
	broken   map[string]bool
	hung     bool // a run is still going, so nothing more can be trusted
}

// note records err, if it is one, and reports whether the promise was kept.
func (c *checker) note(promise string, s subject, err error) bool {
	if err == nil {
		return true
	}
	c.hung = c.hung || errors.Is(err, errHung)
	if c.broken == nil {
		c.broken = map[string]bool{}
	}
	if !c.broken[promise] {
		c.broken[promise] = true
		c.failures = append(c.failures, fmt.Errorf("%s: on %s: %w", promise, s.name, err))
	}
	return false
}

func (c *checker) checkAll(ctx context.Context, small []subject, large subject) {
	if c.method.Name() == "" {
		c.failures = append(c.failures, errors.New("name: it is empty"))
	}
	var longest trial // the limits are tried where they have the most steps to cut short
	for i, s := range small {
		if c.hung || ctx.Err() != nil {
			return
		}
		t, ok := c.checkRun(ctx, s, uint64(i))
		if ok && (longest.result == nil || t.result.Steps > longest.result.Steps) {
			longest = t
		}
	}
	switch {
	case longest.result == nil && len(c.failures) == 0:
		c.failures = append(c.failures, errors.New("models: it refused them all; give some that it takes in Options.Models"))
	case longest.result == nil:
	case longest.result.Steps == 0:
		c.failures = append(c.failures, errors.New("hooks: it never reports a step; call Run.Report"))
	default:
		c.checkLimits(ctx, longest, large)
	}
}
