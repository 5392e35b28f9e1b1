package format

import (
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/internal/numeric"
	"golang.org/x/text/unicode/norm"
)

// A CSV file is a square matrix Q, or a list of its entries i, j, w. The function is
// x'Qx, so each cell or row counts once.

func readCSV(in *input) (*Problem, error) {
	s, err := readSheet(in.text, in.limits)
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
	l, read := entryList{maximize: in.options.Maximize, kind: plainEntries, title: t.title()}, t.readMatrix
	if list {
		read = t.readList
	}
	names, err := read(&l, in)
	if err != nil {
		return nil, err
	}
	if err := checkVariables(l.n, in.limits); err != nil {
		return nil, err
	}
	p, err := l.problem(in)
	if err != nil {
		return nil, err
	}
	p.Names = names
	return p, nil
}

func (t *table) readList(l *entryList, in *input) (names []string, err error) {
	columns, named := t.listColumns()
	width := 3
	if named {
		width = len(t.header.cells)
	}
	if width > 3 {
		in.notef("only the columns %s, %s and %s were read", t.header.cell(columns[0]), t.header.cell(columns[1]), t.header.cell(columns[2]))
	}
	if len(t.rows) == 0 {
		return nil, t.header.failf("the file has a header, but no entries")
	}
	byName := isName(t.rows[0].cell(columns[0])) && isName(t.rows[0].cell(columns[1]))
	numbers := map[string]int{}
	var speltTwice string
	s := &scanner{}
	variable := func(cell, what string) int32 {
		if !byName {
			p := s.count([]byte(cell), what)
			return int32(s.within(p, checkVariables(p+1, in.limits)))
		}
		if !isName(cell) {
			s.failf("%s is %s, but the first entry has names there", what, quote(cell))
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
	l.entries = make([]entry, 0, len(t.rows))
	for _, r := range t.rows {
		if len(r.cells) <= columns[2] && len(r.cells)+r.blanks > columns[2] {
			return nil, r.failf("the value is empty")
		}
		if len(r.cells) > width || len(r.cells) <= slices.Max(columns[:]) {
			return nil, r.failf("the row has %d cells, but a list of i, j, w has %d", len(r.cells), width)
		}
		s.line = r.line
		e := entry{
			i: variable(r.cells[columns[0]], "the first index"), j: variable(r.cells[columns[1]], "the second index"),
			line: r.line, w: s.finite([]byte(r.cells[columns[2]]), "the value"),
		}
		if s.err != nil {
			return nil, s.err
		}
		l.n, l.entries = max(l.n, int(max(e.i, e.j))+1), append(l.entries, e)
	}
	plain, _ := plainColumns(t.header.cells)
	in.corrected = columns[2] != plain[2] || speltTwice != ""
	if h := t.header; h.cells != nil && !isCounting(h.cells) && h.count(indexColumn.MatchString) < 2 && !valueColumn.MatchString(h.cell(columns[2])) {
		in.notef("line %d, %s, was taken for the header, and its columns for i, j and w in that order; if it is an entry, give it a number", h.line, h)
	} else if columns[2] != plain[2] {
		in.notef("the values were taken from column %d, which line %d names %s", columns[2]+1, h.line, quote(h.cell(columns[2])))
	}
	if speltTwice != "" {
		in.notef("names such as %s are spelt in two Unicode forms, which were taken for one", quote(speltTwice))
	}
	if a, b, found := lookAlikes(names); found {
		in.notef("the names %s and %s look alike, but are two variables", quote(a), quote(b))
	}
	if !slices.ContainsFunc(l.entries, func(e entry) bool { return min(e.i, e.j) == 0 }) {
		in.notef("indices count from 0, and no entry has a 0: if the file counts from 1, ignore the first label of a result")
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

func (t *table) readMatrix(l *entryList, in *input) (names []string, err error) {
	l.n = len(t.rows)
	if width := max(t.width(), len(t.header.cells)); width != l.n || l.n == 0 {
		return nil, t.misshapen(width)
	}
	blank := t.blankTriangle()
	if blank != 0 {
		in.notef("the blank triangle was read as zeros, so each entry counts once")
	}
	s := &scanner{}
	for i, r := range t.rows {
		s.line = r.line
		for j := range l.n {
			if blank*(j-i) > 0 {
				continue
			}
			w, ok := parseNumber([]byte(r.cell(j)))
			if !ok || !numeric.IsFinite(w) {
				s.finite([]byte(r.cell(j)), fmt.Sprintf("the value in column %d of the matrix", j+1))
				return nil, s.err
			}
			if w != 0 {
				l.entries = append(l.entries, entry{i: int32(i), j: int32(j), line: r.line, w: w})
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
			if names != nil && !sameName(name, names[i]) && (!isCounting(names) || !isName(name)) {
				return nil, t.rows[i].failf("the row is named %s, but its column %s; rows and columns must be in the same order", quote(name), quote(names[i]))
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

func writeCSV(out *output, p *Problem) error {
	l, err := entriesOf(p.Model, entryList{})
	if err != nil {
		return err
	}
	if l.n == 0 {
		return errors.New("a table cannot show that there are no variables")
	}
	if out.format == CSVMatrix && l.n > mostDenseVariables {
		return cannotHold(fmt.Sprintf("a dense matrix of %d variables is too large; write a list", l.n))
	}
	if err := out.dropConstant(l.constant); err != nil {
		return err
	}
	w := csv.NewWriter(out.w)
	if out.extension == ".tsv" {
		w.Comma = '\t'
	}
	names := p.Names
	if out.keptNames = names != nil && fitCSV(names); !out.keptNames {
		names = make([]string, l.n)
		for i := range names {
			names[i] = fmt.Sprint(i)
		}
	}
	if out.format == CSVMatrix {
		l.writeMatrix(w, names)
	} else {
		l.writeList(w, names, out.keptNames)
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
		return isName(name) && !isCorner(name) && !isComment([]byte(name)) && name == strings.TrimSpace(name) &&
			!strings.ContainsAny(name, ";|\t\r\n\x00") && string(plainText([]byte(name))) == name
	})
}

// The writers below leave their errors to w.Error.

func (l *entryList) writeList(w *csv.Writer, names []string, named bool) {
	if named {
		// Named variables are numbered as they first occur, so the diagonal goes first.
		diagonal, rest := l.splitDiagonal()
		l.entries = append(diagonal, rest...)
	} else {
		l.mentionAll()
	}
	_ = w.Write([]string{"i", "j", "w"})
	for _, e := range l.entries {
		_ = w.Write([]string{names[e.i], names[e.j], string(appendNumber(nil, e.w))})
	}
}

func (l *entryList) writeMatrix(w *csv.Writer, names []string) {
	header := slices.Clone(names)
	if l.n == 3 && isCounting(names) {
		// Three numbered columns could also be a list.
		for i := range header {
			header[i] = "x" + header[i]
		}
	}
	_ = w.Write(append([]string{""}, header...))
	rest := l.entries
	for i, name := range header {
		row := append([]string{name}, slices.Repeat([]string{"0"}, l.n)...)
		for ; len(rest) > 0 && int(rest[0].i) == i; rest = rest[1:] {
			row[1+rest[0].j] = string(appendNumber(nil, rest[0].w))
		}
		_ = w.Write(row)
	}
}
