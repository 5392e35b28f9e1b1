package layout

import (
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lsalab/lsalab/viz/internal/style"
)

const (
	legendLine = vg.Length(12)
	legendGap  = vg.Length(11)
	noteLine   = vg.Length(9.5)
)

func noteStyle() draw.TextStyle { return style.Text(7, style.SoftInk, draw.XCenter, draw.YCenter) }

// footer is the legend and the notes, broken into lines. It has a strip of the
// page to itself, so it covers no data.
type footer struct {
	lines       [][]style.Key
	notes       []string
	widestEntry vg.Length
}

func (b *Block) footer(width vg.Length) footer {
	all := b.WholeLegend(nil)
	var foot footer
	used := width
	for _, e := range all {
		// Two parts may colour one label differently, and then neither key holds for all.
		if e.Swatch && slices.ContainsFunc(all, func(other style.Key) bool { return other.Label == e.Label && other != e }) {
			continue
		}
		if !e.Line && slices.Contains(all, style.Key{Label: e.Label, Look: e.Look, Line: true}) {
			continue // The entry with a line shows this marker too.
		}
		foot.widestEntry = max(foot.widestEntry, e.Width())
		if used += legendGap + e.Width(); used > width {
			foot.lines, used = append(foot.lines, nil), e.Width()
		}
		last := &foot.lines[len(foot.lines)-1]
		*last = append(*last, e)
	}
	foot.notes = b.smallPrint(width).notes
	return foot
}

// smallPrint is a footer of the figure's own notes. Those of a part stand under it.
func (b *Block) smallPrint(width vg.Length) footer {
	var foot footer
	for _, note := range b.Notes {
		line := ""
		for word := range strings.FieldsSeq(note) {
			if line != "" && noteStyle().Width(line+word) > width-Gutter {
				foot.notes, line = append(foot.notes, strings.TrimSpace(line)), ""
			}
			line += word + " "
		}
		foot.notes = append(foot.notes, strings.TrimSpace(line))
	}
	return foot
}

// WholeLegend adds to all the entries that it lacks, of the figure and its parts.
func (b *Block) WholeLegend(all []style.Key) []style.Key {
	own := slices.Clone(b.Legend)
	for _, p := range b.Panels {
		own = append(own, p.keys...)
	}
	for _, e := range own {
		if !slices.Contains(all, e) {
			all = append(all, e)
		}
	}
	for _, part := range b.Parts {
		all = part.WholeLegend(all)
	}
	return all
}

func (foot footer) height() vg.Length {
	return legendLine*vg.Length(len(foot.lines)) + noteLine*vg.Length(len(foot.notes))
}

func (foot footer) draw(c draw.Canvas) {
	y := c.Min.Y + foot.height()
	for _, line := range foot.lines {
		width := -legendGap
		for _, e := range line {
			width += e.Width() + legendGap
		}
		x := max(c.Min.X, c.Center().X-width/2)
		for _, e := range line {
			e.Draw(c, vg.Point{X: x, Y: y - legendLine/2}, c.Size().X)
			x += e.Width() + legendGap
		}
		y -= legendLine
	}
	for _, note := range foot.notes {
		c.FillText(noteStyle(), vg.Point{X: c.Center().X, Y: y - noteLine/2}, note)
		y -= noteLine
	}
}
