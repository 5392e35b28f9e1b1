package fusion_test

import (
	"errors"
	"math"
	"path"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
	"github.com/lsalab/lsalab/lsa/format"
	"github.com/lsalab/lsalab/lsa/fusion"
)

// target is a real file, its best known energy, and how near to that and how soon
// the search should come.
type target struct {
	file        string
	options     format.Options
	best, slack float64
	limit       time.Duration
}

func picture(file string, best float64) target {
	return target{file: "vision/" + file + ".h5.gz", best: best, slack: 1e-3 * math.Abs(best), limit: time.Second}
}

func other(file string, options format.Options, best, slack float64) target {
	return target{"formats/" + file, options, best, slack, 2 * time.Second}
}

func graph(file string, best, slack float64) target {
	return target{"graphs/" + file, maxCut, best, slack, 2 * time.Second}
}

var maxCut, biqMac = format.Options{Format: format.MaxCut}, format.Options{Format: format.BiqMac}

var targets = []target{
	{file: "dtf-chinesechar/TST_test_0009_64_80.h5.gz", best: -25953.88, slack: 0.01, limit: time.Second / 2},
	picture("deconvolution-0.05_128_128", 40.4940),
	picture("deconvolution-0.2_128_128", 561.5512),
	picture("curvature-disc-0.5_100_100", 179.6308),
	picture("curvature-disc-2_100_100", 393.6529),
	picture("curvature-angiogram-19_196_120", 53091.1917),
	picture("repulsion-angiogram_196_120", -54876.6782),
	other("gka1a.sparse", biqMac, -3414, 0),
	other("be100.1.sparse", biqMac, -19412, 0),
	other("bqp250-1.sparse", biqMac, -45607, 0),
	other("bqp100-1.qpbo", format.Options{}, -7970, 0),
	other("bqp100_1.qubo", format.Options{Maximize: true}, -7970, 0),
	other("bqp500_1.qubo", format.Options{Maximize: true}, -116586, 0),
	other("t2g10_5555", maxCut, -6049461, 0),
	other("G1.txt", maxCut, -11624, 0.003*11624),
	other("G11.txt", maxCut, -564, 0.003*564),
	other("G14.txt", maxCut, -3064, 0.003*3064),
	graph("ising2.5-300_5555", -8579363, 0),
	graph("t2g20_6666", -29290570, 0),
	other("Grids_11.uai", format.Options{}, -387.895, 0.001),
	other("Segmentation_11.uai", format.Options{}, 56.037, 0.001),
}

// timedTargets need the long anneals that only a time limit brings.
var timedTargets = []target{graph("G35.txt", -7687, 0.003*7687), graph("G55.txt", -10299, 0.003*10299)}

func (g target) name() string { return strings.TrimSuffix(path.Base(g.file), ".h5.gz") }

func (g target) open(tb testing.TB) *lsa.Energy {
	problem, err := format.ReadFile(testenv.Data(tb, g.file), &g.options)
	if err != nil {
		tb.Fatal(err)
	}
	return problem.Model.(*lsa.Energy)
}

func (g target) stopWhenMet(s lsa.Step) error {
	if s.Energy <= g.best+g.slack {
		return lsa.ErrStop
	}
	return nil
}

// Rounds stand in for the time limits, so that this does not depend on the machine.
func TestReachesTheBestKnownEnergies(t *testing.T) {
	for _, g := range targets {
		if res := solve(t, g.open(t), fusion.Search{Rounds: 40}, &lsa.Settings{OnStep: g.stopWhenMet}); res.Energy > g.best+g.slack {
			t.Errorf("%s: %v, want %v", g.name(), res, g.best)
		}
	}
}

var rivals = []lsa.Method{fusion.Search{}, baseline.Annealing{}}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// BenchmarkTargets runs one seed an iteration, to the time limit or the optimum. It reports
// the share of seeds that met the target, the median gap to the best known energy,
// and the median time to the target.
func BenchmarkTargets(b *testing.B) {
	for _, g := range slices.Concat(targets, timedTargets) {
		for _, method := range rivals {
			b.Run(g.name()+"/"+method.Name(), func(b *testing.B) {
				e, met := g.open(b), 0.0
				var gaps, times []float64
				for b.Loop() {
					settings := &lsa.Settings{Seed: uint64(len(gaps)), TimeLimit: g.limit}
					if g.slack <= 0.001 { // the target is the optimum
						settings.OnStep = g.stopWhenMet
					}
					res := solve(b, e, method, settings)
					took := res.Elapsed
					if i := slices.IndexFunc(res.Trace, func(s lsa.Step) bool { return errors.Is(g.stopWhenMet(s), lsa.ErrStop) }); i >= 0 {
						took = res.Trace[i].Elapsed
					}
					if res.Energy <= g.best+g.slack {
						met++
					}
					gaps, times = append(gaps, res.Energy-g.best), append(times, float64(took))
				}
				b.ReportMetric(median(times), "ns/op")
				b.ReportMetric(met/float64(len(gaps)), "met")
				b.ReportMetric(median(gaps), "gap")
			})
		}
	}
}

// BenchmarkUnseen compares the two for a second on synthetic instances that had no
// part in tuning. It reports their mean energies.
func BenchmarkUnseen(b *testing.B) {
	for _, name := range []string{
		"glyph_seed7", "glyph_96x120_seed8", "ellipses-0.15_seed3", "disc-3_130x130", "vessels-curvature-19_seed2",
		"vessels-repulsion_seed2", "spinglass_64x64_seed3", "qubo-0.1_2500_seed3",
	} {
		b.Run(name, func(b *testing.B) {
			inst, err := datasets.Open("synthetic/" + name)
			if err != nil {
				b.Fatal(err)
			}
			sums, seed := make([]float64, len(rivals)), uint64(0)
			for ; b.Loop(); seed++ {
				for i, method := range rivals {
					sums[i] += solve(b, inst.Energy, method, &lsa.Settings{Seed: seed, TimeLimit: time.Second}).Energy
				}
			}
			b.ReportMetric(sums[0]/float64(seed), "energy")
			b.ReportMetric((sums[1]-sums[0])/float64(seed), "sa-above")
		})
	}
}

// BenchmarkPhotograph gives the search a second and a half on two megapixels, and reports how far
// it ends below LSA-AUX.
func BenchmarkPhotograph(b *testing.B) {
	image, err := vision.ReadImage(testenv.Data(b, "photos/retina.jpg"))
	if err != nil {
		b.Fatal(err)
	}
	e, err := vision.Curvature{Weight: new(0.01), Foreground: new(0.38), Background: new(0.5)}.Build(image)
	if err != nil {
		b.Fatal(err)
	}
	aux := solve(b, e, lsa.Auxiliary{}, nil)
	for b.Loop() {
		res := solve(b, e, fusion.Search{}, &lsa.Settings{TimeLimit: 1500 * time.Millisecond})
		b.ReportMetric(res.Energy, "energy")
		b.ReportMetric(aux.Energy-res.Energy, "below-lsa-aux")
		b.ReportMetric(res.Trace[0].Elapsed.Seconds(), "s/first-step")
	}
}

func without(names ...string) fusion.Search {
	return fusion.Search{Proposals: slices.DeleteFunc(fusion.Defaults(), func(p fusion.Proposal) bool { return slices.Contains(names, p.Name()) })}
}

// BenchmarkAblation leaves out one ingredient at a time, with a quarter of a second for a run.
// It reports how far each variant's mean energy lies above that of the whole search.
func BenchmarkAblation(b *testing.B) {
	variants := map[string]fusion.Search{
		"no-components": {NoComponents: true}, "no-persistency": {NoPersistency: true},
		"no-multiscale": without("lsa-multiscale"), "no-clusters": without("clusters"),
		"no-hot": without("anneal 1.6", "anneal 3.2"), "no-mild": without("anneal 0.4", "anneal 0.8"),
	}
	for _, name := range []string{
		testenv.Data(b, targets[0].file), testenv.Data(b, targets[2].file), testenv.Data(b, targets[6].file),
		"synthetic/glyph_seed4", "synthetic/disc-8_160x160", "synthetic/spinglass_48x48",
	} {
		b.Run(path.Base(name), func(b *testing.B) {
			inst, err := datasets.Open(name)
			if err != nil {
				b.Fatal(err)
			}
			above, settings := map[string]float64{}, &lsa.Settings{TimeLimit: time.Second / 4}
			for ; b.Loop(); settings.Seed++ {
				all := solve(b, inst.Energy, fusion.Search{}, settings).Energy
				for variant, search := range variants {
					above[variant] += solve(b, inst.Energy, search, settings).Energy - all
				}
			}
			for variant, sum := range above {
				b.ReportMetric(sum/float64(settings.Seed), variant)
			}
		})
	}
}
