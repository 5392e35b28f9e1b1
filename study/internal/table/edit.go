package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/render"
)

// find returns the columns that have those titles or groups, in the order of the names.
func (t *Table) find(names []string) ([]int, error) {
	var found []int
	for _, name := range names {
		known := false
		for c, column := range t.Columns {
			if name == column.Title || name == column.FullTitle() || name != "" && name == column.Group {
				if known = true; !slices.Contains(found, c) {
					found = append(found, c)
				}
			}
		}
		if !known {
			return nil, fmt.Errorf("the table has no column %q; it has %q", name, list.Distinct(t.Columns, render.Column.FullTitle))
		}
	}
	return found, nil
}

// Keep keeps only these columns, in this order, after those that name the rows.
func (t *Table) Keep(names ...string) error {
	columns, err := t.find(names)
	stub := render.Indices(0, t.Stub)
	t.Table = t.Pick(append(stub, slices.DeleteFunc(columns, func(c int) bool { return c < len(stub) })...))
	return err
}

// Group puts these columns side by side under one heading.
func (t *Table) Group(heading string, names ...string) error {
	columns, err := t.find(names)
	if err != nil || len(columns) == 0 {
		return err
	}
	if first := slices.Min(columns); first < t.Stub && slices.Max(columns) >= t.Stub {
		return fmt.Errorf("%q names the rows, so it cannot join the figures", t.Columns[first].Title)
	}
	for _, c := range columns {
		t.Columns[c].Group = heading
	}
	others := slices.DeleteFunc(render.Indices(0, len(t.Columns)), func(c int) bool { return slices.Contains(columns, c) })
	t.Table = t.Pick(slices.Insert(others, slices.Min(columns), columns...))
	return nil
}

// Rename takes pairs: the old text of a header, a section or a row's name, then the new.
func (t *Table) Rename(oldNew ...string) error {
	if len(oldNew)%2 != 0 {
		return fmt.Errorf("%q has no new text", oldNew[len(oldNew)-1])
	}
	texts := t.names()
	old := make([]string, len(texts))
	for i, text := range texts {
		old[i] = *text
	}
	for pair := range slices.Chunk(oldNew, 2) {
		if !slices.Contains(old, pair[0]) {
			return fmt.Errorf("the table has no %q; it has %.400q", pair[0], list.Unique(old))
		}
		for i := range old {
			if old[i] == pair[0] {
				*texts[i] = pair[1]
			}
		}
	}
	return nil
}

// names points to every text that names a column or a row.
func (t *Table) names() []*string {
	var texts []*string
	for c := range t.Columns {
		texts = append(texts, &t.Columns[c].Group, &t.Columns[c].Title)
	}
	for r := range t.Rows {
		texts = append(texts, &t.Rows[r].Section)
		for c := range t.Stub {
			texts = append(texts, &t.Rows[r].Cells[c].Text)
		}
	}
	return slices.DeleteFunc(texts, func(text *string) bool { return *text == "" })
}

// Append adds the columns of another table with the same rows.
func (t *Table) Append(other *Table) error {
	if ours, theirs := t.RowNames(), other.RowNames(); !slices.Equal(ours, theirs) {
		return fmt.Errorf("the rows differ: %s against %s", list.Some(ours), list.Some(theirs))
	}
	t.Columns = append(t.Columns, other.Columns[other.Stub:]...)
	for r, row := range other.Rows {
		cells := &t.Rows[r].Cells
		if *cells = append(*cells, row.Cells[other.Stub:]...); other.Stub > 0 {
			(*cells)[0].Mark = cmp.Or((*cells)[0].Mark, row.Cells[0].Mark)
		}
	}
	t.Notes = list.Unique(append(t.Notes, other.Notes...))
	t.Frame, t.raw = t.Frame.Concat(other.Frame), slices.Concat(t.raw, other.raw)
	return t.Frame.Err
}

// Round gives these columns, or all, that many decimals.
func (t *Table) Round(decimals int, names ...string) error {
	if decimals < 0 || decimals > 10 {
		return fmt.Errorf("the decimals are %d, but must be from 0 to 10", decimals)
	}
	columns, err := t.find(names)
	for _, row := range t.Rows {
		for c, cell := range row.Cells {
			if cell.Rounded != nil && (len(names) == 0 || slices.Contains(columns, c)) {
				rounded := numberCell(cell.Rounded[0], cell.Rounded[1], decimals)
				row.Cells[c].Text, row.Cells[c].Bar = rounded.Text, rounded.Bar
			}
		}
	}
	return err
}

// AddRaw has LaTeX take the place of a phrase.
func (t *Table) AddRaw(phrase, latex string) error {
	texts := append(list.Distinct(t.names(), func(text *string) string { return *text }), t.Caption)
	if phrase == "" {
		return errors.New("the phrase is empty")
	}
	if !slices.ContainsFunc(append(texts, t.Notes...), func(text string) bool { return render.PhraseIndex(text, phrase) >= 0 }) {
		return fmt.Errorf("%q is in no caption, header, row name or note", phrase)
	}
	t.raw = append(slices.Clip(t.raw), render.Raw{Phrase: phrase, LaTeX: latex})
	return nil
}
