package style

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// ColorBar maps the values from low to high onto colours, and draws its own key.
type ColorBar struct {
	Low, High float64
	Stops     []color.NRGBA
	centred   bool // whether 0 lies in the middle, with a scale for each side
	Text      func(float64) string
	// Label stands under the middle of the key; lowLabel and highLabel under its ends.
	Label, lowLabel, highLabel string
}

// At returns the colour of a value.
func (b *ColorBar) At(v float64) color.NRGBA {
	t := 0.5
	switch {
	case b.centred && v < 0:
		t -= v / b.Low / 2
	case b.centred:
		t += v / b.High / 2
	case b.High > b.Low:
		t = (v - b.Low) / (b.High - b.Low)
	}
	return b.along(t)
}

// along returns the colour at a share t of the key's length.
func (b *ColorBar) along(t float64) color.NRGBA {
	if math.IsNaN(t) {
		return Grey
	}
	t = min(max(t, 0), 1) * float64(len(b.Stops)-1)
	i := min(int(t), len(b.Stops)-2)
	return Mix(b.Stops[i], b.Stops[i+1], t-float64(i))
}

// Height is the room that the key takes under a panel.
func (b *ColorBar) Height() vg.Length { return 28 }

// Draw draws the key, hanging from the middle of its top.
func (b *ColorBar) Draw(c draw.Canvas, top vg.Point, width vg.Length) {
	key := vg.Rectangle{Min: top.Sub(vg.Point{X: width / 2, Y: 9}), Max: top.Add(vg.Point{X: width / 2, Y: -4})}
	ramp := image.NewNRGBA(image.Rect(0, 0, 256, 8))
	for x := range 256 {
		for y := range 8 {
			ramp.SetNRGBA(x, y, b.along(float64(x)/255))
		}
	}
	c.DrawImage(key, ramp)
	c.SetLineStyle(draw.LineStyle{Color: SoftInk, Width: 0.3})
	c.Stroke(key.Path())
	y := key.Min.Y - 1
	c.FillText(Text(7, SoftInk, draw.XLeft, draw.YTop), vg.Point{X: key.Min.X, Y: y}, b.Text(b.Low)+"\n"+b.lowLabel)
	c.FillText(Text(7, SoftInk, draw.XRight, draw.YTop), vg.Point{X: key.Max.X, Y: y}, b.Text(b.High)+"\n"+b.highLabel)
	if b.centred {
		c.FillText(Text(7, SoftInk, draw.XCenter, draw.YTop), vg.Point{X: top.X, Y: y}, "0")
	}
	c.FillText(Shrunk(Text(8, Ink, draw.XCenter, draw.YTop), b.Label, width), vg.Point{X: top.X, Y: y - 8}, b.Label)
}

// Extremes returns the least and the greatest of 0 and the drawable values.
func Extremes(values []float64) (low, high float64) {
	for _, v := range values {
		if Drawable(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	return low, high
}

// BarText writes the numbers at the ends of a colour bar.
func BarText(v float64) string { return Number(v, 3) }

// SignedBar is white at zero. Each sign has its own scale, so that weak attraction
// shows beside strong repulsion, but rounding errors do not.
func SignedBar(values []float64, stops []color.NRGBA, negative, positive string) *ColorBar {
	low, high := Extremes(values)
	size := max(-low, high)
	if size == 0 {
		size = 1
	}
	if -low < size*1e-6 {
		low = -size
	}
	if high < size*1e-6 {
		high = size
	}
	return &ColorBar{Low: low, High: high, centred: true, Stops: stops, Text: BarText, lowLabel: negative, highLabel: positive}
}
