package benchmarks

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/instances"
	"github.com/lsalab/lsalab/lsa"
)

// BenchmarkPhotographs runs LSA-TR from all ones on the energies of real photographs.
func BenchmarkPhotographs(b *testing.B) {
	for _, c := range instances.Photographs {
		for _, threads := range []int{1, 2} {
			b.Run(fmt.Sprintf("%s/threads=%d", c.Name, threads), func(b *testing.B) {
				defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
				e := c.Open(b)
				b.ReportAllocs()
				var res *lsa.Result
				for b.Loop() {
					res = solve(b, e, lsa.TrustRegion{}, &lsa.Settings{Threads: threads})
				}
				b.ReportMetric(res.Energy, "energy")
				b.ReportMetric(float64(res.Steps), "steps")
			})
		}
	}
}
