package chart

import (
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lsalab/lsalab/viz/internal/style"
)

// RankDiagram has the methods from the best to the worst.
type RankDiagram struct {
	Names    []string
	Ranks    []float64
	Critical float64
	Cliques  [][2]int // the first and the last of each longest run of methods that do not differ
}

const (
	aboveRankAxis = vg.Length(28)
	cliqueSpacing = vg.Length(4.5)
	rankLine      = vg.Length(12)
)

// Height is the room that the diagram needs.
func (d *RankDiagram) Height() vg.Length {
	return aboveRankAxis + cliqueSpacing*vg.Length(len(d.Cliques)+1) + rankLine*vg.Length((len(d.Names)+1)/2)
}

// Plot implements [plot.Plotter].
func (d *RankDiagram) Plot(c draw.Canvas, _ *plot.Plot) {
	k, half := len(d.Names), (len(d.Names)+1)/2
	var room [2]vg.Length // for the names on the left and on the right
	for i, name := range d.Names {
		room[i/half] = min(max(room[i/half], style.Label().Width(name)), 0.33*c.Size().X)
	}
	const lead = 20 // from a name to the axis, which holds the rank
	left, right, top := c.Min.X+room[0]+lead, c.Max.X-room[1]-lead, c.Max.Y-aboveRankAxis
	x := func(rank float64) vg.Length { return left + (right-left)*vg.Length((rank-1)/float64(k-1)) }
	thin, small := draw.LineStyle{Color: style.Ink, Width: 0.6}, style.Text(7.5, style.Ink, draw.XCenter, draw.YBottom)

	c.StrokeLine2(thin, left, top, right, top)
	for rank := 1; rank <= k; rank++ {
		at := x(float64(rank))
		if c.StrokeLine2(thin, at, top, at, top+3); (rank-1)%(1+int(12/(x(2)-x(1)))) == 0 {
			c.FillText(small, vg.Point{X: at, Y: top + 4}, strconv.Itoa(rank))
		}
	}
	if end := x(1 + d.Critical); end <= c.Max.X {
		y := top + 20
		c.StrokeLines(thin, []vg.Point{{X: left, Y: y}, {X: end, Y: y}}, []vg.Point{{X: left, Y: y - 2}, {X: left, Y: y + 2}}, []vg.Point{{X: end, Y: y - 2}, {X: end, Y: y + 2}})
		c.FillText(style.Text(7.5, style.Ink, draw.XRight, style.Midline), vg.Point{X: left - 4, Y: y}, "CD")
	}
	first := top - cliqueSpacing*vg.Length(len(d.Cliques)+1) - rankLine/2
	for i, name := range d.Names {
		line, end, outward, align := i, left-lead+3, vg.Length(-1), draw.XRight
		if i >= half {
			line, end, outward, align = k-1-i, right+lead-3, 1, draw.XLeft
		}
		y := first - rankLine*vg.Length(line)
		c.StrokeLines(thin, []vg.Point{{X: x(d.Ranks[i]), Y: top}, {X: x(d.Ranks[i]), Y: y}, {X: end, Y: y}})
		c.FillText(style.Shrunk(style.Text(8, style.Ink, align, style.Midline), name, room[i/half]), vg.Point{X: end + 3*outward, Y: y}, name)
		c.FillText(style.Text(6.5, style.SoftInk, draw.XCenter, draw.YBottom), vg.Point{X: end - 7.5*outward, Y: y + 1}, style.Decimal(d.Ranks[i], 2))
	}
	for i, clique := range d.Cliques {
		y := top - cliqueSpacing*vg.Length(i+1)
		c.StrokeLine2(draw.LineStyle{Color: style.Ink, Width: 2.2}, x(d.Ranks[clique[0]])-2, y, x(d.Ranks[clique[1]])+2, y)
	}
}
