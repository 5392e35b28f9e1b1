//go:build lab

package guard

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/testenv"
)

// Each optimum was found by hand. tools/browser gives notebook 08 a picture of its user's.
func TestKernelNotebook09TakesAUsersFile(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	cells := codeCells(t, "notebooks/09-your-own-files.ipynb")
	k := startKernel(t, filepath.Join(dir, "09.ipynb"))
	open := func(name, format, meaning string) {
		settings := cells[0].code
		for _, value := range []string{name, format, meaning} {
			settings = strings.Replace(settings, `= ""`, "= `"+value+"`", 1)
		}
		k.run(settings, false)
	}
	for _, c := range []struct{ name, text, format, meaning, want string }{
		{"triangle.txt", "3 3\n1 2 0.5\n2 3 1.25\n1 3 2.5\n", "maxcut", "", "objective 3.75.\nThe file's cut edges weigh 3.75."},
		{"mine.qubo", "p qubo 0 2 2 1\n0 0 -1.5\n1 1 -2\n0 1 4\n", "", "", "objective -2.\n"},
		{"ring.csv", "i,j,w\n0,1,1\n1,2,1\n2,3,1\n3,4,1\n4,0,1\n", "", "spins", "objective -3.\n"},
		{"labels.wcsp", "three 1 3 1 100\n3\n1 0 0 3\n0 7\n1 2\n2 5\n", "", "", "objective 2.\n"},
		{testenv.Data(t, "formats/triplepoint4-plain-ring.h5.gz"), "", "", "", "The saved labels have the objective"},
	} {
		if c.text != "" {
			k.check(os.WriteFile(filepath.Join(dir, c.name), []byte(c.text), 0o666))
		}
		open(c.name, c.format, c.meaning)
		var shown string
		for _, cell := range cells[1 : len(cells)-1] {
			shown += k.run(cell.code, false)
		}
		if requireIn(t, shown, c.want); strings.Contains(shown, "Warning") || strings.Contains(shown, "Cannot show") {
			t.Errorf("%s shows\n%s", c.name, shown)
		}
	}
	open("triangle.txt", "", "")
	requireIn(t, k.run(cells[1].code, true), "ambiguous", "maxcut")
}
