package lsa_test

import (
	"flag"
	"fmt"
	"hash/fnv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
)

var recordSteps = flag.Bool("record-steps", false, "write testdata/steps; only for a checkout of the first release")

// The files in testdata/steps were written by commit 6b2e2e6. The paper's methods
// keep their steps but for ties, so these instances have weights that do not tie.
func TestThePapersMethodsKeepTheirSteps(t *testing.T) {
	methods := []lsa.Method{
		lsa.TrustRegion{},
		lsa.TrustRegion{Distance: lsa.Hamming{}, Schedule: lsa.OpenGMSchedule{}},
		lsa.TrustRegion{LinearizeAll: true},
		lsa.TrustRegion{Linearization: lsa.UpperBound{Bound: lsa.Permutation{}}},
		lsa.Auxiliary{},
		lsa.Auxiliary{Bound: lsa.Permutation{}},
		lsa.Auxiliary{Bound: lsa.Permutation{Fixed: true}},
		lsa.Chain{lsa.Auxiliary{}, lsa.TrustRegion{}},
	}
	open := func(t *testing.T, name string) *datasets.Instance {
		inst, err := datasets.Open(name)
		if err != nil {
			t.Fatal(err)
		}
		return inst
	}
	named := func(name string) func(*testing.T) lsa.Model {
		return func(t *testing.T) lsa.Model { return open(t, name).Energy }
	}
	for name, model := range map[string]func(*testing.T) lsa.Model{
		"glyph":         named("synthetic/glyph_37x23_seed12345"),
		"deconvolution": named("synthetic/deconvolution-0.2_64x64_seed1"),
		"curvature":     named("synthetic/vessels-curvature-19_98x60_seed0"),
		"repulsion":     named("synthetic/vessels-repulsion_49x30_seed0"),
		"spinglass":     named("synthetic/spinglass_32x32_seed0"),
		"character": func(t *testing.T) lsa.Model {
			return open(t, testenv.Data(t, "dtf-chinesechar/TST_test_0009_64_80.h5.gz")).Energy
		},
		"cubic": func(t *testing.T) lsa.Model {
			e, err := vision.Curvature{Weight: new(0.05)}.Build(open(t, "synthetic/deconvolution-0.2_24x24_seed2").Image)
			if err != nil {
				t.Fatal(err)
			}
			var terms []lsa.Term
			for p := 0; p+25 < e.NumVariables(); p += 2 {
				terms = append(terms, lsa.Product{Variables: []int{p, p + 1, p + 25}, Weight: math.Sin(float64(p))})
			}
			h, err := lsa.NewHigherOrder(e, terms...)
			if err != nil {
				t.Fatal(err)
			}
			return h
		},
	} {
		t.Run(name, func(t *testing.T) {
			var got []string
			m := model(t)
			for _, method := range methods {
				got = append(got, stepLines(solve(t, m, method, &lsa.Settings{Seed: 3, MaxSteps: 150}))...)
			}
			path := filepath.Join("testdata", "steps", name+".txt")
			if *recordSteps {
				if err := os.WriteFile(path, []byte(strings.Join(got, "\n")+"\n"), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			wantLines(t, path, got)
		})
	}
}

// stepLines gives each step's energy, P, R, λ, flips, cuts and verdict, and then the result.
func stepLines(res *lsa.Result) (lines []string) {
	for _, s := range res.Trace {
		lines = append(lines, fmt.Sprintf("%.10g %.10g %.10g %.10g %d %d %t", s.Energy, s.Predicted, s.Actual, s.Lambda, s.Flipped, s.Cuts, s.Accepted))
	}
	labels := fnv.New64a()
	fmt.Fprint(labels, []int32(res.Labels))
	return append(lines, fmt.Sprintf("%s %.10g %s labels-%x", res.Method, res.Energy, res.Stop, labels.Sum64()))
}

func sameNumbers(got, want string) bool {
	a, b := strings.Fields(got), strings.Fields(want)
	for i := range min(len(a), len(b)) {
		x, errX := strconv.ParseFloat(a[i], 64)
		y, errY := strconv.ParseFloat(b[i], 64)
		if a[i] != b[i] && (errX != nil || errY != nil || !nearly(x, y)) {
			return false
		}
	}
	return len(a) == len(b)
}

// wantLines compares with a file, and allows numbers to differ by rounding.
func wantLines(t *testing.T, path string, got []string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	want := strings.Split(strings.TrimSpace(string(text)), "\n")
	for i := range min(len(got), len(want)) {
		if !sameNumbers(got[i], want[i]) {
			t.Fatalf("%s:%d:\n got %s\nwant %s", path, i+1, got[i], want[i])
		}
	}
	if len(got) != len(want) {
		t.Fatalf("%d lines, want %d", len(got), len(want))
	}
}
