package sheets

import (
	"regexp"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// The names by which the columns of a list are known.
var (
	FirstIndexNames  = []string{"i", "row", "u", "p", "from", "source", "head"}
	SecondIndexNames = []string{"j", "col", "column", "v", "q", "to", "target", "tail"}
	ValueNames       = []string{"w", "weight", "value", "val", "bias", "coefficient", "coef", "cost", "data"}
)

// These know the columns by further names, where those above do not settle them.
var (
	indexColumn = regexp.MustCompile(`(?i)^(` + strings.Join(slices.Concat(FirstIndexNames, SecondIndexNames), "|") +
		`|src|dst|(node|vertex|var|variable|spin|qubit|site|index|name|id)[ _]?[12abijuv])$`)
	valueColumn = regexp.MustCompile(`(?i)^(` + strings.Join(ValueNames, "|") + `|coeff|coupling|strength|energy|[qjw](_?ij)?)s?$`)
)

// ColumnNamed returns the column with the earliest of the names, or −1.
func ColumnNamed(header, names []string) int {
	for _, name := range names {
		if k := slices.IndexFunc(header, func(cell string) bool { return strings.EqualFold(cell, name) }); k >= 0 {
			return k
		}
	}
	return -1
}

// plainColumns is listColumns by the three lists of names alone, as in the first release.
func plainColumns(header []string) (columns [3]int, named bool) {
	i, j, w := ColumnNamed(header, FirstIndexNames), ColumnNamed(header, SecondIndexNames), ColumnNamed(header, ValueNames)
	switch {
	case min(i, j, w) >= 0:
		return [3]int{i, j, w}, true
	case min(i, j) >= 0 && len(header) == 3:
		return [3]int{i, j, 3 - i - j}, true
	case w == 0 || w == 1:
		return [3]int{1 - w, 2, w}, false
	}
	return [3]int{0, 1, 2}, false
}

// matrixLetter returns the column whose name J or Q is the matrix's and not an index's, or −1.
func matrixLetter(header sheetRow) int {
	has := func(name string) bool { return slices.Contains(header.cells, name) }
	for k, name := range slices.Backward(header.cells) {
		partner, isLetter := map[string]string{"j": "i", "q": "p", "J": "I", "Q": "P"}[name]
		third := k == 2 && len(header.cells) == 3 && name == strings.ToUpper(name)
		if isLetter && !has(partner) && (third || header.count(indexColumn.MatchString) == 3) {
			return k
		}
	}
	return -1
}

// listColumns returns where a list has its two indices and its value. It reports
// whether the header settles all three.
func (t *table) listColumns() (columns [3]int, named bool) {
	header := t.header.cells
	columns, named = plainColumns(header)
	if ColumnNamed(header, ValueNames) >= 0 && (named || len(header) == 3) {
		return columns, named
	}
	var indices, values []int
	letter := matrixLetter(t.header)
	for k, name := range header {
		switch {
		case k == letter:
			values = append(values, k)
		case indexColumn.MatchString(name):
			indices = append(indices, k)
		case valueColumn.MatchString(name):
			values = append(values, k)
		}
	}
	value := columns[2]
	switch {
	case len(header) > 3 && len(indices) == 2 && len(values) == 1:
		return [3]int{indices[0], indices[1], values[0]}, true
	case len(header) != 3, named && letter < 0:
	case len(values) == 1:
		value = values[0]
	case letter >= 0:
		value = letter
	case len(indices) == 2 && !valueColumn.MatchString(header[2]):
		value = 3 - indices[0] - indices[1]
	}
	if value == columns[2] {
		return columns, named
	}
	// One telling word may be a title's, so the entries must agree with it. Where they
	// fit either way, so must the other words.
	moved := [3]int(append(slices.Delete([]int{0, 1, 2}, value, value+1), value))
	agreed := t.holdsVariables(moved[0], moved[1]) && (len(indices) > 0 || differAtTheEnd(header[moved[0]], header[moved[1]]))
	if len(indices) < 2 && !agreed && t.holdsVariables(columns[0], columns[1]) {
		return columns, named
	}
	return moved, named
}

// differAtTheEnd reports whether two names are alike but for their last letter, as atom1 and atom2.
func differAtTheEnd(a, b string) bool {
	x, y := []rune(a), []rune(b)
	return len(x) > 0 && len(x) == len(y) && slices.Equal(x[:len(x)-1], y[:len(y)-1])
}

// holdsVariables reports whether two columns have only indices, or only names.
func (t *table) holdsVariables(i, j int) bool {
	cells := append(t.column(i), t.column(j)...)
	return every(cells, codec.IsIndex) || every(cells, codec.IsName)
}
