package layout

import (
	"image"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lsalab/lsalab/viz/internal/style"
)

// Zoom narrows a picture to a window of its pixels.
func (p *Panel) Zoom(window image.Rectangle) {
	before := (p.Plot.X.Max - p.Plot.X.Min) / (p.Plot.Y.Max - p.Plot.Y.Min)
	p.narrow(p.Plot, window)
	p.Aspect *= float64(window.Dx()) / float64(window.Dy()) / before // A volume's pixels need not be square.
}

// narrow turns a window, whose y runs downwards, into the range of the axes.
func (p *Panel) narrow(axes *plot.Plot, window image.Rectangle) {
	height := p.Picture.Image.Bounds().Dy()
	axes.X.Min, axes.X.Max = float64(window.Min.X), float64(window.Max.X)
	axes.Y.Min, axes.Y.Max = float64(height-window.Max.Y), float64(height-window.Min.Y)
}

// drawInset frames the window, and enlarges it in the corner that is farthest from it.
func (p *Panel) drawInset(data draw.Canvas) {
	enlarged := *p.Plot
	enlarged.Title.Text = ""
	p.narrow(&enlarged, p.Inset)
	x, y := p.Plot.Transforms(&data)
	window := draw.Canvas{Canvas: data.Canvas, Rectangle: vg.Rectangle{
		Min: vg.Point{X: x(enlarged.X.Min), Y: y(enlarged.Y.Min)}, Max: vg.Point{X: x(enlarged.X.Max), Y: y(enlarged.Y.Max)},
	}}
	const share = 0.5 // of the picture's width or height
	room := data.Size()
	spare := room.Sub(window.Size().Scale(share * min(room.X/window.Size().X, room.Y/window.Size().Y)))
	corner := data
	if window.Center().X > data.Center().X {
		corner.Max.X -= spare.X
	} else {
		corner.Min.X += spare.X
	}
	if window.Center().Y >= data.Center().Y {
		corner.Max.Y -= spare.Y
	} else {
		corner.Min.Y += spare.Y
	}
	visible := draw.Crop(data, -0.5, 0.5, -0.5, 0.5)
	frame := func(c draw.Canvas) {
		outline := []vg.Point{c.Min, {X: c.Max.X, Y: c.Min.Y}, c.Max, {X: c.Min.X, Y: c.Max.Y}, c.Min}
		data.StrokeLines(draw.LineStyle{Color: style.InsetColor, Width: 0.9}, visible.ClipLinesXY(outline)...)
	}
	frame(window)
	corner.SetColor(style.White)
	corner.Fill(corner.Path())
	in := insetsOf(&enlarged, corner)
	enlarged.Draw(draw.Crop(corner, -in.left, in.right, -in.bottom, in.top))
	frame(corner)
}
