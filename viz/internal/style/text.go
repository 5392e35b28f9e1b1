package style

import (
	"image/color"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lsalab/lsalab/viz/internal/canvas"
)

// NewPlot returns an empty plot in the house style.
func NewPlot() *plot.Plot {
	p := plot.New()
	p.BackgroundColor, p.TextHandler = nil, canvas.NewTypesetter()
	p.Title.TextStyle, p.Title.Padding = Text(8.5, Ink, draw.XCenter, draw.YTop), 2
	p.Legend.TextStyle = Text(8, Ink, draw.XLeft, draw.YBottom)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle, axis.Label.Padding = Text(8, Ink, draw.XCenter, draw.YBottom), 2
		axis.Tick.Label = Text(7.5, SoftInk, axis.Tick.Label.XAlign, axis.Tick.Label.YAlign)
		axis.Color, axis.Tick.Color = SoftInk, SoftInk
		axis.Padding, axis.Tick.Length = 0, 3
	}
	// The plot package sets tick labels too high for this typeface.
	p.X.Tick.Label.YAlign, p.Y.Tick.Label.YAlign = -1.25, -0.62
	return p
}

// Label is the style of legends and names.
func Label() draw.TextStyle { return Text(8, Ink, draw.XLeft, Midline) }

// Midline centres the letters on a point, where draw.YCenter sets them too low.
const Midline text.YAlignment = -0.38

// Text is the house typeface at a size.
func Text(size vg.Length, c color.Color, x text.XAlignment, y text.YAlignment) draw.TextStyle {
	return draw.TextStyle{Color: c, Font: font.From(canvas.Typeface, size), XAlign: x, YAlign: y, Handler: canvas.NewTypesetter()}
}

// Shrunk returns the style at the largest size, up to its own, at which s fits.
func Shrunk(style draw.TextStyle, s string, room vg.Length) draw.TextStyle {
	if width := style.Width(s); width > room && room > 0 {
		style.Font.Size *= room / width
	}
	return style
}

// BrokenToFit puts a line that is much too wide on two, breaking before its
// details if it has any, and else at the space nearest its middle.
func BrokenToFit(style draw.TextStyle, s string, room vg.Length) string {
	if style.Width(s) <= 1.1*room || strings.Contains(s, "\n") {
		return s
	}
	at := strings.Index(s, " (")
	if at < 0 {
		for i, r := range s {
			if r == ' ' && max(i, len(s)-i) < max(at, len(s)-at) {
				at = i
			}
		}
	}
	if at < 0 {
		return s
	}
	return s[:at] + "\n" + s[at+1:]
}
