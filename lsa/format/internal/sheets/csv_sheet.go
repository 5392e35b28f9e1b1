package sheets

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"golang.org/x/text/unicode/norm"
)

// sheet is the cells of a CSV file, without its comments, blank rows and blank margins.
type sheet struct {
	rows      []sheetRow
	separator byte
}

type sheetRow struct {
	line   int
	cells  []string // up to the last that is not blank
	blanks int      // the cells after that
}

func (r sheetRow) cell(k int) string {
	if k < len(r.cells) {
		return r.cells[k]
	}
	return ""
}

func (r sheetRow) String() string { return codec.Quote(strings.Join(r.cells, ", ")) }

func (r sheetRow) failf(format string, args ...any) error {
	return codec.LineError{Line: r.line, Err: fmt.Errorf(format, args...)}
}

// isComment does not take a spreadsheet's failed cell, such as #DIV/0!, for a comment.
func isComment(line []byte) bool {
	line = bytes.TrimLeft(line, " \t\"")
	return bytes.HasPrefix(line, []byte("#")) && !codec.FailedCell.Match(line) || bytes.HasPrefix(line, []byte("%")) || bytes.HasPrefix(line, []byte("//"))
}

var (
	separatorLine = regexp.MustCompile(`^"?sep=[^\n]"?\n`) // Excel's
	quotedCell    = regexp.MustCompile(`"[^"]*"`)
)

func readSheet(text []byte, limits codec.Limits) (*sheet, error) {
	var kept, last []byte
	first := true
	for line := range bytes.Lines(codec.PlainText(text)) {
		if isComment(line) || first && separatorLine.Match(line) {
			line = []byte("\n")
		}
		if first = false; len(last) <= 1 || bytes.ContainsAny(line, "0123456789") {
			last = line
		}
		kept = append(kept, line...)
	}
	// The last row of numbers tells the separator, as a title may have any punctuation.
	s := &sheet{separator: ' '}
	last = bytes.Trim(quotedCell.ReplaceAll(last, nil), " \n")
	for _, separator := range []byte(";\t|,") {
		if bytes.IndexByte(last, separator) >= 0 && (separator != '\t' || !tabsOnlyPad(last)) {
			s.separator = separator
			break
		}
	}
	if s.separator == ' ' {
		kept = bytes.ReplaceAll(kept, []byte("\t"), []byte(" "))
	}
	if err := s.split(kept, limits); err != nil {
		return nil, err
	}
	if len(s.rows) == 0 {
		return nil, codec.ErrEmpty
	}
	s.trimMargin()
	return s, nil
}

// tabsOnlyPad reports whether a line's tabs are beside commas or at its end.
func tabsOnlyPad(line []byte) bool {
	return bytes.IndexByte(line, ',') >= 0 && !slices.ContainsFunc(bytes.Split(line, []byte(",")), func(cell []byte) bool {
		return bytes.IndexByte(bytes.TrimSpace(cell), '\t') >= 0
	})
}

func (s *sheet) split(text []byte, limits codec.Limits) error {
	r := csv.NewReader(bytes.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.TrimLeadingSpace = rune(s.separator), -1, s.separator != '\t'
	for count := 0; ; {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if fault, ok := errors.AsType[*csv.ParseError](err); ok {
			return codec.LineError{Line: fault.StartLine, Err: fault.Err}
		} else if err != nil {
			return err
		}
		for k := range cells {
			cells[k] = strings.TrimSpace(cells[k])
		}
		all := len(cells)
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if len(cells) > 0 {
			line, _ := r.FieldPos(0)
			s.rows = append(s.rows, sheetRow{line, cells, all - len(cells)})
		}
		count += len(cells)
		if err := codec.CheckTerms(count, "cells", limits); err != nil {
			return err
		}
	}
}

// sameName passes over how accents are encoded, in which macOS and Windows differ.
func sameName(a, b string) bool { return norm.NFC.String(a) == norm.NFC.String(b) }

func sameNames(a, b []string) bool { return slices.EqualFunc(a, b, sameName) }

func (s *sheet) trimMargin() {
	margin := len(s.rows[0].cells)
	for _, r := range s.rows {
		margin = min(margin, slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" }))
	}
	s.dropColumns(margin)
}

func (s *sheet) dropColumns(count int) {
	for i, r := range s.rows {
		s.rows[i].cells = r.cells[min(count, len(r.cells)):]
	}
}

func (s *sheet) width() (width int) {
	for _, r := range s.rows {
		width = max(width, len(r.cells))
	}
	return width
}

func (s *sheet) column(k int) []string {
	cells := make([]string, len(s.rows))
	for i, r := range s.rows {
		cells[i] = r.cell(k)
	}
	return cells
}

var groupedDigits = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)

// settleDecimals turns decimal commas into points. It refuses a file that mixes the
// two, or in which every mark could be separating thousands.
func (s *sheet) settleDecimals() error {
	var mark byte
	var example string
	var exampleRow sheetRow
	decimal := false
	for _, r := range s.rows {
		for k, cell := range r.cells {
			at := strings.IndexAny(cell, ".,")
			if at < 0 {
				continue
			}
			pointed := strings.Replace(cell, ",", ".", 1)
			if _, ok := codec.ParseNumber([]byte(pointed)); !ok {
				continue
			}
			if mark == 0 {
				mark, example, exampleRow = cell[at], cell, r
			} else if mark != cell[at] {
				return r.failf("%w: %s and %s on line %d mix commas and points; save the numbers without thousands separators",
					codec.ErrAmbiguous, codec.Quote(cell), codec.Quote(example), exampleRow.line)
			}
			decimal = decimal || !groupedDigits.MatchString(cell)
			r.cells[k] = pointed
		}
	}
	// Spreadsheets put semicolons between decimal commas, and other separators between points.
	if usual := (mark == ',') == (s.separator == ';'); mark != 0 && !usual && !decimal {
		return exampleRow.failf("%w: the %q in %s may mark decimals or thousands; save the file with commas between the cells, "+
			"decimal points and no thousands separators", codec.ErrAmbiguous, mark, codec.Quote(example))
	}
	return nil
}

// isCounting reports whether the cells count up from 0 or from 1.
func isCounting(cells []string) bool {
	var start float64
	for i, cell := range cells {
		v, ok := codec.ParseWhole([]byte(cell))
		if i == 0 && v == 1 {
			start = 1
		}
		if !ok || v != start+float64(i) {
			return false
		}
	}
	return len(cells) > 0
}

func every(cells []string, test func(string) bool) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !test(cell) })
}
