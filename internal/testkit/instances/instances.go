// Package instances opens the real energies that tests and benchmarks share.
package instances

import (
	"slices"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format"
)

// Known is an energy with the lowest value known of it.
type Known struct {
	Name string
	Best float64
	Open func(testing.TB) *lsa.Energy
}

// Photographs are the energies of whole photographs.
var Photographs = []Known{
	{"camera", 3788.8639, fromPhotograph("camera.png", curvatureOf(0.2, 0.1, 0.7))},
	{"coffee", 5114.9253, fromPhotograph("coffee.png", curvatureOf(0.1, 0.2, 0.6))},
	{"camera-repulsion", -1211725.0, fromPhotograph("camera.png", vision.Repulsion{})},
	{"retina", 69873.96, fromPhotograph("retina.jpg", curvatureOf(0.01, 0.38, 0.5))},
}

// Smaller are the energies that take a fraction of a second.
var Smaller = []Known{
	{"character", -25953.8836, fromFile("dtf-chinesechar/TST_test_0009_64_80.h5.gz", "")},
	{"deconvolution-0.05", 40.4940, fromFile("vision/deconvolution-0.05_128_128.h5.gz", "")},
	{"deconvolution-0.2", 561.5512, fromFile("vision/deconvolution-0.2_128_128.h5.gz", "")},
	{"disc-0.5", 179.6308, fromFile("vision/curvature-disc-0.5_100_100.h5.gz", "")},
	{"disc-2", 393.6529, fromFile("vision/curvature-disc-2_100_100.h5.gz", "")},
	{"angiogram", 53091.1917, fromFile("vision/curvature-angiogram-19_196_120.h5.gz", "")},
	{"repulsion", -54876.6782, fromFile("vision/repulsion-angiogram_196_120.h5.gz", "")},
	{"vessels-repulsion", -52867.1748, fromCatalogue("synthetic/vessels-repulsion")},
	{"deconvolution-3x3", 2938244, fromFile("graphs/deconvolution-3x3.qubo", "")},
	{"super-resolution-1", 44055430, fromFile("graphs/super-resolution-1.qubo", "")},
	{"be100.1", -19412, fromFile("formats/be100.1.sparse", "biqmac")},
	{"Grids_11", -387.895, fromFile("formats/Grids_11.uai", "")},
	{"t2g10_5555", -6049461, fromFile("formats/t2g10_5555", "maxcut")},
}

// Gset are sparse random graphs, which have no regions.
var Gset = []Known{
	{"G35", -7687, fromFile("graphs/G35.txt", "maxcut")},
	{"G55", -10299, fromFile("graphs/G55.txt", "maxcut")},
}

// Open returns the energy of that name in [Photographs] or [Smaller].
func Open(tb testing.TB, name string) *lsa.Energy {
	tb.Helper()
	for _, known := range slices.Concat(Photographs, Smaller) {
		if known.Name == name {
			return known.Open(tb)
		}
	}
	tb.Fatalf("there is no instance %q", name)
	return nil
}

func fromFile(file string, as format.Format) func(testing.TB) *lsa.Energy {
	return func(tb testing.TB) *lsa.Energy {
		read, err := format.ReadFile(testenv.Data(tb, file), &format.Options{Format: as})
		check(tb, err)
		return read.Model.(*lsa.Energy)
	}
}

func fromPhotograph(file string, builder datasets.Builder[*lsa.Energy]) func(testing.TB) *lsa.Energy {
	return func(tb testing.TB) *lsa.Energy {
		photograph, err := vision.ReadImage(testenv.Data(tb, "photos/"+file))
		check(tb, err)
		e, err := builder.Build(photograph)
		check(tb, err)
		return e
	}
}

func fromCatalogue(name string) func(testing.TB) *lsa.Energy {
	return func(tb testing.TB) *lsa.Energy {
		instance, err := datasets.Open(name)
		check(tb, err)
		return instance.Energy
	}
}

func curvatureOf(weight, foreground, background float64) vision.Curvature {
	return vision.Curvature{Weight: &weight, Foreground: &foreground, Background: &background}
}

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
