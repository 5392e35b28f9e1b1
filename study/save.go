package study

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/lsalab/lsalab/internal/provenance"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/probe"
	"github.com/lsalab/lsalab/study/internal/store"
)

// savedHeader is the first line of a saved file. A result follows as one line, or
// runs as the records of a study's folder.
type savedHeader struct {
	Version  int           `json:"version"`
	Kind     string        `json:"kind"`
	Runs     int           `json:"runs,omitzero"`
	Notes    []string      `json:"notes,omitzero"`
	Warnings []string      `json:"warnings,omitzero"`
	Tables   *tableOptions `json:"tables,omitzero"`
	// Origin is the cell that saved it, and Code the fingerprint of a result's method.
	Origin *provenance.Origin `json:"origin,omitzero"`
	Code   string             `json:"code,omitzero"`
	// Analysis is by the run's place, for runs that were split or read at a budget.
	Analysis map[int]analysis.Reading `json:"analysis,omitempty"`
}

const (
	savedResult   = "result"
	savedRuns     = "runs"
	savedSuffix   = ".jsonl"
	sharedPrefix  = "shared/"
	partialSuffix = " (unfinished)"
)

func savedFolder() string { return cmp.Or(os.Getenv("LSALAB_RESULTS"), "lsalab-results") }

// Save stores a result or the runs of a study under a name, in place of what had
// that name. Each cell of a notebook is a new process, so this is how a later cell
// gets them: with [LoadResult] or [LoadRuns].
//
// A finished value is never lost to an unfinished one. An interrupted result, or a study
// with missing runs, is then saved as name + " (unfinished)", and says so.
//
// The value belongs to the notebook that saved it, and to its code as it was then. A
// load warns, on standard error and in the value's notes, if the value is another
// notebook's, or from before an edit or a failed rerun. A name that starts with
// "shared/" is meant for any notebook.
//
// The files are in the folder lsalab-results under the working folder, or in
// LSALAB_RESULTS if that is set.
func Save[T *lsa.Result | *Runs](name string, value T) error {
	if name == "" || value == nil {
		return errors.New("study: Save needs a name and a value, but one of them is empty")
	}
	path, partial := savedPath(name), savedPath(name+partialSuffix)
	if unfinished(value) && holdsFinished(name) {
		fmt.Fprintf(os.Stderr, "study: %q keeps its finished value. This unfinished one is saved as %q.\n", name, name+partialSuffix)
		path = partial
	}
	err := store.WriteFile(path, func(w io.Writer) error {
		if runs, ok := any(value).(*Runs); ok {
			return runs.encode(w)
		}
		if err := json.NewEncoder(w).Encode(savedHeader{Version: store.Version, Kind: savedResult, Origin: provenance.Here(savedFolder()), Code: probe.Fingerprint(probe.SettingsOf(any(value).(*lsa.Result)))}); err != nil {
			return err
		}
		return json.NewEncoder(w).Encode(value)
	})
	if err != nil {
		return fmt.Errorf("study: saving %q: %w", name, err)
	}
	if path != partial {
		_ = os.Remove(partial) // There is seldom one.
	}
	return nil
}

func unfinished[T *lsa.Result | *Runs](value T) bool {
	if runs, ok := any(value).(*Runs); ok {
		return len(runs.Missing) > 0
	}
	return any(value).(*lsa.Result).Stop == lsa.Cancelled
}

func holdsFinished(name string) bool {
	if runs, _, err := readRuns(name); err == nil {
		return len(runs.Records) > 0 && !unfinished(runs)
	}
	result, _, err := readResult(name)
	return err == nil && !unfinished(result)
}

func savedPath(name string) string {
	return filepath.Join(savedFolder(), url.QueryEscape(name)+savedSuffix)
}

func (r *Runs) encode(w io.Writer) error {
	all := r.all()
	header := savedHeader{Version: store.Version, Kind: savedRuns, Runs: len(all), Notes: r.Notes, Warnings: r.warnings, Origin: provenance.Here(savedFolder())}
	if len(r.options) > 0 {
		header.Tables = new(r.tableOptions(nil))
	}
	header.Analysis = map[int]analysis.Reading{}
	for i, record := range all {
		if a := record.reading; a != (analysis.Reading{}) {
			header.Analysis[i] = a
		}
	}
	if err := json.NewEncoder(w).Encode(header); err != nil {
		return err
	}
	for _, record := range all {
		result, err := record.Result()
		if err != nil && record.folder != "" && !record.Failed() {
			return err
		}
		if err := store.Encode(w, record.summary(), result); err != nil {
			return err
		}
	}
	return nil
}

// LoadResult returns the result that [Save] stored under a name.
func LoadResult(name string) (*lsa.Result, error) {
	result, header, err := readResult(name)
	if err != nil {
		return nil, err
	}
	if result.Notes = append(result.Notes, header.doubts(name, probe.Changed(header.Code, probe.SettingsOf(result)))...); unfinished(result) {
		fmt.Fprintf(os.Stderr, "study: %q is the result of an interrupted run.\n", name)
		provenance.Raise(fmt.Sprintf("loads %q, which is unfinished", name))
	}
	return result, nil
}

func readResult(name string) (result *lsa.Result, header *savedHeader, err error) {
	result = new(lsa.Result)
	err = readSaved(name, savedResult, func(h *savedHeader, r *bufio.Reader) error {
		header = h
		return json.NewDecoder(r).Decode(result)
	})
	return result, header, err
}

// LoadRuns returns the runs that [Save] stored under a name.
func LoadRuns(name string) (*Runs, error) {
	runs, header, err := readRuns(name)
	if err != nil {
		return nil, err
	}
	for _, doubt := range header.doubts(name, false) { // Each run has its own fingerprint.
		runs.warn(doubt)
	}
	if unfinished(runs) {
		fmt.Fprintf(os.Stderr, "study: %q is an unfinished study: %v.\n", name, runs)
		provenance.Raise(fmt.Sprintf("loads %q, which is unfinished", name))
	}
	return runs, nil
}

func readRuns(name string) (runs *Runs, header *savedHeader, err error) {
	runs = new(Runs)
	err = readSaved(name, savedRuns, func(h *savedHeader, r *bufio.Reader) error {
		header = h
		if runs.Notes, runs.warnings = header.Notes, header.Warnings; header.Tables != nil {
			runs.options = []TableOption{{func(o *tableOptions) { *o = *header.Tables }}}
		}
		for i := range header.Runs {
			summary, result, err := store.Decode(r)
			if err != nil {
				return fmt.Errorf("run %d: %w", i+1, err)
			}
			record := recordOf(summary, "")
			record.reading = header.Analysis[i]
			record.result = result
			runs.add(i, record)
		}
		return nil
	})
	return runs, header, err
}

// doubts prints and returns the reasons to think that the code at hand would give another value.
func (h *savedHeader) doubts(name string, outdated bool) (warnings []string) {
	if doubt := provenance.Doubt(h.Origin, savedFolder(), strings.HasPrefix(name, sharedPrefix)); doubt != "" {
		provenance.Raise(fmt.Sprintf("loads %q, which %s", name, doubt))
		warnings = append(warnings, fmt.Sprintf("Warning: %q %s. Run the cell that saves it again.", name, doubt))
	} else if h.Origin != nil && !provenance.Watched() { // The time is all that the reader has to go by.
		fmt.Fprintf(os.Stderr, "study: %q was saved %v ago.\n", name, time.Since(h.Origin.Time).Round(time.Second))
	}
	if outdated {
		warnings = append(warnings, fmt.Sprintf("Warning: %q was saved by other solver code than this lsalab's.", name))
	}
	if _, err := os.Stat(savedPath(name + partialSuffix)); err == nil {
		fmt.Fprintf(os.Stderr, "study: %q is the last finished value. A later, unfinished one is saved as %q.\n", name, name+partialSuffix)
	}
	for _, warning := range warnings {
		fmt.Fprintln(os.Stderr, "study: "+oneLine(warning))
	}
	return warnings
}

func readSaved(name, kind string, read func(*savedHeader, *bufio.Reader) error) error {
	file, err := os.Open(savedPath(name))
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("study: nothing is saved as %q; run the cell that saves it%s", name, savedNames())
	} else if err != nil {
		return fmt.Errorf("study: %w", err)
	}
	defer file.Close()
	r := bufio.NewReaderSize(file, 1<<16)
	line, _ := r.ReadBytes('\n') // Half a line does not parse.
	header, err := store.ParseJSON[savedHeader](line)
	switch {
	case err != nil:
	case header.Kind == kind:
		err = read(header, r)
	case header.Kind == savedRuns:
		err = errors.New("it holds the runs of a study; use LoadRuns")
	case header.Kind == savedResult:
		err = errors.New("it holds one result; use LoadResult")
	default:
		err = errors.New("it was not written by Save")
	}
	if err != nil {
		return fmt.Errorf("study: %s: %w", file.Name(), err)
	}
	return nil
}

func savedNames() string {
	files, _ := os.ReadDir(savedFolder())
	var names []string
	for _, file := range files {
		if escaped, ok := strings.CutSuffix(file.Name(), savedSuffix); ok {
			if name, err := url.QueryUnescape(escaped); err == nil {
				names = append(names, name)
			}
		}
	}
	if names == nil {
		return ""
	}
	return " (saved so far: " + strings.Join(names, ", ") + ")"
}
