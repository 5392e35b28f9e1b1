package chart

import (
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lsalab/lsalab/viz/internal/style"
)

// GridLines draws a pale line at each labelled tick.
type GridLines struct{}

// Plot implements [plot.Plotter].
func (GridLines) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	pen := draw.LineStyle{Color: style.GridColor, Width: 0.5}
	for _, tick := range p.X.Tick.Marker.Ticks(p.X.Min, p.X.Max) {
		if at := x(tick.Value); !tick.IsMinor() && c.ContainsX(at) {
			c.StrokeLine2(pen, at, c.Min.Y, at, c.Max.Y)
		}
	}
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		if at := y(tick.Value); !tick.IsMinor() && c.ContainsY(at) {
			c.StrokeLine2(pen, c.Min.X, at, c.Max.X, at)
		}
	}
}

// Remark is a few words in the middle of an empty panel.
type Remark string

// Plot implements [plot.Plotter].
func (r Remark) Plot(c draw.Canvas, _ *plot.Plot) {
	c.FillText(style.Shrunk(style.Text(8, style.Grey, draw.XCenter, draw.YCenter), string(r), c.Size().X), c.Center(), string(r))
}

// Guide is a line across the panel, which passes through y(x) at each x.
type Guide struct {
	Label string
	Look  style.Look
	Y     func(x float64) float64
}

// Plot implements [plot.Plotter]. Both ends are enough, since a guide is level or
// is the diagonal of two equal scales.
func (g Guide) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	line := []vg.Point{{X: x(p.X.Min), Y: y(g.Y(p.X.Min))}, {X: x(p.X.Max), Y: y(g.Y(p.X.Max))}}
	c.StrokeLines(g.Look.LineStyle(), c.ClipLinesXY(line)...)
}

// Diagonal is the guide R = P, for two axes of one scale.
var Diagonal = Guide{Label: "R = P", Look: style.Look{Color: style.RGB(0xaaaaaa)}, Y: func(x float64) float64 { return x }}

// ZeroLine marks x = 0.
type ZeroLine struct{}

// Plot implements [plot.Plotter].
func (ZeroLine) Plot(c draw.Canvas, p *plot.Plot) {
	if x, _ := p.Transforms(&c); c.ContainsX(x(0)) {
		c.StrokeLine2(style.Look{Color: style.SoftInk, Dash: style.Dashed}.LineStyle(), x(0), c.Min.Y, x(0), c.Max.Y)
	}
}
