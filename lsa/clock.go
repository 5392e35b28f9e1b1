package lsa

import (
	"context"
	"errors"
	"sync/atomic"
	"time"
)

var errTimeLimit = errors.New("time limit reached")

// clock measures the solver's time, which stands still during hooks, and ends the
// run's context at the limit.
type clock struct {
	ctx    context.Context
	cancel context.CancelCauseFunc
	began  time.Time
	limit  time.Duration
	timer  *time.Timer

	outer     *clock // of the run that this one is nested in
	hidesTime bool   // whether a method is to plan as if there were no limit

	asked    atomic.Bool // for the time that is left
	inHooks  atomic.Int64
	pausedAt atomic.Int64 // the solver's time while a hook runs, else 0

	halted bool // by a hook, or a limit on steps or cuts
	reason error
}

func startClock(ctx context.Context, limit time.Duration) *clock {
	c := &clock{began: time.Now(), limit: limit}
	c.ctx, c.cancel = context.WithCancelCause(ctx)
	if limit > 0 {
		c.timer = time.AfterFunc(limit, func() { c.cancel(errTimeLimit) })
	}
	return c
}

// nested returns the clock of a run within c's, which ends when that one does.
func (c *clock) nested(seesTime bool) *clock {
	inner := startClock(c.ctx, 0)
	inner.outer, inner.hidesTime = c, !seesTime
	return inner
}

func (c *clock) elapsed() time.Duration {
	if at := c.pausedAt.Load(); at != 0 {
		return time.Duration(at)
	}
	return time.Since(c.began) - time.Duration(c.inHooks.Load())
}

func (c *clock) remaining() (time.Duration, bool) {
	if c.hidesTime {
		return 0, false
	}
	if c.outer != nil {
		return c.outer.remaining()
	}
	c.asked.Store(true)
	left, limited := c.limit-c.elapsed(), c.limit > 0
	if deadline, ok := c.ctx.Deadline(); ok && (!limited || time.Until(deadline) < left) {
		left, limited = time.Until(deadline), true
	}
	return max(left, 0), limited
}

// isLimited reports whether there is a time limit to fill. Unlike remaining, it tells a method nothing to pace itself by.
func (c *clock) isLimited() bool {
	if c.outer != nil {
		return !c.hidesTime && c.outer.isLimited()
	}
	_, hasDeadline := c.ctx.Deadline()
	return c.limit > 0 || hasDeadline
}

// err reads the time itself, because a timer fires late when all cores are busy.
func (c *clock) err() error {
	if c.outer != nil && c.outer.err() != nil {
		c.cancel(context.Cause(c.outer.ctx))
	}
	if c.limit > 0 && c.elapsed() >= c.limit {
		c.cancel(errTimeLimit)
	}
	return c.ctx.Err()
}

func (c *clock) pause() {
	if c.timer != nil {
		c.timer.Stop()
	}
	c.pausedAt.Store(max(1, int64(c.elapsed())))
}

func (c *clock) resume() {
	c.inHooks.Store(int64(time.Since(c.began)) - c.pausedAt.Load())
	c.pausedAt.Store(0)
	if c.timer != nil {
		c.timer.Reset(c.limit - c.elapsed())
	}
}

// halt ends the run for a reason that outranks the time and the context.
func (c *clock) halt(reason error) {
	if !c.halted {
		c.halted, c.reason = true, reason
		c.cancel(reason)
	}
}

func (c *clock) release() {
	if c.timer != nil {
		c.timer.Stop()
	}
	c.cancel(nil)
}
