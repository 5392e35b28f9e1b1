//go:build lab

package guard

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/latextest"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
)

const paperNotebook = "notebooks/03-ablate-the-bound.ipynb"

// The notebook ends with the LaTeX that sets its exports, which must fit the columns.
// The pages are left in .lab/runs/paper.pdf, to be looked at.
func TestPaperPageFromTheNotebook(t *testing.T) {
	dir := t.TempDir()
	notebook := filepath.Join(dir, "paper.ipynb")
	if err := os.WriteFile(notebook, []byte(read(t, paperNotebook)), 0o666); err != nil {
		t.Fatal(err)
	}
	run(t, checkout, nil, "scripts/lab.sh", "--run", notebook)
	folder := filepath.Join(dir, "lsalab-results", "paper")
	if numbers, _ := filepath.Glob(filepath.Join(folder, "*.csv")); len(numbers) != 4 {
		t.Errorf("the numbers are in %q, want four files", numbers)
	}
	log := latextest.Compile(t, folder, `\usepackage{mathptmx}\usepackage[font=small,labelsep=period]{caption}`, "\\section{Experiments}\n"+latexOfNotebook(t))
	if faults := regexp.MustCompile(`(?m)^.*(Overfull|Warning).*$`).FindAllString(log, -1); faults != nil {
		t.Errorf("pdflatex says:\n%s", strings.Join(faults, "\n"))
	}
	page := filepath.Join(folder, "page.pdf")
	text := run(t, folder, nil, testenv.Program(t, "pdftotext"), page, "-")
	for _, want := range []string{"Table 2", "Figure 2", "W/T/L", "minimum cuts", "Eager"} {
		if !strings.Contains(text, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	if n := strings.Count(text, "\f"); n > 2 { // LaTeX never sets a figure* on the first.
		t.Errorf("it takes %d pages", n)
	}
	data, err := os.ReadFile(page)
	if err == nil {
		err = os.WriteFile(lastRun("paper.pdf"), data, 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func latexOfNotebook(t *testing.T) string {
	var notebook struct {
		Cells []struct{ Source json.RawMessage }
	}
	if err := json.Unmarshal([]byte(read(t, paperNotebook)), &notebook); err != nil {
		t.Fatal(err)
	}
	_, latex, found := strings.Cut(joined(notebook.Cells[len(notebook.Cells)-1].Source), "```latex\n")
	if !found {
		t.Fatal("the notebook's last cell has no LaTeX")
	}
	latex, _, _ = strings.Cut(latex, "```")
	return latex
}
