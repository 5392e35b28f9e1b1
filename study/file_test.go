package study_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
	"github.com/lsalab/lsalab/study"
)

const fileStart = "folder = 'out'\ninstances = ['synthetic/spinglass_6x6_seed{0..1}']\n"

func studyFile(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "s.toml")
	check(os.WriteFile(path, []byte(text), 0o666))
	return path
}

func TestAFileAndItsGoFormShareTheirRuns(t *testing.T) {
	path := studyFile(t, fileStart+`seeds = [3, 0x10]
max_steps = 1_000
[[methods]]
name = "lsa-tr"
alpha = [1.5, 4]
distance = "hamming"
[[methods]]
name = "lsa-aux-p"
label = "fixed"
bound.fixed = true
[[methods]]
name = "trws"
max_steps = 2
[grid]
start = ["ones", "random"]
[table]
tolerance = 0.5
[slurm]
time = "2h"
options = ["--qos=long"]
`)
	fromFile := must(study.ReadFile(path))
	wantEqual(t, fmt.Sprint(fromFile.Slurm.Time, fromFile.Slurm.Options), "2h0m0s [--qos=long]")
	runs := must(fromFile.Run(t.Context()))
	wantIn(t, runs.Table().String(), "within 0.5")
	inGo := study.Study{
		Folder: filepath.Join(filepath.Dir(path), "out"), Instances: glasses(2), Seeds: []uint64{3, 16}, Settings: lsa.Settings{MaxSteps: 1000},
		Grid: []study.Axis{study.Vary("start", "ones", "random")},
		Methods: []lsa.Method{
			study.Grid(lsa.TrustRegion{Distance: lsa.Hamming{}}, study.Vary("alpha", 1.5, 4)),
			study.Named("fixed", lsa.Auxiliary{Bound: lsa.Permutation{Fixed: true}}), study.Grid(baseline.TRWS{}, study.Vary("max_steps", 2)),
		},
	}
	wantEqual(t, runs, "32 of 32 runs done")
	wantEqual(t, outcomes(must(inGo.Load(t.Context()))), fmt.Sprint(outcomes(runs)))
}

func TestAFaultInAFileHasItsLineAndTheChoices(t *testing.T) {
	const tr = "methods = ['lsa-tr']\n"
	for text, want := range map[string]string{
		"method = ['lsa-tr']":                          `line 3: unknown key "method"; the choices are budgets, certify, folder, grid, instances,`,
		"methods = [\n'lsa-tr',\n'lsa-ax']":            `line 5: unknown method "lsa-ax"; the choices are lsa-multiscale, lsa-tr, `,
		"[[methods]]\nname = 'lsa-tr'\nalfa = 2":       `line 5: lsa-tr: unknown setting "alfa"; the choices are alpha, `,
		"methods = [{name = 'lsa-tr', distance = 1}]":  `line 3: lsa-tr: distance: "1" is unknown; the choices are hamming, euclidean`,
		"methods = [{name = 'lsa-tr', alpha = [[2]]}]": "line 3: lsa-tr: alpha: it cannot be a list",
		"methods = [{name = 'lsa-tr', alpha = []}]":    `line 3: the axis "alpha" has no values`,
		"\n[[methods]]\nalpha = 2":                     "line 4: a method is a name",
		"methods = ['icm',\n'icm']":                    `line 4: two methods are called "icm"`,
		"methods = [":                                  "line 3: ",
		"folder = 'again'":                             "line 3: ",
		"methods = []":                                 "2 instances and 0 methods",
		"version = 2":                                  "line 3: version 2: written by a later release",
		tr + "seeds = 3":                               "line 4: seeds must list the seeds",
		tr + "seeds = [-1]":                            "line 4: seeds: \"-1\" is not a whole number from 0 up",
		tr + "seeds = [1, 1]":                          "line 4: the seed 1 is given twice",
		tr + "time_limit = 60":                         "line 4: time_limit: \"60\" is not a time with its unit",
		tr + "workers = -1":                            "line 4: workers: it cannot be negative",
		tr + "start = 'one'":                           "the choices are ones, zeros, random",
		tr + "slurm = 1":                               "line 4: slurm must be a table",
		tr + "[slurm]\nmem = '1G'":                     `line 5: unknown key "mem" in [slurm]; the choices are account, max_concurrent, memory,`,
		tr + "[slurm]\nmemory = '1.5G'":                "line 5: the memory",
		tr + "[grid]\ndamping = [0.5]":                 `line 5: no method takes the axis "damping"`,
	} {
		wantIn(t, errorOf(study.ReadFile(studyFile(t, fileStart+text))), "s.toml: ", want)
	}
	wantIn(t, errorOf(study.ReadFile(studyFile(t, "instances = [\n'no/such*']"))), `line 2: datasets: "no/such*"`)
}

func TestTheShippedStudiesRead(t *testing.T) {
	testenv.Data(t, "dtf-chinesechar")
	methods := map[string][]string{}
	for _, path := range must(filepath.Glob("../studies/*.toml")) {
		s := must(study.ReadFile(path))
		s.Folder = t.TempDir()
		for _, r := range must(s.Load(t.Context())).Missing {
			methods[filepath.Base(path)] = append(methods[filepath.Base(path)], r.Method)
		}
	}
	wantIn(t, strings.Join(methods["table1.toml"], " "), "mcbc lbp ilp qpbo sa trws trws-lf truncation lsa-aux lsa-aux-p lsa-tr")
}
