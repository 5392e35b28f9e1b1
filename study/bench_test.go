package study

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/store"
)

// BenchmarkTwoCores reports how much faster a whole study is on two cores than on
// one, the making of its instances included.
func BenchmarkTwoCores(b *testing.B) {
	s := Study{
		Instances: datasets.Select("synthetic/glyph_seed{0..11}"), Quiet: true,
		Methods: []lsa.Method{lsa.TrustRegion{}, lsa.Auxiliary{}, lsa.Auxiliary{Bound: lsa.Permutation{}}},
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var spent [2]time.Duration
	for b.Loop() {
		for i := range spent {
			runtime.GOMAXPROCS(i + 1)
			began := time.Now()
			if runs, err := s.Run(b.Context()); err != nil || runs.String() != "36 of 36 runs done" {
				b.Fatal(runs, err)
			}
			spent[i] += time.Since(began)
		}
	}
	b.ReportMetric(spent[0].Seconds()/spent[1].Seconds(), "speedup")
}

// BenchmarkOpen reads a folder into a frame. Each record has 1,024 labels and a trace.
func BenchmarkOpen(b *testing.B) {
	for _, size := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			folder := filledFolder(b, size)
			for b.Loop() {
				if runs, err := Open(folder); err != nil || runs.Frame().Nrow() != size {
					b.Fatal(runs, err)
				}
			}
		})
	}
}

// filledFolder stores one real run under many seeds, without waiting for the disk.
func filledFolder(b *testing.B, size int) string {
	check := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	s := Study{Instances: datasets.Select("synthetic/spinglass"), Methods: []lsa.Method{lsa.Auxiliary{}}, Folder: b.TempDir()}
	runs, err := s.Run(b.Context())
	check(err)
	result, err := runs.Records[0].Result()
	check(err)
	s.Seeds = Seeds(size)
	p, err := s.planOfFolder(b.Context())
	check(err)
	check(p.StorePlan())
	for _, j := range p.Jobs {
		summary, path := runs.Records[0].summary(), p.Store.Join("runs", j.ID[:2], j.ID+".jsonl")
		summary.ID, summary.Seed = j.ID, j.Seed
		check(os.MkdirAll(filepath.Dir(path), 0o777))
		file, err := os.Create(path)
		check(err)
		check(store.Encode(file, summary, result))
		check(file.Close())
	}
	return s.Folder
}
