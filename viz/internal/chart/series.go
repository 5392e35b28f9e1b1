// Package chart draws numbers between axes: series, their bands, guides, heat maps and ranks.
package chart

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lsalab/lsalab/viz/internal/style"
)

// Series is the points of one method in one panel.
type Series struct {
	Look      style.Look
	Label     string // for its numbers, if the legend has none
	X, Y      []float64
	Names     []string  // what each x stands for, on an axis of words
	Rejected  []bool    // drawn as crosses; may be nil
	Low, High []float64 // a band about y; may be nil
	Dense     bool      // whether the points are too close for a bar each
	Across    bool      // whether low and high are about x
	Join      Join
	Held      bool      // whether the last y runs on to the right edge, as a bound does
	Spacing   vg.Length // the least distance between markers; the last point has one anyway
}

// Join is how the points of a series are connected.
type Join int

// The joins.
const (
	Straight Join = iota
	Stairs        // y holds until the next point
	Unjoined
)

// Add appends a point.
func (s *Series) Add(x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }

// AddWithBar appends a point with the error bar y ± half.
func (s *Series) AddWithBar(x, y, half float64) {
	s.Add(x, y)
	s.Low, s.High = append(s.Low, y-half), append(s.High, y+half)
}

// Has reports whether point i can be drawn.
func (s *Series) Has(i int) bool { return style.Drawable(s.X[i]) && style.Drawable(s.Y[i]) }

// Key is the series' entry in a legend.
func (s *Series) Key(label string) style.Key {
	return style.Key{Label: label, Look: s.Look, Line: s.Join != Unjoined}
}

// Plot implements [plot.Plotter].
func (s *Series) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	var line []vg.Point
	flush := func() {
		if len(line) > 1 && s.Join != Unjoined {
			c.StrokeLines(s.Look.LineStyle(), c.ClipLinesXY(thinned(line))...)
		}
		line = line[:0]
	}
	for i := range s.X {
		if !s.Has(i) {
			flush()
			continue
		}
		at := vg.Point{X: x(s.X[i]), Y: y(s.Y[i])}
		if s.Join == Stairs && len(line) > 0 {
			line = append(line, vg.Point{X: at.X, Y: line[len(line)-1].Y})
		}
		line = append(line, at)
	}
	if s.Held && len(line) > 0 {
		line = append(line, vg.Point{X: c.Max.X, Y: line[len(line)-1].Y})
	}
	flush()
	s.plotMarkers(c, x, y)
}

// plotMarkers goes from the last point back, and skips markers that would only
// pile up, so that a million steps draw as fast and as clearly as a hundred.
func (s *Series) plotMarkers(c draw.Canvas, x, y func(float64) vg.Length) {
	type spot struct {
		x, y   int
		marker style.Marker
	}
	taken, grain := map[spot]bool{}, vg.Length(4)
	if s.Join == Unjoined && len(s.X) <= 5000 { // Each point is a datum.
		grain = 0.5
	}
	previous := map[style.Marker]vg.Point{}
	for i := len(s.X) - 1; i >= 0; i-- {
		if !s.Has(i) {
			continue
		}
		at, m := vg.Point{X: x(s.X[i]), Y: y(s.Y[i])}, s.Look.Marker
		if s.Rejected != nil && s.Rejected[i] {
			m = style.Cross
		}
		if last, ok := previous[m]; ok && math.Hypot(float64(at.X-last.X), float64(at.Y-last.Y)) < float64(s.Spacing) {
			continue
		}
		if here := (spot{int(at.X / grain), int(at.Y / grain), m}); c.Contains(at) && !taken[here] {
			taken[here], previous[m] = true, at
			m.Draw(c, s.Look.Color, at)
		}
	}
}

// thinned keeps the ends and the extremes of each run of points that share a
// hair's breadth of the x axis, which draws the same line.
func thinned(line []vg.Point) []vg.Point {
	var kept []vg.Point
	for start := 0; start < len(line); {
		end, lowest, highest := start, start, start
		for ; end < len(line) && (end == start || math.Abs(float64(line[end].X-line[start].X)) < 0.25); end++ {
			if line[end].Y < line[lowest].Y {
				lowest = end
			}
			if line[end].Y > line[highest].Y {
				highest = end
			}
		}
		for _, i := range []int{start, min(lowest, highest), max(lowest, highest), end - 1} {
			if len(kept) == 0 || kept[len(kept)-1] != line[i] {
				kept = append(kept, line[i])
			}
		}
		start = end
	}
	return kept
}

// Band draws the spread of a series: a bar at each point, and a shaded strip
// between points that are joined.
type Band struct{ *Series }

// Plot implements [plot.Plotter].
func (b Band) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	shade := b.Look.Color
	shade.A = 36
	var lower, upper []vg.Point
	flush := func() {
		if len(lower) > 1 && b.Join != Unjoined {
			for i := range upper {
				lower = append(lower, upper[len(upper)-1-i])
			}
			c.FillPolygon(shade, c.ClipPolygonXY(lower))
		}
		lower, upper = nil, nil
	}
	for i := range b.X {
		if !b.Has(i) || !style.Drawable(b.Low[i]) || !style.Drawable(b.High[i]) {
			flush()
			continue
		}
		low, high, half := vg.Point{X: x(b.X[i]), Y: y(b.Low[i])}, vg.Point{X: x(b.X[i]), Y: y(b.High[i])}, vg.Point{X: 2}
		if b.Across {
			low, high, half = vg.Point{X: x(b.Low[i]), Y: y(b.Y[i])}, vg.Point{X: x(b.High[i]), Y: y(b.Y[i])}, vg.Point{Y: 2}
		}
		if lower, upper = append(lower, low), append(upper, high); b.Dense {
			continue
		}
		bar := c.ClipLinesXY([]vg.Point{low, high}, []vg.Point{low.Sub(half), low.Add(half)}, []vg.Point{high.Sub(half), high.Add(half)})
		c.StrokeLines(draw.LineStyle{Color: b.Look.Color, Width: 0.6}, bar...)
	}
	flush()
}
