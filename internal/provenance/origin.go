package provenance

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// originVersion 1 had no such field, no Pieces and no Doubt, and an absolute path.
const originVersion = 2

// Origin is a cell of a notebook at one time. It is stored with what the cell made.
type Origin struct {
	Version int `json:"version,omitempty"`
	// Notebook is the file's path from the folder of what was stored, if Jupyter tells it.
	Notebook string    `json:"notebook,omitempty"`
	Kernel   string    `json:"kernel"`
	Time     time.Time `json:"time"`
	// Statements are the cell's own tokens.
	Statements string `json:"statements"`
	// Declarations has a hash of each one that they use, as compiled, and Pieces as written
	// in its cell. Pieces needs the kernel's log.
	Declarations map[string]string `json:"declarations,omitempty"`
	Pieces       map[string]string `json:"pieces,omitempty"`
	// Doubt is set if the cell broke the rule even then.
	Doubt string `json:"doubt,omitempty"`
}

// Here returns this cell for storing in a folder, or nil outside a notebook.
func Here(folder string) *Origin { return here.origin(folder) }

func (k *kernel) origin(folder string) *Origin {
	if k == nil {
		return nil
	}
	o := &Origin{
		Version: originVersion, Notebook: k.path, Kernel: k.id, Time: time.Now().UTC(),
		Statements: k.program.statements, Declarations: k.program.used(), Pieces: k.pieces(), Doubt: k.ownDoubt(),
	}
	if path, err := filepath.Rel(absolute(folder), absolute(k.path)); err == nil && k.path != "" {
		o.Notebook = filepath.ToSlash(path)
	}
	return o
}

func absolute(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path
}

// Doubt says why a value that was read from a folder may not be what this notebook's code
// gives now, and is empty if there is no reason. A shared value may be any notebook's.
func Doubt(saved *Origin, folder string, shared bool) string {
	return here.doubt(saved, folder, shared)
}

func (k *kernel) doubt(saved *Origin, folder string, shared bool) string {
	switch {
	case saved != nil && saved.Doubt != "":
		return "was saved by a cell that " + strings.Replace(saved.Doubt, "uses", "used", 1)
	case k == nil || saved == nil && shared:
		return ""
	case saved == nil:
		return "was saved by a program or by an earlier lsalab, so the code that made it is unknown"
	}
	switch other, ours := k.makerOf(saved, folder); {
	case ours:
		return k.changeSince(saved)
	case shared:
		return ""
	case other != "":
		return "was saved by another notebook, " + other
	}
	return "was saved by another kernel, with code that is not in this notebook"
}

// OtherNotebook returns the name of the notebook that made something in a folder, if that
// is not this one and is still there.
func OtherNotebook(saved *Origin, folder string) string {
	if here == nil || saved == nil {
		return ""
	}
	other, _ := here.makerOf(saved, folder)
	return other
}

// makerOf finds the notebook that has the cell, edited or not. The stored name is only the
// first place to look, since notebooks are renamed and every new one is Untitled.ipynb.
func (k *kernel) makerOf(saved *Origin, folder string) (other string, ours bool) {
	if saved.Kernel == k.id {
		return "", true
	}
	named, own := filepath.FromSlash(saved.Notebook), absolute(k.path)
	if !filepath.IsAbs(named) {
		named = absolute(filepath.Join(folder, named))
	}
	has := func(cells []cell) bool {
		return slices.ContainsFunc(cells, func(c cell) bool { return c.has(saved.Statements) || similar(c.program().statements, saved.Statements) })
	}
	switch {
	case saved.Notebook == "" || k.path == "":
	case named != own:
		// A file from before that time may only lack the cell because it has not been written since.
		// No file at all means a new name, if there are files to go by.
		if cells, written := readCells(named); has(cells) || written.Before(saved.Time) && (!written.IsZero() || k.seen.IsZero()) {
			return filepath.Base(named), false
		}
	case !strings.HasPrefix(filepath.Base(own), "Untitled"):
		return "", true
	}
	if has(k.cells) {
		return "", true
	}
	neighbours, _ := filepath.Glob(filepath.Join(filepath.Dir(named), "*.ipynb")) // A name that is no pattern has none.
	for _, path := range neighbours {
		if cells, _ := readCells(path); path != own && has(cells) {
			return filepath.Base(path), false
		}
	}
	return "", false
}

// changeSince applies the rule to a value of this notebook.
func (k *kernel) changeSince(saved *Origin) string {
	for _, name := range slices.Sorted(maps.Keys(saved.Declarations)) {
		if now, known := k.program.declarations[name]; known && now.hash != saved.Declarations[name] {
			return fmt.Sprintf("was saved before %s was edited", name)
		}
	}
	current := k.seen.After(saved.Time) || slices.ContainsFunc(k.requests, func(r request) bool { return r.ID != "" }) || saved.Kernel == k.id && k.runs != nil
	if name, fault := k.faultOf(saved.Pieces); fault == failedFault || fault != "" && current {
		return fmt.Sprintf("was saved with an old %s, %s", name, fault)
	}
	failed := func(c cell) bool { r := k.lastRun(c); return r.failed && r.began.After(saved.Time) }
	switch {
	case slices.ContainsFunc(k.cells, func(c cell) bool { return c.has(saved.Statements) && !failed(c) }):
	case slices.ContainsFunc(k.cells, func(c cell) bool {
		return failed(c) && (c.has(saved.Statements) || similar(c.program().statements, saved.Statements))
	}):
		return "is from before the last run of the cell that saves it, which failed or saved nothing"
	case current:
		return "was saved before its cell was edited"
	}
	return ""
}
