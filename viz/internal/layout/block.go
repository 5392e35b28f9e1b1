// Package layout places panels, titles, the legend and the notes on a page.
package layout

import (
	"errors"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lsalab/lsalab/viz/internal/style"
)

// The measures of a page.
const (
	PageWidth   = 7 * vg.Inch // the text width of a two-column paper
	Margin      = vg.Length(4)
	Gutter      = vg.Length(7)
	titleHeight = vg.Length(15)
)

// Block is a figure as it is laid out: either a grid of panels, or a run of other blocks.
type Block struct {
	Title         string
	Width, Height vg.Length // zero for the natural size

	Panels  []*Panel
	Columns int
	Cell    vg.Point  // the natural size of a panel, with its text
	Indent  vg.Length // room for the names that only the first column has
	Parts   []*Block
	Stacked bool

	Legend []style.Key
	Notes  []string
}

var errTooSmall = errors.New("the figure is too small for its panels: raise Width or Height, or choose fewer with Panels")

// Size returns the size of the whole page.
func (b *Block) Size() vg.Point {
	natural := b.NaturalSize()
	width := natural.X + 2*Margin
	switch {
	case b.Width > 0:
		width = b.Width
	case b.Height > 0:
		width = max(vg.Inch, natural.X*(b.Height-b.footer(natural.X).height())/natural.Y)
	default:
		width = max(width, min(b.footer(PageWidth).widestEntry+2*Margin, PageWidth))
	}
	if b.Height > 0 {
		return vg.Point{X: width, Y: b.Height}
	}
	inner := width - 2*Margin
	if b.Width > 0 {
		natural.Y *= inner / natural.X
	}
	return vg.Point{X: width, Y: natural.Y + b.footer(inner).height() + 2*Margin}
}

// NaturalSize leaves out the legend, which only the outermost figure draws.
func (b *Block) NaturalSize() vg.Point {
	var size vg.Point
	if len(b.Panels) > 0 {
		size = vg.Point{X: b.Cell.X * vg.Length(b.Columns), Y: b.Cell.Y * vg.Length(b.rows())}
	}
	for _, part := range b.Parts {
		if s := part.sizeAsPart(); b.Stacked {
			size = vg.Point{X: max(size.X, s.X), Y: size.Y + s.Y}
		} else {
			size = vg.Point{X: size.X + s.X, Y: max(size.Y, s.Y)}
		}
	}
	if b.Title != "" {
		size.Y += titleHeight
	}
	return size
}

func (b *Block) rows() int { return (len(b.Panels) + b.Columns - 1) / b.Columns }

// DrawPage draws the block over its legend and notes, on white.
func (b *Block) DrawPage(c draw.Canvas) error {
	c.SetColor(style.White)
	c.Fill(c.Path())
	c = draw.Crop(c, Margin, -Margin, Margin, -Margin)
	foot := b.footer(c.Size().X)
	foot.draw(c)
	c.Min.Y += foot.height()
	return b.drawBody(c)
}

func (b *Block) drawBody(c draw.Canvas) error {
	if b.Title != "" {
		pen := style.Shrunk(style.Text(9, style.Ink, draw.XLeft, draw.YTop), b.Title, c.Size().X-Gutter)
		c.FillText(pen, vg.Point{X: c.Min.X + Gutter/2, Y: c.Max.Y}, b.Title)
		c.Max.Y -= titleHeight
	}
	if len(b.Panels) > 0 {
		return b.drawPanels(c)
	}
	if b.Stacked {
		return b.drawStack(c)
	}
	return b.drawRow(c)
}

func (b *Block) drawStack(c draw.Canvas) error {
	var total vg.Length
	mostColumns := 0
	for _, part := range b.Parts {
		total, mostColumns = total+part.sizeAsPart().Y, max(mostColumns, part.Columns)
	}
	room, widest := c.Size(), b.NaturalSize().X
	for _, part := range b.Parts {
		area, natural := c, part.sizeAsPart()
		area.Min.Y = area.Max.Y - room.Y*natural.Y/total
		c.Max.Y = area.Min.Y
		// A shorter row of pictures keeps its columns under those of the others.
		if len(part.Panels) > 0 && part.Panels[0].Aspect > 0 && part.Columns < mostColumns {
			area.Max.X = area.Min.X + room.X*natural.X/widest
		}
		if err := part.drawAsPart(area, part.notesRoom(area.Size().X)); err != nil {
			return err
		}
	}
	return nil
}

func (b *Block) drawRow(c draw.Canvas) error {
	stretch := c.Size().X / b.NaturalSize().X
	var notes vg.Length
	for _, part := range b.Parts {
		notes = max(notes, part.notesRoom(stretch*part.NaturalSize().X))
	}
	for _, part := range b.Parts {
		area := c
		area.Max.X = area.Min.X + stretch*part.NaturalSize().X
		c.Min.X = area.Max.X
		if err := part.drawAsPart(area, notes); err != nil {
			return err
		}
	}
	return nil
}

func (b *Block) notesRoom(width vg.Length) vg.Length {
	if len(b.Notes) == 0 {
		return 0
	}
	return b.smallPrint(width).height() + Margin
}

func (b *Block) sizeAsPart() vg.Point {
	size := b.NaturalSize()
	size.Y += b.notesRoom(size.X)
	return size
}

// drawAsPart leaves the given room at the bottom, and puts the notes at its top.
func (b *Block) drawAsPart(c draw.Canvas, notes vg.Length) error {
	foot := b.smallPrint(c.Size().X)
	foot.draw(draw.Crop(c, 0, 0, notes-foot.height()+Margin, 0))
	c.Min.Y += notes
	return b.drawBody(c)
}
