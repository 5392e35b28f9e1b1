//go:build lab

package guard

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// The kernel's go command starts to build before it knows what has changed.
func TestKernelBuildsNoStaleProgram(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	program := filepath.Join(dir, "program")
	kernelsGo, err := filepath.Abs(checkout + "/tools/lab/bin/go")
	if err != nil {
		t.Fatal(err)
	}
	for i, step := range []struct {
		cell, library, want string
		quick               bool
	}{
		{"1", "2", "12", false},
		{"3", "2", "32", true},
		{"4", "2", "42", true},
		{"4", "2", "42", true},
		{"4", "5", "45", false},
		{"4", "2", "42", true},
		{"6", "5", "65", true},
		{"7", "2", "72", true},
		{"typo", "2", "main.go:5:21: undefined: typo", false},
		{"7", "2", "72", true},
		{"8", "2 +", "syntax error", false},
	} {
		writeFiles(t, dir, map[string][]byte{
			"go.mod":       []byte("module cell\ngo 1.26\n"),
			"main.go":      fmt.Appendf(nil, "package main\nimport (\n\"cell/mine\"\n)\nfunc main() { print(%s, mine.Value()) }\n", step.cell),
			"mine/mine.go": fmt.Appendf(nil, "package mine\nfunc Value() int { return %s }\n", step.library),
		})
		build := exec.Command(kernelsGo, "build", "-o", program)
		build.Dir = dir
		build.Env = append(build.Environ(), "GONB_TMP_DIR="+dir, "LSALAB_GO=go", "GOWORK=off")
		out, err := build.CombinedOutput()
		if err == nil {
			out, _ = exec.Command(program).CombinedOutput()
		}
		installed, _ := os.Stat(program)
		kept, _ := os.Stat(filepath.Join(dir, ".build", "program"))
		if quick := err == nil && os.SameFile(installed, kept); !strings.Contains(string(out), step.want) || quick != step.quick {
			t.Errorf("step %d gives %q, want %q; built the quick way: %v", i+1, out, step.want, quick)
		}
	}
}
