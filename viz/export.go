package viz

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/go-gota/gota/dataframe"

	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/internal/provenance"
	"github.com/lsalab/lsalab/study"
)

// Export writes a table or a figure for a paper, with its numbers beside it: path.tex
// or path.pdf, and path.csv. It makes the folder if need be. A table without a label
// gets "tab:" and the file's name. One that is too wide is written, and is an error.
//
// From a notebook it also writes path.source.json, which names the notebook and the cell.
// It keeps the old files, and is an error, if they are another notebook's, or if they are
// sound and the item is not: its study is unfinished, or its cell was interrupted, ran old
// code or loaded a value that is out of date.
func Export(path string, item fmt.Stringer) error {
	if nilcheck.IsNil(item) {
		return errors.New("viz: the item to export is nil")
	}
	if summary, ok := item.(interface{ Table() *study.Table }); ok {
		item = summary.Table()
	}
	if extension := filepath.Ext(path); extension == ".tex" || extension == ".pdf" {
		path = strings.TrimSuffix(path, extension)
	}
	var extension string
	var write func(io.Writer) error
	var numbers dataframe.DataFrame
	var tooWide error
	var source exportSource
	switch item := item.(type) {
	case *Figure:
		extension, write, numbers = ".pdf", func(w io.Writer) error { return item.Encode(w, "pdf") }, item.Frame()
		source = sourceOf(path, item.warnings())
	case *study.Table:
		table := *item
		table.Label = cmp.Or(table.Label, "tab:"+notInLabel.ReplaceAllString(filepath.Base(path), "-"))
		extension, numbers, tooWide, source = ".tex", table.Frame(), table.CheckWidth(), sourceOf(path, slices.Concat(table.Notes, []string{table.Caption}))
		write = func(w io.Writer) error {
			_, err := io.WriteString(w, source.comment())
			return cmp.Or(err, table.LaTeX(w))
		}
	default:
		return fmt.Errorf("viz: Export takes a table or a figure, not a %T", item)
	}
	if err := source.mayReplace(path, extension); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return fmt.Errorf("viz: %w", err)
	}
	err := save(path+extension, write)
	if err == nil && numbers.Nrow() > 0 {
		err = save(path+".csv", func(w io.Writer) error { return study.WriteCSV(w, numbers) })
	}
	if err == nil {
		err = source.save(path)
	}
	if err == nil && tooWide != nil {
		return fmt.Errorf("%s.tex: %w", path, tooWide)
	}
	return err
}

var notInLabel = regexp.MustCompile(`[^\w.-]+`)

const sourceVersion = 1

// exportSource is the file that says where an export comes from.
type exportSource struct {
	Version int `json:"version"`
	// Doubts are the reasons not to publish the export.
	Doubts []string           `json:"doubts,omitempty"`
	Cell   *provenance.Origin `json:"cell,omitempty"`
}

// missingRuns finds the note that tables and figures give an unfinished study.
var missingRuns = regexp.MustCompile(`\d+ of \d+ runs? (are )?missing`)

func sourceOf(path string, notes []string) exportSource {
	s := exportSource{Version: sourceVersion, Cell: provenance.Here(filepath.Dir(path))}
	for _, doubt := range provenance.Doubts() {
		s.Doubts = append(s.Doubts, "its cell "+doubt)
	}
	if missing := missingRuns.FindString(strings.Join(notes, " ")); missing != "" {
		s.Doubts = append(s.Doubts, missing)
	}
	return s
}

// mayReplace guards the file at path + extension, if there is one.
func (s exportSource) mayReplace(path, extension string) error {
	if _, err := os.Stat(path + extension); err != nil {
		return nil
	}
	var old exportSource
	if text, err := os.ReadFile(path + sourceSuffix); err == nil {
		_ = json.Unmarshal(text, &old) // Without it, the file counts as good and as nobody's.
	}
	if other := provenance.OtherNotebook(old.Cell, filepath.Dir(path)); other != "" {
		return fmt.Errorf("viz: %s%s is kept, since %s exported it. Export under another name, or delete the file", path, extension, other)
	}
	if len(s.Doubts) > 0 && len(old.Doubts) == 0 {
		return fmt.Errorf("viz: %s%s is kept, since the new one is in doubt: %s", path, extension, strings.Join(s.Doubts, "; "))
	}
	if old.Cell != nil && old.Cell.Notebook != "" && (s.Cell == nil || s.Cell.Notebook == "") {
		fmt.Fprintf(os.Stderr, "viz: replacing %s%s, which %s exported.\n", path, extension, filepath.Base(old.Cell.Notebook))
	}
	return nil
}

// comment is the head of a LaTeX file.
func (s exportSource) comment() (text string) {
	if s.Cell != nil && s.Cell.Notebook != "" {
		text = fmt.Sprintf("%% Exported from %q.\n", filepath.Base(s.Cell.Notebook))
	}
	for _, doubt := range s.Doubts {
		text += "% " + warningPrefix + strings.Join(strings.Fields(doubt), " ") + ".\n"
	}
	return text
}

const sourceSuffix = ".source.json"

// save writes nothing for a program's sound export, which has nothing to tell.
func (s exportSource) save(path string) error {
	if s.Cell == nil && s.Doubts == nil {
		_ = os.Remove(path + sourceSuffix) // There is seldom one.
		return nil
	}
	if s.Doubts != nil {
		fmt.Fprintf(os.Stderr, "%s%s is exported, but %s.\n", warningPrefix, path, strings.Join(s.Doubts, "; "))
	}
	return save(path+sourceSuffix, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(s)
	})
}
