package study

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/go-gota/gota/dataframe"

	"github.com/lsalab/lsalab/study/internal/render"
	"github.com/lsalab/lsalab/study/internal/table"
)

// Table is a table ready to show or to print. Its HTML, Markdown, LaTeX and plain
// text are rounded for reading; its frame and CSV keep every digit.
//
// A table that cannot be made carries its error, so that calls can be chained. Each
// output reports it, as does [Table.Err].
type Table struct {
	// Caption is empty unless you set it.
	Caption string
	// Notes go under the table. They give the tolerance, and say what is missing,
	// what failed and which times cannot be compared.
	Notes []string
	// Label is for LaTeX's \ref. It needs a caption.
	Label string
	// Wide spans both columns of a two-column paper, as a table*.
	Wide bool
	// Width is the room that LaTeX has for the table, in points. The default is 237, a
	// column of a two-column paper, or 496 if it is Wide. NeurIPS has 397, and LNCS 347.
	Width float64

	laid table.Table
	err  error
}

func failedTable(err error) *Table {
	err = fmt.Errorf("study: %w", err)
	return &Table{err: err, laid: table.Table{Frame: dataframe.DataFrame{Err: err}}}
}

func newTable(laid *table.Table, caption string) *Table {
	return &Table{Caption: caption, Notes: slices.Clone(laid.Notes), laid: *laid}
}

// current is a copy of the layout, with the caption and the notes as they are now.
func (t *Table) current() table.Table {
	laid := t.laid
	laid.Caption, laid.Notes = t.Caption, t.Notes
	return laid.Clone()
}

// Err returns the reason why the table could not be made, or nil.
func (t *Table) Err() error { return t.err }

// Frame returns the table's numbers, unrounded.
func (t *Table) Frame() dataframe.DataFrame {
	if t.err != nil {
		return t.laid.Frame
	}
	return t.laid.Frame.Copy()
}

// CSV writes [Table.Frame] as [WriteCSV] does, without the caption and the notes.
func (t *Table) CSV(w io.Writer) error {
	if t.err != nil {
		return t.err
	}
	return WriteCSV(w, t.laid.Frame)
}

// String returns the table as aligned plain text.
func (t *Table) String() string {
	if t.err != nil {
		return t.err.Error()
	}
	return t.current().OnScreen().Text()
}

// HTML writes a fragment that takes its colours from the page, so that it suits
// light and dark themes.
func (t *Table) HTML(w io.Writer) error { return t.write(w, t.current().OnScreen().HTML()) }

// Markdown writes a pipe table, with the best values in bold.
func (t *Table) Markdown(w io.Writer) error {
	shown, _ := t.current().InPrint()
	return t.write(w, shown.Markdown())
}

// LaTeX writes a tabular that needs only the booktabs package. With a Caption it is
// wrapped in a float. To fit the Width it narrows the gaps, breaks the headers, takes
// smaller type, and at last folds the columns into two bands. If that is not enough,
// LaTeX warns of it, and [Table.CheckWidth] says so beforehand.
func (t *Table) LaTeX(w io.Writer) error {
	if !latexLabel.MatchString(t.Label) {
		return fmt.Errorf("study: the label %q may have only letters, digits and :._-/+", t.Label)
	}
	source, _ := t.latex()
	return t.write(w, source)
}

var latexLabel = regexp.MustCompile(`^[\w:./+-]*$`)

// CheckWidth returns an error if the LaTeX cannot fit the Width, under any class of up to
// 12 pt. It goes by Computer Modern, which is wider than Times.
func (t *Table) CheckWidth() error {
	if _, err := t.latex(); err != nil {
		return fmt.Errorf("study: %w", err)
	}
	return t.err
}

func (t *Table) latex() (source string, tooWide error) {
	const columnWidth, textWidth = 237, 496
	page := render.Page{Width: cmp.Or(t.Width, columnWidth), Wide: t.Wide, Label: t.Label}
	if t.Wide {
		page.Width = cmp.Or(t.Width, textWidth)
	}
	return t.current().OnPage(page)
}

func (t *Table) write(w io.Writer, text string) error {
	if t.err != nil {
		return t.err
	}
	_, err := io.WriteString(w, text)
	return err
}

// FrameTable lays out any frame as a table, with ten significant digits. HTML and
// plain text show only the two ends of a frame of more than 200 rows.
func FrameTable(frame dataframe.DataFrame) *Table {
	return newTable(table.OfFrame(frame), "")
}

// oneLine turns line breaks and terminal controls into spaces.
func oneLine(s string) string { return render.OneLine(s) }
