package benchmarks

import (
	"compress/gzip"
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format"
)

type sharedInstance struct {
	name, file string
	hasCuts    bool
}

var shared = []sharedInstance{
	{"character", "dtf-chinesechar/TST_test_0009_64_80.h5.gz", true},
	{"deconvolution-0.05", "vision/deconvolution-0.05_128_128.h5.gz", false},
	{"deconvolution-0.2", "vision/deconvolution-0.2_128_128.h5.gz", false},
	{"disc-0.5", "vision/curvature-disc-0.5_100_100.h5.gz", true},
	{"disc-2", "vision/curvature-disc-2_100_100.h5.gz", true},
	{"angiogram", "vision/curvature-angiogram-19_196_120.h5.gz", true},
	{"repulsion", "vision/repulsion-angiogram_196_120.h5.gz", true},
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func (s sharedInstance) open(tb testing.TB) *lsa.Energy {
	return must(format.ReadFile(testenv.Data(tb, s.file), nil)).Model.(*lsa.Energy)
}

// unpack returns the path of an uncompressed copy.
func (s sharedInstance) unpack(b *testing.B) string {
	packed := must(os.Open(testenv.Data(b, s.file)))
	defer packed.Close()
	path := filepath.Join(b.TempDir(), strings.TrimSuffix(filepath.Base(s.file), ".gz"))
	if err := os.WriteFile(path, must(io.ReadAll(must(gzip.NewReader(packed)))), 0o600); err != nil {
		b.Fatal(err)
	}
	return path
}

// peer returns a function that runs the program that an environment variable names.
func peer(b *testing.B, variable string) func(path string) map[string]float64 {
	program := required(b, variable)
	return func(path string) map[string]float64 { return must(runProgram(b.Context(), program, path)) }
}

// runProgram returns the lines of "name number" that a program prints.
func runProgram(ctx context.Context, program string, arguments ...string) (map[string]float64, error) {
	output, err := exec.CommandContext(ctx, program, arguments...).Output()
	if err != nil {
		return nil, err
	}
	numbers := map[string]float64{}
	for line := range strings.Lines(string(output)) {
		name, number, _ := strings.Cut(strings.TrimSpace(line), " ")
		numbers[name] = must(strconv.ParseFloat(number, 64))
	}
	return numbers, nil
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// interleave runs both sides in turn on one thread, and reports their median times
// and the median and range of other/ours. A peer is a new process each time, so our side
// starts without warm memory too.
func interleave(b *testing.B, ours, other func() time.Duration) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var oursTook, otherTook, ratios []float64
	for b.Loop() {
		debug.FreeOSMemory()
		x, y := ours().Seconds(), other().Seconds()
		oursTook, otherTook, ratios = append(oursTook, x), append(otherTook, y), append(ratios, y/x)
	}
	median := func(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
	b.ReportMetric(1e9*median(oursTook), "ns/op")
	b.ReportMetric(1e9*median(otherTook), "other-ns/op")
	b.ReportMetric(median(ratios), "speedup")
	b.ReportMetric(slices.Min(ratios), "least-speedup")
	b.ReportMetric(slices.Max(ratios), "most-speedup")
}

func BenchmarkPeerSolve(b *testing.B) {
	for _, inst := range shared {
		b.Run(inst.name, func(b *testing.B) { againstOpenGM(b, inst, lsa.TrustRegion{}) })
	}
	b.Run("presolved-character", func(b *testing.B) { againstOpenGM(b, shared[0], lsa.Presolved{}) })
}

func againstOpenGM(b *testing.B, inst sharedInstance, method lsa.Method) {
	program, e, path := peer(b, "LSALAB_PEER_OPENGM"), inst.open(b), inst.unpack(b)
	var ours *lsa.Result
	var theirs map[string]float64
	interleave(b, func() time.Duration {
		ours = solve(b, e, method, nil)
		return ours.Elapsed
	}, func() time.Duration {
		theirs = program(path)
		return seconds(theirs["seconds"])
	})
	b.ReportMetric(ours.Energy, "energy")
	b.ReportMetric(theirs["energy"], "other-energy")
}

func BenchmarkPeerLoad(b *testing.B) {
	program, path := peer(b, "LSALAB_PEER_OPENGM"), shared[0].unpack(b)
	interleave(b, func() time.Duration {
		began := time.Now()
		must(format.ReadFile(path, nil))
		return time.Since(began)
	}, func() time.Duration { return seconds(program(path)["load_seconds"]) })
}

func BenchmarkSolve(b *testing.B) {
	for _, inst := range shared {
		for _, method := range []lsa.Method{lsa.TrustRegion{}, lsa.TrustRegion{LinearizeAll: true}, lsa.Auxiliary{}, lsa.Auxiliary{Bound: lsa.Permutation{}}} {
			b.Run(inst.name+"/"+method.Name(), func(b *testing.B) {
				e := inst.open(b)
				var res *lsa.Result
				for b.Loop() {
					res = solve(b, e, method, nil)
				}
				b.ReportMetric(res.Energy, "energy")
				b.ReportMetric(float64(res.Cuts), "cuts")
			})
		}
	}
}

func solve(b *testing.B, e *lsa.Energy, method lsa.Method, settings *lsa.Settings) *lsa.Result {
	return must(lsa.Minimize(b.Context(), e, method, settings))
}
