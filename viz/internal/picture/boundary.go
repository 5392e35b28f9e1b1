package picture

import (
	"image"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// Boundary is straight pieces between pixel corners, with y = 0 at the bottom.
type Boundary [][2]image.Point

// BoundaryOf returns the edges between labelled pixels that differ.
func BoundaryOf(grid lsa.Grid, x lsa.Labels, unlabelled []bool) Boundary {
	parted := func(p, q int) bool { return x[p] != x[q] && (unlabelled == nil || !unlabelled[p] && !unlabelled[q]) }
	var b Boundary
	extend := func(from, to image.Point) {
		if last := len(b) - 1; last >= 0 && b[last][1] == from && (b[last][0].X == to.X || b[last][0].Y == to.Y) {
			b[last][1] = to
		} else {
			b = append(b, [2]image.Point{from, to})
		}
	}
	w, h := grid.Width, grid.Height
	for row := 1; row < h; row++ {
		for column := range w {
			if p := column + w*row; parted(p, p-w) {
				extend(image.Pt(column, h-row), image.Pt(column+1, h-row))
			}
		}
	}
	for column := 1; column < w; column++ {
		for row := range h {
			if p := column + w*row; parted(p, p-1) {
				extend(image.Pt(column, h-row), image.Pt(column, h-row-1))
			}
		}
	}
	return b
}

// Plot implements [plot.Plotter].
func (b Boundary) Plot(c draw.Canvas, p *plot.Plot) {
	const width = 0.55
	x, y := p.Transforms(&c)
	var path vg.Path
	for _, piece := range b {
		from := vg.Point{X: x(float64(piece[0].X)), Y: y(float64(piece[0].Y))}
		to := vg.Point{X: x(float64(piece[1].X)), Y: y(float64(piece[1].Y))}
		// Rectangles meet squarely at corners, whatever a back end's line caps are.
		box := vg.Rectangle{
			Min: vg.Point{X: max(min(from.X, to.X)-width/2, c.Min.X), Y: max(min(from.Y, to.Y)-width/2, c.Min.Y)},
			Max: vg.Point{X: min(max(from.X, to.X)+width/2, c.Max.X), Y: min(max(from.Y, to.Y)+width/2, c.Max.Y)},
		}
		if box.Min.X < box.Max.X && box.Min.Y < box.Max.Y {
			path = append(path, box.Path()...)
		}
	}
	if len(path) > 0 {
		c.SetColor(style.OutlineColor)
		c.Fill(path)
	}
}
