// These tests start no goroutine of interest, and are slow under the race detector.
//go:build !race

package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/testenv"
)

const character = "dtf-chinesechar/TST_test_0009_64_80.h5.gz"

// The energies were computed by OpenGM itself.
func TestEvalGivesTheCheckEnergies(t *testing.T) {
	for _, c := range []struct {
		file                 string
		variables, labels    int
		zeros, ones, cycling float64
	}{
		{character, 64 * 80, 2, -20556.430338191, 5795.157425631, 2991.059154736},
		{"vision/deconvolution-0.05_128_128.h5.gz", 128 * 128, 2, 3857.301353285, 11242.668026871, 3970.052183586},
		{"vision/deconvolution-0.2_128_128.h5.gz", 128 * 128, 2, 4427.498304097, 11857.927961415, 4566.501625303},
		{"vision/curvature-disc-0.5_100_100.h5.gz", 100 * 100, 2, 5024, 4976, 5000},
		{"vision/curvature-disc-2_100_100.h5.gz", 100 * 100, 2, 5024, 4976, 5000},
		{"vision/curvature-angiogram-19_196_120.h5.gz", 196 * 120, 2, 627033.59, 4552296.59, 2589231.59},
		{"vision/repulsion-angiogram_196_120.h5.gz", 196 * 120, 2, 41227.859092657, 91094.937524028, 384817.879489499},
		{"formats/triplepoint4-plain-ring.h5.gz", 14400, 4, 542553, 542550, 574333.485772882},
	} {
		t.Run(filepath.Base(c.file), func(t *testing.T) {
			t.Parallel()
			file := testenv.Data(t, c.file)
			check := func(what string, want float64, label func(p int) int) {
				var labels strings.Builder
				for p := range c.variables {
					fmt.Fprintln(&labels, label(p))
				}
				got := lsalabReading(t, labels.String(), "eval", file, "-", "--json").answer(t)
				requireNear(t, "the energy of "+what, got.Energy, want, 1e-6)
				requireNear(t, "the objective of "+what, got.Objective, want, 1e-6)
			}
			check("all zeros", c.zeros, func(int) int { return 0 })
			check("all ones", c.ones, func(int) int { return 1 })
			check("the labels in turn", c.cycling, func(p int) int { return p % c.labels })
		})
	}
}

func TestMaxflowGivesTheKnownFlows(t *testing.T) {
	for file, want := range map[string]float64{"max_flow.dat": 13, "max_flow4.dat": 0, "max_flow6.dat": 112} {
		got := lsalab(t, "maxflow", testenv.Data(t, "formats/"+file), "--json").answer(t)
		requireNear(t, "the flow of "+file, got.Flow, want, 0)
	}
}

func TestSolveNearsTheBestKnownCharacter(t *testing.T) {
	file, labels := testenv.Data(t, character), filepath.Join(t.TempDir(), "labels.txt")
	got := lsalab(t, "solve", file, "--labels", labels, "--json").answer(t)
	if got.Energy > -25950 || got.Stop != "converged" || got.Method != "lsa-multiscale" {
		t.Errorf("got %+v, want lsa-multiscale to converge at -25950 or lower", got)
	}
	byName := lsalab(t, "eval", strings.TrimSuffix(character, ".h5.gz"), labels, "--json").answer(t)
	requireNear(t, "the energy of the labels written", byName.Energy, got.Energy, 0)
}

// Each file is read in its own convention, or the objective would not be the published one.
func TestSolveReachesThePublishedObjectives(t *testing.T) {
	for _, c := range []struct {
		args      string
		objective float64
	}{
		{"gka1a.sparse --method sa --set restarts=16", -3414},
		{"be100.1.sparse --method sa --set restarts=16", -19412},
		{"bqp250-1.sparse --method sa --set restarts=16", -45607},
		{"bqp100-1.qpbo --method sa --set restarts=16", -7970},
		{"bqp100_1.qubo --method sa --set restarts=16", -12392},
		{"bqp100_1.qubo --method sa --set restarts=16 --maximize", 7970},
		{"bqp500_1.qubo --method sa --set restarts=16 --maximize", 116586},
		{"t2g10_5555 --method sa --set restarts=200 --format maxcut", 6049461},
		{"Segmentation_11.uai --method trws-lf", 56.037},
		{"triplepoint4-plain-ring.h5.gz", 484.5907},
	} {
		args := strings.Fields(c.args)
		got := lsalab(t, append([]string{"solve", testenv.Data(t, "formats/"+args[0]), "--json"}, args[1:]...)...).answer(t)
		requireNear(t, "the objective of "+c.args, got.Objective, c.objective, 5e-4)
	}
}

func TestWaterNeedsTheOutsideSolver(t *testing.T) {
	file := testenv.Data(t, "formats/water.uai")
	if r := lsalab(t, "solve", file); r.code != 1 || !strings.Contains(r.stderr, "above order two") || !strings.Contains(r.stderr, "--method toulbar2") {
		t.Errorf("got %+v, want the cause and the way out", r)
	}
	testenv.Program(t, "toulbar2")
	requireNear(t, "the energy", lsalab(t, "solve", file, "--method", "toulbar2", "--json").answer(t).Energy, 7.958763, 1e-6)
}
