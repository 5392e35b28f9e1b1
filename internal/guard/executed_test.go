//go:build lab

package guard

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/testenv"
)

// lastRun is where scripts/lab.sh --run left its executed copy of a notebook.
func lastRun(name string) string {
	return filepath.Join(cmp.Or(os.Getenv("LSALAB_LAB"), filepath.Join(checkout, ".lab")), "runs", name)
}

func notebookAt(t *testing.T, path string) (notebook notebookFile) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, &notebook)
	}
	if err != nil {
		t.Fatal(err)
	}
	return notebook
}

// outputsOf returns the text and the pictures that an executed notebook shows.
func outputsOf(t *testing.T, path string) (text string, pictures []image.Image) {
	t.Helper()
	for _, cell := range notebookAt(t, path).Cells {
		for _, output := range cell.Outputs {
			text += joined(output.Text) + joined(output.Data["text/plain"]) + joined(output.Data["text/html"]) + "\n"
			if encoded := joined(output.Data["image/png"]); encoded != "" {
				picture, err := png.Decode(base64.NewDecoder(base64.StdEncoding, strings.NewReader(encoded)))
				if err != nil {
					t.Fatal(err)
				}
				pictures = append(pictures, picture)
			}
		}
	}
	return text, pictures
}

// energiesIn reads the lines that a Result prints.
func energiesIn(text, method string) []float64 {
	var energies []float64
	for _, match := range regexp.MustCompile(`(?i)`+method+`: energy (\S+) after`).FindAllStringSubmatch(text, -1) {
		if energy, err := strconv.ParseFloat(match[1], 64); err == nil {
			energies = append(energies, energy)
		}
	}
	return energies
}

func TestQuickstartShowsTheRealCharacter(t *testing.T) {
	const character = "dtf-chinesechar/TST_test_0009_64_80"
	folder := filepath.Dir(testenv.Data(t, character+".h5.gz"))
	text, pictures := outputsOf(t, lastRun("01-quickstart.ipynb"))
	if !regexp.MustCompile(`dtf-chinesechar/\w+ \(real data\)`).MatchString(text) {
		t.Errorf("it does not say that it shows a real character:\n%s", text)
	}
	if len(pictures) < 2 {
		t.Errorf("it shows %d pictures, want the trace and the masks", len(pictures))
	}
	if earlier, _ := filepath.Glob(filepath.Join(folder, "TST_test_000[0-8]_*")); earlier != nil {
		return // The quickstart takes the first character, for which there is no target.
	}
	if energies := energiesIn(text, "lsa-tr"); len(energies) == 0 || slices.Min(energies) > -25950 {
		t.Errorf("LSA-TR reached %v on %s, want -25950 or lower", energies, character)
	}
}

// The stored outputs are from synthetic data, and these from the real files.
func TestExecutedNotebooksShowNoStrayWarning(t *testing.T) {
	for _, name := range glob(t, "notebooks/[0-9][0-9]-*.ipynb") {
		for _, fault := range notebookAt(t, lastRun(filepath.Base(name))).strayWarnings() {
			t.Errorf("%s: %s", name, fault)
		}
	}
}
