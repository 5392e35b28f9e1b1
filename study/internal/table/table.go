// Package table lays out the results of package analysis: which columns a table has,
// how its numbers are rounded, and which are bold. Package render then writes it.
package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/render"
)

// Table is the rounded text of a table, with all its notes, and the frame of its numbers.
type Table struct {
	render.Table
	Frame    dataframe.DataFrame
	NotesAre NotePlace

	abridge bool // whether a screen shows only the ends of a long table
	plain   bool // whether even the best has no emphasis
	second  bool // whether the second best has
	raw     []render.Raw
}

// NotePlace is where the notes go that are not caveats.
type NotePlace int

// The places for notes.
const (
	Below NotePlace = iota
	InCaption
	Hidden
)

// Clone returns a copy whose cells and notes are its own.
func (t Table) Clone() Table {
	t.Table = t.Pick(render.Indices(0, len(t.Columns)))
	return t
}

// Highlight gives emphasis to that many places.
func (t *Table) Highlight(places int) error {
	if t.plain, t.second = places == 0, places == 2; places < 0 || places > 2 {
		return fmt.Errorf("the places are %d, but must be 0, 1 or 2", places)
	}
	return nil
}

// InPrint applies the choices of emphasis and notes, and returns the notes that it left out.
func (t Table) InPrint() (shown render.Table, unshown []string) {
	shown = t.Clone().Table
	for _, row := range shown.Rows {
		for c, cell := range row.Cells {
			if t.plain || cell.Place == render.Second && !t.second {
				row.Cells[c].Place = 0
			}
		}
	}
	shown.Notes = nil
	for _, note := range t.Notes {
		switch {
		case t.NotesAre == Below || analysis.IsCaveat(note):
			shown.Notes = append(shown.Notes, note)
		case t.NotesAre == InCaption:
			if last, _ := utf8.DecodeLastRuneInString(shown.Caption); unicode.In(last, unicode.Letter, unicode.Digit, unicode.Pe) {
				shown.Caption += "."
			}
			shown.Caption = strings.TrimSpace(shown.Caption + " " + note)
		default:
			unshown = append(unshown, note)
		}
	}
	return shown, unshown
}

// OnScreen is what HTML and plain text show.
func (t Table) OnScreen() render.Table {
	const most, head, tail = 200, 30, 10
	shown, _ := t.InPrint()
	if n := len(shown.Rows); t.abridge && n > most {
		gap := render.Row{Cells: slices.Repeat([]render.Cell{{Text: "…"}}, len(shown.Columns))}
		shown.Rows = slices.Concat(shown.Rows[:head], []render.Row{gap}, shown.Rows[n-tail:])
		shown.Notes = append(shown.Notes, fmt.Sprintf("The first %d and the last %d of %d rows.", head, tail, n))
	}
	return shown
}

// OnPage returns the LaTeX, with an error if it is too wide for the page.
func (t Table) OnPage(page render.Page) (string, error) {
	shown, unshown := t.InPrint()
	page.Raw, page.Comments = t.raw, unshown
	return shown.LaTeX(page)
}

// OfFrame lays out any frame, with ten significant digits.
func OfFrame(frame dataframe.DataFrame) *Table {
	t := &Table{Frame: frame, abridge: true}
	if frame.Err != nil {
		t.Notes = []string{"The frame holds an error: " + frame.Err.Error()}
		return t
	}
	t.Rows = make([]render.Row, frame.Nrow())
	for c, name := range frame.Names() {
		kind := frame.Types()[c]
		numeric := kind == series.Float || kind == series.Int
		if t.Columns = append(t.Columns, render.Column{Title: name, Numeric: numeric}); c == 0 && !numeric {
			t.Stub = 1
		}
		for r := range t.Rows {
			cell := render.Cell{Text: render.Absent}
			if e := frame.Elem(r, c); kind == series.Float {
				cell = render.Cell{Text: significant(e.Float(), 10), Rounded: &[2]float64{e.Float(), absent}}
			} else if !e.IsNA() {
				cell.Text = e.String()
			}
			t.Rows[r].Cells = append(t.Rows[r].Cells, cell)
		}
	}
	return t
}
