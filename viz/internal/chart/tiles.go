package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lsalab/lsalab/viz/internal/style"
)

// Tiles are the cells of a heat map, by x and then y.
type Tiles struct {
	Means  [][]float64
	Bar    *style.ColorBar
	Xs, Ys []string
	Higher bool // whether the highest is the best
}

// Plot implements [plot.Plotter].
func (t *Tiles) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	sign, lowest := map[bool]float64{false: 1, true: -1}[t.Higher], math.Inf(1)
	for _, mean := range slices.Concat(t.Means...) {
		if style.Drawable(mean) {
			lowest = min(lowest, sign*mean)
		}
	}
	for i, means := range t.Means {
		for j, mean := range means {
			cell := draw.Canvas{Canvas: c, Rectangle: vg.Rectangle{
				Min: vg.Point{X: x(float64(i) - 0.5), Y: y(float64(j) - 0.5)},
				Max: vg.Point{X: x(float64(i) + 0.5), Y: y(float64(j) + 0.5)},
			}}
			cell = draw.Crop(cell, 0.4, -0.4, 0.4, -0.4)
			fill, text := style.GridColor, "–"
			if style.Drawable(mean) {
				fill, text = t.Bar.At(mean), t.Bar.Text(mean)
			}
			c.SetColor(fill)
			c.Fill(cell.Path())
			pen := style.White
			if 0.3*float64(fill.R)+0.6*float64(fill.G)+0.1*float64(fill.B) > 120 {
				pen = style.Ink
			}
			if font := style.Shrunk(style.Text(7.5, pen, draw.XCenter, style.Midline), text, cell.Size().X-4); font.Font.Size >= 4 && cell.Size().Y > 8 {
				c.FillText(font, cell.Center(), text)
			}
			if style.Drawable(mean) && sign*mean-lowest <= 1e-13*math.Abs(lowest) {
				c.SetLineStyle(draw.LineStyle{Color: pen, Width: 0.9})
				c.Stroke(draw.Crop(cell, 0.45, -0.45, 0.45, -0.45).Path())
			}
		}
	}
}
