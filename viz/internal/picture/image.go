// Package picture draws images with crisp pixels, and what lies on top of them.
package picture

import (
	"image"
	"math"

	xdraw "golang.org/x/image/draw"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/canvas"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// Image draws an image, one unit of the axes to a pixel, with y = 0 at the bottom.
type Image struct{ Image image.Image }

// Plot implements [plot.Plotter]. Every back end smooths an image that it enlarges,
// so the pixels are enlarged here first.
func (pic *Image) Plot(c draw.Canvas, p *plot.Plot) {
	bounds := pic.Image.Bounds()
	// Narrowing the axes zooms in.
	seen := image.Rect(int(p.X.Min), bounds.Dy()-int(math.Ceil(p.Y.Max)), int(math.Ceil(p.X.Max)), bounds.Dy()-int(p.Y.Min)).
		Add(bounds.Min).Intersect(bounds)
	if seen.Empty() {
		return
	}
	if bitmap, dpi := canvas.BitmapOf(c); bitmap != nil {
		dots := func(l vg.Length) int { return int(math.Round(l.Dots(dpi))) }
		height := bitmap.Bounds().Dy()
		target := image.Rect(dots(c.Min.X), height-dots(c.Max.Y), dots(c.Max.X), height-dots(c.Min.Y))
		var scaler xdraw.Scaler = xdraw.NearestNeighbor
		if target.Dx() < seen.Dx() {
			scaler = xdraw.BiLinear // dropping pixels would lose thin lines
		}
		scaler.Scale(bitmap, target, pic.Image, seen, xdraw.Over, nil)
	} else {
		factor := max(1, 900/max(seen.Dx(), seen.Dy()))
		large := image.NewRGBA(image.Rect(0, 0, factor*seen.Dx(), factor*seen.Dy()))
		xdraw.NearestNeighbor.Scale(large, large.Rect, pic.Image, seen, xdraw.Src, nil)
		c.DrawImage(c.Rectangle, large)
	}
	c.SetLineStyle(draw.LineStyle{Color: style.SoftInk, Width: 0.4})
	c.Stroke(c.Path())
}

// Overlay draws on top of a picture. It is given the centre of each pixel on the
// page, and the side of one.
type Overlay struct {
	Grid lsa.Grid
	Draw func(c draw.Canvas, centre func(p int) vg.Point, side vg.Length)
}

// Plot implements [plot.Plotter].
func (o Overlay) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	o.Draw(c, func(v int) vg.Point {
		return vg.Point{X: x(float64(v%o.Grid.Width) + 0.5), Y: y(float64(o.Grid.Height-v/o.Grid.Width) - 0.5)}
	}, x(1)-x(0))
}
