package benchmarks

import (
	"slices"
	"testing"
	"time"

	"github.com/lsalab/lsalab/internal/testkit/instances"
	"github.com/lsalab/lsalab/lsa"
)

// Its speedup is over LSA-TR, on one thread.
func BenchmarkAdaptive(b *testing.B) {
	for _, k := range slices.Concat(instances.Photographs, instances.Smaller) {
		b.Run(k.Name, func(b *testing.B) {
			e := k.Open(b)
			var res, region *lsa.Result
			interleave(b, func() time.Duration {
				res = solve(b, e, lsa.Adaptive{}, nil)
				return res.Elapsed
			}, func() time.Duration {
				region = solve(b, e, lsa.TrustRegion{}, nil)
				return region.Elapsed
			})
			b.ReportMetric(res.Energy, "energy")
			b.ReportMetric(region.Energy, "other-energy")
		})
	}
}
