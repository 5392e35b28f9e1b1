package benchmarks

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/testkit/instances"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
)

// entrant is a method in a race. One that has no end of its own gets the time that the first entrant took.
type entrant struct {
	name      string
	method    lsa.Method
	equalTime bool
}

var rivals = []entrant{
	{name: "multiscale", method: lsa.Multiscale{}},
	{name: "adaptive", method: lsa.Adaptive{}},
	{"sa", baseline.Annealing{}, true},
	{"presolved-sa", lsa.Presolved{Method: baseline.Annealing{}}, true},
}

// race runs the entrants in turn on one thread, with a new seed in each iteration. It reports
// the mean gap of each to the best known energies, and the median of its mean time.
func race(b *testing.B, entrants []entrant, energies []*lsa.Energy, best []float64) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	gaps, times := make([]float64, len(entrants)), make([][]float64, len(entrants))
	count := float64(len(energies))
	for seed := uint64(0); b.Loop(); seed++ {
		first := make([]time.Duration, len(energies))
		for k, entrant := range entrants {
			runtime.GC()
			var took time.Duration
			for i, e := range energies {
				settings := &lsa.Settings{Seed: seed}
				if entrant.equalTime {
					settings.TimeLimit = first[i]
				}
				res := solve(b, e, entrant.method, settings)
				if gaps[k], took = gaps[k]+(res.Energy-best[i])/count, took+res.Elapsed; k == 0 {
					first[i] = res.Elapsed
				}
			}
			times[k] = append(times[k], 1e3*took.Seconds()/count)
		}
	}
	for k, entrant := range entrants {
		if b.ReportMetric(gaps[k]/float64(len(times[k])), entrant.name+"-gap"); !entrant.equalTime {
			b.ReportMetric(slices.Sorted(slices.Values(times[k]))[len(times[k])/2], entrant.name+"-ms")
		}
	}
	b.ReportMetric(0, "ns/op")
}

func raceOnEach(b *testing.B, entrants []entrant, known []instances.Known) {
	for _, k := range known {
		b.Run(k.Name, func(b *testing.B) { race(b, entrants, []*lsa.Energy{k.Open(b)}, []float64{k.Best}) })
	}
}

func raceOnHanzi(b *testing.B, entrants []entrant) {
	b.Run("hanzi", func(b *testing.B) {
		var energies []*lsa.Energy
		var best []float64
		for _, ref := range datasets.Select("synthetic/hanzi_*") {
			inst := must(ref.Open())
			energies, best = append(energies, inst.Energy), append(best, *inst.BestKnown)
		}
		race(b, entrants, energies, best)
	})
}

func BenchmarkMultiscaleRivals(b *testing.B) {
	raceOnEach(b, rivals, slices.Concat(instances.Photographs, instances.Smaller, instances.Gset))
	raceOnHanzi(b, append(slices.Clip(rivals), entrant{name: "tr", method: lsa.TrustRegion{}}))
}

// BenchmarkMultiscaleStages leaves out one stage at a time.
func BenchmarkMultiscaleStages(b *testing.B) {
	variants := []entrant{
		rivals[0],
		{name: "no-lines", method: lsa.Multiscale{NoLines: true}},
		{name: "no-levels", method: lsa.Multiscale{NoLevels: true}},
		{name: "no-cuts", method: lsa.Multiscale{NoCuts: true}},
		{name: "no-noise", method: lsa.Multiscale{NoNoise: true}},
		{name: "no-presolve", method: lsa.Multiscale{NoPresolve: true}},
	}
	names := []string{"camera", "camera-repulsion", "deconvolution-0.2", "character", "super-resolution-1"}
	raceOnEach(b, variants, slices.DeleteFunc(slices.Concat(instances.Photographs, instances.Smaller), func(k instances.Known) bool {
		return !slices.Contains(names, k.Name)
	}))
}

// BenchmarkMultiscaleSize solves the retina under curvature, and with a tenth of its pixels.
// Its bytes are all that building and solving allocate.
func BenchmarkMultiscaleSize(b *testing.B) {
	retina := must(vision.ReadImage(testenv.Data(b, "photos/retina.jpg")))
	curvature := vision.Curvature{Weight: new(0.01), Foreground: new(0.38), Background: new(0.5)}
	for _, share := range []float64{0.1, 1} {
		picture := must(vision.Scale(retina, math.Sqrt(share)))
		for _, threads := range []int{1, 2} {
			b.Run(fmt.Sprintf("pixels=%v/threads=%d", share, threads), func(b *testing.B) {
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
				var times []time.Duration
				var before, after runtime.MemStats
				for b.Loop() {
					runtime.GC()
					runtime.ReadMemStats(&before)
					times = append(times, solve(b, must(curvature.Build(picture)), lsa.Multiscale{}, nil).Elapsed)
					runtime.ReadMemStats(&after)
				}
				size := picture.Bounds().Size()
				b.ReportMetric(float64(slices.Sorted(slices.Values(times))[len(times)/2]), "ns/op")
				b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(size.X*size.Y), "B/pixel")
			})
		}
	}
}
