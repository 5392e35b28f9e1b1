package study_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
	"github.com/lsalab/lsalab/lsa/fusion"
	"github.com/lsalab/lsalab/study"
)

// Release 0.2 compiled this file to write testdata/released-0.2, so it must not change.

// holder is a user's bound that holds models.
type holder struct {
	Model   lsa.Model
	byValue lsa.Energy
	inMap   map[string]*lsa.Energy
}

func (holder) Begin(*lsa.State) (share lsa.BoundFunc, prepare func()) { return quarter, nil }

func secondReleaseMethods() []lsa.Method {
	var methods []lsa.Method
	for _, name := range strings.Fields("lsa-tr lsa-aux lsa-adaptive presolved-lsa-tr presolved-sa reduced-lsa-adaptive") {
		methods = append(methods, must(study.NewMethod(name)))
	}
	tr, aux := lsa.TrustRegion{}, lsa.Auxiliary{}
	return append(methods,
		study.Named("brief", lsa.Adaptive{Rounds: 2, Patience: 1, SkipStarts: true}),
		study.Grid(aux, study.Vary("bound", "boundary", "growth")),
		study.Grid(aux, study.Vary("split", "submodular", "satisfied", "grown", "expansions")),
		study.Grid(tr, study.Vary("linearization", "damped", "randomly-damped")),
		study.Grid(tr, study.Vary("verdict", "whole", "parts", "variable-lambda", "region-lambda")),
		study.Grid(tr, study.Vary("stop_rule", "authors", "single-flips")),
		study.Grid(tr, study.Vary("distance", "authors")),
	)
}

// secondReleaseStudy was run into testdata/released-0.2/methods.
func secondReleaseStudy() study.Study {
	return study.Study{Instances: datasets.Select("synthetic/deconvolution-0.2_7x6"), Methods: secondReleaseMethods(), Seeds: []uint64{1}, Settings: lsa.Settings{MaxCuts: 40}}
}

// secondReleaseSettings writes the settings text of what that release added, and of methods that hold a model.
func secondReleaseSettings(ctx context.Context, folder string) string {
	picture := must(datasets.Open("synthetic/deconvolution-0.2_3x2")).Energy
	large := must(datasets.Open("synthetic/disc-0.5_190x180")).Energy
	reduced := must(picture.Fix(lsa.Labels{lsa.Open, 1, lsa.Open, 0, lsa.Open, lsa.Open})).Energy()
	methods := append(secondReleaseMethods(), fusion.Search{Rounds: 1}, baseline.PseudoBound{}, lsa.Presolved{Method: lsa.Adaptive{}})
	for _, held := range []holder{
		{Model: picture}, {Model: large}, {Model: reduced}, {Model: &lsa.Energy{}}, {Model: must(lsa.NewBuilder(0).Build())}, {Model: must(lsa.NewBuilder(2).Build())},
		{Model: must(picture.WithVolume(lsa.Volume{Width: 3, Height: 1, Depth: 2, Spacing: [3]float64{1, 1, 3}}))},
		{Model: must(lsa.NewHigherOrder(picture, lsa.Product{Variables: []int{0, 1, 2}, Weight: 2}, lsa.Table{Variables: []int{1, 2, 3}, Costs: []float64{0, 1, 2, 0, 3, 1, 0, 5}}))},
		{byValue: *picture}, {inMap: map[string]*lsa.Energy{"a": picture}},
	} {
		methods = append(methods, lsa.Auxiliary{Bound: held})
	}
	var text strings.Builder
	for _, method := range methods {
		s := study.Study{Instances: glasses(1), Methods: []lsa.Method{method}, Folder: folder, Quiet: true}
		for _, record := range must(s.Load(ctx)).Missing {
			fmt.Fprintf(&text, "%s\t%s\n", record.Method, record.Settings)
		}
	}
	return text.String()
}
