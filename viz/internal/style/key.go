package style

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Key is a label with a line, a marker, both, or a swatch.
type Key struct {
	Label  string
	Look   Look
	Line   bool
	Swatch bool
}

// Swatch is the key of a colour.
func Swatch(label string, fill color.NRGBA) Key {
	return Key{Label: label, Look: Look{Color: fill}, Swatch: true}
}

func (e Key) sampleWidth() vg.Length {
	if e.Line {
		return 18
	}
	return 7
}

// Width is the room that the key takes in a legend.
func (e Key) Width() vg.Length { return e.sampleWidth() + 4 + Label().Width(e.Label) }

// Draw draws the key rightwards from a point, within the room.
func (e Key) Draw(c draw.Canvas, at vg.Point, room vg.Length) {
	end := at.X + e.sampleWidth()
	if e.Swatch {
		box := vg.Rectangle{Min: vg.Point{X: at.X, Y: at.Y - 3.5}, Max: vg.Point{X: end, Y: at.Y + 3.5}}.Path()
		c.SetColor(e.Look.Color)
		c.Fill(box)
		c.SetLineStyle(draw.LineStyle{Color: SoftInk, Width: 0.3})
		c.Stroke(box)
	}
	if e.Line {
		c.StrokeLine2(e.Look.LineStyle(), at.X, at.Y, end, at.Y)
	}
	e.Look.Marker.Draw(c, e.Look.Color, vg.Point{X: (at.X + end) / 2, Y: at.Y})
	c.FillText(Shrunk(Label(), e.Label, room-e.sampleWidth()-4), vg.Point{X: end + 4, Y: at.Y}, e.Label)
}
