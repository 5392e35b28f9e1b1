package benchmarks

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
)

func heap() (live, allocated float64) {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc), float64(stats.TotalAlloc)
}

// BenchmarkGrowth solves synthetic images of growing size. Its peak is an upper
// bound: the energy, and all that the solve allocates as if none were ever freed.
// The budget is 64 bytes a pair and 128 a variable.
func BenchmarkGrowth(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	sides := []int{128, 400, 1280, 2048}
	for i, set := range []string{"vessels-curvature", "deconvolution", "vessels-repulsion"} {
		for _, side := range sides[:len(sides)-i] {
			b.Run(fmt.Sprintf("%s/side=%d", set, side), func(b *testing.B) {
				before, _ := heap()
				e := must(datasets.Open(fmt.Sprintf("synthetic/%s_%dx%d", set, side, side))).Energy
				debug.FreeOSMemory()
				live, from := heap()
				var res *lsa.Result
				for b.Loop() {
					res = solve(b, e, lsa.TrustRegion{}, &lsa.Settings{NoTrace: true})
				}
				_, to := heap()
				peak := live - before + (to-from)/float64(b.N)
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*res.Steps), "ns/step")
				b.ReportMetric(float64(res.Steps), "steps")
				b.ReportMetric(peak, "peak-B")
				b.ReportMetric(peak/float64(64*e.NumPairs()+128*e.NumVariables()), "of-budget")
			})
		}
	}
}
