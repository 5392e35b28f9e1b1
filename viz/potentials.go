package viz

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// Potentials draws a binary pairwise energy in its Potts form,
//
//	E(s) = c + Σ_p a_p s_p + Σ_{p<q} ω_pq [s_p ≠ s_q],    ω_pq = −w_pq/2.
//
// After the image, if there is one, its panels are a_p; each pixel's sum of ω, with
// attraction red and repulsion blue; and the mean ω at each offset q − p.
func Potentials(inst *datasets.Instance) *Figure {
	if inst == nil {
		return failed("Potentials", errors.New("the instance is nil"))
	}
	e, _ := modelOf(inst).(*lsa.Energy)
	if e == nil {
		return failed("Potentials", errors.New("the model is not a binary pairwise energy"))
	}
	if e.Grid().IsZero() {
		return failed("Potentials", errNoGrid)
	}
	s, _, err := sceneOf(inst, nil)
	if err != nil {
		return failed("Potentials", err)
	}
	unary, weights := make([]float64, e.NumVariables()), make([]float64, e.NumVariables())
	for p := range unary {
		for _, w := range e.Neighbors(p) {
			weights[p] -= w / 2
		}
		unary[p] = e.Unary(p) - weights[p]
	}
	var panels []*layout.Panel
	if s.image != nil {
		panels = append(panels, layout.Picture("image", s.image))
	}
	offsets, side := weightsByOffset(e)
	panels = append(panels,
		signedPanel("unary", s.grid, unary, style.UnaryColors, "prefers 1", "prefers 0"),
		signedPanel("pairwise, summed at each pixel", s.grid, weights, style.Diverging, "repulsion", "attraction"),
		signedPanel("pairwise, mean at each offset", lsa.Grid{Width: side, Height: side}, offsets, style.Diverging, "repulsion", "attraction"))
	f := galleryIn(s.title, panels, len(panels), layout.PageWidth/4)
	if len(e.Forbidden()) > 0 {
		f.note("Hard constraints are not drawn.")
	}
	f.note(fmt.Sprintf("Potts weights. Offsets run from −%d to %d pixels in each direction, with 0 in the middle.", side/2, side/2))
	return f
}

// weightsByOffset returns a square whose middle is the offset (0, 0).
func weightsByOffset(e *lsa.Energy) (means []float64, side int) {
	width := e.Grid().Width
	offset := func(pair lsa.Pair) image.Point {
		return image.Pt(pair.Q%width-pair.P%width, pair.Q/width-pair.P/width)
	}
	reach := 1
	for pair := range e.Pairs() {
		d := offset(pair)
		reach = max(reach, d.X, -d.X, d.Y)
	}
	const farthest = 256
	reach = min(reach, farthest)
	side = 2*reach + 1
	means, counts := make([]float64, side*side), make([]float64, side*side)
	for pair := range e.Pairs() {
		if d := offset(pair); max(d.X, -d.X, d.Y) <= reach {
			for _, i := range []int{len(means)/2 + d.X + side*d.Y, len(means)/2 - d.X - side*d.Y} {
				means[i] -= pair.W / 2
				counts[i]++
			}
		}
	}
	for i := range means {
		means[i] /= math.Max(counts[i], 1)
	}
	return means, side
}

// Pixels draws a number for each pixel, such as the result of [lsa.Energy.Gains],
// over a colour bar. If any is negative, 0 is white and each sign has its own scale.
// A number that is not finite is grey.
func Pixels(title string, grid lsa.Grid, values []float64) *Figure {
	switch {
	case grid.Width <= 0 || grid.Height <= 0:
		return failed("Pixels", errNoGrid)
	case len(values)%grid.Width != 0 || len(values)/grid.Width != grid.Height:
		return failed("Pixels", fmt.Errorf("%q has %d values, but the grid has %d×%d pixels", title, len(values), grid.Width, grid.Height))
	}
	var p *layout.Panel
	if low, high := style.Extremes(values); low < 0 {
		p = signedPanel(title, grid, values, style.Diverging, "", "")
	} else {
		p = valuePanel(title, grid, values, &style.ColorBar{High: high, Stops: style.Sequential, Text: style.BarText})
	}
	f := galleryIn("", []*layout.Panel{p}, 1, layout.PageWidth/4)
	if slices.ContainsFunc(values, func(v float64) bool { return !style.Drawable(v) }) {
		f.legend = []style.Key{style.Swatch("not finite", style.Grey)}
	}
	return f
}

func valuePanel(title string, grid lsa.Grid, values []float64, bar *style.ColorBar) *layout.Panel {
	p := layout.Picture(title, (&scene{grid: grid}).paint(func(p int) color.NRGBA {
		if !style.Drawable(values[p]) {
			return style.Grey
		}
		return bar.At(values[p])
	}))
	p.Bar = bar
	return p
}

func signedPanel(title string, grid lsa.Grid, values []float64, stops []color.NRGBA, negative, positive string) *layout.Panel {
	return valuePanel(title, grid, values, style.SignedBar(values, stops, negative, positive))
}
