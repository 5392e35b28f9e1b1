package lsa_test

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"image"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
)

var recordPictures = flag.Bool("record-pictures", false, "write testdata/pictures.txt; only for a checkout of release 0.2")

// releasedPictures are large enough to be held as stencils alone.
func releasedPictures() (names []string, energies []*lsa.Energy) {
	add := func(name string, e *lsa.Energy) { names, energies = append(names, name), append(energies, e) }
	picture := must(datasets.Open("synthetic/deconvolution-0.2_200x170_seed4")).Image
	seeds := vision.Seeds{Foreground: vision.Stroke(20, 30, 90, 60), Background: vision.Stroke(0, 150, 190, 160)}
	stack := &vision.Stack{Width: 40, Height: 34, Depth: 25, Spacing: [3]float64{1, 1, 2}, Pix: must(vision.IntensityOf(picture)).Pix}
	add("curvature", must(vision.Curvature{Weight: new(0.05)}.Build(picture)))
	add("curvature with seeds", must(vision.Curvature{Weight: new(0.05), Seeds: seeds}.Build(picture)))
	add("repulsion with seeds", must(vision.Repulsion{Seeds: seeds}.Build(picture)))
	add("deconvolution", must(vision.Deconvolution{}.Build(picture)))
	add("curvature in a volume", must(vision.Curvature{Weight: new(0.02)}.Build(stack)))
	add("length and contrast in a box", must(segment.Problem{Seeds: vision.Seeds{Foreground: seeds.Foreground}, Box: image.Rect(10, 10, 150, 120)}.Build(picture)).(*lsa.Energy))
	add("a sum", must(energies[0].Plus(energies[2])))
	return names, energies
}

// Commit c390a7f wrote testdata/pictures.txt. Studies know an energy by its bytes.
func TestPicturesKeepTheirBytesAndResults(t *testing.T) {
	var got []string
	names, energies := releasedPictures()
	for i, e := range energies {
		start := solve(t, e, baseline.ICM{}, &lsa.Settings{Start: lsa.Random, MaxSteps: 1})
		got = append(got, fmt.Sprintf("%s: bytes-%x scale-%x start-%x", names[i], sha256.Sum256(must(e.MarshalBinary())), math.Float64bits(e.Scale()), math.Float64bits(start.StartEnergy)))
		for _, method := range []lsa.Method{lsa.TrustRegion{}, lsa.Auxiliary{}, lsa.Adaptive{SkipStarts: true}} {
			got = append(got, stepLines(solve(t, e, method, &lsa.Settings{Seed: 3, MaxSteps: 4}))...)
		}
	}
	const path = "testdata/pictures.txt"
	if *recordPictures {
		if err := os.WriteFile(path, []byte(strings.Join(got, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	wantLines(t, path, got)
}
