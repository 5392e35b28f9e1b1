package study_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
	"github.com/lsalab/lsalab/study"
	"github.com/lsalab/lsalab/study/internal/store"
)

func verdicts(ctx context.Context, s study.Study) (all []string) {
	for _, run := range must(s.Verify(ctx)).Runs {
		all = append(all, fmt.Sprint(run.State, " ", run.Why))
	}
	return all
}

func TestEveryMethodOfOursReplays(t *testing.T) {
	s := study.Study{Instances: datasets.Select("synthetic/deconvolution-0.2_7x6"), Seeds: []uint64{3}, Folder: t.TempDir(), Certify: time.Minute, Quiet: true}
	s.Settings = lsa.Settings{Start: lsa.Random, MaxSteps: 8, Budgets: []lsa.Budget{{Cuts: 2}}}
	for _, name := range study.MethodNames() {
		if name != "ilp" && name != "mcbc" && name != "toulbar2" && name != "program" {
			s.Methods = append(s.Methods, must(study.NewMethod(name)))
		}
	}
	wantEqual(t, must(s.Verify(t.Context())).Count(study.Missing), fmt.Sprint(len(s.Methods)+1))
	check(must(s.Run(t.Context())).Err())
	if status := must(s.Verify(t.Context())); status.Count(study.Replayed) != len(s.Methods)+1 {
		t.Error(status)
	}
}

func TestVerifyFindsAnEditOfOwnCodeAndAWrongLabelling(t *testing.T) {
	bound := func(share float64) []lsa.Method {
		return []lsa.Method{lsa.Auxiliary{Bound: lsa.BoundFunc(func(lsa.Tie) float64 { return share })}}
	}
	s := study.Study{Instances: glasses(1), Methods: bound(0), Folder: t.TempDir(), Quiet: true}
	must(s.Run(t.Context()))
	wantEqual(t, verdicts(t.Context(), s), "[replayed ]")
	s.Methods = bound(1)
	wantIn(t, must(s.Verify(t.Context())).String(), "1 differs: it now ends at the energy", "first: lsa-aux on synthetic/spinglass_6x6")

	folder := store.Folder(s.Folder)
	summary := must(folder.Get(must(folder.IDs())[0], true))
	result := must(folder.Result(summary.ID))
	result.Labels[0] ^= 1
	must(folder.Put(summary, result, true))
	wantIn(t, verdicts(t.Context(), s)[0], "differs its labels have the energy")
}

// sweeper flips one variable a step, and on the slow machine makes no more than three steps in its time.
func sweeper(slow bool, first int) lsa.Method {
	return study.Versioned("1", own(func(run *lsa.Run) error {
		x := run.Start()
		for step := 0; ; step++ {
			if slow && step == 3 {
				<-run.Context().Done()
				return run.Err()
			}
			x[(first+step)%len(x)] ^= 1
			if err := run.Report(x, lsa.NewStep(must(run.Model().Eval(x)))); err != nil {
				return err
			}
		}
	}))
}

func TestARunThatTimedOutIsReplayedByItsWork(t *testing.T) {
	s := study.Study{Instances: glasses(1), Settings: lsa.Settings{TimeLimit: 500 * time.Millisecond}, Folder: t.TempDir(), Workers: 1, Quiet: true}
	s.Methods = []lsa.Method{sweeper(true, 0)}
	wantEqual(t, must(s.Run(t.Context())).Records[0].Stop, "time-limit")
	s.Methods = []lsa.Method{sweeper(false, 0)}
	wantEqual(t, verdicts(t.Context(), s), "[replayed ]")
	s.Methods = []lsa.Method{sweeper(false, 7)}
	wantIn(t, verdicts(t.Context(), s)[0], "differs step 1 now has")

	s.Instances, s.Methods = datasets.Select("synthetic/spinglass_40x40"), []lsa.Method{baseline.Annealing{}}
	must(s.Run(t.Context()))
	wantIn(t, verdicts(t.Context(), s)[0], "evaluated the method plans its work by the clock")
}

func TestVerifyCoversTuningAndBuiltEnergies(t *testing.T) {
	s := must(study.ReadFile(labelledStudy(t.TempDir(), "test_share = 0.3\n[tune]\nmetric = 'iou'")))
	s.Quiet = true
	must(s.Run(t.Context()))
	wantIn(t, must(s.Verify(t.Context())).String(), "length, in tuning", "10 runs: 10 replayed")
}
