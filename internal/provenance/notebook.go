package provenance

import (
	"encoding/json"
	"maps"
	"os"
	"slices"
	"strings"
	"time"
)

// readNotebook works out what the user sees: the file, and over it the cells that were
// sent to the kernel since the file was written.
func (k *kernel) readNotebook() {
	if n := len(k.requests); n > 0 && k.requests[n-1].Notebook != "" {
		k.path = k.requests[n-1].Notebook
	}
	k.cells, k.seen = readCells(k.path)
	for _, r := range k.requests {
		if r.ID != "" && r.Time.After(k.seen) {
			k.cells = slices.DeleteFunc(k.cells, func(c cell) bool { return c.id == r.ID || slices.Contains(r.Deleted, c.id) })
			k.cells = append(k.cells, newCell(r.ID, r.Code))
		}
	}
	for i, r := range k.runs {
		sent := slices.ContainsFunc(k.requests, func(q request) bool { return q.Code == r.source })
		if !sent && (r.began.After(k.seen) || i == len(k.runs)-1) {
			k.place(r)
		}
	}
}

// place is for a client that does not say which cell it runs. A run is taken for an edit of
// the cell that is most like it. Where there is no notebook to edit, cells that are alike
// are more often copies, so it takes more than that.
func (k *kernel) place(r run) {
	best, closest := -1, 0.5
	for i, c := range k.cells {
		edit := k.path != "" || r.failed || k.lastRun(c).failed || c.sharesAName(r.cell)
		if likeness := likeness(c.tokens(), r.tokens()); likeness == 1 || likeness >= closest && edit {
			best, closest = i, likeness
		}
	}
	if best < 0 {
		k.cells = append(k.cells, r.cell)
	} else {
		k.cells[best] = r.cell
	}
}

// lastRun returns the zero run if the cell has not run as it stands.
func (k *kernel) lastRun(c cell) run {
	for _, r := range slices.Backward(k.runs) {
		if r.source == c.source {
			return r
		}
	}
	return run{}
}

const (
	failedFault = "whose cell did not compile"
	goneFault   = "which is no longer in the notebook"
)

// faultOf returns the first declaration that breaks the rule, and how.
func (k *kernel) faultOf(pieces map[string]string) (name, fault string) {
	names := slices.Sorted(maps.Keys(pieces))
	for _, c := range k.cells {
		r := k.lastRun(c)
		for _, name := range names {
			if owner, _, _ := strings.Cut(name, "."); r.failed && !r.compiled && c.declares(owner) {
				if good, _ := k.lastCompiled(name); !good.began.After(r.began) {
					return owner, failedFault
				}
			}
		}
	}
	for _, name := range names {
		if !slices.ContainsFunc(k.cells, func(c cell) bool { return c.mentions(name) && c.program().pieces[name].hash == pieces[name] }) {
			return name, goneFault
		}
	}
	return "", ""
}

// readCells returns the code cells of a notebook's file and the time at which it was
// written, or nothing if it cannot be read.
func readCells(path string) (cells []cell, written time.Time) {
	var notebook struct {
		Cells []struct {
			Type   string `json:"cell_type"`
			ID     string
			Source lines
		}
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, written
	}
	if text, err := os.ReadFile(path); err != nil || json.Unmarshal(text, &notebook) != nil {
		return nil, written
	}
	for _, c := range notebook.Cells {
		if c.Type == "code" {
			cells = append(cells, newCell(c.ID, strings.Join(c.Source, "")))
		}
	}
	return cells, info.ModTime()
}

// lines is a notebook's text, which is one string or a list.
type lines []string

// UnmarshalJSON implements [json.Unmarshaler].
func (l *lines) UnmarshalJSON(data []byte) error {
	if *l = []string{""}; data[0] == '"' {
		return json.Unmarshal(data, &(*l)[0])
	}
	return json.Unmarshal(data, (*[]string)(l))
}
