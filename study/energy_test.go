package study_test

import (
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study"
)

func vessels(seeds string) []datasets.Ref {
	return datasets.Select("synthetic/vessels-repulsion_49x30_seed" + seeds)
}

func TestARunMinimisesTheEnergyOfItsAxes(t *testing.T) {
	want := map[string]segment.Problem{
		"histograms(bins=8) + length(weight=0.3) (refits=1)":    {Priors: segment.Priors{segment.Length{Weight: new(0.3)}}},
		"histograms(bins=8) + curvature(weight=0.3) (refits=1)": {Priors: segment.Priors{segment.Curvature{Weight: new(0.3)}}},
	}
	s := study.Study{
		Instances: vessels("{0,1}"), Methods: []lsa.Method{lsa.Auxiliary{}, lsa.TrustRegion{}}, Folder: t.TempDir(), Settings: lsa.Settings{Start: study.Unaries},
		Grid: []study.Axis{
			study.Vary("energy.prior", "length", "curvature"), study.Vary("energy.weight", 0.3),
			study.Vary("energy.data", "histograms"), study.Vary("energy.data.bins", 8), study.Vary("energy.refits", 1),
		},
		Metrics: map[string]study.Metric{"again": func(inst *datasets.Instance, res *lsa.Result) float64 { return must(inst.Model.Eval(res.Labels)) }},
	}
	first := must(s.Run(t.Context()))
	for _, runs := range []*study.Runs{first, must(s.Run(t.Context())), must(s.Load(t.Context())), must(study.Open(s.Folder))} {
		wantEqual(t, runs, "8 of 8 runs done")
		for i, r := range runs.Records {
			problem, known := want[r.Model]
			problem.Data, problem.Refits = segment.Histograms{Bins: 8}, new(1)
			inst, x := must(problem.Refit(t.Context(), must(datasets.Open(r.Instance)))), must(r.Result()).Labels
			if energy := must(inst.Model.Eval(x)); !known || math.Abs(energy-r.Energy) > 1e-9 || r.Metrics["again"] != energy ||
				r.Metrics["dice"] != must(inst.Dice(x)) || r.Metrics["boundary_f"] != must(inst.BoundaryF(x)) || !math.IsNaN(r.BestKnown) || !r.Finished.Equal(first.Records[i].Finished) {
				t.Errorf("%+v, but its labels have the energy %v", r, energy)
			}
		}
		wantIn(t, fmt.Sprint(runs.Table(study.Of("energy")).Err()), "different energies")
		wantIn(t, runs.Table().String(), "IoU")
		check(runs.Table(study.By("model")).Err())
	}
}

func TestBarePicturesGetTheDefaultEnergy(t *testing.T) {
	set := segment.SetOf("vessels", vessels("{0,1}")...)
	s := study.Study{Instances: set.Refs(segment.Problem{}), Settings: lsa.Settings{Start: study.Unaries}, Folder: t.TempDir()}
	s.Methods = []lsa.Method{lsa.Auxiliary{}, study.Grid(lsa.Auxiliary{}, study.Vary("energy.prior", "curvature"))}
	want := fmt.Sprint(outcomes(must(s.Run(t.Context()))))
	s.Instances = set.Pictures()
	for _, runs := range []*study.Runs{must(s.Run(t.Context())), must(s.Load(t.Context())), must(study.Open(s.Folder))} {
		wantEqual(t, outcomes(runs), want)
	}
	wantIn(t, errorOf(lsa.Minimize(t.Context(), must(s.Instances[0].Open()).Model, lsa.Auxiliary{}, nil)), "has no energy yet")
}

func TestEnergiesShareANameOnlyIfTheyAreEqual(t *testing.T) {
	lean := func(by float64) segment.Prior {
		return segment.PriorFunc(func(b *lsa.Builder, unit float64) { b.AddUnary(0, 0, by*unit) })
	}
	models := func(s study.Study) (names []string) {
		s.Instances, s.Quiet = vessels("0"), true
		for _, r := range must(s.Run(t.Context())).Records {
			names = append(names, r.Model+r.Error)
		}
		return names
	}
	aux, tr := lsa.Auxiliary{}, lsa.TrustRegion{}
	shared := models(study.Study{Methods: []lsa.Method{aux, tr}, Grid: []study.Axis{study.Vary("energy.prior", lean(1), lean(2))}})
	apart := models(study.Study{Methods: []lsa.Method{study.Grid(aux, study.Vary("energy.prior", lean(1))), study.Grid(tr, study.Vary("energy.prior", lean(2)))}})
	if shared[0] == shared[1] || shared[0] != shared[2] || apart[0] == apart[1] {
		t.Error(shared, apart)
	}
	wantEqual(t, strings.Join(models(study.Study{Methods: []lsa.Method{
		aux,
		study.Grid(aux, study.Vary("energy", segment.Problem{Data: segment.Means{}}, segment.Problem{Priors: segment.Priors{}})),
		study.Grid(aux, study.Vary("energy.prior", "length+triple-curvature"), study.Vary("energy.triple-curvature.reach", 1)),
		study.Grid(aux, study.Vary("energy.prior", segment.Priors{segment.Length{Neighbors: 4}, segment.Contrast{}})),
	}}), "|"), "|means + default priors|mixtures + no prior|mixtures + length + triple-curvature(reach=1)|mixtures + length(neighbors=4) + contrast")
}

func TestBadEnergyAxesAreRefused(t *testing.T) {
	length := study.Vary("energy.prior", "length")
	for want, axes := range map[string][]study.Axis{
		`"lenght" is unknown; the choices are contrast,`: {study.Vary("energy.prior", "lenght")},
		"needs an earlier energy.prior":                  {study.Vary("energy.weight", 1), length},
		`has the prior "curvature"`:                      {length, study.Vary("energy.curvature.weight", 1)},
		"the choices are neighbors, weight":              {length, study.Vary("energy.length.reach", 1)},
		"an energy has prior,":                           {study.Vary("energy.method", "icm")},
		"must come before":                               {length, study.Vary("energy", segment.Problem{})},
	} {
		wantIn(t, errorOf(study.Run(t.Context(), vessels("0"), study.Grid(lsa.Auxiliary{}, axes...))), want)
	}
	wantIn(t, fmt.Sprint(must(study.Run(t.Context(), glasses(1), study.Grid(lsa.Auxiliary{}, length))).Err()), "has no picture")
}

func TestTuningAnEnergyAgreesWithRunningItsGrid(t *testing.T) {
	method := study.Named("length", study.Grid(lsa.Auxiliary{}, study.Vary("energy.prior", "length"), study.Vary("energy.weight", 50, 0.3, 20)))
	s := study.Study{Instances: vessels("{4,5}"), Methods: []lsa.Method{method}, Tuning: study.Tuning{Instances: vessels("{0..3}")}, Quiet: true}
	wantIn(t, errorOf(s.Run(t.Context())), "a lower one is no better")
	s.Tuning.Metric = "iou"
	sums := map[string]float64{}
	for _, r := range must(study.Run(t.Context(), s.Tuning.Instances, method)).Records {
		sums[r.Params["energy.weight"]] += r.Metrics["iou"]
	}
	if tuned := must(s.Tune(t.Context())); tuned.Settings["length"]["energy.weight"] != "0.3" || sums["0.3"] <= max(sums["20"], sums["50"]) {
		t.Error(tuned, sums)
	}
	wantEqual(t, must(s.Run(t.Context())).Records[0].Model, "mixtures + length(weight=0.3)")

	// The same picture under another name and another energy is not held out.
	s.Instances = datasets.Of(must(datasets.Rebuild("other", must(s.Tuning.Instances[0].Open()), segment.Problem{})))
	wantIn(t, errorOf(s.Run(t.Context())), "was tuned on other")
}

func TestAnotherPictureUnderTheSameModelRunsAgain(t *testing.T) {
	var calls atomic.Int32
	inst := must(vessels("0")[0].Open())
	s := study.Study{Methods: []lsa.Method{study.Grid(study.Versioned("1", counted(&calls)), study.Vary("energy.prior", "length"))}, Folder: t.TempDir()}
	for _, img := range []image.Image{inst.Image, inst.Image, must(vessels("1")[0].Open()).Image} {
		inst.Image = img
		s.Instances = datasets.Of(inst)
		must(s.Run(t.Context()))
	}
	wantEqual(t, calls.Load(), "2")
}

// labelledStudy writes six pictures with their masks, one without, and a study file that ends with more.
func labelledStudy(dir, more string) string {
	write := func(path string, encode func(io.Writer) error) {
		check(os.MkdirAll(filepath.Dir(path), 0o777))
		check(os.WriteFile(path, []byte(written(encode)), 0o666))
	}
	for i, ref := range vessels("{0..6}") {
		inst := must(ref.Open())
		mask := image.NewGray(inst.Image.Bounds())
		for p, label := range inst.Truth {
			mask.Pix[p] = uint8(255 * label)
		}
		if write(fmt.Sprintf("%s/set/images/%d.png", dir, i), func(w io.Writer) error { return png.Encode(w, inst.Image) }); i < 6 {
			write(fmt.Sprintf("%s/set/masks/%d.png", dir, i), func(w io.Writer) error { return png.Encode(w, mask) })
		}
	}
	path := filepath.Join(dir, "study.toml")
	check(os.WriteFile(path, []byte(`folder = "runs"
methods = [{ name = "lsa-aux", label = "length", energy = { prior = "length", weight = [0.3, 50] } }]
[labelled]
pictures = "set/images"
masks = "set/masks"
`+more), 0o666))
	return path
}

func TestAStudyFileTakesALabelledSet(t *testing.T) {
	dir := t.TempDir()
	sets := func(more string) string {
		s := must(study.ReadFile(labelledStudy(dir, more)))
		counts := map[string]int{}
		for _, ref := range s.Instances {
			counts[ref.Set()]++
		}
		return fmt.Sprint(counts, len(s.Tuning.Instances))
	}
	wantEqual(t, sets(""), "map[set:6] 0")
	wantEqual(t, sets("test_share = 0.5"), "map[test:3 train:3] 0")
	wantEqual(t, sets("folds = 3\nfold = 3\n[tune]\nmetric = 'dice'"), "map[test:2] 4")
	s := must(study.ReadFile(filepath.Join(dir, "study.toml")))
	s.Quiet = true
	runs := must(s.Run(t.Context()))
	wantEqual(t, runs, "2 of 2 runs done")
	wantEqual(t, runs.Records[1].Model, "mixtures + length(weight=0.3)")
	wantIn(t, fmt.Sprint(runs.Notes), "Left out", "6.png")
	for more, want := range map[string]string{
		"folds = 3": "line 3: a split takes", "[tune]": "a split in [labelled]", "object_color = 'reed'": "line 6: object_color", "strokes = 'none'": "line 3: segment:",
	} {
		wantIn(t, errorOf(study.ReadFile(labelledStudy(dir, more))), want)
	}
}

// Release 0.3 wrote the fixture, after another study had used its folder. Never write it again.
func TestAStoredRunOnABuiltEnergyIsReused(t *testing.T) {
	s := must(study.ReadFile("testdata/v1/energy.toml"))
	runs := must(s.Load(t.Context()))
	wantEqual(t, runs, "1 of 1 run done")
	wantEqual(t, runs.Records[0].Model, "means + length(weight=0.1) + curvature")
	wantEqual(t, must(study.Open(s.Folder)).Records[1].Set, "renamed")
}
