package browser

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

const checkout = "../.."

// lab is JupyterLab as scripts/lab.sh starts it, on a folder of its own.
type lab struct{ folder, address, token string }

func startLab(t *testing.T, options ...string) lab {
	l, scratch := lab{folder: t.TempDir(), token: rand.Text()}, t.TempDir()
	log, err := os.Create(filepath.Join(scratch, "log"))
	must(t, err)
	settings := filepath.Join(scratch, "@jupyterlab", "apputils-extension")
	must(t, os.MkdirAll(settings, 0o700))
	must(t, os.WriteFile(filepath.Join(settings, "notification.jupyterlab-settings"), []byte(`{"fetchNews": "false"}`), 0o600))
	server := exec.Command(checkout+"/scripts/lab.sh", "--no-completion", l.folder, "--", "--no-browser", "--port=0",
		"--IdentityProvider.token="+l.token, "--LabApp.expose_app_in_browser=True",
		"--LabApp.user_settings_dir="+scratch, "--LabApp.workspaces_dir="+scratch, "--NotebookNotary.data_dir="+scratch,
		"--LabApp.news_url=None", "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate", "--LabApp.extension_manager=readonly")
	server.Args = append(server.Args, options...)
	server.Stdout, server.Stderr = log, log
	must(t, server.Start())
	ended := make(chan struct{})
	go func() { _ = server.Wait(); close(ended) }()
	t.Cleanup(func() {
		_ = server.Process.Signal(syscall.SIGTERM) // Jupyter then ends its kernels.
		if <-ended; t.Failed() {
			t.Logf("Jupyter's log:\n%s", read(t, log.Name()))
		}
		must(t, log.Close())
	})
	for l.address == "" {
		select {
		case <-ended:
			t.Fatal("JupyterLab did not start")
		case <-time.After(200 * time.Millisecond):
			l.address = string(regexp.MustCompile(`http://127\.0\.0\.1:[1-9]\d*[\w/]*/lab`).Find(read(t, log.Name())))
		}
	}
	return l
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

func cellText(t testing.TB, name string) string {
	return string(bytes.TrimSpace(read(t, "testdata/"+name+".cell")))
}

// write makes a notebook of the cells in testdata.
func (l lab) write(t *testing.T, name string, cells ...string) {
	var all []map[string]any
	for _, cell := range cells {
		all = append(all, map[string]any{
			"cell_type": "code", "id": cell, "source": cellText(t, cell), "outputs": []any{}, "execution_count": nil,
			"metadata": map[string]any{"jupyter": map[string]any{"source_hidden": true}},
		})
	}
	data, err := json.Marshal(map[string]any{
		"nbformat": 4, "nbformat_minor": 5, "cells": all,
		"metadata": map[string]any{"kernelspec": map[string]string{"name": "gonb", "display_name": "Go", "language": "go"}},
	})
	must(t, err)
	must(t, os.WriteFile(filepath.Join(l.folder, name), data, 0o600))
}

const notebook = "jupyterapp.shell.currentWidget"

func (l lab) open(p page, name string) {
	p.Helper()
	p.do(chromedp.Navigate(fmt.Sprintf("%s/workspaces/%s/tree/%s?token=%s", l.address, rand.Text(), name, l.token)))
	p.await(notebook + ".context.path === '" + name + "' && " + notebook + ".context.isReady && !document.querySelector('#jupyterlab-splash')")
}

func (p page) command(name, arguments string) {
	p.Helper()
	evaluate[bool](p, "jupyterapp.commands.execute('"+name+"', {"+arguments+"}).then(() => true)")
}

// runCell starts a cell, and does not wait for its end.
func (p page) runCell(index int) {
	p.Helper()
	p.awaitIdle()
	evaluate[bool](p, fmt.Sprintf("%s.content.activeCellIndex = %d, jupyterapp.commands.execute('notebook:run-cell'), true", notebook, index))
}

func (p page) awaitIdle() {
	p.Helper()
	p.await(notebook + ".sessionContext.session.kernel.connectionStatus === 'connected' && [..." + notebook + ".model.cells].every(c => c.executionState !== 'running')")
}

// run runs a program in the checkout, and returns its output.
func run(t testing.TB, program string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), program, args...)
	var complaints strings.Builder
	command.Dir, command.Stderr = checkout, &complaints
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%s %v: %v\n%s", program, args, err, &complaints)
	}
	return string(out)
}

// setCell types over a cell, without saving the notebook.
func (p page) setCell(index int, code string) {
	p.Helper()
	evaluate[bool](p, fmt.Sprintf("%s.model.cells.get(%d).sharedModel.setSource(%s), true", notebook, index, strconv.Quote(code)))
}

// output is an expression for the text that a cell shows.
func output(index int) string {
	return fmt.Sprintf(`%s.model.cells.get(%d).outputs.toJSON().map(o => o.text ?? o.evalue ?? o.data['text/plain'] ?? o.data['text/html']).join('\n')`, notebook, index)
}

// runAll returns what each cell shows.
func (p page) runAll() (shown []string) {
	p.Helper()
	p.awaitIdle()
	evaluate[bool](p, "jupyterapp.commands.execute('notebook:run-all-cells').catch(() => {}).then(() => true)")
	return p.outputs()
}

func (p page) outputs() (shown []string) {
	p.Helper()
	// After an error JupyterLab takes the later cells for idle, but GoNB runs them. It answers in order.
	evaluate[bool](p, notebook+".sessionContext.session.kernel.requestExecute({code: '', silent: true}).done.then(() => true)")
	for i := range evaluate[int](p, notebook+".model.cells.length") {
		shown = append(shown, evaluate[string](p, output(i)))
	}
	return shown
}

// show brings a notebook to the front, in the same page, and waits until its cells can run.
func (p page) show(name string) {
	p.Helper()
	p.front(name)
	p.awaitIdle()
}

func (p page) front(name string) {
	p.Helper()
	p.command("docmanager:open", "path: '"+name+"'")
	p.await(notebook + ".context.path === '" + name + "' && " + notebook + ".context.isReady")
}
