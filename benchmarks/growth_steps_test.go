package benchmarks

import (
	"testing"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
)

// BenchmarkTenfoldGlyph compares the time of a step on a synthetic glyph with that on one of ten
// times the pixels. Its speedup is the factor by which the time grows.
func BenchmarkTenfoldGlyph(b *testing.B) {
	small, large := must(datasets.Open("synthetic/glyph_64x80")).Energy, must(datasets.Open("synthetic/glyph_202x253")).Energy
	for _, method := range []lsa.Method{lsa.TrustRegion{}, lsa.Auxiliary{Bound: lsa.Permutation{}}, baseline.QPBO{}, baseline.TRWS{Iterations: 20}} {
		b.Run(method.Name(), func(b *testing.B) {
			step := func(e *lsa.Energy) time.Duration {
				res := solve(b, e, method, nil)
				return res.Elapsed / time.Duration(res.Steps)
			}
			interleave(b, func() time.Duration { return step(small) }, func() time.Duration { return step(large) })
		})
	}
}
