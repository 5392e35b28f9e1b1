package benchmarks

import (
	"context"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/internal/testkit/instances"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact"
	"github.com/lsalab/lsalab/lsa/external"
	"github.com/lsalab/lsalab/lsa/format"
)

// prove reports the energy, the gap to the bound, and whether that is closed.
func prove(b *testing.B, e *lsa.Energy, method lsa.Method, limit time.Duration, threads int) {
	var res *lsa.Result
	for b.Loop() {
		res = solve(b, e, method, &lsa.Settings{TimeLimit: limit, Threads: threads})
	}
	b.ReportMetric(res.Energy, "energy")
	b.ReportMetric(res.Energy-res.LowerBound, "gap")
	b.ReportMetric(map[bool]float64{true: 1}[res.Optimal], "proven")
}

func readEnergy(b *testing.B, file string, as format.Format) *lsa.Energy {
	return must(format.ReadFile(testenv.Data(b, file), &format.Options{Format: as})).Model.(*lsa.Energy)
}

// BenchmarkExactPictures runs exact on the energies of pictures, until a proof or the limit.
func BenchmarkExactPictures(b *testing.B) {
	for _, c := range []struct {
		name    string
		seconds []int
	}{
		{"character", []int{20}},
		{"angiogram", []int{20}},
		{"repulsion", []int{20}},
		{"disc-0.5", []int{20}},
		{"disc-2", []int{20}},
		{"camera", []int{2, 15}},
		{"coffee", []int{2, 15}},
		{"retina", []int{5, 15}},
		{"camera-repulsion", []int{20}},
		{"deconvolution-0.05", []int{10}},
		{"deconvolution-0.2", []int{10}},
	} {
		for _, seconds := range c.seconds {
			limit := time.Duration(seconds) * time.Second
			for _, threads := range []int{1, 2} {
				b.Run(fmt.Sprintf("%s/limit=%v/threads=%d", c.name, limit, threads), func(b *testing.B) {
					prove(b, instances.Open(b, c.name), exact.Solver{}, limit, threads)
				})
			}
		}
	}
}

// BenchmarkExactHanzi proves the hundred learned characters on one thread.
func BenchmarkExactHanzi(b *testing.B) {
	var seconds []float64
	for b.Loop() {
		for _, ref := range datasets.Select("synthetic/hanzi_*") {
			inst := must(ref.Open())
			res := solve(b, inst.Energy, exact.Solver{}, &lsa.Settings{Threads: 1})
			if seconds = append(seconds, res.Elapsed.Seconds()); !res.Optimal || res.Energy != *inst.BestKnown {
				b.Errorf("%s: %v", ref, res)
			}
		}
	}
	slices.Sort(seconds)
	b.ReportMetric(seconds[len(seconds)/2], "median-s")
	b.ReportMetric(seconds[len(seconds)-1], "longest-s")
}

// asCut returns e less its constant, with the unaries as edges to one more variable if there are any.
func asCut(e *lsa.Energy) *lsa.Energy {
	n := e.NumVariables()
	fields := make([]float64, n)
	for p := range n {
		fields[p] = e.Unary(p)
		for _, w := range e.Neighbors(p) {
			fields[p] += w / 2
		}
	}
	if slices.Min(fields) == 0 && slices.Max(fields) == 0 {
		return e
	}
	cut := lsa.NewBuilder(n + 1)
	for p, field := range fields {
		cut.AddPotts(p, n, field)
	}
	for pair := range e.Pairs() {
		cut.AddPotts(pair.P, pair.Q, -pair.W/2)
	}
	return must(cut.Build())
}

// BenchmarkExactMaxCut runs exact and then BiqBin, each on one thread for at most 100 s. BIQBIN names
// the program biqbin of github.com/Rudolfovoorg/serial_biqbin_maxcut, with its file params beside it.
func BenchmarkExactMaxCut(b *testing.B) {
	const limit = 100 * time.Second
	for _, c := range []struct {
		file string
		as   format.Format
	}{
		{"formats/be100.1.sparse", format.BiqMac},
		{"maxcut/pm1s_100.0", format.MaxCut},
		{"formats/bqp250-1.sparse", format.BiqMac},
		{"maxcut/g05_100.0", format.MaxCut},
		{"maxcut/t3g7_5555", format.MaxCut},
	} {
		name := filepath.Base(c.file)
		b.Run(name+"/exact", func(b *testing.B) { prove(b, readEnergy(b, c.file, c.as), exact.Solver{}, limit, 1) })
		b.Run(name+"/biqbin", func(b *testing.B) {
			program, graph := required(b, "BIQBIN"), filepath.Join(b.TempDir(), "graph.mc")
			must(format.WriteFile(graph, &format.Problem{Model: asCut(readEnergy(b, c.file, c.as))}, nil))
			b.Setenv("OPENBLAS_NUM_THREADS", "1")
			var output []byte
			for b.Loop() {
				ctx, cancel := context.WithTimeout(b.Context(), limit)
				var err error
				if output, err = exec.CommandContext(ctx, program, graph, filepath.Join(filepath.Dir(program), "params")).Output(); err != nil && ctx.Err() == nil {
					b.Fatal(err)
				}
				cancel()
			}
			proof := regexp.MustCompile(`Maximum value = .*`).Find(output)
			b.Logf("%s", proof)
			b.ReportMetric(math.Min(float64(len(proof)), 1), "proven")
		})
	}
}

// BenchmarkOutsideSolvers gives each method that can prove five seconds on one thread. ILP starts from
// LSA-TR's labelling, as MCBC does.
func BenchmarkOutsideSolvers(b *testing.B) {
	testenv.Program(b, "highs")
	synthetic := func(shape brute.Shape) func(*testing.B) *lsa.Energy {
		return func(*testing.B) *lsa.Energy { return brute.Random(7, shape) }
	}
	file := func(name string, as format.Format) func(*testing.B) *lsa.Energy {
		return func(b *testing.B) *lsa.Energy { return readEnergy(b, name, as) }
	}
	for _, c := range []struct {
		name string
		open func(*testing.B) *lsa.Energy
	}{
		{"grid-10", synthetic(brute.Shape{Grid: lsa.Grid{Width: 10, Height: 10}})},
		{"grid-30", synthetic(brute.Shape{Grid: lsa.Grid{Width: 30, Height: 30}})},
		{"sparse-150", synthetic(brute.Shape{Variables: 150, Density: 0.04, Integer: true, NoUnaries: true})},
		{"dense-20", synthetic(brute.Shape{Variables: 20, Density: 1})},
		{"dense-30", synthetic(brute.Shape{Variables: 30, Density: 1})},
		{"gka1a", file("formats/gka1a.sparse", "")},
		{"bqp100-1", file("formats/bqp100-1.qpbo", "")},
		{"bqp250-1", file("formats/bqp250-1.sparse", "")},
		{"be100.1", file("formats/be100.1.sparse", "")},
		{"Segmentation_11", file("formats/Segmentation_11.uai", "")},
		{"Grids_11", file("formats/Grids_11.uai", "")},
		{"t2g10_5555", file("formats/t2g10_5555", format.MaxCut)},
		{"G11", file("formats/G11.txt", format.MaxCut)},
		{"character", file("dtf-chinesechar/TST_test_0009_64_80.h5.gz", "")},
	} {
		for _, method := range []lsa.Method{lsa.Chain{lsa.TrustRegion{}, external.ILP{}}, external.MCBC{}, exact.Solver{}} {
			b.Run(c.name+"/"+method.Name(), func(b *testing.B) { prove(b, c.open(b), method, 5*time.Second, 1) })
		}
	}
}
