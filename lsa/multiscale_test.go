package lsa_test

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"image"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
)

func synthetic(name string) *datasets.Instance { return must(datasets.Open("synthetic/" + name)) }

func sources(res *lsa.Result) (names []string) {
	for _, step := range res.Trace {
		names = append(names, step.Source)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func drawMultiscale(t *rapid.T) lsa.Multiscale {
	off := func(stage string) bool { return rapid.IntRange(0, 3).Draw(t, stage) == 3 }
	coarse := []lsa.Method{nil, lsa.TrustRegion{}, lsa.Auxiliary{}, baseline.QPBO{}, baseline.ParallelICM{}, lsa.Multiscale{Cycles: 3}}
	return lsa.Multiscale{
		Cycles: rapid.IntRange(0, 9).Draw(t, "cycles"), Coarse: rapid.SampledFrom(coarse).Draw(t, "coarse"),
		NoPresolve: off("presolve"), NoLines: off("lines"), NoLevels: off("levels"), NoCuts: off("cuts"), NoNoise: off("noise"),
	}
}

func TestMultiscaleReportsTheTrueEnergyOfEachStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape := brute.Shape{
			Variables: rapid.IntRange(2, 60).Draw(t, "variables"), Density: 0.1, Integer: rapid.Bool().Draw(t, "integer"),
			Unit: rapid.SampledFrom([]float64{1, 1e-150, 1e150}).Draw(t, "unit"),
		}
		if rapid.Bool().Draw(t, "grid") {
			shape.Grid = lsa.Grid{Width: rapid.IntRange(30, 45).Draw(t, "width"), Height: rapid.SampledFrom([]int{1, 7, 37, 41}).Draw(t, "height")}
		}
		e, method := brute.Random(rapid.Uint64().Draw(t, "seed"), shape), drawMultiscale(t)
		res := solve(t, e, method, &lsa.Settings{Start: lsa.Random, KeepLabels: true})
		last, tolerance := res.StartEnergy, 1e-9*e.Scale()
		for _, step := range res.Trace {
			if energy := brute.Eval(e, step.Labels); math.Abs(energy-step.Energy) > tolerance {
				t.Fatalf("step %d, of %s, reports %v for %v", step.Index, step.Source, step.Energy, energy)
			}
			if method.Coarse == nil && step.Energy > last+tolerance {
				t.Fatalf("step %d, of %s, rises from %v to %v", step.Index, step.Source, last, step.Energy)
			}
			last = step.Energy
		}
		if checkNoFlipGains(t, e, res); res.Stop != lsa.Converged || res.Unlabelled != nil || res.Energy > last+tolerance {
			t.Fatalf("got %v, with the last step at %v", res, last)
		}
	})
}

func TestMultiscaleFindsTheMinimumOfSmallEnergies(t *testing.T) {
	for name, shape := range map[string]brute.Shape{
		"graph": {Variables: 13}, "max-cut": {Variables: 13, NoUnaries: true, Integer: true}, "tree": {Variables: 13, Tree: true},
		"constrained": {Variables: 13, Forbidden: 6}, "submodular": {Variables: 13, Submodular: true},
		"grid": {Grid: lsa.Grid{Width: 4, Height: 3}}, "constrained grid": {Grid: lsa.Grid{Width: 4, Height: 3}, Forbidden: 4},
	} {
		missed := 0
		for seed := range uint64(30) {
			e := brute.Random(seed, shape)
			least, _ := brute.Minimum(e)
			res := solve(t, e, lsa.Multiscale{}, nil)
			if res.Energy > least+1e-9 {
				missed++
			}
			if !res.Feasible() || res.LowerBound > least+1e-9 || shape.Submodular && (!res.Optimal || res.Cuts != 1) {
				t.Errorf("%s %d: got %v, and the minimum is %v", name, seed, res, least)
			}
		}
		if missed > 1 {
			t.Errorf("%s: it missed %d minima of 30", name, missed)
		}
	}
}

// The minima are proven, but for deconvolution's, which is the best known. Each limit leaves
// room for chance, and the test shows that a weaker method would exceed it.
func TestMultiscaleKeepsItsQuality(t *testing.T) {
	hanzi := func(seed int) string { return fmt.Sprint("hanzi_seed", seed) }
	for _, c := range []struct {
		names          []string
		minimum, limit float64
		weaker         []lsa.Multiscale
	}{
		{[]string{"disc-0.5"}, 179.6308, 1.5, []lsa.Multiscale{{Cycles: 1}, {NoNoise: true}}},
		{[]string{"deconvolution-0.2"}, 570.81, 0.25, []lsa.Multiscale{{Cycles: 1}, {NoNoise: true}}},
		{[]string{"vessels-repulsion"}, -52867.1748, 1, []lsa.Multiscale{{NoLevels: true}, {NoNoise: true}}},
		{[]string{hanzi(2), hanzi(3), hanzi(46), hanzi(64), hanzi(65)}, 0, 0.5, []lsa.Multiscale{{Cycles: 2}, {NoNoise: true}}},
	} {
		var set []*datasets.Instance
		for _, name := range c.names {
			set = append(set, synthetic(name))
		}
		meanGap := func(method lsa.Method) (gap float64) {
			const seeds = 4
			for _, inst := range set {
				minimum := c.minimum
				if minimum == 0 {
					minimum = *inst.BestKnown
				}
				for seed := range uint64(seeds) {
					gap += (solve(t, inst.Energy, method, &lsa.Settings{Seed: seed}).Energy - minimum) / float64(seeds*len(set))
				}
			}
			return gap
		}
		if gap := meanGap(lsa.Multiscale{}); gap > c.limit || gap < -0.01 {
			t.Errorf("%v: the mean gap is %.3f, want at most %v", c.names, gap, c.limit)
		}
		for _, method := range c.weaker {
			if gap := meanGap(method); gap <= c.limit {
				t.Errorf("%v: %+v has a mean gap of %.3f, so the limit of %v tests nothing", c.names, method, gap, c.limit)
			}
		}
	}
}

// Pairs that favour stripes need far more heat than a prior that favours regions.
func TestMultiscaleBeatsAdaptiveOnStripes(t *testing.T) {
	for _, side := range []int{24, 80} {
		rng, b := rand.New(rand.NewPCG(1, 0)), lsa.NewBuilder(side*side)
		b.SetGrid(lsa.Grid{Width: side, Height: side})
		for p := range side * side {
			b.AddUnary(p, 0, rng.NormFloat64())
			for _, arm := range []lsa.Pair{{P: 1, W: 1}, {Q: 1, W: 1}, {P: 3, W: -0.6}} {
				if x, y := p%side+arm.P, p/side+arm.Q; x < side && y < side {
					b.AddPotts(p, x+side*y, arm.W)
				}
			}
		}
		e := must(b.Build())
		if res, rival := solve(t, e, lsa.Multiscale{}, nil), solve(t, e, lsa.Adaptive{}, nil); res.Energy > rival.Energy+1e-9 {
			t.Errorf("%v, but %v", res, rival)
		}
	}
}

// noisyBall is a synthetic picture or volume.
func noisyBall(width, height, depth int) image.Image {
	rng, stack := rand.New(rand.NewPCG(1, 2)), &vision.Stack{Width: width, Height: height, Depth: depth}
	for p := range width * height * depth {
		x, y, z := p%width-width/2, p/width%height-height/2, p/width/height-depth/2
		level := 40 + rng.IntN(100)
		if 9*(x*x+y*y+z*z) < width*width {
			level += 60
		}
		stack.Pix = append(stack.Pix, float64(level)/256)
	}
	if depth == 1 {
		return &vision.Intensity{Width: width, Height: height, Pix: stack.Pix}
	}
	return stack
}

// Under strong curvature no line of a volume can flip alone, so lines stay at the start.
func TestMultiscaleFindsABallThatLinesCannotGrow(t *testing.T) {
	e := must(vision.Curvature{Weight: new(0.02), Foreground: new(0.6), Background: new(0.35)}.Build(noisyBall(30, 30, 30)))
	res, lines, rival := solve(t, e, lsa.Multiscale{}, nil), solve(t, e, lsa.Lines{}, nil), solve(t, e, lsa.Adaptive{}, nil)
	if res.Energy > rival.Energy || lines.Energy <= rival.Energy {
		t.Errorf("got %v and %v, beside %v", res, lines, rival)
	}
}

// CI runs this with the assembly kernels and with their twins.
func TestMultiscaleAndLinesGiveOneResultForASeed(t *testing.T) {
	picture, volume := noisyBall(397, 333, 1), noisyBall(45, 43, 41)
	seeds := vision.Seeds{Foreground: vision.Stroke(3, 3, 90, 20), Background: vision.Stroke(190, 160, 200, 170)}
	for _, c := range []struct {
		energy *lsa.Energy
		method lsa.Method
		want   uint32
	}{
		{must(vision.Curvature{Weight: new(0.05), Foreground: new(0.6), Background: new(0.35), Seeds: seeds}.Build(picture)), lsa.Multiscale{}, 0x94375420},
		{must(vision.Repulsion{Neighbors: 8, Weight: new(10.0), Contrast: new(0.2)}.Build(picture)), lsa.Multiscale{}, 0xaa48dc7b},
		{must(vision.Curvature{Weight: new(0.02), Foreground: new(0.6), Background: new(0.35)}.Build(volume)), lsa.Lines{Sweeps: 9}, 0x5ba1623c},
		{synthetic("deconvolution-0.2").Energy, lsa.Lines{}, 0xd87ffe2c},
	} {
		for _, threads := range []int{1, 3} {
			res := solve(t, c.energy, c.method, &lsa.Settings{Seed: 7, Threads: threads})
			if got := crc32.ChecksumIEEE(fmt.Append(nil, res.Labels)); got != c.want {
				t.Errorf("%v on %d threads has the labels %#x, want %#x", res, threads, got, c.want)
			}
		}
	}
}

func TestMultiscaleLeavesOutTheStagesThatAreOff(t *testing.T) {
	picture, character := synthetic("vessels-repulsion").Energy, synthetic("hanzi_seed0").Energy
	for _, c := range []struct {
		energy *lsa.Energy
		method lsa.Multiscale
		want   string
	}{
		{picture, lsa.Multiscale{}, "cuts levels lines noise"},
		{picture, lsa.Multiscale{NoCuts: true}, "levels lines noise"},
		{picture, lsa.Multiscale{NoLevels: true}, "lines noise"},
		{picture, lsa.Multiscale{NoNoise: true}, "cuts levels lines"},
		{picture, lsa.Multiscale{NoLines: true, Cycles: 1}, "noise"},
		{character, lsa.Multiscale{}, "cuts levels noise presolve"},
		{character, lsa.Multiscale{NoPresolve: true, Cycles: 3}, "cuts levels noise"},
	} {
		res := solve(t, c.energy, c.method, nil)
		got := slices.DeleteFunc(sources(res), func(source string) bool { return source == "flips" })
		if strings.Join(got, " ") != c.want || (res.Cuts > 0) != strings.Contains(c.want, "cuts") {
			t.Errorf("%+v has the stages %v and %d cuts, want %s", c.method, got, res.Cuts, c.want)
		}
	}
}

func TestMultiscaleGivesAGeometricBoundItsPlaces(t *testing.T) {
	e := synthetic("vessels-repulsion").Energy
	without := solve(t, e, lsa.Multiscale{NoLevels: true}, nil)
	for _, coarse := range []lsa.Method{lsa.Auxiliary{Bound: lsa.BoundaryOrder{}}, lsa.TrustRegion{Distance: lsa.Euclidean{}}} {
		if res := solve(t, e, lsa.Multiscale{Coarse: coarse}, nil); res.Cuts == 0 || res.Energy >= without.Energy {
			t.Errorf("with %s: %v, but without levels %v", coarse.Name(), res, without)
		}
	}
}

func TestMultiscaleGoesOnUntilATimeLimit(t *testing.T) {
	e := synthetic("vessels-repulsion_48x40").Energy
	// Annealing would fill the hour, if a level let it see the limit.
	method := lsa.Multiscale{Coarse: baseline.Annealing{Restarts: 1, Sweeps: 5}}
	plain := solve(t, e, method, nil)
	longer := solve(t, e, method, &lsa.Settings{TimeLimit: time.Hour, MaxSteps: 3 * plain.Steps})
	if longer.Stop != lsa.StepLimit || longer.Energy > plain.Energy || longer.Trace[plain.Steps-2].Energy != plain.Trace[plain.Steps-2].Energy {
		t.Errorf("with a limit: %v; without: %v", longer, plain)
	}
	if res := solve(t, e, lsa.Multiscale{Cycles: 1, Coarse: baseline.Annealing{}}, &lsa.Settings{TimeLimit: time.Hour}); res.Stop != lsa.Converged {
		t.Errorf("with Cycles: %v", res)
	}
}

func TestMultiscaleSolvesCurvatureInLittleMemory(t *testing.T) {
	const width, height = 500, 400
	picture := noisyBall(width, height, 1)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	solve(t, must(vision.Curvature{}.Build(picture)), lsa.Multiscale{}, nil)
	runtime.ReadMemStats(&after)
	if got := (after.TotalAlloc - before.TotalAlloc) / (width * height); got > 120 {
		t.Errorf("building and solving allocates %d bytes a pixel", got)
	}
}

func TestLinesSolveAChainExactly(t *testing.T) {
	for seed := range uint64(40) {
		grid := []lsa.Grid{{Width: 13, Height: 1}, {Width: 1, Height: 13}}[seed%2]
		e := brute.Random(seed, brute.Shape{Grid: grid, Integer: true})
		least, _ := brute.Minimum(e)
		if res := solve(t, e, lsa.Lines{NoNoise: true, Sweeps: 1}, nil); res.Energy != least {
			t.Errorf("seed %d: got %v, want %v", seed, res, least)
		}
	}
}

func TestMultiscaleAndLinesRefuseWhatTheyCannotDo(t *testing.T) {
	grid := brute.Random(1, brute.Shape{Grid: lsa.Grid{Width: 3, Height: 3}})
	for _, method := range []lsa.Method{lsa.Multiscale{Cycles: -1}, lsa.Lines{Sweeps: -1}, lsa.Lines{Heat: math.NaN()}, lsa.Lines{Heat: math.Inf(1)}} {
		if _, err := lsa.Minimize(t.Context(), grid, method, nil); err == nil || !strings.Contains(err.Error(), "negative") {
			t.Errorf("%+v gave %v", method, err)
		}
	}
	if _, err := lsa.Minimize(t.Context(), brute.Random(1, brute.Shape{Variables: 9}), lsa.Lines{}, nil); !errors.Is(err, lsa.ErrUnsupported) {
		t.Errorf("lines without a grid gave %v", err)
	}
}

func ExampleMultiscale() {
	disc, _ := datasets.Open("synthetic/disc-0.5")
	for _, method := range []lsa.Method{lsa.TrustRegion{}, lsa.Lines{}, lsa.Multiscale{Cycles: 16}} {
		res, _ := lsa.Minimize(context.Background(), disc.Energy, method, nil)
		fmt.Printf("%s: %.2f\n", res.Method, res.Energy)
	}
	// Output:
	// lsa-tr: 213.24
	// lsa-lines: 182.50
	// lsa-multiscale: 179.63
}
