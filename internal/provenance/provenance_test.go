package provenance

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

const (
	bound = `%noautoget
// tanh is a bound.
type tanh struct{ Beta float64 }
func (b *tanh) Share() float64 { return b.Beta * scale }
func (b *tanh) Name() string { return "a bound of my own" }
var scale = 2.0
`
	other   = "func plot() int { return 1 }\n"
	saving  = "%%\nplot := solve(tanh{1})\nshow(plot)\nstudy.Save(\"bounds\", plot)\n"
	loading = "%%\nshow(study.LoadRuns(\"bounds\"))\n"
)

func edit(code, old, new string) string { return strings.ReplaceAll(code, old, new) }

var clock = time.Now().Add(-time.Hour).Truncate(time.Second)

func tick() time.Time { clock = clock.Add(time.Second); return clock }

// sitting stands for GoNB and, if it has ids, for JupyterLab.
type sitting struct {
	id, path     string
	ids          bool
	log          string
	requests     []request
	declarations map[string]string
}

func open(id, path string, ids bool) *sitting {
	return &sitting{id: id, path: path, ids: ids, declarations: map[string]string{}}
}

// run returns what the cell sees. One that holds "typo" does not compile, and one with "crash" exits.
func (s *sitting) run(id, code string, deleted ...string) *kernel {
	if s.ids {
		s.requests = append(s.requests, request{tick(), s.path, id, code, deleted})
	}
	head := tick().Format("I0102 15:04:05.000000") + "   1 "
	s.log += fmt.Sprintf("%sexeccode.go:86] [id] ExecuteCell: %q\n", head, strings.Split(code, "\n"))
	declarations, statements, _ := strings.Cut(code, "%%")
	if strings.Contains(code, "typo") {
		s.log += head + "execcode.go:104] [id] goexec.ExecuteCell() failed to parse the cell\n"
	} else {
		for line := range strings.Lines(declarations) {
			for name := range newCell("", line).program().pieces {
				s.declarations[name] = line
			}
		}
	}
	source := packageClause + strings.Join(slices.Sorted(maps.Values(s.declarations)), "") + "func main() {\nflag.Parse()\n" + statements + "}"
	k := &kernel{id: s.id, path: s.path, program: parseProgram([]byte(source)), runs: parseLog(s.log, time.Now()), requests: s.requests}
	k.readNotebook()
	reply := "execution_count:1 status:ok"
	if strings.Contains(code, "typo") || strings.Contains(code, "crash") {
		reply = "ename:ERROR evalue:it\nfailed status:error"
	}
	s.log += head + "dispatcher.go:331] [id] > execute_reply: map[" + reply + "]\n"
	return k
}

func (s *sitting) save(code string) *Origin {
	saved := s.run("saving", code).origin(filepath.Dir(s.path))
	saved.Time = tick()
	return saved
}

func (s *sitting) load(saved *Origin) string {
	return s.run("loading", loading).doubt(saved, filepath.Dir(s.path), false)
}

// write saves a notebook of ids and cells, by turns.
func write(t *testing.T, path string, cells ...string) {
	t.Helper()
	var all []map[string]string
	for pair := range slices.Chunk(cells, 2) {
		all = append(all, map[string]string{"cell_type": "code", "id": pair[0], "source": pair[1]})
	}
	text, _ := json.Marshal(map[string][]map[string]string{"cells": all})
	if err := errors.Join(os.WriteFile(path, text, 0o666), os.Chtimes(path, clock, tick())); err != nil {
		t.Fatal(err)
	}
}

func want(t *testing.T, what, got, want string) {
	t.Helper()
	if (got == "") != (want == "") || !strings.Contains(got, want) {
		t.Errorf("%s: got %q, want %q", what, got, want)
	}
}

func TestANumberBelongsToTheCodeBesideIt(t *testing.T) {
	for name, c := range map[string]struct {
		runs          []string // ids and cells, after the first save
		loaded, rerun string
		needsIDs      bool
	}{
		"nothing":              {},
		"a comment":            {runs: []string{"bound", edit(bound, "is a bound", "is mine")}},
		"unused code":          {runs: []string{"other", edit(other, "1", "typo"), "scratch", "%%\ndraw(typo"}},
		"a typo, mended":       {runs: []string{"bound", edit(bound, "2.0", "typo"), "bound", bound}},
		"an edit":              {runs: []string{"bound", edit(bound, "2.0", "3.0")}, loaded: "before scale was edited"},
		"a typo":               {runs: []string{"bound", edit(bound, "b.Beta *", "typo(")}, loaded: failedFault, rerun: failedFault},
		"a typo in a new cell": {runs: []string{"new", "func (b *tanh) Begin() { typo"}, loaded: failedFault, rerun: failedFault},
		"a new name":           {runs: []string{"bound", edit(bound, "tanh", "eager")}, loaded: goneFault, rerun: "tanh, " + goneFault},
		"a method deleted":     {runs: []string{"bound", edit(bound, "func (b *tanh) Name", "//")}, loaded: goneFault, rerun: "tanh.Name, " + goneFault},
		"a typo in the save":   {runs: []string{"saving", edit(saving, "show", "typo")}, loaded: "failed or saved nothing"},
		"a crash in the save":  {runs: []string{"saving", edit(saving, "show", "crash")}, loaded: "failed or saved nothing"},
		"another name saved":   {runs: []string{"saving", edit(saving, "bounds", "second")}, loaded: "before its cell was edited"},
		"copies of the cells":  {runs: []string{"copy", edit(bound, "tanh", "eager"), "second", edit(saving, "show", "typo")}, needsIDs: true},
	} {
		for _, ids := range slices.Compact([]bool{true, c.needsIDs}) {
			s := open("k1", filepath.Join(t.TempDir(), "03.ipynb"), ids)
			s.run("bound", bound)
			s.run("other", other)
			saved := s.save(saving)
			for run := range slices.Chunk(c.runs, 2) {
				s.run(run[0], run[1])
			}
			what := fmt.Sprintf("after %s, with ids %v", name, ids)
			want(t, what+", the load", s.load(saved), c.loaded)
			again := s.save(saving)
			want(t, what+", the rerun", again.Doubt, c.rerun)
			want(t, what+", a program", (*kernel)(nil).doubt(again, "", true), c.rerun)
		}
	}
}

func TestCodeThatLeftTheNotebookWithoutARun(t *testing.T) {
	s := open("k1", filepath.Join(t.TempDir(), "03.ipynb"), true)
	s.run("bound", bound)
	saved := s.save(saving)
	write(t, s.path, "bound", bound, "saving", saving+"// done")
	want(t, "saved as it is", s.load(saved), "")
	write(t, s.path, "bound", bound, "saving", edit(saving, "{1}", "{2}"))
	want(t, "an edit of the statements", s.load(saved), "before its cell was edited")
	write(t, s.path, "bound", edit(bound, "2.0", "3.0"), "saving", saving)
	want(t, "an edit, after a restart", open("k2", s.path, true).load(saved), "scale, "+goneFault)
	s.run("bound", bound)
	want(t, "a deleted cell", s.run("saving", saving, "bound").ownDoubt(), goneFault)
}

func TestNotebooksAreKnownByTheirCells(t *testing.T) {
	for _, ids := range []bool{true, false} {
		dir := t.TempDir()
		in := func(name string) string { return filepath.Join(dir, name+".ipynb") }
		first := open("k1", in("Untitled"), ids)
		first.run("bound", bound)
		saved := first.save(saving)
		write(t, in("a"), "bound", bound, "saving", saving)
		write(t, in("Untitled"))
		want(t, "the next new notebook", open("k2", in("Untitled"), ids).load(saved), "another notebook, a.ipynb")
		renamed := open("k3", in("a"), ids)
		want(t, "renamed and restarted", renamed.load(saved), "")
		want(t, "without its name", open("k4", "", false).load(saved), "another kernel")

		renamed.run("bound", bound)
		saved = renamed.save(saving)
		write(t, in("copy"), "bound", bound, "saving", saving)
		duplicate := open("k5", in("copy"), ids)
		want(t, "a duplicate", duplicate.load(saved), "another notebook, a.ipynb")
		want(t, "a shared value", duplicate.run("loading", loading).doubt(saved, dir, true), "")
		want(t, "a program's value", duplicate.load(nil), "unknown")
	}
}

func TestStoredOriginsAreRead(t *testing.T) {
	for _, version := range []string{"1", "2"} {
		var saved Origin
		text, err := os.ReadFile("testdata/origin-v" + version + ".json")
		if err = errors.Join(err, json.Unmarshal(text, &saved)); err != nil {
			t.Fatal(err)
		}
		s := open("k2", "/paper/03.ipynb", true)
		s.run("bound", bound)
		s.run("saving", saving)
		want(t, "version "+version, s.load(&saved), "")
		s.run("bound", edit(bound, "2.0", "3.0"))
		want(t, "version "+version+", edited", s.load(&saved), "before scale was edited")
	}
}
