// Package browser tests the explorer and the live controls in Chromium.
package browser

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	tab "github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
)

var screenshots = flag.String("screenshots", "", "a folder in which to leave pictures of the pages")

var patience = flag.Duration("patience", 3*time.Minute, "how long to wait for the page before a test fails")

// page is a tab of 1366 × 768 pixels that reaches nothing but this machine.
type page struct {
	testing.TB
	ctx context.Context
}

func newPage(t testing.TB) page {
	chromium, err := exec.LookPath("chromium")
	if err != nil {
		t.Fatal(err)
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(chromium), chromedp.DisableGPU,
		chromedp.Flag("ignore-certificate-errors", true), // those of the tests' own proxy
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	allocator, release := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), options...)
	var ctx context.Context
	ctx, cancel := chromedp.NewContext(allocator, chromedp.WithListener(func(event any) {
		if dialog, ok := event.(*tab.EventJavascriptDialogOpening); ok {
			if dialog.Type != "beforeunload" {
				t.Errorf("the page asks %q", dialog.Message)
			}
			go chromedp.Call(ctx, tab.HandleJavaScriptDialog, tab.HandleJavaScriptDialogParams{Accept: true}) //nolint:errcheck // The next step would time out.
		}
		if thrown, ok := event.(*runtime.EventExceptionThrown); ok && thrown.ExceptionDetails.Exception != nil &&
			!strings.Contains(thrown.ExceptionDetails.Exception.Description, "No active debugger session") {
			fmt.Fprintln(os.Stderr, "in the page:", thrown.ExceptionDetails.Exception.Description)
		}
	}))
	t.Cleanup(func() { cancel(); release() })
	p := page{t, ctx}
	p.do(chromedp.EmulateViewport(1366, 768))
	// A headless tab never has the focus, by which JupyterLab finds its current notebook.
	_, err = chromedp.Call(ctx, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true})
	must(t, err)
	return p
}

func (p page) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.ctx, steps...); err != nil {
		p.Fatal(err)
	}
}

func evaluate[T any](p page, expression string) T {
	p.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, *patience)
	defer cancel()
	value, err := chromedp.Run(ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	if err != nil {
		p.Fatalf("%s: %v", expression, err)
	}
	return value
}

// await waits until an expression is true. One that throws is not yet.
func (p page) await(expression string) {
	p.Helper()
	var (
		holds bool
		err   error
	)
	for began := time.Now(); time.Since(began) < *patience; time.Sleep(100 * time.Millisecond) {
		if holds, err = chromedp.Run(p.ctx, chromedp.Evaluate[bool]("Boolean("+expression+")")); err == nil && holds {
			return
		}
	}
	p.screenshot("failure")
	p.Fatalf("%s never held (%v). The page says:\n%s", expression, err, evaluate[string](p, "document.body.innerText"))
}

func (p page) awaitText(text string) {
	p.Helper()
	p.await("document.body.textContent.includes(" + strconv.Quote(text) + ")")
}

// ours is an expression for the first element of an explorer or a form that matches, in the notebook at the front.
func ours(selector string) string {
	return fmt.Sprintf("[...(globalThis.jupyterapp?.shell.currentWidget.node ?? document).querySelectorAll('.lsalab')].map(host => host.shadowRoot?.querySelector(%q)).find(Boolean)", selector)
}

type box struct{ X, Y, Width, Height float64 }

func (b box) at(across, down float64) (x, y float64) {
	return b.X + across*b.Width, b.Y + down*b.Height
}

// box scrolls an element into view, and returns its place once that has settled.
func (p page) box(element string) box {
	p.Helper()
	p.await(element)
	for last := (box{}); ; {
		b := evaluate[box](p, "(async e => { e.scrollIntoView({block: 'nearest'}); await new Promise(r => setTimeout(r, 100)); return e.getBoundingClientRect().toJSON() })("+element+")")
		if b == last {
			return b
		}
		last = b
	}
}

func (p page) click(element string, across, down float64) {
	p.Helper()
	p.do(chromedp.MouseClickXY(p.box(element).at(across, down)))
}

// drag takes places as shares of the element's width and height.
func (p page) drag(element string, from, to [2]float64) {
	p.Helper()
	b, held := p.box(element), func(params *input.DispatchMouseEventParams) { params.Buttons = 1 }
	x, y := b.at(from[0], from[1])
	p.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMousePressed, x, y, chromedp.ButtonLeft, chromedp.ClickCount(1), held))
	for _, share := range []float64{0.25, 0.5, 0.75, 1} {
		x, y = b.at(from[0]+share*(to[0]-from[0]), from[1]+share*(to[1]-from[1]))
		p.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, x, y, chromedp.ButtonLeft, held))
	}
	p.do(chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, x, y, chromedp.ButtonLeft, chromedp.ClickCount(1)))
}

func (p page) screenshot(name string) {
	p.Helper()
	if *screenshots == "" {
		return
	}
	picture, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
	if err == nil {
		err = os.WriteFile(filepath.Join(*screenshots, name+".png"), picture, 0o600)
	}
	if err != nil {
		p.Error(err)
	}
}
