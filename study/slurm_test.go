//go:build unix

package study_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/testkit/slurmtest"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study"
)

// awkward is a name that a shell or Slurm would act on, were it not quoted.
const awkward = `a b'$(touch oops)"%j;#`

// cellStudy has 18 runs and a bound of its own. The tenth run, its first on the
// second instance, does what the file "orders" in the folder says.
func cellStudy(folder string) study.Study {
	bound := lsa.BoundFunc(func(t lsa.Tie) float64 { return t.Rand().Float64() })
	mine := own(func(run *lsa.Run) error {
		if orders, _ := os.ReadFile(filepath.Join(folder, "orders")); run.Model().NumVariables() == 49 {
			switch string(orders) {
			case "wait":
				<-run.Context().Done()
			case "crash":
				fmt.Println("going down")
				os.Exit(3)
			}
		}
		return lsa.Auxiliary{Bound: bound}.Solve(run)
	})
	return study.Study{
		Folder: folder, Instances: datasets.Select("synthetic/spinglass_{6x6,7x7}"), Seeds: study.Seeds(3),
		Methods: []lsa.Method{study.Named(awkward, study.Versioned("1", mine)), lsa.TrustRegion{}, lsa.Auxiliary{Bound: lsa.Permutation{}}},
		Slurm: study.Slurm{
			Partition: "p", Account: "lab", Time: 10 * time.Minute, Memory: "100M", MaxConcurrent: 3, RunsPerTask: 4, Options: []string{"--comment=" + awkward},
		},
	}
}

func init() {
	programs["cell"] = func(ctx context.Context, args []string) error {
		s := cellStudy(args[0])
		if len(args) > 1 {
			s.Slurm.MaxConcurrent, s.Slurm.RunsPerTask = 0, 9
		}
		submission, err := s.Submit(ctx)
		fmt.Print(submission)
		return err
	}
	programs["file"] = func(ctx context.Context, args []string) error {
		submission, err := must(study.ReadFile(args[0])).Submit(ctx)
		fmt.Print(submission)
		return err
	}
	// A task must get through Status and Load, and find what the first start found.
	programs["tuning"] = func(ctx context.Context, args []string) error {
		s := racedStudy(args[0])
		if status := must(s.Status(ctx)); status.Count(study.Missing) == 0 {
			return nil
		}
		_, _ = s.Load(ctx)
		fmt.Println("before Submit")
		submission, err := s.Submit(ctx)
		fmt.Print(submission)
		return err
	}
}

func TestAStudyCancelledOnSlurmResumesToTheLocalResults(t *testing.T) {
	slurmtest.Start(t, 3)
	t.Chdir(t.TempDir())
	s := cellStudy(must(filepath.Abs(awkward)))
	check(os.Mkdir(s.Folder, 0o777))
	submit := func(orders string, args ...string) string {
		check(os.WriteFile(filepath.Join(s.Folder, "orders"), []byte(orders), 0o666))
		out, _ := program(t, "cell", append([]string{s.Folder}, args...)...).CombinedOutput()
		return string(out)
	}
	await := func(totals string) (text string) {
		t.Helper()
		defer func() { t.Log(text) }()
		slurmtest.Await(t, totals, func() bool {
			text = must(s.Status(t.Context())).String()
			return strings.Contains(text, totals) && !strings.Contains(text, "is ending")
		})
		return text
	}

	// Five tasks make two arrays, and under the cap the second waits for the first.
	wantIn(t, submit("wait"), "submitted 18 runs in 5 tasks as job 1, ")
	wantIn(t, await("9 done, 0 failed, 1 running, 8 pending"), "6 pending: Dependency", "2 pending: after other runs")
	wantEqual(t, submit("wait"), "nothing to submit; 9 done, 0 failed, 9 queued before")
	if tasks := must(s.Cancel(t.Context())); tasks < 3 {
		t.Errorf("cancelled %d tasks", tasks)
	}
	wantIn(t, await("9 done, 0 failed, 0 running, 0 pending, 9 missing"), "3 missing: its task was cancelled")
	wantIn(t, must(s.Load(t.Context())).Table().String(), "† LSA-TR: 3 of 6 runs missing")

	wantIn(t, submit("crash", "packed"), "submitted 9 runs in 1 task")
	wantIn(t, await("9 done, 1 failed, 0 running, 0 pending, 8 missing"), "FAILED NonZeroExitCode going down")
	// The run that brought its task down now goes alone.
	wantIn(t, submit("", "packed"), "submitted 9 runs in 2 tasks")
	await("18 done")

	runs := must(s.Load(t.Context()))
	wantIn(t, runs.Table().String(), "in Slurm tasks")
	wantEqual(t, len(recordFiles(s.Folder)), "18")
	wantEqual(t, len(must(os.ReadDir("."))), "1")
	s.Folder = ""
	wantEqual(t, outcomes(runs), fmt.Sprint(outcomes(must(s.Run(t.Context())))))
}

func racedStudy(folder string) study.Study {
	return study.Study{
		Folder: folder, Instances: datasets.Select("synthetic/spinglass_7x7_seed{0,1}"), Slurm: study.Slurm{RunsPerTask: 8},
		Methods: []lsa.Method{study.Grid(lsa.TrustRegion{}, study.Range("alpha", 1.1, 9)), lsa.Auxiliary{}},
		Tuning:  study.Tuning{Instances: glasses(8), Budget: 24},
	}
}

func TestOneSubmissionTunesAndThenRunsTheWinners(t *testing.T) {
	slurmtest.Start(t, 3)
	s := racedStudy(t.TempDir())
	wantIn(t, must(s.Status(t.Context())).String(), "16 missing", "round 1 of 2. Submit or run")
	wantIn(t, string(must(program(t, "tuning", s.Folder).Output())), "tuning, round 1 of 2: submitted 16 runs in 2 tasks")
	slurmtest.Await(t, "the winners' runs", func() bool { return strings.Contains(must(s.Status(t.Context())).String(), "4 runs: 4 done") })
	logs := must(filepath.Glob(filepath.Join(s.Folder, "slurm/*/*.log")))
	wantEqual(t, len(logs), "6") // Each of the two rounds has a task that follows it.
	for _, log := range logs {
		wantIn(t, string(must(os.ReadFile(log))), "before Submit")
	}
	wantEqual(t, len(recordFiles(filepath.Join(s.Folder, "tuning"))), "24")
	wantEqual(t, outcomes(must(study.Open(s.Folder))), fmt.Sprint(outcomes(must(racedStudy("").Run(t.Context())))))
}

func TestAnEnergyIsTunedOnSlurm(t *testing.T) {
	slurmtest.Start(t, 3)
	file := labelledStudy(t.TempDir(), "test_share = 0.3\n[tune]\nmetric = 'iou'\n[slurm]\nruns_per_task = 8")
	s := must(study.ReadFile(file))
	s.Quiet = true
	wantIn(t, string(must(program(t, "file", file).Output())), "submitted 8 runs in 1 task")
	slurmtest.Await(t, "the winner's runs", func() bool { return strings.Contains(must(s.Status(t.Context())).String(), "2 runs: 2 done") })
	onSlurm := must(study.Open(s.Folder))
	s.Folder = ""
	local := must(s.Run(t.Context()))
	wantEqual(t, outcomes(onSlurm), fmt.Sprint(outcomes(local)))
	wantEqual(t, onSlurm.Records[0].Metrics, fmt.Sprint(local.Records[0].Metrics))
}

// fakeSlurm puts scripts in place of all of Slurm's commands.
func fakeSlurm(t *testing.T, scripts map[string]string) {
	dir := t.TempDir()
	for name, script := range scripts {
		check(os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+script+"\n"), 0o777))
	}
	t.Setenv("PATH", dir)
}

func TestADryRunWritesNothingAndPacksShortRuns(t *testing.T) {
	fakeSlurm(t, nil)
	s := study.Study{
		Folder: filepath.Join(t.TempDir(), "it's 100%"), Instances: glasses(2), Seeds: study.Seeds(600),
		Methods: []lsa.Method{study.Grid(lsa.TrustRegion{}, study.Vary("time_limit", "5s", "1h"))},
		Slurm:   study.Slurm{DryRun: true, Time: 90*time.Minute + time.Second, Memory: "4G", Partition: "long", MaxConcurrent: 50},
	}
	submission := must(s.Submit(t.Context()))
	wantIn(t, submission.String(), "would submit 2400 runs in 1212 tasks")
	wantIn(t, submission.Scripts[0], "--array=0-1000%50\n", "--time=91\n", "--mem=4G\n", "--partition=long\n", `it's 100%%/slurm`, `it'\''s 100%/slurm/programs`)
	wantIn(t, submission.Scripts[1], "--array=0-210%50\n")
	wantIn(t, errorOf(os.Stat(s.Folder)), "no such file")

	for want, options := range map[string]study.Slurm{
		"needs more than the 1h0m0s": {Time: time.Hour}, "control character": {Partition: "p\nrm x"}, "such as \"4G\"": {Memory: "lots"},
		"--wrap cannot be given": {Options: []string{"--wrap=x"}}, "must read --name": {Options: []string{"-p x"}}, "there is no scontrol on PATH": {},
	} {
		s.Slurm = options
		wantIn(t, errorOf(s.Submit(t.Context())), want)
	}
	s.Slurm = study.Slurm{}
	s.Methods = []lsa.Method{lsa.Auxiliary{Bound: lsa.BoundFunc(func(lsa.Tie) float64 { return 0 })}}
	wantIn(t, errorOf(s.Submit(t.Context())), "wrap it in study.Versioned")
}

func TestASlurmThatDoesNotAnswerIsNotAnEmptyQueue(t *testing.T) {
	s := study.Study{Folder: t.TempDir(), Instances: glasses(2), Methods: []lsa.Method{lsa.Auxiliary{}}}
	scripts := map[string]string{"scontrol": "echo 'MaxArraySize = 10'", "sbatch": "echo 'invalid account' >&2; exit 1", "squeue": "echo 'Unable to contact' >&2; exit 1"}
	fakeSlurm(t, scripts)
	wantIn(t, errorOf(s.Submit(t.Context())), "invalid account")
	wantEqual(t, must(s.Status(t.Context())).Count(study.Missing), "2")

	scripts["sbatch"] = "echo '12;cluster'"
	fakeSlurm(t, scripts)
	wantEqual(t, must(s.Submit(t.Context())).Jobs, "[12]")
	wantIn(t, errorOf(s.Submit(t.Context())), "cannot tell what is queued", "Unable to contact")
	wantIn(t, errorOf(s.Cancel(t.Context())), "Unable to contact")
	wantIn(t, must(s.Status(t.Context())).String(), "2 unknown", "Unable to contact")

	// Once Slurm has forgotten a task, its log gives the reason.
	scripts["squeue"] = "true"
	fakeSlurm(t, scripts)
	log := must(s.Status(t.Context())).Runs[0].Log
	check(os.WriteFile(log, []byte("slurmstepd-n1: error: *** JOB 12 ON n1 CANCELLED AT 2026-01-01T10:00:00 DUE TO TIME LIMIT ***\nstudy: terminated\n"), 0o666))
	wantIn(t, must(s.Status(t.Context())).String(), "1 failed: its task ran out of time", "1 missing: its task never started")
}

// twoClusters is a Slurm whose sbatch takes the last cluster named, and whose squeue shows
// the array, in the state that the file "state" holds, only to who asks that cluster.
func twoClusters(t *testing.T) (dir string) {
	dir = t.TempDir()
	const options = `for word; do case $word in --cluster=* | --clusters=*) cluster=${word##*[=,]} ;; --job-name=*) name=${word#*=} ;; esac; done; cd ` + "'%s'\n"
	prefix := fmt.Sprintf(options, dir)
	fakeSlurm(t, map[string]string{
		"scontrol": "echo 'MaxArraySize = 10'",
		"sbatch":   prefix + `cluster=${cluster:-$SBATCH_CLUSTERS}; echo "$name" >"on-$cluster"; echo "12${cluster:+;$cluster}"`,
		"squeue":   prefix + `cluster=${cluster:-$SLURM_CLUSTERS}; [ -f "on-$cluster" ] || exit 0; read -r name <"on-$cluster"; read -r state <state; echo "$name|12|0|$state|None"`,
		"scancel":  prefix + `echo "$*" >cancelled`,
	})
	check(os.WriteFile(filepath.Join(dir, "state"), []byte("PENDING\n"), 0o666))
	return dir
}

func TestAJobIsFollowedToItsCluster(t *testing.T) {
	for _, c := range []struct{ option, variable, want string }{
		{"--cluster=far", "", "--clusters=far "}, {"--clusters=near,far", "", "--clusters=far "}, {"--exclusive", "far", "--clusters=far "}, {"--exclusive", "", ""},
	} {
		dir := twoClusters(t)
		s := study.Study{Folder: t.TempDir(), Instances: glasses(1), Methods: []lsa.Method{lsa.Auxiliary{}}, Slurm: study.Slurm{Options: []string{c.option}}}
		t.Setenv("SBATCH_CLUSTERS", c.variable)
		t.Setenv("SLURM_CLUSTERS", "")
		wantIn(t, must(s.Submit(t.Context())).String(), "submitted 1 run")
		t.Setenv("SBATCH_CLUSTERS", "")
		t.Setenv("SLURM_CLUSTERS", "third")
		s.Slurm = study.Slurm{}
		wantEqual(t, must(s.Submit(t.Context())), "nothing to submit; 0 done, 0 failed, 1 queued before")
		wantEqual(t, must(s.Cancel(t.Context())), "1")
		wantEqual(t, string(must(os.ReadFile(filepath.Join(dir, "cancelled")))), c.want+"12\n")
	}
	s := study.Study{Folder: t.TempDir(), Instances: glasses(1), Methods: []lsa.Method{lsa.Auxiliary{}}, Slurm: study.Slurm{Options: []string{"--out=x"}}}
	wantIn(t, errorOf(s.Submit(t.Context())), "--output cannot be given")
}

func TestARequeuedTaskWaitsAndCanBeCancelled(t *testing.T) {
	for _, state := range []string{"EXPEDITING", "REQUEUE_HOLD", "COMPLETING"} {
		dir := twoClusters(t)
		s := study.Study{Folder: t.TempDir(), Instances: glasses(1), Methods: []lsa.Method{lsa.Auxiliary{}}}
		must(s.Submit(t.Context()))
		check(os.WriteFile(filepath.Join(dir, "state"), []byte(state+"\n"), 0o666))
		wantEqual(t, must(s.Status(t.Context())).Count(study.Pending), "1")
		wantIn(t, must(s.Submit(t.Context())).String(), "nothing to submit")
		wantEqual(t, must(s.Cancel(t.Context())), "1")
		if state == "COMPLETING" {
			wantIn(t, must(s.Status(t.Context())).String(), "1 missing: its task was cancelled")
		}
	}
}

func TestAnEarlyPreemptionHidesNoLaterFailure(t *testing.T) {
	const (
		start     = "lsalab: the task starts\n"
		preempted = "slurmstepd-n1: error: *** JOB 12 ON n1 CANCELLED AT 2026-01-01T10:00:00 DUE TO PREEMPTION ***\nstudy: terminated signal received\n"
	)
	dir := twoClusters(t)
	s := study.Study{Folder: t.TempDir(), Instances: glasses(1), Methods: []lsa.Method{lsa.Auxiliary{}}}
	wantIn(t, must(s.Submit(t.Context())).Scripts[0], "echo '"+strings.TrimSpace(start)+"'")
	for _, c := range []struct{ state, log, want string }{
		{"", start + preempted + "a solver's last words\n", "missing: its task was pre-empted"},
		{"", start + strings.Replace(preempted, "\n", "\nslurmstepd-n1: error: *** REASON: no room for it ***\n", 1), "missing: its task was pre-empted"},
		{"", start + "error: *** JOB 12 ON n1 CANCELLED AT 2026-01-01T10:00:00 ***\nerror: *** REASON: by root ***\n", "missing: its task was cancelled"},
		{"", preempted, "missing: its task was pre-empted"},
		{"", start + preempted + start + "study: disk full\n", "failed: its task ended without it: study: disk full"},
		{"", start + preempted + start, "failed: its task ended without it"},
		{"", preempted + "study: disk full\n", "failed: its task ended without it: study: disk full"},
		{"FAILED", preempted, "failed: its task ended without it: FAILED"},
	} {
		check(os.WriteFile(filepath.Join(dir, "state"), []byte(c.state+"\n"), 0o666))
		check(os.WriteFile(must(s.Status(t.Context())).Runs[0].Log, []byte(c.log), 0o666))
		run := must(s.Status(t.Context())).Runs[0]
		wantIn(t, fmt.Sprintf("%s: %s", run.State, run.Why), c.want)
	}
}
