package study

import (
	"fmt"

	"github.com/lsalab/lsalab/study/internal/table"
)

// edited returns a changed copy. The frame keeps all its numbers and names.
func (t *Table) edited(call string, edit func(*table.Table) error) *Table {
	if t.err != nil {
		return t
	}
	next := *t
	next.laid = t.current()
	if err := edit(&next.laid); err != nil {
		return failedTable(fmt.Errorf("%s: %w", call, err))
	}
	next.Notes = next.laid.Notes
	return &next
}

// Columns returns the table with only these columns, in this order, after those that
// name the rows. Here and in the other edits, a column goes by its header as it is
// shown, by that of its group, or by both, as "group: header".
func (t *Table) Columns(names ...string) *Table {
	return t.edited("Columns", func(t *table.Table) error { return t.Keep(names...) })
}

// Group returns the table with these columns side by side under one heading.
func (t *Table) Group(heading string, names ...string) *Table {
	return t.edited("Group", func(t *table.Table) error { return t.Group(heading, names...) })
}

// Rename returns the table with other texts for its headers, groups, sections or the
// names of its rows. It takes pairs: the old text, then the new.
func (t *Table) Rename(oldNew ...string) *Table {
	return t.edited("Rename", func(t *table.Table) error { return t.Rename(oldNew...) })
}

// Beside returns the table with the columns of another after its own, such as the mean
// rank over all sets after the gap on each. Both must have the same rows. Its frame has
// the rows of both frames.
func (t *Table) Beside(other *Table) *Table {
	if t.err == nil && other.err != nil {
		return other
	}
	return t.edited("Beside", func(t *table.Table) error { return t.Append(new(other.current())) })
}

// Digits returns the table with that many decimals in these columns, or in all if
// none is named. Counts, p-values and quoted figures stay as they are.
func (t *Table) Digits(decimals int, names ...string) *Table {
	return t.edited("Digits", func(t *table.Table) error { return t.Round(decimals, names...) })
}

// Highlight returns the table with emphasis on that many places: 0 for none, 1 for
// the best in bold, which is the default, or 2 to underline the second best too.
func (t *Table) Highlight(places int) *Table {
	return t.edited("Highlight", func(t *table.Table) error { return t.Highlight(places) })
}

// Transpose returns the table with its rows as columns.
func (t *Table) Transpose() *Table {
	return t.edited("Transpose", func(t *table.Table) error {
		t.Table = t.Transposed()
		return nil
	})
}

// NotesInCaption returns the table with its notes at the end of its caption. Warnings,
// and the notes on rows marked † or ‡, stay below it.
func (t *Table) NotesInCaption() *Table { return t.withNotes(table.InCaption) }

// WithoutNotes returns the table with only its warnings, and the notes on rows marked
// † or ‡. LaTeX keeps the others as comments. To drop those too, clear Notes.
func (t *Table) WithoutNotes() *Table { return t.withNotes(table.Hidden) }

func (t *Table) withNotes(place table.NotePlace) *Table {
	next := *t
	next.laid.NotesAre = place
	return &next
}

// RawLaTeX returns the table with LaTeX of your own, such as a formula or a \cite, in
// place of a word or phrase of its caption, headers, row names and notes. The other
// outputs keep the phrase, and all other text stays text.
func (t *Table) RawLaTeX(phrase, latex string) *Table {
	return t.edited("RawLaTeX", func(t *table.Table) error { return t.AddRaw(phrase, latex) })
}
