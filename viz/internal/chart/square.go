package chart

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lsalab/lsalab/viz/internal/style"
)

// Square draws two functions of a pair as heights over the unit square, seen from the side.
// Their series have the labellings 00, 01, 10 and 11 in that order.
type Square struct {
	Energy, Bound *Series
	Low, High     float64 // the heights of the square and of the top of the picture
}

// Plot implements [plot.Plotter].
func (s Square) Plot(c draw.Canvas, _ *plot.Plot) {
	// No corner stands in front of another, so no stem hides one.
	corners := [4]vg.Point{{X: 0.12, Y: 0.17}, {X: 0.38, Y: 0.33}, {X: 0.6, Y: 0.1}, {X: 0.86, Y: 0.26}}
	at := func(i int, height float64) vg.Point {
		rise := vg.Length(0.55 * (height - s.Low) / (s.High - s.Low))
		return vg.Point{X: c.Min.X + corners[i].X*c.Size().X, Y: c.Min.Y + (corners[i].Y+rise)*c.Size().Y}
	}
	var floor, surface []vg.Point
	for _, i := range []int{0, 1, 3, 2, 0} {
		floor, surface = append(floor, at(i, s.Low)), append(surface, at(i, s.Bound.Y[i]))
	}
	tint := s.Bound.Look.Color
	c.FillPolygon(style.GridColor, floor)
	c.FillPolygon(color.NRGBA{R: tint.R, G: tint.G, B: tint.B, A: 56}, surface)
	c.StrokeLines(draw.LineStyle{Color: tint, Width: 0.8}, surface)
	for i := range corners {
		foot, energy, bound := at(i, s.Low), at(i, s.Energy.Y[i]), at(i, s.Bound.Y[i])
		c.StrokeLines(draw.LineStyle{Color: style.SoftInk, Width: 0.5}, []vg.Point{foot, energy})
		c.StrokeLines(draw.LineStyle{Color: tint, Width: 1.6}, []vg.Point{energy, bound})
		s.Bound.Look.Marker.Draw(c, tint, bound)
		s.Energy.Look.Marker.Draw(c, s.Energy.Look.Color, energy)
		c.FillText(style.Text(7.5, style.SoftInk, draw.XCenter, draw.YTop), foot.Sub(vg.Point{Y: 4}), s.Energy.Names[i])
		number := style.Number(s.Bound.Y[i], 3)
		if bound.Y < energy.Y-1 {
			c.FillText(style.Text(7.5, style.Ink, draw.XLeft, draw.YCenter), bound.Add(vg.Point{X: 4}), number)
		} else {
			c.FillText(style.Text(7.5, style.Ink, draw.XCenter, draw.YBottom), bound.Add(vg.Point{Y: 4}), number)
		}
	}
}
