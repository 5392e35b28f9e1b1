package study_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"testing"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study"
)

// aimed has a known best setting: it labels as many variables 1, each at a cost, as
// its fields lie from Gain = 2 and Depth = 3.
type aimed struct {
	Gain  float64
	Depth int
	calls *atomic.Int32
}

func (aimed) Name() string { return "aimed" }

func (m aimed) Solve(run *lsa.Run) error {
	m.calls.Add(1)
	x := make(lsa.Labels, run.Model().NumVariables())
	for p := range min(len(x), int(10*math.Abs(math.Log(m.Gain/2))+3*math.Abs(float64(m.Depth-3)))) {
		x[p] = 1
	}
	return run.Keep(x, must(run.Model().Eval(x)))
}

// costs returns instances in which a label 1 costs so much.
func costs(set string, each ...float64) []datasets.Ref {
	var instances []*datasets.Instance
	for _, cost := range each {
		b := lsa.NewBuilder(60)
		for p := range 60 {
			b.AddUnary(p, 0, cost)
		}
		instances = append(instances, datasets.New(fmt.Sprint(set, cost), must(b.Build())))
	}
	return datasets.InSet(set, datasets.Of(instances...)...)
}

func aimedStudy(t *testing.T, calls *atomic.Int32) study.Study {
	method := study.Grid(aimed{calls: calls}, study.LogRange("gain", 0.1, 100), study.Range("depth", 1, 5))
	return study.Study{
		Instances: costs("held", 20, 21), Methods: []lsa.Method{study.Named("aimed", study.Versioned("1", method)), lsa.Auxiliary{}}, Folder: t.TempDir(), Quiet: true,
		Tuning: study.Tuning{Instances: append(costs("small", 1, 2, 3, 4, 5, 6, 7), costs("large", 1e6)...), Budget: 180},
	}
}

func TestTuningFindsTheBestSettingsAndResumes(t *testing.T) {
	var calls atomic.Int32
	s := aimedStudy(t, &calls)
	wantIn(t, errorOf(s.Load(t.Context())), "tuning: it is not finished")

	ctx, interrupt := context.WithCancel(t.Context())
	s.Workers, s.Metrics = 1, map[string]study.Metric{"interrupt": func(*datasets.Instance, *lsa.Result) float64 {
		if calls.Load() == 50 {
			interrupt()
		}
		return 0
	}}
	wantIn(t, errorOf(s.Run(ctx)), "interrupted, so there are no winners")
	s.Workers, s.Metrics = 0, nil
	tuned := must(s.Tune(t.Context()))
	if gain := must(strconv.ParseFloat(tuned.Settings["aimed"]["gain"], 64)); gain < 1.4 || gain > 2.8 || tuned.Settings["aimed"]["depth"] != "3" {
		t.Errorf("the winner is far from gain=2, depth=3:\n%v", tuned)
	}
	wantEqual(t, fmt.Sprint(calls.Load(), len(tuned.Runs.Records)), "180 180")
	wantIn(t, tuned.String(), "aimed", "depth=3", "180", "mean rank of energy, on 8 training instances")
	large := tuned.Runs.Filter(func(r study.Record) bool { return r.Set == "large" })
	wantEqual(t, len(large.Records), "30") // Every setting met every set.

	for _, runs := range []*study.Runs{must(s.Run(t.Context())), must(s.Load(t.Context())), must(study.Open(s.Folder))} {
		wantEqual(t, column(runs, func(r study.Record) string { return r.Instance + " " + r.Label }), "[held20 aimed held20 lsa-aux held21 aimed held21 lsa-aux]")
		wantIn(t, runs.Records[0].Settings, "Depth: 3")
	}
	wantEqual(t, calls.Load(), "182")
	must(lsa.Minimize(t.Context(), must(s.Instances[0].Open()).Model, tuned.Methods[0], nil))
}

func TestAWinnerIsNotReportedOnWhatItWasTunedOn(t *testing.T) {
	var calls atomic.Int32
	s := aimedStudy(t, &calls)
	s.Folder, s.Tuning.Budget, s.Instances = "", 16, costs("small", 7, 8)
	wantIn(t, errorOf(s.Run(t.Context())), "would be tuned on small7,", "AllowOverlap")
	wantEqual(t, calls.Load(), "0")

	s.Methods = []lsa.Method{study.Grid(lsa.TrustRegion{}, study.Range("alpha", 2, 3))}
	winner := must(s.Tune(t.Context())).Methods[0]
	for _, method := range []lsa.Method{winner, study.Named("later", lsa.Chain{lsa.Auxiliary{}, winner})} {
		later := study.Study{Instances: costs("renamed", 7, 8), Methods: []lsa.Method{method, lsa.Auxiliary{}}, Folder: t.TempDir(), Quiet: true}
		wantIn(t, errorOf(later.Run(t.Context())), "was tuned on renamed7,")
		later.Tuning.AllowOverlap = true
		for _, runs := range []*study.Runs{must(later.Run(t.Context())), must(study.Open(later.Folder))} {
			wantEqual(t, runs.Warnings(), "[Warning: not held out, since a method was tuned on them: renamed7.]")
		}
	}
}

func TestTuningAFullGridAgreesWithRunningIt(t *testing.T) {
	grid := study.Grid(lsa.Auxiliary{Bound: tilted{}}, study.Vary("bound.beta", 0, 0.3, 0.5, 1))
	train := datasets.Select("synthetic/deconvolution-0.1_12x12_seed{0..4}")
	runs := must(study.Run(t.Context(), train, grid))
	for metric, of := range map[string]func(study.Record) float64{
		"energy": func(r study.Record) float64 { return r.Energy }, "iou": func(r study.Record) float64 { return -r.Metrics["iou"] },
	} {
		beaten, fewest := map[string]int{}, math.MaxInt // in halves
		for _, a := range runs.Records {
			for _, b := range runs.Records {
				if a.Instance == b.Instance {
					beaten[a.Params["bound.beta"]] += 1 + cmp.Compare(of(a), of(b))
				}
			}
		}
		for _, n := range beaten {
			fewest = min(fewest, n)
		}
		tuned := must(study.Study{Methods: []lsa.Method{grid}, Tuning: study.Tuning{Instances: train, Metric: metric}}.Tune(t.Context()))
		wantEqual(t, beaten[tuned.Settings["lsa-aux"]["bound.beta"]], fmt.Sprint(fewest))
		wantEqual(t, tuned.Runs, "20 of 20 runs done")
	}
}

func TestBadTuningsAreRefused(t *testing.T) {
	tr := lsa.TrustRegion{}
	for want, c := range map[string]struct {
		method lsa.Method
		tuning study.Tuning
	}{
		"no method has an axis":          {method: tr},
		`unknown setting "alfa"`:         {method: study.Grid(tr, study.Range("alfa", 2, 3))},
		"must be finite and rise":        {method: study.Grid(tr, study.LogRange("alpha", 0, 3))},
		"its range holds none":           {method: study.Grid(lsa.Auxiliary{}, study.Range("patience", 1.2, 1.8))},
		"two settings takes 8":           {study.Grid(tr, study.Range("alpha", 2, 3)), study.Tuning{Budget: 7}},
		"a budget of -1 runs":            {study.Grid(tr, study.Range("alpha", 2, 3)), study.Tuning{Budget: -1}},
		`unknown metric "dise"`:          {study.Grid(tr, study.Range("alpha", 2, 3)), study.Tuning{Metric: "dise"}},
		"the metric does not apply":      {study.Grid(tr, study.Range("alpha", 2, 3)), study.Tuning{Metric: "iou"}},
		"a value of energy: lsa-tr (alp": {method: study.Grid(tr, study.Range("alpha", 0, 1))},
	} {
		c.tuning.Instances = glasses(4)
		wantIn(t, errorOf(study.Study{Methods: []lsa.Method{c.method}, Tuning: c.tuning}.Tune(t.Context())), want)
	}
	wantIn(t, errorOf(study.Run(t.Context(), glasses(1), study.Grid(tr, study.Range("alpha", 2, 3)))), "only tuning can search")
}

func TestAStudyFileTunes(t *testing.T) {
	file := filepath.Join(t.TempDir(), "study.toml")
	read := func(method, tune string) (*study.Study, error) {
		text := "folder = 'runs'\ninstances = 'synthetic/spinglass_6x6_seed9'\nmethods = [" + method + "]\n[grid]\nstart = ['ones', 'zeros']\n" + tune
		check(os.WriteFile(file, []byte(text), 0o666))
		return study.ReadFile(file)
	}
	const tune = "[tune]\ninstances = 'synthetic/spinglass_6x6_seed{0..3}'\nbudget = 32\n"
	s := must(read("{name = 'lsa-tr', alpha = {from = 1.5, to = 8, log = true}, tau2 = [0.1, 0.5]}", tune))
	tuned := must(s.Tune(t.Context()))
	wantEqual(t, tuned.Runs, "32 of 32 runs done")
	won := fmt.Sprintf("lsa-tr (alpha=%s, tau2=%s, start=", tuned.Settings["lsa-tr"]["alpha"], tuned.Settings["lsa-tr"]["tau2"])
	wantEqual(t, column(must(s.Run(t.Context())), func(r study.Record) string { return r.Label }), "["+won+"ones) "+won+"zeros)]")
	wantIn(t, errorOf(read("{name = 'lsa-tr', alpha = {from = 2, to = 3}}", "")), "line 3", "only tuning can search")
	wantIn(t, errorOf(read("{name = 'lsa-tr', alpha = {from = 2}}", tune)), "line 3", "from 2 to NaN")
	wantIn(t, errorOf(read("'lsa-tr'", tune+"metric = 'x'")), "line 9", "unknown metric")
}

func TestTuningAndTablesAgreeOnWhichWayIsBetter(t *testing.T) {
	for _, maximize := range []bool{true, false} {
		s := aimedStudy(t, new(atomic.Int32))
		s.Methods[0] = study.Grid(aimed{Gain: 2, calls: new(atomic.Int32)}, study.Vary("depth", 1, 3))
		s.Folder, s.Tuning.Metric, s.Tuning.HigherIsBetter = "", "ones", maximize
		s.Metrics = map[string]study.Metric{"ones": func(_ *datasets.Instance, res *lsa.Result) float64 { return float64(res.Labels[0]) }}
		if !maximize {
			s.TableOptions = []study.TableOption{study.HigherIsBetter("ones")}
		}
		wantEqual(t, must(must(s.Run(t.Context())).Compare("aimed (depth=1)", "lsa-aux", study.Of("ones"))).Wins, "2")
	}
}
