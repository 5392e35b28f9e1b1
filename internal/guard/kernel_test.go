//go:build lab

package guard

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lsalab/lsalab/internal/testkit/testenv"
)

var labEnvironment = sync.OnceValues(func() ([]byte, error) {
	return exec.Command(filepath.Join(checkout, "scripts", "lab.sh"), "--exec", "--", "env", "-0").Output()
})

// kernel is the real GoNB, as scripts/lab.sh sets it up, on synthetic data.
type kernel struct {
	t        testing.TB
	requests *json.Encoder
	replies  *json.Decoder
}

type cellOutput struct {
	Text    string
	Picture bool
}

type cellReply struct {
	Outputs []cellOutput
	Failed  bool
}

func (r cellReply) String() string {
	var text strings.Builder
	for _, output := range r.Outputs {
		text.WriteString(output.Text + "\n")
	}
	return text.String()
}

// startKernel stands for JupyterLab opening the notebook at that path.
func startKernel(t testing.TB, notebook string) *kernel {
	t.Helper()
	k := &kernel{t: t}
	env, err := labEnvironment()
	k.check(err)
	python := testenv.Python(t, "jupyter_client")
	driver, err := filepath.Abs("testdata/kernel.py")
	k.check(err)
	cmd := exec.Command(python, driver)
	cmd.Dir = filepath.Dir(notebook)
	cmd.Env = append(strings.Split(strings.TrimRight(string(env), "\x00"), "\x00"), "JPY_SESSION_NAME="+notebook, "LSALAB_DATA="+t.TempDir(), "LSALAB_RESULTS=")
	requests, err := cmd.StdinPipe()
	k.check(err)
	replies, err := cmd.StdoutPipe()
	k.check(err)
	cmd.Stderr = t.Output()
	k.check(cmd.Start())
	t.Cleanup(func() {
		k.check(requests.Close())
		k.check(cmd.Wait())
	})
	k.requests, k.replies = json.NewEncoder(requests), json.NewDecoder(replies)
	return k
}

func (k *kernel) check(err error) {
	k.t.Helper()
	if err != nil {
		k.t.Fatal(err)
	}
}

// runUntil runs a cell, and interrupts it when an output matches the pattern, if there is one.
func (k *kernel) runUntil(code, pattern string) (reply cellReply) {
	k.t.Helper()
	k.check(k.requests.Encode(map[string]string{"code": code, "interrupt": pattern}))
	k.check(k.replies.Decode(&reply))
	return reply
}

// run returns what a cell shows, and requires that it fails or not, as told.
func (k *kernel) run(code string, fails bool) string {
	k.t.Helper()
	reply := k.runUntil(code, "")
	if reply.Failed != fails {
		k.t.Fatalf("failed: %v\n%s\n%s", reply.Failed, code, reply)
	}
	return reply.String()
}

type codeCell struct {
	code string
	long bool
}

func codeCells(t *testing.T, name string) (cells []codeCell) {
	t.Helper()
	var notebook notebookFile
	if err := json.Unmarshal([]byte(read(t, name)), &notebook); err != nil {
		t.Fatal(err)
	}
	for _, cell := range notebook.Cells {
		if cell.Type == "code" {
			cells = append(cells, codeCell{joined(cell.Source), slices.Contains(cell.Metadata.Tags, "long")})
		}
	}
	return cells
}

func requireIn(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in\n%s", part, text)
		}
	}
}

func TestKernelWarnsOfASavedValueThatIsNotThisCodes(t *testing.T) {
	t.Parallel()
	const (
		imports = "%noautoget\nimport (\n\"" + module + "/datasets\"\n\"" + module + "/lsa\"\n\"" + module + "/study\"\n\"" + module + "/viz/cell\"\n)\n"
		bound   = "func mine(lsa.Tie) float64 { return 0.25 }\n"
		saving  = `%%
runs := cell.Must(study.Run(cell.Context(), datasets.Select("synthetic/spinglass_4x4"), lsa.Auxiliary{Bound: lsa.BoundFunc(mine)}))
cell.Check(study.Save("bounds", runs))
cell.Check(study.Save("shared/bounds", runs))`
		loading = "%%\ncell.Check(cell.Must(study.LoadRuns(\"bounds\")).Table().LaTeX(os.Stdout))"
	)
	dir := t.TempDir()
	original, duplicate := startKernel(t, filepath.Join(dir, "03.ipynb")), startKernel(t, filepath.Join(dir, "03-copy.ipynb"))
	wantDoubt := func(code, doubt string) {
		t.Helper()
		// It must stand on standard error, and in the table.
		if shown := original.run(code, false); doubt == "" && strings.Contains(shown, "Warning") || doubt != "" && strings.Count(shown, doubt) != 2 {
			t.Errorf("want the warning %q twice, got\n%s", doubt, shown)
		}
	}
	original.run(imports+bound+saving, false)
	original.run("%%\nplot(", true)
	wantDoubt(loading, "")
	original.run(strings.Replace(bound, "0.25", "0.75 +", 1), true)
	wantDoubt(loading, "whose cell did not compile")
	requireIn(t, original.run(saving, false), "this cell uses an old mine")
	wantDoubt(loading, "by a cell that used an old mine")
	original.run(bound+saving, false)
	original.run(strings.Replace(bound, "0.25", "0.75", 1), false)
	wantDoubt(loading, "before mine was edited")
	original.run(saving, false)
	original.run(strings.Replace(saving, "4x4", "no such", 1), true)
	wantDoubt(loading, "failed or saved nothing")
	duplicate.run(imports+bound+saving, false)
	wantDoubt(loading, "another notebook, 03-copy.ipynb")
	wantDoubt(strings.Replace(loading, "bounds", "shared/bounds", 1), "")
}

// BenchmarkKernelRoundTrip times a warm cell from its request to its reply. Each is an edit, and so is linked afresh.
func BenchmarkKernelRoundTrip(b *testing.B) {
	const code = `%%%%
_ = %d
inst := cell.Must(datasets.Character())
res := cell.Must(lsa.Minimize(cell.Context(), inst.Energy, lsa.TrustRegion{}, nil))
viz.Show(res, viz.Trace(res), viz.Masks(inst, res))`
	k, imports := startKernel(b, filepath.Join(b.TempDir(), "trip.ipynb")), "%noautoget\n"
	for _, name := range []string{"datasets", "lsa", "viz", "viz/cell"} {
		imports += fmt.Sprintf("import %q\n", module+"/"+name)
	}
	k.run(imports+fmt.Sprintf(code, 0), false)
	for b.Loop() {
		k.run(fmt.Sprintf(code, time.Now().UnixNano()), false)
	}
}

// scratchNotebooks returns an empty stand-in for notebooks/, in which relative paths lead to the checkout's files.
func scratchNotebooks(t *testing.T) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "notebooks")
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"docs", "studies"} {
		if err := os.CopyFS(filepath.Join(dir, "..", name), os.DirFS(filepath.Join(checkout, name))); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}
