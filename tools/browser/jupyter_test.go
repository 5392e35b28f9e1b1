package browser

import (
	"cmp"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// TestJupyterLab is one user's sitting, so each stage needs those before it.
func TestJupyterLab(t *testing.T) {
	l := startLab(t)
	l.write(t, "test.ipynb", "explore", "controls")
	p := newPage(t)
	l.open(p, "test.ipynb")

	p.runCell(0)
	p.await(ours(".card"))
	steps := l.truth(t, "truth.json")
	checkSteps(p, steps)
	checkNavigation(p, steps[len(steps)-1].Step.Index)
	if !evaluate[bool](p, ours(".card + .card h4")+`.textContent === '</script><b id="injected">$a_b$' && !document.querySelector('#injected')`) {
		t.Error("a method's name did not stay text")
	}
	if cells := evaluate[int](p, notebook+".content.widgets.length"); cells != 2 {
		t.Errorf("the explorer's keys reached the notebook, which has %d cells", cells)
	}

	outcome := checkControls(p)
	checkThemes(p)
	p.command("docmanager:save", "")
	p.command("notebook:shutdown-kernel", "")
	checkSaved(p, l, steps)
	checkHeadless(p, l, steps, outcome)

	p.do(chromedp.Navigate("file://" + filepath.Join(l.folder, "uneven.html")))
	steps = l.truth(t, "uneven.json")
	checkSteps(p, steps[:min(len(steps), 10)])
}

func (l lab) truth(t *testing.T, name string) (steps []truth) {
	must(t, json.Unmarshal(read(t, filepath.Join(l.folder, name)), &steps))
	return steps
}

// drawn is an expression for the description of the controls' figure, which has its title.
const drawn = notebook + ".content.widgets[1].model.outputs.toJSON().find(o => o.data?.['image/png']).data['text/plain']"

// checkControls returns what the cell printed after the saved settings.
func checkControls(p page) string {
	p.runCell(1)
	connected := ours("fieldset:enabled")
	p.await(connected)
	p.awaitText("Drawn with weight = 0.5, seeds: 0 object and 0 background pixels, method = quick.")
	p.await(drawn + ".includes('corner 0')")
	first := evaluate[string](p, drawn)

	// Digits are also the notebook's own keys, which turn a cell into a heading.
	evaluate[bool](p, "(box => { box.focus(); box.select() })("+ours("[type=number]")+"), true")
	p.press("1.25" + kb.Enter)
	p.awaitText("Drawn with weight = 1.25,")
	p.drag(ours(".rows [type=range]"), [2]float64{0.15, 0.5}, [2]float64{1, 0.5})
	p.awaitText("Drawn with weight = 4,")
	if evaluate[string](p, drawn) == first {
		p.Error("the figure did not follow the slider")
	}

	// Only a newer value can end this solve.
	choose := func(key string) {
		evaluate[bool](p, ours("fieldset select")+".focus(), true")
		p.press(key)
	}
	choose(kb.ArrowDown)
	p.awaitText("Solving…")
	choose(kb.ArrowUp)
	p.drag(ours(".brush canvas"), [2]float64{2.5 / side, 2.5 / side}, [2]float64{9.5 / side, 2.5 / side})
	p.awaitText("seeds: 8 object and 0 background pixels, method = quick.")
	p.await(drawn + ".includes('corner 1')")
	outcome, _, _ := strings.Cut(evaluate[string](p, drawn), ":")
	p.click(ours(".buttons button"), 0.5, 0.5)
	p.awaitText("Saved to controls.json.")

	choose(kb.ArrowDown)
	p.awaitText("Solving…")
	p.click("document.querySelector('[data-command=\"notebook:interrupt-kernel\"]')", 0.5, 0.5)
	p.awaitText("Interrupted. Drawn with weight = 4,")
	p.awaitText("The cell went on with " + outcome)
	p.awaitIdle()
	if !evaluate[bool](p, "!"+ours("fieldset")+" && "+notebook+".content.widgets[1].model.outputs.toJSON().every(o => o.output_type !== 'error')") {
		p.Error("the stop button left controls or an error behind")
	}

	p.runCell(1)
	p.awaitText("Read from controls.json.")
	p.await(connected)
	checkThemes(p)
	p.click(ours(".buttons button + button"), 0.5, 0.5)
	p.awaitText("The cell went on with " + outcome)
	p.awaitIdle()
	return outcome
}

// checkThemes looks at the controls if they are there, and else at the explorer.
func checkThemes(p page) {
	name, element := "explorer", ours(".explorer")
	if evaluate[bool](p, "Boolean("+ours("fieldset")+")") {
		name, element = "controls", ours("fieldset")
	}
	for _, theme := range []string{"Dark", "Light"} {
		p.command("apputils:change-theme", "theme: 'JupyterLab "+theme+"'")
		p.await("document.body.dataset.jpThemeName === 'JupyterLab " + theme + "' && !document.querySelector('#jupyterlab-splash')")
		evaluate[bool](p, element+".scrollIntoView(), true")
		if b := p.box(element); b.X+b.Width > 1366 || evaluate[bool](p, "(e => e.scrollWidth > e.clientWidth)("+element+")") {
			p.Errorf("the %s does not fit the screen", name)
		}
		if red := evaluate[int](p, "Number(getComputedStyle("+element+").color.match(/\\d+/)[0])"); red > 128 != (theme == "Dark") {
			p.Errorf("the text of the %s does not show in the theme %s", name, theme)
		}
		p.screenshot(name + "-" + strings.ToLower(theme))
	}
}

func checkSaved(p page, l lab, steps []truth) {
	l.open(p, "test.ipynb")
	p.await(ours(".card"))
	checkSteps(p, steps[:2])

	// A changed file is no longer the one that Jupyter signed.
	saved := string(read(p.TB, filepath.Join(l.folder, "test.ipynb")))
	must(p.TB, os.WriteFile(filepath.Join(l.folder, "untrusted.ipynb"), []byte(strings.Replace(saved, "%noautoget", "%noautoget ", 1)), 0o600))
	l.open(p, "untrusted.ipynb")
	p.await("[...document.querySelectorAll('.lsalab img')].some(img => img.naturalWidth > 100 && img.checkVisibility())")
	if evaluate[bool](p, "Boolean("+ours(".card")+") || /use strict|--ink/.test(document.body.innerText)") {
		p.Error("an untrusted notebook ran or showed a script")
	}
	p.screenshot("untrusted")
}

func checkHeadless(p page, l lab, steps []truth, outcome string) {
	run(p.TB, "scripts/lab.sh", "--run", filepath.Join(l.folder, "test.ipynb"))
	tools := cmp.Or(os.Getenv("LSALAB_LAB"), checkout+"/.lab")
	executed, err := filepath.Abs(filepath.Join(tools, "runs", "test.ipynb"))
	must(p.TB, err)
	if went := regexp.MustCompile(`"The cell went on with (energy [^\\]*)\\n`).FindSubmatch(read(p.TB, executed)); went == nil || string(went[1]) != outcome {
		p.Errorf("a headless run ended with %q, want %q", went, outcome)
	}

	exported := filepath.Join(l.folder, "exported.html")
	run(p.TB, "env", "PATH="+os.Getenv("PATH")+":"+filepath.Join(tools, "jupyter", "bin"), "jupyter-nbconvert", "--to", "html", "--output", exported, executed)
	p.do(chromedp.Navigate("file://" + exported))
	p.await(ours(".card"))
	checkSteps(p, steps[:2])
}
