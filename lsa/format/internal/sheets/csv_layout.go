package sheets

import (
	"slices"
	"strings"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// table is a sheet whose titles, header and index column have been set apart.
type table struct {
	*sheet
	format   codec.Format // CSV, unless the layout is settled
	titles   []string
	header   sheetRow // without cells if there is none
	rowNames []string // nil if there is no index column
}

func newTable(s *sheet, in *codec.Input) (*table, error) {
	t := &table{sheet: s, format: in.Format}
	t.dropSpacers()
	if in.Options.Meaning == codec.AsMaxCut && t.width() == 2 && t.format != codec.CSVMatrix {
		if err := t.weighEdges(in); err != nil {
			return nil, err
		}
	}
	if len(t.rows) > 1 && !slices.ContainsFunc(t.rows, func(r sheetRow) bool { return !r.isWords() }) {
		return nil, t.rows[1].failf("the value is missing, and no other row has a number; %s", unweightedAdvice)
	}
	if err := t.refuseFailedEntry(); err != nil {
		in.Corrected = true
		return nil, err
	}
	t.skipTitles(in)
	if t.startsWithHeader() {
		t.header, t.rows = t.rows[0], t.rows[1:]
	}
	if t.format == codec.CSV && t.header.cells == nil && t.width() == 3 && slices.Equal(t.rows[0].cells, []string{"0", "1", "2"}) && len(t.rows) > 1 {
		return nil, codec.LineError{Line: t.rows[0].line, Err: codec.Ambiguous(`0, 1, 2 may be an entry or the column names of pandas; if it is names, change it to i, j, w for a list`, codec.CSVList, codec.CSVMatrix)}
	}
	if t.hasIndexColumn() {
		if t.header.cells == nil {
			in.Notef("the first column counts the rows, and was skipped")
		} else if len(t.header.cells) >= t.width() {
			t.header.cells = t.header.cells[1:]
		}
		t.rowNames = t.column(0)
		t.dropColumns(1)
	}
	return t, t.settleDecimals()
}

// dropSpacers removes the columns that are blank in a header and all below it.
func (t *table) dropSpacers() {
	if !t.rows[0].isWords() {
		return
	}
	spacer := slices.Repeat([]bool{true}, len(t.rows[0].cells))
	for _, r := range t.rows {
		for k, cell := range r.cells[:min(len(r.cells), len(spacer))] {
			spacer[k] = spacer[k] && cell == ""
		}
	}
	for i, r := range t.rows {
		kept := r.cells[:0]
		for k, cell := range r.cells {
			if k >= len(spacer) || !spacer[k] {
				kept = append(kept, cell)
			}
		}
		t.rows[i].cells = kept
	}
}

// title returns the words above the numbers.
func (t *table) title() string {
	return strings.Join(append(t.titles, strings.Join(t.header.cells, " ")), "\n")
}

const unweightedAdvice = "a graph's edges without weights need two columns and --meaning maxcut"

// weighEdges gives the weight 1 to a graph's edges that are listed without one.
func (t *table) weighEdges(in *codec.Input) error {
	last := t.rows[len(t.rows)-1]
	numbered := !last.isWords()
	if t.format == codec.CSV && len(t.rows) == 2 && !slices.ContainsFunc(t.rows, sheetRow.isWords) {
		return codec.Ambiguous("the table is square, but could also be a list of two edges", codec.CSVList, codec.CSVMatrix)
	}
	t.format = codec.CSVList
	// Nodes may be named u and v, or node1 and node2, but a header's words come only once.
	uses := map[string]int{}
	for _, r := range t.rows {
		for _, cell := range r.cells {
			uses[cell]++
		}
	}
	top := t.rows[:min(len(t.rows), mostTitles+1)]
	header := slices.IndexFunc(top, func(r sheetRow) bool {
		return r.count(func(cell string) bool { return uses[cell] == 1 && indexColumn.MatchString(cell) }) == 2
	})
	if header < 0 {
		first := slices.IndexFunc(t.rows, func(r sheetRow) bool { return len(r.cells) == 2 })
		if r := t.rows[first]; !numbered {
			in.Notef("line %d, %s, was taken for an edge; a header should say source, target", r.line, r)
		} else if r.isWords() {
			header = first
		}
	}
	for k, r := range t.rows {
		if len(r.cells) == 2 && k == header {
			t.rows[k].cells = append(r.cells, "w")
		} else if len(r.cells) == 2 && k > header {
			t.rows[k].cells = append(r.cells, "1")
		}
	}
	return nil
}

// isCorner reports whether a cell is what pandas and R put above the index column.
func isCorner(cell string) bool {
	return slices.Contains([]string{"", "unnamed: 0", "index"}, strings.ToLower(cell))
}

func (t *table) startsWithHeader() bool {
	first, width := t.rows[0].cells, t.width()
	switch {
	case t.rows[0].isWords():
		return true
	case len(first) > 1 && (isCorner(first[0]) || codec.IsName(first[0])) && sameNames(first[1:], t.column(0)[1:]):
		return true
	case len(first) > 1 && isCorner(first[0]):
		return isCounting(first[1:])
	}
	// One row too many for a square, and it numbers the columns.
	return isCounting(first) && len(t.rows) == width+1 && (t.format == codec.CSVMatrix || width > 3 && !isCounting(t.column(0)) || width == 2)
}

func (t *table) hasIndexColumn() bool {
	header, width, first := t.header.cells, t.width(), t.column(0)
	switch {
	case len(t.rows) == 0:
		return false
	case header != nil:
		// R leaves the corner out. Between commas, that could be a row's decimal comma.
		noCorner := len(header) == width-1 && (sameNames(header, first) || t.separator != ',' && isCounting(first))
		return noCorner || isCorner(header[0]) || sameNames(header[1:], first)
	case t.format == codec.CSVMatrix:
		return width == len(t.rows)+1 && isCounting(first)
	}
	return isCounting(first) && (width == 4 && (len(t.rows) != 4 || t.format == codec.CSVList) || width > 4 && width == len(t.rows)+1)
}

// isList tells a list of entries from a matrix.
func (t *table) isList() (bool, error) {
	columns, named := t.listColumns()
	width := max(t.width(), len(t.header.cells))
	indices := func(columns ...int) bool {
		return !slices.ContainsFunc(columns, func(k int) bool { return !every(t.column(k), codec.IsIndex) })
	}
	switch {
	case t.format != codec.CSV:
		return t.format == codec.CSVList, nil
	case len(t.rows) != width:
		return named || width == 3, nil
	case t.rowNames != nil && sameNames(t.rowNames, t.header.cells) && !isCounting(t.rowNames):
		return false, nil
	case named && width == 3, (named || width == 3) && slices.ContainsFunc(t.column(columns[0]), codec.IsName),
		named && !slices.ContainsFunc(t.rows, func(r sheetRow) bool { return r.count(codec.IsName) == 0 }):
		return true, nil
	case (named || width == 3) && indices(columns[0], columns[1]),
		width == 4 && t.header.cells == nil && isCounting(t.column(0)) && indices(1, 2):
		return false, codec.Ambiguous("the table is square, but could also be a list of i, j, w", codec.CSVList, codec.CSVMatrix)
	}
	return false, nil
}
