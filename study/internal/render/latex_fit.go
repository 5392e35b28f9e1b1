package render

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// layout is one way to set a table.
type layout struct {
	size    fontSize
	padding float64 // on each side of a column
	bands   []tabular
}

// fontSize has the widths of its glyphs against those at 10 pt.
type fontSize struct {
	command string
	scale   float64
}

// fontSizes are given in points, since \small and \footnotesize differ from class to class.
var fontSizes = []fontSize{
	{`\ifdim1em>10.5pt \fontsize{10}{12}\selectfont\fi`, 1},
	{`\fontsize{9}{11}\selectfont`, 0.926},
	{`\fontsize{8}{9.5}\selectfont`, 0.851},
}

// papersOwn leaves the type as it is, which may be 12 pt.
var papersOwn = fontSize{"", 1.2}

// fit returns the first layout that fits. It narrows the gaps, then breaks the
// titles, then takes smaller type, and at last folds the columns into two bands.
func (t Table) fit(page Page) (layout, error) {
	arrangements := [][]Table{{t}}
	if len(t.Rows) == 1 && t.Stub == 0 {
		arrangements = append(arrangements, []Table{t.Transposed()})
	} else if len(t.Columns)-t.Stub > 1 {
		arrangements = append(arrangements, t.folded())
	}
	var narrowest layout
	least := math.Inf(1)
	for _, tables := range arrangements {
		for _, size := range fontSizes {
			for _, broken := range []bool{false, true} {
				l := layout{size: size}
				for _, table := range tables {
					l.bands = append(l.bands, table.withTitles(broken, page.Raw))
				}
				for _, l.padding = range []float64{6, 5, 4, 3} {
					width := l.width()
					if width <= page.Width {
						if own := (layout{papersOwn, l.padding, l.bands}); size.scale == 1 && own.width() <= page.Width {
							return own, nil
						}
						return l, nil
					}
					if width < least {
						narrowest, least = l, width
					}
				}
			}
		}
	}
	return narrowest, fmt.Errorf("the table needs about %.0f pt, but has %.0f pt. Choose fewer columns or digits, rename or transpose them, or make it wide", math.Ceil(least), page.Width)
}

// folded parts the columns in two, between groups if there are several. Both keep the stub.
func (t Table) folded() []Table {
	n := len(t.Columns)
	middle := (t.Stub + n + 1) / 2
	at := middle
	for _, s := range t.groups() {
		if end := s.first + s.count; s.first < middle && middle < end && end < n {
			at = end
		} else if s.first < middle && middle < end && s.first > t.Stub {
			at = s.first
		}
	}
	return []Table{t.Pick(Indices(0, at)), t.Pick(append(Indices(0, t.Stub), Indices(at, n)...))}
}

// withTitles breaks, if asked to, each title that is wider than its column's cells.
func (t Table) withTitles(broken bool, raws []Raw) tabular {
	result := tabular{Table: t, titles: [2][]string{make([]string, len(t.Columns)), make([]string, len(t.Columns))}}
	result.cells = t.cellWidths()
	for c, column := range t.Columns {
		title := column.Title
		result.titles[1][c] = title
		isRaw := slices.ContainsFunc(raws, func(raw Raw) bool { return PhraseIndex(title, raw.Phrase) >= 0 })
		least := textWidth(title)
		if !broken || isRaw || least <= result.cells[c] {
			continue
		}
		for i, r := range title {
			if r != ' ' && r != '-' {
				continue
			}
			upper, lower := strings.TrimSpace(title[:i+1]), title[i+1:]
			if width := max(textWidth(upper), textWidth(lower)); width < least {
				result.titles[0][c], result.titles[1][c], least = upper, lower, width
			}
		}
	}
	return result
}

func (l layout) width() float64 {
	var widest float64
	for _, band := range l.bands {
		widest = max(widest, band.width(l.size.scale, 2*l.padding))
	}
	return widest
}

func (t tabular) width(scale, gap float64) float64 {
	widths := slices.Clone(t.cells)
	for c := range widths {
		widths[c] = scale*max(widths[c], textWidth(t.titles[0][c]), textWidth(t.titles[1][c])) + gap
	}
	total := t.markRoom() - gap
	for _, width := range widths {
		total += width
	}
	for _, s := range t.groups() {
		excess := scale*textWidth(s.title) + gap
		for _, width := range widths[s.first : s.first+s.count] {
			excess -= width
		}
		total += max(excess, 0)
	}
	for _, row := range t.Rows {
		total = max(total, scale*boldWidening*textWidth(row.Section)) // Italics are narrower than bold.
	}
	return total
}

func (t Table) cellWidths() []float64 {
	widths := make([]float64, len(t.Columns))
	for r, pads := range t.pointPads() {
		for c, cell := range t.Rows[r].Cells {
			width, p := textWidth(cell.Text), pads[c]
			if t.Columns[c].Numeric && numberText.MatchString(cell.Text) {
				width = numberWidth(cell.Text)
			}
			if cell.Place == Best {
				width *= boldWidening
			}
			if cell.Bar != "" {
				width += textWidth("±,") + 1 + numberWidth(cell.Bar) // A comma and a point are two thin spaces.
			}
			if !t.Columns[c].Numeric {
				width += textWidth(cell.Mark)
			}
			widths[c] = max(widths[c], width+textWidth(p.afterText+p.beforeBar+p.afterBar))
		}
	}
	return widths
}

const boldWidening = 1.16

// asciiWidths are those of Computer Modern at 10 pt, in tenths of a point and
// rounded up, from the space to the tilde. Times is narrower.
var asciiWidths = [...]uint8{
	34, 28, 53, 84, 50, 84, 78, 28, 39, 39, 50, 78, 28, 34, 28, 50, 50, 50, 50, 50, 50, 50, 50, 50, 50, 50, 28, 28, 78, 78, 78, 48,
	78, 75, 71, 73, 77, 69, 66, 79, 75, 37, 52, 78, 63, 92, 75, 78, 69, 78, 74, 56, 73, 75, 75, 103, 75, 75, 62, 28, 50, 28, 50, 50,
	50, 50, 56, 45, 56, 45, 31, 50, 56, 28, 31, 53, 28, 84, 56, 50, 56, 53, 40, 40, 39, 56, 53, 73, 53, 53, 45, 50, 28, 50, 50,
}

// textWidth estimates from above the width of latexText(s) at 10 pt.
func textWidth(s string) float64 {
	var width float64
	for _, r := range norm.NFD.String(OneLine(s)) {
		switch {
		case r < unicode.MaxASCII:
			width += float64(asciiWidths[r-' ']) / 10
		case latexAccents[r] != "":
		case strings.ContainsRune("—…∞→Æ", r):
			width += 13.5
		case strings.ContainsRune("–†‡₀₁₂₃₄₅₆₇₈₉", r):
			width += 5
		case latexSymbols[r] != "":
			width += 8.4
		default:
			width += textWidth("[U+AAAA]")
		}
	}
	return width
}

func numberWidth(s string) float64 {
	return textWidth(strings.ReplaceAll(exponent.ReplaceAllString(s, "$1×10$2$3"), "-", "+"))
}
