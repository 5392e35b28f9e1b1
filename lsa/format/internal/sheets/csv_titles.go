package sheets

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// Rows of words above a list by name may be titles, its header, or entries whose weight is
// no number. One that is plainly an entry is refused. Of the others
// the last is the header, and notes name them.

// isWords reports whether a row has names and no numbers.
func (r sheetRow) isWords() bool {
	return slices.ContainsFunc(r.cells, codec.IsName) && every(r.cells, func(cell string) bool { return cell == "" || codec.IsName(cell) })
}

func (r sheetRow) count(test func(string) bool) (count int) {
	for _, cell := range r.cells {
		if test(cell) {
			count++
		}
	}
	return count
}

// failedWeight is what stands where a number was meant: a blank or a dash, a digit before any
// letter, or a word for a missing value.
var failedWeight = regexp.MustCompile(`(?i)^[\p{Pd}?.*_/\s]*$|^\PL*\d|^\W*(tb[acd]|todo|missing|unknown|undefined|nil|n\.a|err|error)\W*$`)

// namePattern gives x12 and y3 one pattern, and Ann and "Made by" each another.
func namePattern(name string) string {
	pattern := []rune(name)
	for k, c := range pattern {
		switch {
		case unicode.IsUpper(c):
			pattern[k] = 'A'
		case unicode.IsLetter(c), unicode.IsMark(c):
			pattern[k] = 'a'
		case unicode.IsDigit(c):
			pattern[k] = '0'
		}
	}
	return string(slices.Compact(pattern))
}

// namedList is what the sound entries of a list by name show of it.
type namedList struct {
	width, weight   int // the number of columns, and that of the weights
	names, patterns map[string]bool
}

func (l *namedList) collectNames(rows []sheetRow) {
	l.names, l.patterns = map[string]bool{}, map[string]bool{}
	for _, r := range rows {
		for _, name := range l.namesIn(r) {
			if !l.names[name] {
				l.names[name], l.patterns[namePattern(name)] = true, true
			}
		}
	}
}

// namesIn returns the first two cells beside the weight.
func (l namedList) namesIn(r sheetRow) [2]string {
	if l.weight < 2 {
		return [2]string{r.cell(1 - l.weight), r.cell(2)}
	}
	return [2]string{r.cell(0), r.cell(1)}
}

// variablesIn counts the names of a row that sound entries use, and those that are spelt like such.
func (l namedList) variablesIn(r sheetRow) (used, alike int) {
	for _, name := range l.namesIn(r) {
		if l.names[name] {
			used++
		}
		if l.patterns[namePattern(name)] {
			alike++
		}
	}
	return used, alike
}

// isHeader reports whether a row plainly names the columns. A title may use their words too.
func (l namedList) isHeader(r sheetRow) bool {
	indices := r.count(indexColumn.MatchString) >= 2
	if l.width == 3 && len(r.cells) == 3 {
		return indices || valueColumn.MatchString(r.cell(l.weight))
	}
	// A number in the first column may count the rows.
	return len(r.cells) >= l.width && valueColumn.MatchString(r.cell(l.weight)) || indices && l.weight > 0 && r.count(valueColumn.MatchString) > 0
}

// hasWordForWeight reports whether a row could be a header.
func (l namedList) hasWordForWeight(r sheetRow) bool {
	return !failedWeight.MatchString(r.cell(l.weight))
}

// isEntryBelowHeader spares a heading such as "couplings", and units such as "name, name, kJ".
func (l namedList) isEntryBelowHeader(r sheetRow) bool {
	used, _ := l.variablesIn(r)
	names := l.namesIn(r)
	return used > 0 || len(r.cells) > 1 && (names[0] != names[1] || !l.hasWordForWeight(r))
}

// isEntry judges the row at k, of rows of words that include no plain header.
func (l namedList) isEntry(rows []sheetRow, k int) bool {
	r := rows[k]
	used, alike := l.variablesIn(r)
	switch hasWeightCell := len(r.cells)+r.blanks > l.weight; {
	case l.hasWordForWeight(r):
		// Only one such row can be the header, and a title does not name two variables.
		return slices.ContainsFunc(rows[:k], func(above sheetRow) bool {
			both, _ := l.variablesIn(above)
			return both == 2 && used > 0
		})
	case used == 2:
		return true
	case slices.ContainsFunc(rows[k+1:], l.hasWordForWeight):
		return false
	case len(r.cells) == 1:
		return used == 1 && hasWeightCell
	default:
		return alike == 2 && (used == 1 || hasWeightCell)
	}
}

// refuseFailedEntry finds fault with the first row of words that is plainly an entry of a list by name.
func (t *table) refuseFailedEntry() error {
	isSound := func(r sheetRow) bool { return !r.isWords() && r.count(codec.IsName) >= 2 }
	last, end := t.rows[len(t.rows)-1], slices.IndexFunc(t.rows, isSound)
	if !isSound(last) {
		return nil
	}
	l := namedList{width: len(last.cells), weight: slices.IndexFunc(last.cells, func(cell string) bool { return !codec.IsName(cell) })}
	words := slices.DeleteFunc(slices.Clone(t.rows[:min(end, mostTitles+1)]), func(r sheetRow) bool { return !r.isWords() })
	belowHeader := false
	for k, r := range slices.Backward(words) {
		if l.isHeader(r) {
			words, belowHeader = words[k+1:], true
			break
		}
	}
	if len(words) == 0 || !belowHeader && l.width != 3 {
		return nil
	}
	l.collectNames(t.rows[end:])
	for k, r := range words {
		switch value := r.cell(l.weight); {
		case belowHeader && !l.isEntryBelowHeader(r), !belowHeader && !l.isEntry(words, k):
		case value == "":
			return r.failf("the value is empty; if the line is a title, start it with #")
		default:
			return r.failf("the value is %s, not a number; if the line is a title, start it with #", codec.Quote(value))
		}
	}
	return nil
}

const mostTitles = 20

// skipTitles drops the first rows while they are words that another such row follows,
// or start with a word and are too short for an entry or a header.
func (t *table) skipTitles(in *codec.Input) {
	width := len(t.rows[len(t.rows)-1].cells)
	for skipped := 0; len(t.rows) > 1 && skipped < mostTitles; skipped++ {
		r := t.rows[0]
		short := codec.IsName(r.cells[0]) && len(r.cells) < min(width, 3)
		spaced := t.separator == ' ' && codec.IsName(r.cells[0]) && !codec.IsName(t.rows[len(t.rows)-1].cells[0]) && len(r.cells) != width
		above := r.isWords() && (t.rows[1].isWords() || t.rows[1].cells[0] == "")
		if !short && !spaced && !above {
			break
		}
		in.Notef("line %d was skipped as a title: %s", r.line, r)
		t.titles, t.rows = append(t.titles, strings.Join(r.cells, " ")), t.rows[1:]
	}
	t.trimMargin()
}
