package layout

import (
	"image"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/picture"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// Chart is a panel of series, with axes fitted to them.
func Chart(xLabel string, x chart.Fit, yLabel string, y chart.Fit, all []*chart.Series, guides ...chart.Guide) *Panel {
	p := style.NewPlot()
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	p.Add(chart.GridLines{})
	var keys []style.Key
	for _, g := range guides {
		p.Add(g)
		if g.Label != "" {
			keys = append(keys, style.Key{Label: g.Label, Look: g.Look, Line: true})
		}
	}
	var xs, ys []float64
	for _, s := range all {
		if s.Low != nil {
			p.Add(chart.Band{Series: s})
		}
		for i := range s.X {
			if !s.Has(i) {
				continue
			}
			xs, ys = append(xs, s.X[i]), append(ys, s.Y[i])
			switch {
			case s.Low == nil || !style.Drawable(s.Low[i]) || !style.Drawable(s.High[i]):
			case s.Across:
				xs = append(xs, s.Low[i], s.High[i])
			case s.Dense: // On a log axis, a band down to 0 would leave the lines no room.
				ys = append(ys, s.High[i])
			default:
				ys = append(ys, s.Low[i], s.High[i])
			}
		}
	}
	for _, s := range slices.Backward(all) { // the first on top
		p.Add(s)
	}
	x(&p.X, xs)
	y(&p.Y, ys)
	if len(xs) == 0 {
		p.Add(chart.Remark("nothing to draw"))
	}
	return &Panel{Plot: p, Series: all, Xs: xs, Ys: ys, keys: keys}
}

// Panel is one plot and what the layout draws under it.
type Panel struct {
	Plot    *plot.Plot
	Aspect  float64 // of the data area, if it is fixed: width over height
	Plain   bool    // whether it has no axes
	Caption string
	Bar     *style.ColorBar
	keys    []style.Key // for what this panel alone has

	Series  []*chart.Series
	Xs, Ys  []float64 // what the axes must hold, if they are numeric
	Picture *picture.Image
	Inset   image.Rectangle // the pixels to enlarge in a corner, if any
	Tiles   *chart.Tiles
}

// Below returns the room that the caption or the colour bar takes.
func (p *Panel) Below() vg.Length {
	switch {
	case p.Bar != nil:
		return p.Bar.Height()
	case p.Caption != "":
		return 2 + captionStyle().Height(p.Caption)
	}
	return 0
}

func (p *Panel) drawBelow(c draw.Canvas, top vg.Point, width vg.Length) {
	if p.Bar != nil {
		p.Bar.Draw(c, top, min(0.9*width, 2*vg.Inch))
		return
	}
	c.FillText(style.Shrunk(captionStyle(), p.Caption, width), top.Sub(vg.Point{Y: 2}), p.Caption)
}

func captionStyle() draw.TextStyle { return style.Text(7.5, style.SoftInk, draw.XCenter, draw.YTop) }

// Picture is a panel of an image, without axes.
func Picture(title string, img image.Image) *Panel {
	p, size := style.NewPlot(), img.Bounds().Size()
	p.Title.Text = title
	p.HideAxes()
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, float64(size.X), 0, float64(size.Y)
	pic := &picture.Image{Image: img}
	p.Add(pic)
	return &Panel{Plot: p, Picture: pic, Aspect: float64(size.X) / float64(size.Y)}
}
