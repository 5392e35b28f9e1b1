//go:build lab

package guard

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const tutorial = "docs/tutorial.md"

func TestKernelRunsTheReadmesCell(t *testing.T) {
	t.Parallel()
	k := startKernel(t, filepath.Join(t.TempDir(), "readme.ipynb"))
	reply := k.runUntil(blockWith(t, "README.md", "%%"), "")
	if reply.Failed || !slices.ContainsFunc(reply.Outputs, func(o cellOutput) bool { return o.Picture }) {
		t.Errorf("it shows no picture:\n%s", reply)
	}
}

func TestKernelRunsTheTutorial(t *testing.T) {
	t.Parallel()
	k := startKernel(t, filepath.Join(t.TempDir(), "tutorial.ipynb"))
	for _, b := range goBlocks(read(t, tutorial)) {
		if shown := k.run(strings.Join(b.lines, "\n"), false); strings.Contains(shown, "Warning") {
			t.Errorf("%s:%d shows\n%s", tutorial, b.line, shown)
		}
	}
	bound, check := blockWith(t, tutorial, "lsa.Tie"), blockWith(t, tutorial, "CheckBound")
	for mistake, cause := range map[string]string{"return 2": "outside [0, 1]", `panic("my slip")`: "my slip"} {
		k.run(strings.Replace(bound, "return 1", mistake, 1), false)
		requireIn(t, k.run(check, true), cause)
	}
}

func TestKernelIsNotNeededForTheReadmesProgram(t *testing.T) {
	t.Parallel()
	requirePrinted(t, "README.md", blockWith(t, "README.md", "package main"))
}

func TestKernelIsNotNeededForTheTutorial(t *testing.T) {
	t.Parallel()
	var declarations, statements string
	for _, b := range goBlocks(read(t, tutorial)) {
		before, body, _ := strings.Cut(strings.Join(b.lines, "\n"), "%%")
		declarations += strings.TrimPrefix(before, "%noautoget") + "\n"
		statements += "{" + body + "\n}\n"
	}
	requirePrinted(t, tutorial, "package main\n"+declarations+"func main() {\n"+statements+"}\n")
}

func blockWith(t *testing.T, page, part string) string {
	t.Helper()
	for _, b := range goBlocks(read(t, page)) {
		if code := strings.Join(b.lines, "\n"); strings.Contains(code, part) {
			return code
		}
	}
	t.Fatalf("%s has no block with %q", page, part)
	return ""
}

var (
	printedBlock = regexp.MustCompile("(?s)```text\n(.*?)```")
	// seconds are those of a result, and those in a table's first column of numbers.
	seconds = regexp.MustCompile(`(?m)in \S+ s\b|^(\S+)  +0\.\d+ `)
)

// requirePrinted runs a program as the tutorial says to, and requires each block of
// text on the page in its output, but for the times.
func requirePrinted(t *testing.T, page, program string) {
	t.Helper()
	root, err := filepath.Abs(checkout)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	env := []string{"GOWORK=", "TMPDIR=" + t.TempDir(), "LSALAB_DATA=" + t.TempDir()}
	writeFiles(t, dir, map[string][]byte{"main.go": []byte(program)})
	run(t, dir, env, "go", "mod", "init", "stripes")
	run(t, dir, env, "go", "work", "init", ".", root)
	plain := func(text string) string {
		return strings.Join(strings.Fields(seconds.ReplaceAllString(text, "$1 ")), " ")
	}
	printed := run(t, dir, env, "go", "run", ".")
	blocks := printedBlock.FindAllStringSubmatch(read(t, page), -1)
	if len(blocks) == 0 {
		t.Errorf("%s shows no output", page)
	}
	for _, block := range blocks {
		if !strings.Contains(plain(printed), plain(block[1])) {
			t.Errorf("%s shows\n%s\nbut its code prints\n%s", page, block[1], printed)
		}
	}
}
