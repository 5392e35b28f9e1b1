package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/slurmtest"
	"github.com/lsalab/lsalab/study"
)

const smallStudy = `folder = "out"
instances = ["synthetic/spinglass_6x6_seed{0..1}"]
methods = ["lsa-tr", "lsa-aux-p"]
seeds = [0, 1]
`

// studySays requires the exit code, and the text on standard output or, after a fault, on standard error.
func studySays(t *testing.T, code int, want string, args ...string) string {
	t.Helper()
	r := lsalab(t, append([]string{"study"}, args...)...)
	text := r.stdout
	if code != 0 {
		text = r.stderr
	}
	if r.code != code || !strings.Contains(text, want) {
		t.Errorf("%q: exit code %d, want %d and %q\n%s%s", args, r.code, code, want, r.stdout, r.stderr)
	}
	return text
}

func studyEnergies(t *testing.T, args ...string) []float64 {
	t.Helper()
	frame, err := study.ReadCSV(strings.NewReader(studySays(t, 0, "instance,method,label,seed,energy,", append([]string{"runs"}, args...)...)))
	if err != nil || frame.Nrow() != 8 {
		t.Fatal(frame, err)
	}
	return frame.Col("energy").Float()
}

func TestStudyFromFileToTable(t *testing.T) {
	file := tempFile(t, "s.toml", smallStudy)
	folder := filepath.Join(filepath.Dir(file), "out")
	studySays(t, 0, "8 runs: 0 done, 0 failed, 0 running, 0 pending, 8 missing", "status", file)
	studySays(t, 0, "† LSA-TR: 4 of 4 runs missing", "table", file)
	studySays(t, 1, "no run could be checked", "verify", file)
	table := studySays(t, 0, "one run at a time", "run", file, "--workers", "1")
	studySays(t, 0, table, "run", file) // Equal times show that nothing ran again.
	studySays(t, 0, table, "table", folder)
	studySays(t, 0, "8 runs: 8 replayed", "verify", file)
	studySays(t, 0, ",lsa-aux-p,1,replayed,", "verify", file, "--runs")
	studySays(t, 0, ",lsa-aux-p,1,done,", "status", file, "--runs")
	studySays(t, 0, "seed,step,source,energy", "runs", file, "--traces")
	studySays(t, 0, `\toprule`, "table", file, "--format", "latex", "--gaps")
	studySays(t, 0, " ± ", "table", file, "--format", "markdown", "--spread")
	studySays(t, 0, "lsa-tr,lsa-aux-p,0,2,0,", "table", file, "--format", "csv", "--compare", "lsa-tr", "--compare", "lsa-aux-p", "--tolerance", "1000")
	solved := lsalab(t, "solve", "synthetic/spinglass_6x6_seed1", "--method", "lsa-aux-p", "--seed", "1", "--json").answer(t)
	requireNear(t, "the last run's energy", studyEnergies(t, file)[7], solved.Energy, 0)

	studySays(t, 2, "--compare twice", "table", file, "--compare", "lsa-tr")
	studySays(t, 1, `line 3: unknown method "lsa-aux-q"; the choices are`, "run", tempFile(t, "bad.toml", strings.Replace(smallStudy, "aux-p", "aux-q", 1)))
}

func TestStudyOnSlurmIgnoresALaterEditOfItsFile(t *testing.T) {
	slurmtest.Start(t, 10)
	file := tempFile(t, "s.toml", smallStudy+"[slurm]\noptions = ['--hold']\n")
	write := func(text string) {
		if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	studySays(t, 0, "#SBATCH --array=0-7%2\n", "submit", file, "--dry-run", "--max-concurrent", "2")
	studySays(t, 0, "submitted 8 runs in 8 tasks as job 1;", "submit", file)
	studySays(t, 0, "8 pending: JobHeld", "status", file)
	studySays(t, 0, "tasks cancelled: 8", "cancel", file)
	studySays(t, 0, "submitted 8 runs in 2 tasks as job 2;", "submit", file, "--runs-per-task", "4")
	write("half an edit")
	if out, err := exec.CommandContext(t.Context(), "scontrol", "release", "2").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	slurmtest.Await(t, "all runs", func() bool {
		runs, err := study.Open(filepath.Join(filepath.Dir(file), "out"))
		return err == nil && len(runs.Missing) == 0
	})
	write(smallStudy)
	local := t.TempDir()
	studySays(t, 0, "Mean energy", "run", file, "--folder", local)
	if got, want := studyEnergies(t, file), studyEnergies(t, local); !slices.Equal(got, want) {
		t.Errorf("Slurm gave %v, a local run %v", got, want)
	}
}
