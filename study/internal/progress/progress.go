// Package progress shows a bar in a notebook or on a terminal, and nothing elsewhere.
package progress

import (
	"fmt"
	"html"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/lsalab/lsalab/internal/notebook"
)

// Bar counts finished runs. It is safe for concurrent use, and a nil Bar shows nothing.
type Bar struct {
	mu                  sync.Mutex
	total, done, failed int
	began               time.Time

	display string // the notebook output to update, or empty on a terminal
	stop    chan struct{}
	stopped chan struct{}
}

// Start shows an empty bar. It returns nil where there is nobody to see it.
func Start(total int) *Bar {
	b := &Bar{total: total, began: time.Now(), stop: make(chan struct{}), stopped: make(chan struct{})}
	switch {
	case total == 0:
		return nil
	case notebook.Attached():
		b.display = notebook.NewID()
	case !term.IsTerminal(int(os.Stderr.Fd())):
		return nil
	}
	go b.redraw()
	return b
}

// Add counts one run.
func (b *Bar) Add(failed bool) {
	if b == nil {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.done++
	if failed {
		b.failed++
	}
}

// Close draws the bar for the last time.
func (b *Bar) Close() {
	if b != nil {
		close(b.stop)
		<-b.stopped
	}
}

// redraw works on its own goroutine, so that a slow screen never holds a run up.
func (b *Bar) redraw() {
	defer close(b.stopped)
	ticker := time.NewTicker(250 * time.Millisecond)
	defer ticker.Stop()
	for {
		b.draw()
		select {
		case <-ticker.C:
		case <-b.stop:
			b.draw()
			if b.display == "" {
				fmt.Fprintln(os.Stderr)
			}
			return
		}
	}
}

func (b *Bar) draw() {
	b.mu.Lock()
	done, failures := b.done, ""
	if b.failed > 0 {
		failures = fmt.Sprintf(", %d failed", b.failed)
	}
	b.mu.Unlock()
	elapsed := time.Since(b.began)
	if b.display == "" {
		fmt.Fprintf(os.Stderr, "\r%-72s", terminalLine(done, b.total, elapsed)+failures)
		return
	}
	text := fmt.Sprintf("%d of %d runs in %v%s", done, b.total, elapsed.Round(100*time.Millisecond), failures)
	bar := fmt.Sprintf(`<progress value="%d" max="%d" style="vertical-align:middle"></progress> %s`, done, b.total, html.EscapeString(text))
	_ = notebook.Show(notebook.Output{ID: b.display, HTML: bar}) // The runs go on without it.
}

// terminalLine is our own, since the usual library would link net/http into every cell.
func terminalLine(done, total int, elapsed time.Duration) string {
	const width = 16
	line := fmt.Sprintf("|%-*s| %d of %d runs in %v", width, strings.Repeat("█", width*done/total), done, total, elapsed.Round(time.Second))
	if done == 0 || done >= total {
		return line
	}
	left := elapsed / time.Duration(done) * time.Duration(total-done)
	return fmt.Sprintf("%s, %v left", line, left.Round(time.Second))
}
