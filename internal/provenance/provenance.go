// Package provenance holds the cells of a notebook to one rule: a number belongs to the
// code beside it. Each piece of code that made a number must still stand in a cell of
// this notebook, and that cell's last run must not have failed.
//
// GoNB does not keep this rule by itself. It runs on with a declaration that has been
// renamed or deleted, or whose cell no longer compiles. So the rule is checked for the
// running cell, which [Doubts] reports, and for what an earlier cell made, which carries
// an [Origin].
package provenance

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"
)

// here is nil outside a notebook. It is read as the cell starts, since the kernel
// rewrites the cell's source for the editor's completions.
var here = readKernel()

// OwnDoubt says how the running cell breaks the rule, in words that follow "this cell", or is empty.
var OwnDoubt = sync.OnceValue(here.ownDoubt)

// A cell can print a number without calling us, so it is warned before its first statement.
func init() {
	if doubt := OwnDoubt(); doubt != "" {
		fmt.Fprintf(os.Stderr, "Warning: this cell %s. Mend that and run it again; a restart makes the kernel forget old code.\n", doubt)
	}
}

var raised struct {
	sync.Mutex
	doubts []string
}

// Raise records a doubt about all that this cell goes on to make, as a phrase such as
// "was interrupted". It does nothing outside a notebook, where a process makes many things.
func Raise(doubt string) {
	raised.Lock()
	defer raised.Unlock()
	if here != nil && !slices.Contains(raised.doubts, doubt) {
		raised.doubts = append(raised.doubts, doubt)
	}
}

// Doubts returns the reasons to distrust what this cell makes. Each follows "this cell".
func Doubts() []string {
	raised.Lock()
	defer raised.Unlock()
	if doubt := OwnDoubt(); doubt != "" {
		return append([]string{doubt}, raised.doubts...)
	}
	return slices.Clone(raised.doubts)
}

// Watched reports whether a cell that failed can be seen from here, or there is no notebook.
func Watched() bool { return here == nil || here.runs != nil }

// FromJupyterLab reports whether this cell is known to have been sent by JupyterLab.
// VS Code names its cells by URL, and other clients do not name them.
func FromJupyterLab() bool {
	return here != nil && slices.ContainsFunc(here.requests, func(r request) bool { return r.ID != "" && !strings.Contains(r.ID, ":") })
}

// kernel is what a cell can see of the kernel that runs it.
type kernel struct {
	id       string
	path     string   // of the notebook, if it is known
	program  *program // as compiled
	runs     []run    // nil if there is no log; the last is this cell's
	requests []request

	// cells are the notebook as it stands, and seen is the time up to which that is known.
	cells []cell
	seen  time.Time
}

func readKernel() *kernel {
	folder := os.Getenv("GONB_TMP_DIR")
	if folder == "" || os.Getenv("GONB_PIPE") == "" { // A cell's copy in a Slurm task has no pipe.
		return nil
	}
	k := &kernel{id: filepath.Base(folder), path: os.Getenv("JPY_SESSION_NAME")}
	if path := os.Getenv("LSALAB_NOTEBOOK"); path != "" {
		k.path = path
	}
	source, _ := os.ReadFile(filepath.Join(folder, "main.go")) // A %test cell has none.
	k.program = parseProgram(source)
	if path := os.Getenv("LSALAB_KERNEL_LOG"); path != "" { // Only the kernels of scripts/lab.sh keep one.
		log, _ := os.ReadFile(path)
		journal, _ := os.ReadFile(filepath.Join(filepath.Dir(path), os.Getenv("GONB_JUPYTER_KERNEL_ID")+".cells.log"))
		k.runs, k.requests = parseLog(string(log), time.Now()), parseJournal(journal)
	}
	k.readNotebook()
	return k
}

// ownDoubt applies the rule to the running cell.
func (k *kernel) ownDoubt() string {
	if k == nil {
		return ""
	}
	if name, fault := k.faultOf(k.pieces()); fault != "" {
		return fmt.Sprintf("uses an old %s, %s", name, fault)
	}
	return ""
}

// pieces returns the hash of each declaration that the running cell uses, as it was
// written in the last cell that compiled it.
func (k *kernel) pieces() map[string]string {
	pieces, used := map[string]string{}, k.program.used()
	for name, piece := range k.program.pieces {
		if used[piece.owner] == "" {
			continue
		}
		if r, ok := k.lastCompiled(name); ok {
			pieces[name] = r.program().pieces[name].hash
		}
	}
	return pieces
}

func (k *kernel) lastCompiled(name string) (run, bool) {
	for _, r := range slices.Backward(k.runs) {
		if r.compiled && r.mentions(name) && r.program().pieces[name].hash != "" {
			return r, true
		}
	}
	return run{}, false
}
