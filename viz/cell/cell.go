// Package cell keeps notebook cells short: it gives a context that the interrupt
// cancels, and checks errors without the three lines of an if.
//
// It is for cells and small programs, since it ends the process on an error and
// catches a signal. It needs nothing but the standard library.
package cell

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lsalab/lsalab/internal/provenance"
)

// Context returns the context that the notebook's stop button, or Ctrl-C,
// cancels. A solver given it returns its best labelling so far and the cell runs
// on, so that it can save and show that result. GoNB kills the cell five seconds
// after the interrupt.
//
// Every call returns the same context.
func Context() context.Context { return interruptible() }

var interrupted atomic.Bool

var interruptible = sync.OnceValue(func() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	go func() {
		<-interrupts
		// In a terminal, a second Ctrl-C must end the program. But one press can
		// arrive twice at once: through the process group, and passed on.
		if os.Getenv("GONB_PIPE") == "" {
			time.AfterFunc(time.Second, func() { signal.Stop(interrupts) })
		}
		fmt.Fprintln(os.Stderr, "Interrupted: solvers stop and keep their best result so far.")
		provenance.Raise("was interrupted")
		interrupted.Store(true)
		cancel()
	}()
	return ctx
})

// Must returns value if err is nil, and otherwise fails the cell as [Check] does.
func Must[T any](value T, err error) T {
	failOn(err)
	return value
}

// Check does nothing if err is nil. Otherwise it prints err with the line that
// called it, and ends the cell as failed, without running deferred calls.
func Check(err error) { failOn(err) }

func failOn(err error) {
	if err == nil {
		return
	}
	text := err.Error()
	if errors.Is(err, context.Canceled) && interrupted.Load() {
		text = strings.Replace(text, context.Canceled.Error(), "interrupted, so the cell stops here", 1)
	}
	// GoNB turns this file and line into the cell's own.
	_, file, line, _ := runtime.Caller(2)
	// But it crashes on such a place within a line that has two colons before it.
	fmt.Fprintf(os.Stderr, "%s\n\tat %s:%d\n", strings.ReplaceAll(text, "main.go:", "main.go line "), file, line)
	os.Exit(1)
}
