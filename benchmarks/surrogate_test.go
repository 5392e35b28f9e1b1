package benchmarks

import (
	"fmt"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
)

// BenchmarkSurrogate times a step of both methods as a surrogate replaces more and more pairs.
// Each step moves a sliver of the weight of other pairs, so all runs take much the same path.
func BenchmarkSurrogate(b *testing.B) {
	inst, err := datasets.Open("synthetic/vessels-curvature_512x512")
	if err != nil {
		b.Fatal(err)
	}
	e := inst.Energy
	start := solve(b, e, lsa.Auxiliary{}, nil).Labels
	for _, count := range []int{0, 10, 1000, 100_000} {
		var surrogate lsa.Surrogate
		if count > 0 {
			surrogate = lsa.SurrogateFunc(func(r *lsa.Replacement) {
				for range count {
					p := r.Rand().IntN(e.NumVariables() - 2)
					r.Take(p, p+1, 1e-6*r.Weight(p, p+1))
					r.AddPotts(p, p+2, 1e-6)
				}
			})
		}
		for _, method := range []lsa.Method{lsa.TrustRegion{Surrogate: surrogate}, lsa.Auxiliary{Surrogate: surrogate, Patience: 20}} {
			b.Run(fmt.Sprintf("%s/pairs=%d", method.Name(), count), func(b *testing.B) {
				var trace []lsa.Step
				for b.Loop() {
					trace = solve(b, e, method, &lsa.Settings{Start: start, MaxSteps: 20, Threads: 1}).Trace
				}
				first, last := trace[0], trace[len(trace)-1]
				b.ReportMetric(1e3*(last.Elapsed-first.Elapsed).Seconds()/float64(last.Cuts-first.Cuts), "ms/cut")
			})
		}
	}
}
