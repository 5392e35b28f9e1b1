package main

import (
	"encoding/csv"
	"encoding/json"
	"image/png"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format"
	"github.com/lsalab/lsalab/study"
)

const (
	smallGlyph = "synthetic/glyph_24x20"
	// triangle is −3a − 2b − c + 4ab + 2bc + ½ac. Its minimum is −3.5, at 1 0 1, and its maximum ½.
	triangle = "p qubo 0 3 3 3\n0 0 -3\n1 1 -2\n2 2 -1\n0 1 4\n1 2 2\n0 2 0.5\n"
	// contradiction wants its three variables all different.
	contradiction = "MARKOV\n3\n2 2 2\n3\n2 0 1\n2 1 2\n2 0 2\n4 0 1 1 0\n4 0 1 1 0\n4 0 1 1 0\n"
)

// endlessSolve ends only when it is stopped.
var endlessSolve = []string{"solve", smallGlyph, "--method", "sa", "--set", "restarts=1000000000", "--set", "sweeps=100"}

func TestJSONHasItsKeys(t *testing.T) {
	model, network := tempFile(t, "m.qubo", triangle), tempFile(t, "n.max", "p max 3 2\nn 1 s\nn 3 t\na 1 2 5\na 2 3 2.5\n")
	const solved = "cuts energy feasible iterations load_seconds maximize method objective optimal params seconds seed stop variables"
	for want, args := range map[string][]string{
		solved:                               {"solve", model},
		solved + " lower_bound gap":          {"solve", model, "--method", "trws"},
		"energy feasible maximize objective": {"eval", model, tempFile(t, "x.txt", "1\n0\n1\n")},
		"flow load_seconds seconds":          {"maxflow", network},
	} {
		var object map[string]json.RawMessage
		r := lsalab(t, append(args, "--json")...)
		if err := json.Unmarshal([]byte(r.stdout), &object); err != nil || r.stderr != "" {
			t.Fatalf("%v: %v\n%s%s", args, err, r.stdout, r.stderr)
		}
		if got := slices.Sorted(maps.Keys(object)); !slices.Equal(got, slices.Sorted(strings.FieldsSeq(want))) {
			t.Errorf("%v has the keys %v, want %s", args, got, want)
		}
	}
}

func TestEveryMethodSolves(t *testing.T) {
	for _, name := range study.MethodNames() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			args := []string{"solve", "-", "--method", name, "--max-steps", "50", "--labels", filepath.Join(t.TempDir(), "x.txt")}
			switch name {
			case "lsa-lines":
				args = append(args, "--grid", "3x1")
			case "ilp", "mcbc":
				testenv.Program(t, "highs")
			case "toulbar2":
				testenv.Program(t, "toulbar2")
			case "program":
				testenv.Program(t, "toulbar2")
				args = append(args, "--set", "command=toulbar2 {input} -w={output}")
			}
			got := lsalabReading(t, triangle, append(args, "--json")...).answer(t)
			var a, b, c float64
			for i, label := range strings.Fields(fileText(t, args[7])) {
				*[]*float64{&a, &b, &c}[i], _ = strconv.ParseFloat(label, 64)
			}
			requireNear(t, "the energy", got.Energy, -3*a-2*b-c+4*a*b+2*b*c+a*c/2, 0)
			if got.Method != name || got.LowerBound != nil && *got.LowerBound > -3.5 || got.Optimal && got.Energy != -3.5 {
				t.Errorf("got %+v, but the minimum is -3.5", got)
			}
		})
	}
}

func TestFlagsReachTheSolver(t *testing.T) {
	inst, err := datasets.Open(smallGlyph)
	if err != nil {
		t.Fatal(err)
	}
	stripes := make(lsa.Labels, inst.Model.NumVariables())
	for p := range stripes {
		stripes[p] = int32(p / 3 % 2)
	}
	start := filepath.Join(t.TempDir(), "start.txt")
	if err := format.WriteLabels(start, stripes); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		flags    []string
		method   lsa.Method
		settings lsa.Settings
	}{
		{nil, lsa.Multiscale{}, lsa.Settings{}},
		{[]string{"--distance", "hamming", "--set", "alpha=4"}, lsa.TrustRegion{Distance: lsa.Hamming{}, Alpha: 4}, lsa.Settings{}},
		{[]string{"--start", "zeros", "--max-steps", "1"}, lsa.Multiscale{}, lsa.Settings{Start: lsa.Zeros, MaxSteps: 1}},
		{[]string{"--max-cuts", "3"}, lsa.Multiscale{}, lsa.Settings{MaxCuts: 3}},
		{[]string{"--explore", filepath.Join(t.TempDir(), "x.html"), "--method", "lsa-tr"}, lsa.TrustRegion{}, lsa.Settings{}},
		{[]string{"--start", "random", "--seed", "7", "--threads", "1"}, lsa.Multiscale{}, lsa.Settings{Start: lsa.Random, Seed: 7}},
		{[]string{"--start", start, "--method", "lsa-aux+lsa-tr"}, lsa.Chain{lsa.Auxiliary{}, lsa.TrustRegion{}}, lsa.Settings{Start: stripes}},
	} {
		want, err := lsa.Minimize(t.Context(), inst.Model, c.method, &c.settings)
		if err != nil {
			t.Fatal(err)
		}
		trace := filepath.Join(t.TempDir(), "trace.csv")
		got := lsalab(t, append([]string{"solve", smallGlyph, "--json", "--trace", trace}, c.flags...)...).answer(t)
		if got.Energy != want.Energy || got.Iterations != want.Steps || got.Stop != string(want.Stop) || !maps.Equal(got.Params, want.Params) {
			t.Errorf("%v gave %+v, want %v with %v", c.flags, got, want, want.Params)
		}
		rows, err := csv.NewReader(strings.NewReader(fileText(t, trace))).ReadAll()
		if err != nil || len(rows) != want.Steps+1 {
			t.Fatalf("%v: the trace has %d rows for %d steps (%v)", c.flags, len(rows), want.Steps, err)
		}
		for i, step := range want.Trace {
			energy, _ := strconv.ParseFloat(rows[i+1][slices.Index(rows[0], "energy")], 64)
			requireNear(t, "an energy in the trace", energy, step.Energy, 0)
		}
	}
}

func TestTimeLimitEndsARun(t *testing.T) {
	for _, limit := range []string{"50ms", "0.05"} {
		got := lsalab(t, append(slices.Clone(endlessSolve), "--time-limit", limit, "--json")...).answer(t)
		if got.Stop != "time-limit" || got.Seconds < 0.05 || got.LoadSeconds <= 0 {
			t.Errorf("--time-limit %s gave %+v", limit, got)
		}
	}
}

func TestMaximizeReportsTheFilesOwnSense(t *testing.T) {
	got := lsalabReading(t, triangle, "solve", "-", "--maximize", "--json").answer(t)
	if got.Objective != 0.5 || got.Energy != -0.5 || !got.Maximize {
		t.Errorf("got %+v, want an objective of 0.5", got)
	}
}

func TestPictureShowsTheLabels(t *testing.T) {
	path := filepath.Join(t.TempDir(), "x.png")
	r := lsalab(t, "solve", smallGlyph, "--png", path, "--labels", "-")
	if r.code != 0 || !strings.Contains(r.stderr, "converged") {
		t.Fatalf("want the report on standard error, out of the labels' way; got %+v", r)
	}
	img, err := png.Decode(strings.NewReader(fileText(t, path)))
	if err != nil {
		t.Fatal(err)
	}
	labels := strings.Fields(r.stdout)
	if size := img.Bounds().Size(); size.X != 24 || size.Y != 20 || len(labels) != 24*20 || len(slices.Compact(slices.Clone(labels))) < 2 {
		t.Fatalf("the picture is %v, and the labels are %v", size, labels)
	}
	for p, label := range labels {
		if (img.At(p%24, p/24) == img.At(0, 0)) != (label == labels[0]) {
			t.Fatalf("pixel %d does not show its label", p)
		}
	}
}

func TestInfeasibleIsSaid(t *testing.T) {
	model := tempFile(t, "m.uai", contradiction)
	solved, evaluated := lsalab(t, "solve", model, "--json"), lsalabReading(t, "0 1 0", "eval", model, "-", "--json")
	for _, r := range []outcome{solved, evaluated} {
		if r.code != 0 || !strings.Contains(r.stdout, `"energy":"Infinity"`) || !strings.Contains(r.stdout, `"feasible":false`) {
			t.Errorf("got %+v, want an infinite energy", r)
		}
	}
	if !strings.Contains(solved.stdout, `"stop":"infeasible"`) || !strings.Contains(solved.stderr, "infeasible") {
		t.Errorf("got %+v, want it to stop as infeasible and say so", solved)
	}
	if r := lsalab(t, "solve", model); !strings.Contains(r.stdout, "+Inf (infeasible") {
		t.Errorf("got %+v, want the text to say infeasible", r)
	}
}

func TestEvidenceIsKept(t *testing.T) {
	model := tempFile(t, "m.uai", "MARKOV\n2\n2 2\n1\n2 0 1\n4 0.4 0.1 0.2 0.3\n")
	got := lsalab(t, "solve", model, "--evidence", tempFile(t, "m.evid", "1 0 1\n"), "--json").answer(t)
	requireNear(t, "the energy", got.Energy, -math.Log(0.3), 1e-12)
}

func TestLabelsSurviveAFolderThatIsGone(t *testing.T) {
	spare := t.TempDir()
	t.Setenv("TMPDIR", spare)
	t.Setenv("TMP", spare)
	trace := filepath.Join(t.TempDir(), "trace.csv")
	err := outputFlags{Labels: filepath.Join(t.TempDir(), "gone", "x.txt"), Trace: trace}.save(solution{Result: &lsa.Result{Labels: lsa.Labels{1, 0, 1}}})
	kept, _ := filepath.Glob(filepath.Join(spare, "*"))
	if err == nil || len(kept) != 1 || !strings.Contains(err.Error(), kept[0]) || fileText(t, kept[0]) != "1\n0\n1\n" {
		t.Errorf("got the error %v and the files %v, want it to name the one with the labels", err, kept)
	}
	if _, err := os.Stat(trace); err != nil {
		t.Errorf("one failed output stopped the next: %v", err)
	}
}

func TestTheDefaultPassesWhereLSATRStalls(t *testing.T) {
	const file = "testdata/stall.qubo"
	problem, err := format.ReadFile(file, nil)
	if err != nil {
		t.Fatal(err)
	}
	least, _ := brute.Minimum(problem.Model)
	if got := lsalab(t, "solve", file, "--json").answer(t); got.Energy != least || got.Method != "lsa-multiscale" {
		t.Errorf("got %+v, want lsa-multiscale with the minimum %v", got, least)
	}
	for _, flags := range [][]string{{"--method", "lsa-tr"}, {"--set", "alpha=2"}, {"--distance", "hamming"}} {
		r := lsalab(t, append([]string{"solve", file, "--json"}, flags...)...)
		if alone := r.answer(t); alone.Method != "lsa-tr" || alone.Energy <= least || !strings.Contains(r.stdout, `"notes":["LSA-TR stopped where`) {
			t.Errorf("%v gave %s", flags, r.stdout)
		}
	}
}

func TestABoundComesWithItsGap(t *testing.T) {
	var got struct {
		Energy, Gap float64
		Bound       float64 `json:"lower_bound"`
	}
	args := []string{"solve", "synthetic/disc-2_16x16", "--method", "qpbo"}
	if err := json.Unmarshal([]byte(lsalab(t, append(args, "--json")...).stdout), &got); err != nil || got.Gap <= 0 || got.Gap != got.Energy-got.Bound {
		t.Errorf("got %+v, %v", got, err)
	}
	if text := lsalab(t, args...).stdout; !strings.Contains(text, "\ngap          "+strconv.FormatFloat(got.Gap, 'f', -1, 64)) {
		t.Errorf("the text lacks the gap:\n%s", text)
	}
}
