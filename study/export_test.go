package study

import (
	"testing"
	"time"

	"github.com/lsalab/lsalab/study/internal/plan"
)

// Impatient shortens the wait for a method that ignores its context.
func Impatient(tb testing.TB) {
	interrupt, limit := plan.GraceAfterInterrupt, plan.GraceAfterLimit
	plan.GraceAfterInterrupt, plan.GraceAfterLimit = time.Millisecond, time.Millisecond
	tb.Cleanup(func() { plan.GraceAfterInterrupt, plan.GraceAfterLimit = interrupt, limit })
}
