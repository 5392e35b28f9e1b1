package style

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Marker is a shape, plus hollow if it is not filled.
type Marker int

// The shapes.
const (
	noMarker Marker = iota
	Circle
	Square
	triangle
	Diamond
	nabla
	star
	pointRight
	pointLeft
	Cross // kept for rejected steps
	Dot   // kept for single instances

	hollow Marker = 16
)

// next returns the n-th shape after m.
func (m Marker) next(n int) Marker { return Circle + (m%hollow-Circle+Marker(n))%(Cross-Circle) }

// Draw centres the marker on a point.
func (m Marker) Draw(c draw.Canvas, fill color.NRGBA, at vg.Point) {
	switch m {
	case noMarker:
		return
	case Cross:
		const r = 1.9
		style := draw.LineStyle{Color: fill, Width: 0.9}
		c.StrokeLine2(style, at.X-r, at.Y-r, at.X+r, at.Y+r)
		c.StrokeLine2(style, at.X-r, at.Y+r, at.X+r, at.Y-r)
		return
	}
	// Each shape is a regular polygon, with a radius that gives all the same weight.
	shape := []struct {
		corners      int
		turn, radius float64
	}{
		Circle: {24, 0, 2.1}, Square: {4, 0.125, 2.6}, triangle: {3, 0.25, 2.8}, Diamond: {4, 0, 2.6},
		nabla: {3, 0.75, 2.8}, star: {10, 0.25, 3.2}, pointRight: {3, 0, 2.8}, pointLeft: {3, 0.5, 2.8}, Dot: {12, 0, 1.3},
	}[m%hollow]
	var path vg.Path
	for i := range shape.corners {
		r := shape.radius
		if m%hollow == star && i%2 == 1 {
			r *= 0.48
		}
		sin, cos := math.Sincos(2 * math.Pi * (shape.turn + float64(i)/float64(shape.corners)))
		corner := at.Add(vg.Point{X: vg.Length(r * cos), Y: vg.Length(r * sin)})
		if i == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	path.Close()
	edge := draw.LineStyle{Color: White, Width: 0.3}
	if m >= hollow {
		edge, fill = draw.LineStyle{Color: fill, Width: 0.8}, White
	}
	c.SetColor(fill)
	c.Fill(path)
	c.SetLineStyle(edge)
	c.Stroke(path)
}
