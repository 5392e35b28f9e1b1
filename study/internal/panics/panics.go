// Package panics keeps a study going when a user's method, metric, start or instance panics.
package panics

import (
	"fmt"
	"path/filepath"
	"runtime"
	"strings"
)

// Catch turns a panic into an error that gives its place. It must be deferred.
func Catch(err *error) {
	cause := recover()
	if cause == nil {
		return
	}
	callers := make([]uintptr, 16)
	frames := runtime.CallersFrames(callers[:runtime.Callers(2, callers)])
	frame, more := frames.Next()
	for more && (strings.HasPrefix(frame.Function, "runtime.") || strings.HasPrefix(frame.Function, "internal/")) {
		frame, more = frames.Next()
	}
	place := fmt.Sprintf("%s:%d", filepath.Base(frame.File), frame.Line)
	// GoNB crashes on a line of standard error that has two colons and then "main.go:1".
	*err = fmt.Errorf("panic at %s: %v", strings.Replace(place, "main.go:", "main.go line ", 1), cause)
}
