//go:build unix

package study_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/external"
	"github.com/lsalab/lsalab/study"
	"github.com/lsalab/lsalab/study/internal/store"
)

// answer is a shell's command that gives the first of 36 variables a label, and the rest 0.
func answer(first int) string {
	return fmt.Sprintf(`echo %d %s >"$2"`, first, strings.Repeat("0 ", 35))
}

func TestAnEditOfAnOutsideSolverRunsItAgain(t *testing.T) {
	t.Chdir(t.TempDir())
	write := func(name, text string) { check(os.WriteFile(name, []byte(text), 0o666)) }
	write("solver.sh", `echo ran >>"$3"; `+answer(0))
	write("options", "a")
	solver := external.Program{Command: []string{"sh", "{cwd}/solver.sh", "{input}", "{output}", "{cwd}/log", "--from={cwd}/options"}}
	s := study.Study{Instances: glasses(3), Methods: []lsa.Method{lsa.Chain{&solver}}, Folder: "runs", Workers: 1, Quiet: true}
	wantRuns := func(total int, first int32) *study.Runs {
		t.Helper()
		runs := must(s.Run(t.Context()))
		wantEqual(t, strings.Count(string(must(os.ReadFile("log"))), "ran"), fmt.Sprint(total))
		wantEqual(t, must(runs.Records[0].Result()).Labels[0], fmt.Sprint(first))
		if table := runs.Table().String(); strings.Contains(table, "Warning") {
			t.Error(table)
		}
		return runs
	}
	wantRuns(3, 0)
	wantRuns(3, 0)
	write("options", "ab")
	wantEqual(t, must(s.Load(t.Context())), "0 of 3 runs done, 3 missing")
	wantIn(t, fmt.Sprint(wantRuns(6, 0).Notes), "A file in the command has changed")

	write("solver.sh", `echo ran >>"$3";  `+answer(1))
	s.Instances = glasses(2)
	wantRuns(8, 1)
	opened := must(study.Open(s.Folder))
	wantEqual(t, opened, "2 of 2 runs done")
	wantIn(t, fmt.Sprint(opened.Notes), "Left out: 1 stored run")

	check(os.Remove("solver.sh"))
	wantEqual(t, must(s.Load(t.Context())), "2 of 2 runs done")
}

func TestOutsideRunsThatHoldNoHashAreReusedAndFlagged(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	script := filepath.Join(dir, "solver")
	for _, program := range []string{script, "solver"} {
		check(os.WriteFile(script, []byte("#!/bin/sh\n"+answer(0)), 0o777))
		s := study.Study{Instances: glasses(1), Methods: []lsa.Method{external.Program{Command: []string{program, "{input}", "{output}"}}}, Folder: t.TempDir(), Quiet: true}
		must(s.Run(t.Context()))
		if folder := store.Folder(s.Folder); program == script { // as release 0.2 stored it
			run := must(folder.Get(must(folder.IDs())[0], true))
			run.Code, run.Files = "bd554d4d45bd", nil
			must(folder.Put(run, must(folder.Result(run.ID)), true))
		}
		wantEqual(t, must(s.Run(t.Context())).Notes, "[]")
		check(os.WriteFile(script, []byte("#!/bin/sh\n\n"+answer(1)), 0o777))
		check(os.Chtimes(script, time.Time{}, time.Now().Add(time.Second)))
		wantIn(t, must(s.Run(t.Context())).Table().String(), "other solver code")
	}
}

func TestAnAnswerDuringGraceIsLate(t *testing.T) {
	const limit = time.Second
	program := func(title, script string) lsa.Method {
		return external.Program{Title: title, Grace: 20 * time.Second, Command: []string{"sh", "-c", `trap "" INT; ` + script, "sh", "{input}", "{output}"}}
	}
	s := study.Study{Instances: glasses(1), Settings: lsa.Settings{TimeLimit: limit}, Workers: 2, Folder: t.TempDir(), Quiet: true, Methods: []lsa.Method{
		program("late", "sleep 2; "+answer(1)), program("slow to leave", answer(1)+"; sleep 2"),
	}}
	must(s.Run(t.Context()))
	runs := must(study.Open(s.Folder))
	if late, prompt := runs.Records[0], runs.Records[1]; late.Late < limit || prompt.Late > limit/2 || late.Energy != prompt.Energy {
		t.Errorf("%+v\n%+v", late, prompt)
	}
	wantIn(t, runs.Table().String(), "after their time limit")
	if at := must(runs.AtTime(limit)).Records[0]; at.Energy != at.StartEnergy {
		t.Errorf("at the limit it reads %v, and not its start", at.Energy)
	}
}
