package layout

import (
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// insets are the room that a plot's text takes on each side of its data.
type insets struct{ left, right, bottom, top vg.Length }

func insetsOf(p *plot.Plot, c draw.Canvas) insets {
	data := p.DataCanvas(c)
	return insets{left: data.Min.X - c.Min.X, right: c.Max.X - data.Max.X, bottom: data.Min.Y - c.Min.Y, top: c.Max.Y - data.Max.Y}
}

// drawPanels lines up the data areas, whatever room each panel's text takes.
func (b *Block) drawPanels(c draw.Canvas) error {
	tiles := draw.Tiles{Cols: b.Columns, Rows: b.rows(), PadX: Gutter, PadY: Gutter, PadLeft: Gutter/2 + b.Indent, PadRight: Gutter / 2, PadBottom: Gutter}
	tile := tiles.At(c, 0, 0)
	plots, own := make([]*plot.Plot, len(b.Panels)), make([]insets, len(b.Panels))
	byColumn, byRow := make([]insets, tiles.Cols), make([]insets, tiles.Rows)
	for i, p := range b.Panels {
		plots[i] = fitted(p.Plot, tile.Size())
		own[i] = insetsOf(plots[i], tile)
		column, row := &byColumn[i%b.Columns], &byRow[i/b.Columns]
		column.left, column.right = max(column.left, own[i].left+labelRoom(p.Plot.Y)), max(column.right, own[i].right)
		row.bottom, row.top = max(row.bottom, own[i].bottom+labelRoom(p.Plot.X)+p.Below()), max(row.top, own[i].top)
	}
	byColumn[0].left -= b.Indent
	for i, p := range b.Panels {
		column, row := byColumn[i%b.Columns], byRow[i/b.Columns]
		data := draw.Crop(tiles.At(c, i%b.Columns, i/b.Columns), column.left, -column.right, row.bottom, -row.top)
		room := data.Size()
		if !(room.X > 1 && room.Y > 1) {
			return errTooSmall
		}
		if p.Aspect > 0 {
			width := min(room.X, room.Y*vg.Length(p.Aspect))
			data = draw.Crop(data, (room.X-width)/2, -(room.X-width)/2, room.Y-width/vg.Length(p.Aspect), 0)
		}
		outer := draw.Crop(data, -own[i].left, own[i].right, -own[i].bottom, own[i].top)
		centreTitle(plots[i], own[i], data.Size().X)
		if plots[i].Draw(outer); !p.Inset.Empty() {
			p.drawInset(data)
		}
		x, y := p.Plot.X.Label, p.Plot.Y.Label
		under := vg.Point{X: data.Center().X, Y: outer.Min.Y - labelRoom(p.Plot.X)}
		c.FillText(style.Shrunk(x.TextStyle, x.Text, room.X+Gutter), under, x.Text)
		upright := style.Shrunk(y.TextStyle, y.Text, room.Y+Gutter)
		upright.Rotation += math.Pi / 2
		c.FillText(upright, vg.Point{X: data.Min.X - column.left + y.TextStyle.Height(y.Text) - y.Padding, Y: data.Center().Y}, y.Text)
		p.drawBelow(c, under, room.X)
	}
	return nil
}

// centreTitle moves a title of one line, which the plot package centres over the
// ticks too, towards the middle of the data.
func centreTitle(p *plot.Plot, in insets, dataWidth vg.Length) {
	if width := p.Title.TextStyle.Width(p.Title.Text); width > 0 && !strings.Contains(p.Title.Text, "\n") {
		shift := min((in.left-in.right)/2, max(0, (in.left+dataWidth+in.right-width)/2))
		p.Title.TextStyle.XAlign += text.XAlignment(shift / width)
	}
}

func labelRoom(axis plot.Axis) vg.Length {
	if axis.Label.Text == "" {
		return 0
	}
	return axis.Label.TextStyle.Height(axis.Label.Text) + axis.Label.Padding
}

// fitted returns a copy of p whose title and ticks fit the size. It has no axis
// labels, for which the plot package leaves a wide margin on a log scale.
func fitted(p *plot.Plot, size vg.Point) *plot.Plot {
	q := *p
	q.Title.Text = style.BrokenToFit(q.Title.TextStyle, q.Title.Text, size.X)
	q.Title.TextStyle = style.Shrunk(q.Title.TextStyle, q.Title.Text, 0.96*size.X)
	q.X.Label.Text, q.Y.Label.Text = "", ""
	chart.Uncrowd(&q.X, size.X-42, func(label string) vg.Length { return p.X.Tick.Label.Width(label) + 3 })
	chart.Uncrowd(&q.Y, size.Y-25, func(string) vg.Length { return p.Y.Tick.Label.Font.Size + 1 })
	return &q
}
