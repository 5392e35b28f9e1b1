package format_test

import (
	"os"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa/format"
)

func TestARemarkInQPLIBMayStartLikeANumber(t *testing.T) {
	p := readFile(t, "testdata/faults/remarks.qplib", nil)
	hasObjective(t, p, 3, func(x []float64) float64 { return x[0] - 2*x[0]*x[1] - 2*x[1]*x[2] - 0.2*(x[0]+x[1]+x[2]) })
	hasNote(t, p.Notes, "line 7")

	short := strings.Replace(string(must(os.ReadFile("testdata/faults/remarks.qplib"))), "3 # entries", "2 # entries", 1)
	_, err := format.ReadFile(save(t, "short.qplib", short), nil)
	failsWith(t, err, "line 9", "3 2 -4.0")
}

func TestAPickledArrayMattersOnlyIfItIsAskedFor(t *testing.T) {
	const path = "testdata/faults/with_metadata.npz"
	chosen := readFile(t, path, &format.Options{Group: "Q"})
	if least, _ := brute.Minimum(chosen.Model); least != -2 {
		t.Errorf("the minimum is %v, want -2", least)
	}
	sameEnergies(t, readFile(t, path, nil).Model, chosen.Model, 0)
	_, err := format.ReadFile(path, &format.Options{Group: "meta"})
	failsWith(t, err, "meta", "pickled")
}

func TestDimodsFirstSchemaIsRefusedByName(t *testing.T) {
	_, err := format.ReadFile("testdata/faults/schema1.json", nil)
	failsWith(t, err, `dimod's schema "1.0.0"`, "to_serializable")
}
