package main

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"strconv"
	"time"
)

const (
	mostBusyAnswers = 8
	longestWait     = 5 * time.Minute
)

// busyError is the answer "429 Too Many Requests".
type busyError struct {
	// wait is what the server asked for, or 0.
	wait time.Duration
}

func (e busyError) Error() string {
	const text = "the server answered 429 Too Many Requests"
	if e.wait > 0 {
		return fmt.Sprintf("%s, and asks to wait %v", text, e.wait.Round(time.Second))
	}
	return text
}

// busyErrorOf reads Retry-After, which is a number of seconds or a date.
func busyErrorOf(response *http.Response) busyError {
	after := response.Header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(after, 10, 32); err == nil {
		return busyError{time.Duration(seconds) * time.Second}
	} else if date, err := http.ParseTime(after); err == nil {
		return busyError{max(time.Until(date), 0)}
	}
	return busyError{}
}

// pause doubles with each answer. It is partly random, so that the downloads do not all come back at once.
func (e busyError) pause(first time.Duration, answers int) time.Duration {
	doubled := first << (answers - 1)
	return max(e.wait, doubled/2) + rand.N(doubled/2+1)
}
