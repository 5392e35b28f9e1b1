package sheets

import (
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
	"golang.org/x/text/unicode/norm"
)

// A CSV file is a square matrix Q, or a list of its entries i, j, w. The function is
// x'Qx, so each cell or row counts once.

// ReadCSV reads a matrix or a list as CSV.
func ReadCSV(in *codec.Input) (*codec.Problem, error) {
	s, err := readSheet(in.Text, in.Limits)
	if err != nil {
		return nil, err
	}
	t, err := newTable(s, in)
	if err != nil {
		return nil, err
	}
	list, err := t.isList()
	if err != nil {
		return nil, err
	}
	l, read := triplets.List{Maximize: in.Options.Maximize, Kind: triplets.PlainEntries, Title: t.title()}, t.readMatrix
	if list {
		read = t.readList
	}
	names, err := read(&l, in)
	if err != nil {
		return nil, err
	}
	if err := codec.CheckVariables(l.N, in.Limits); err != nil {
		return nil, err
	}
	p, err := l.Problem(in)
	if err != nil {
		return nil, err
	}
	p.Names = names
	return p, nil
}

func (t *table) readList(l *triplets.List, in *codec.Input) (names []string, err error) {
	columns, named := t.listColumns()
	width := 3
	if named {
		width = len(t.header.cells)
	}
	if width > 3 {
		in.Notef("only the columns %s, %s and %s were read", t.header.cell(columns[0]), t.header.cell(columns[1]), t.header.cell(columns[2]))
	}
	if len(t.rows) == 0 {
		return nil, t.header.failf("the file has a header, but no entries")
	}
	byName := codec.IsName(t.rows[0].cell(columns[0])) && codec.IsName(t.rows[0].cell(columns[1]))
	numbers := map[string]int{}
	var speltTwice string
	s := &codec.Scanner{}
	variable := func(cell, what string) int32 {
		if !byName {
			p := s.Count([]byte(cell), what)
			return int32(s.Within(p, codec.CheckVariables(p+1, in.Limits)))
		}
		if !codec.IsName(cell) {
			s.Failf("%s is %s, but the first entry has names there", what, codec.Quote(cell))
		}
		composed := norm.NFC.String(cell)
		p, ok := numbers[composed]
		if !ok {
			p = len(names)
			numbers[composed], names = p, append(names, cell)
		} else if names[p] != cell {
			speltTwice = cell
		}
		return int32(p)
	}
	l.Entries = make([]triplets.Entry, 0, len(t.rows))
	for _, r := range t.rows {
		if len(r.cells) <= columns[2] && len(r.cells)+r.blanks > columns[2] {
			return nil, r.failf("the value is empty")
		}
		if len(r.cells) > width || len(r.cells) <= slices.Max(columns[:]) {
			return nil, r.failf("the row has %d cells, but a list of i, j, w has %d", len(r.cells), width)
		}
		s.Line = r.line
		e := triplets.Entry{
			I: variable(r.cells[columns[0]], "the first index"), J: variable(r.cells[columns[1]], "the second index"),
			Line: r.line, W: s.Finite([]byte(r.cells[columns[2]]), "the value"),
		}
		if s.Err != nil {
			return nil, s.Err
		}
		l.N, l.Entries = max(l.N, int(max(e.I, e.J))+1), append(l.Entries, e)
	}
	plain, _ := plainColumns(t.header.cells)
	in.Corrected = columns[2] != plain[2] || speltTwice != ""
	if h := t.header; h.cells != nil && !isCounting(h.cells) && h.count(indexColumn.MatchString) < 2 && !valueColumn.MatchString(h.cell(columns[2])) {
		in.Notef("line %d, %s, was taken for the header, and its columns for i, j and w in that order; if it is an entry, give it a number", h.line, h)
	} else if columns[2] != plain[2] {
		in.Notef("the values were taken from column %d, which line %d names %s", columns[2]+1, h.line, codec.Quote(h.cell(columns[2])))
	}
	if speltTwice != "" {
		in.Notef("names such as %s are spelt in two Unicode forms, which were taken for one", codec.Quote(speltTwice))
	}
	if a, b, found := lookAlikes(names); found {
		in.Notef("the names %s and %s look alike, but are two variables", codec.Quote(a), codec.Quote(b))
	}
	if !slices.ContainsFunc(l.Entries, func(e triplets.Entry) bool { return min(e.I, e.J) == 0 }) {
		in.Notef("indices count from 0, and no entry has a 0: if the file counts from 1, ignore the first label of a result")
	}
	return names, nil
}

// lookAlikes returns two names that differ only in case, in the letters' width or by a full stop.
func lookAlikes(names []string) (a, b string, found bool) {
	seen := make(map[string]string, len(names))
	for _, name := range names {
		key := strings.TrimSuffix(strings.ToLower(norm.NFKC.String(name)), ".")
		if first, ok := seen[key]; ok {
			return first, name, true
		}
		seen[key] = name
	}
	return "", "", false
}

func (t *table) readMatrix(l *triplets.List, in *codec.Input) (names []string, err error) {
	l.N = len(t.rows)
	if width := max(t.width(), len(t.header.cells)); width != l.N || l.N == 0 {
		return nil, t.misshapen(width)
	}
	blank := t.blankTriangle()
	if blank != 0 {
		in.Notef("the blank triangle was read as zeros, so each entry counts once")
	}
	s := &codec.Scanner{}
	for i, r := range t.rows {
		s.Line = r.line
		for j := range l.N {
			if blank*(j-i) > 0 {
				continue
			}
			w, ok := codec.ParseNumber([]byte(r.cell(j)))
			if !ok || !numeric.IsFinite(w) {
				s.Finite([]byte(r.cell(j)), fmt.Sprintf("the value in column %d of the matrix", j+1))
				return nil, s.Err
			}
			if w != 0 {
				l.Entries = append(l.Entries, triplets.Entry{I: int32(i), J: int32(j), Line: r.line, W: w})
			}
		}
	}
	return t.matrixNames()
}

// misshapen blames the first row that differs from the others, if there is one.
func (t *table) misshapen(width int) error {
	for _, r := range t.rows {
		if want := len(t.rows[0].cells); len(r.cells) != want {
			return r.failf("the row has %d cells, but line %d has %d", len(r.cells), t.rows[0].line, want)
		}
	}
	if width == 2 {
		return fmt.Errorf("%d rows of 2 cells are neither a square matrix nor a list of i, j, w; %s", len(t.rows), unweightedAdvice)
	}
	return fmt.Errorf("%d rows of %d cells are neither a square matrix nor a list of i, j, w", len(t.rows), width)
}

// blankTriangle returns 1 if all cells above the diagonal are blank, −1 if all below are, and else 0.
func (t *table) blankTriangle() int {
	above, below := len(t.rows) > 1, len(t.rows) > 1
	for i, r := range t.rows {
		above = above && len(r.cells) <= i+1
		below = below && every(r.cells[:min(i, len(r.cells))], func(cell string) bool { return cell == "" })
	}
	switch {
	case above:
		return 1
	case below:
		return -1
	}
	return 0
}

// matrixNames returns the names of the variables, unless they are only numbered.
func (t *table) matrixNames() ([]string, error) {
	names := t.header.cells
	if names != nil && len(names) != len(t.rows) {
		return nil, t.header.failf("the header has %d names for %d columns", len(names), len(t.rows))
	}
	if t.rowNames != nil && !isCounting(t.rowNames) {
		for i, name := range t.rowNames {
			if names != nil && !sameName(name, names[i]) && (!isCounting(names) || !codec.IsName(name)) {
				return nil, t.rows[i].failf("the row is named %s, but its column %s; rows and columns must be in the same order", codec.Quote(name), codec.Quote(names[i]))
			}
		}
		if !sameNames(names, t.rowNames) {
			names = t.rowNames
		}
	}
	if isCounting(names) {
		return nil, nil
	}
	return names, nil
}

// WriteCSV writes a matrix or a list as CSV.
func WriteCSV(out *codec.Output, p *codec.Problem) error {
	l, err := triplets.Of(p.Model, triplets.List{})
	if err != nil {
		return err
	}
	if l.N == 0 {
		return errors.New("a table cannot show that there are no variables")
	}
	if out.Format == codec.CSVMatrix && l.N > codec.MostDenseVariables {
		return codec.CannotHold(fmt.Sprintf("a dense matrix of %d variables is too large; write a list", l.N))
	}
	if err := out.DropConstant(l.Constant); err != nil {
		return err
	}
	w := csv.NewWriter(out.W)
	if out.Extension == ".tsv" {
		w.Comma = '\t'
	}
	names := p.Names
	if out.KeptNames = names != nil && fitCSV(names); !out.KeptNames {
		names = make([]string, l.N)
		for i := range names {
			names[i] = fmt.Sprint(i)
		}
	}
	if out.Format == codec.CSVMatrix {
		writeMatrix(l, w, names)
	} else {
		writeList(l, w, names, out.KeptNames)
	}
	w.Flush()
	return w.Error()
}

// fitCSV reports whether the names would be read back as they are.
func fitCSV(names []string) bool {
	composed := make([]string, len(names))
	for i, name := range names {
		composed[i] = norm.NFC.String(name)
	}
	slices.Sort(composed)
	return len(slices.Compact(composed)) == len(names) && every(names, func(name string) bool {
		return codec.IsName(name) && !isCorner(name) && !isComment([]byte(name)) && name == strings.TrimSpace(name) &&
			!strings.ContainsAny(name, ";|\t\r\n\x00") && string(codec.PlainText([]byte(name))) == name
	})
}

// The writers below leave their errors to w.Error.

func writeList(l *triplets.List, w *csv.Writer, names []string, named bool) {
	if named {
		// Named variables are numbered as they first occur, so the diagonal goes first.
		diagonal, rest := l.SplitDiagonal()
		l.Entries = append(diagonal, rest...)
	} else {
		l.MentionAll()
	}
	_ = w.Write([]string{"i", "j", "w"})
	for _, e := range l.Entries {
		_ = w.Write([]string{names[e.I], names[e.J], string(codec.AppendNumber(nil, e.W))})
	}
}

func writeMatrix(l *triplets.List, w *csv.Writer, names []string) {
	header := slices.Clone(names)
	if l.N == 3 && isCounting(names) {
		// Three numbered columns could also be a list.
		for i := range header {
			header[i] = "x" + header[i]
		}
	}
	_ = w.Write(append([]string{""}, header...))
	rest := l.Entries
	for i, name := range header {
		row := append([]string{name}, slices.Repeat([]string{"0"}, l.N)...)
		for ; len(rest) > 0 && int(rest[0].I) == i; rest = rest[1:] {
			row[1+rest[0].J] = string(codec.AppendNumber(nil, rest[0].W))
		}
		_ = w.Write(row)
	}
}
