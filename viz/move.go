package viz

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/diagnose"
	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/picture"
	"github.com/lsalab/lsalab/viz/internal/style"
)

const (
	mostPairs     = 4000 // that are drawn as lines
	numberedParts = 6
)

// Move draws where the local model of a move is wrong: the candidate, P − R on its
// pairs and on its pixels, and its parts with their own P and R. For an upper
// bound it draws the slack, R − P. A small move on a large image is enlarged.
//
// A move of many parts, or without a grid, gets a chart of their R against P. The
// instance may be nil.
func Move(inst *datasets.Instance, m *diagnose.Move) *Figure {
	switch {
	case m == nil:
		return failed("Move", errors.New("the move is nil"))
	case m.Own == nil:
		return failed("Move", errors.New("the move has no local model: it must be a step of an LSA method on a binary pairwise energy, from diagnose.Record"))
	}
	f := drawMove(inst, m)
	if m.Step.Slack < 0 {
		f.note(fmt.Sprintf(warningPrefix+"the bound is broken: at this step it lies %.6g below the energy.", -m.Step.Slack))
	}
	return f
}

func drawMove(inst *datasets.Instance, m *diagnose.Move) *Figure {
	if m.Grid.IsZero() {
		return partsChart(m).Titled(moveTitle(m))
	}
	s, err := sceneOfMove(inst, m)
	if err != nil {
		return failed("Move", err)
	}
	name, scale := errorName(m.Step)
	errs := m.Errors()
	for p := range errs {
		errs[p] *= scale
	}
	parts, listing := s.partsPanel("parts", m)
	panels := []*layout.Panel{
		s.candidatePanel("candidate", m), s.pairsPanel(name+" on pairs", m, scale),
		signedPanel(name+" on pixels", s.grid, errs, style.Diverging, "", ""), parts,
	}
	window := windowOf(m)
	for _, p := range panels {
		p.Zoom(window)
	}
	f := galleryIn("", panels, len(panels), layout.PageWidth/4)
	f.legend = changeLegend()
	if window.Dx()*window.Dy() < len(m.From) {
		f.note(fmt.Sprintf("Enlarged: x from %d to %d, y from %d to %d.", window.Min.X, window.Max.X-1, window.Min.Y, window.Max.Y-1))
	}
	if len(m.Pairs) > mostPairs {
		f.note(fmt.Sprintf("The lines are a random sample: %d pairs of %d.", mostPairs, len(m.Pairs)))
	}
	if scale < 0 {
		f.note("The bound charges each flip for its pairs, and takes that back where both ends flip. So only a whole part's slack is sure to be 0 or more.")
	}
	if listing != "" {
		f.note(listing)
	}
	if len(m.Parts) > numberedParts {
		f = Stack(f, partsChart(m))
	}
	return f.Titled(strings.TrimPrefix(s.title+", "+moveTitle(m), ", "))
}

// errorName says what the error of a step is called, and gives the factor that
// turns P − R into it.
func errorName(s lsa.Step) (name string, factor float64) {
	if math.IsNaN(s.Slack) {
		return "P − R", 1
	}
	return "slack", -1
}

func moveTitle(m *diagnose.Move) string {
	s, title := m.Step, "a move"
	if s.Index > 0 {
		if title = "step " + strconv.Itoa(s.Index); !s.Accepted {
			title += ", rejected"
		}
	}
	if style.Drawable(s.Lambda) {
		title += ", λ = " + style.Number(s.Lambda, 3)
	}
	return title + ": " + reductions(s.Predicted, s.Actual)
}

func reductions(predicted, actual float64) string {
	text := func(v float64) string {
		if size := math.Abs(v); size >= 1e4 && size < 1e7 {
			return style.Decimal(v, 0) // Four digits would end in false zeros.
		}
		return style.Number(v, 4)
	}
	if math.IsNaN(predicted) {
		return "R = " + text(actual)
	}
	return "P = " + text(predicted) + ", R = " + text(actual)
}

func sceneOfMove(inst *datasets.Instance, m *diagnose.Move) (*scene, error) {
	s, _, err := sceneOf(inst, []*lsa.Result{{Method: "the move", Grid: m.Grid, Labels: m.Step.Labels, Energy: m.Step.Energy}})
	if err != nil {
		return nil, err
	}
	if len(s.warnings) > 0 {
		return nil, errors.New("the move is of another instance: this one gives its labels another energy")
	}
	return s, cmp.Or(s.admit("the move's start", m.From), s.admit("the candidate", m.Step.CandidateLabels))
}

// windowOf returns the whole grid, or a square around the move if that is much smaller.
func windowOf(m *diagnose.Move) image.Rectangle {
	var box image.Rectangle
	width, height := m.Grid.Width, m.Grid.Height
	for p, label := range m.From {
		if label != m.Step.CandidateLabels[p] {
			box = box.Union(image.Rect(p%width, p/width, p%width+1, p/width+1))
		}
	}
	side := max(box.Dx()+8, box.Dy()+8, 32)
	if box.Empty() || 2*side > max(width, height) {
		return image.Rect(0, 0, width, height)
	}
	x, y := max(0, min((box.Min.X+box.Max.X-side)/2, width-side)), max(0, min((box.Min.Y+box.Max.Y-side)/2, height-side))
	return image.Rect(x, y, min(x+side, width), min(y+side, height))
}

func changeLegend() []style.Key {
	return []style.Key{style.Swatch("changed to 0", style.ChangeColors[0]), style.Swatch("changed to 1", style.ChangeColors[1])}
}

func (s *scene) candidatePanel(title string, m *diagnose.Move) *layout.Panel {
	candidate := m.Step.CandidateLabels
	p := s.highlighted(title, m.From, func(p int) (color.NRGBA, bool) {
		return style.ChangeColors[min(candidate[p], 1)], candidate[p] != m.From[p]
	})
	p.Caption = plural.Count(m.Step.Flipped, "flip") + " in " + plural.Count(len(m.Parts), "part")
	if len(m.Parts) == 0 {
		p.Caption = "nothing moves"
	}
	return p
}

func (s *scene) pairsPanel(title string, m *diagnose.Move, factor float64) *layout.Panel {
	errs := make([]float64, len(m.Pairs))
	for i, pair := range m.Pairs {
		errs[i] = factor * pair.Error
	}
	// The largest errors tie by the thousand, so choosing those would favour one corner.
	drawn := rand.New(rand.NewPCG(0, 0)).Perm(len(errs))[:min(len(errs), mostPairs)]
	bar := style.SignedBar(errs, style.Diverging, "", "")
	bar.Label = plural.Count(len(m.Pairs), "pair")
	p := s.highlighted(title, m.From, func(int) (color.NRGBA, bool) { return style.White, false })
	p.Bar = bar
	p.Plot.Add(picture.Overlay{Grid: s.grid, Draw: func(c draw.Canvas, centre func(int) vg.Point, side vg.Length) {
		for _, i := range drawn {
			pen := draw.LineStyle{Color: bar.At(errs[i]), Width: min(max(side/5, 0.3), 1.2)}
			c.StrokeLines(pen, c.ClipLinesXY([]vg.Point{centre(m.Pairs[i].P), centre(m.Pairs[i].Q)})...)
		}
	}})
	return p
}

// partsPanel colours each part by its R. It numbers those with the largest |R|, and
// lists their numbers.
func (s *scene) partsPanel(title string, m *diagnose.Move) (p *layout.Panel, listing string) {
	gains := make([]float64, len(m.From))
	for _, part := range m.Parts {
		for _, v := range part.Variables {
			gains[v] = part.Actual
		}
	}
	bar := style.SignedBar(gains, gainColors, "loses", "gains")
	bar.Label = "R"
	p = s.highlighted(title, m.From, func(p int) (color.NRGBA, bool) { return bar.At(gains[p]), m.From[p] != m.Step.CandidateLabels[p] })
	p.Bar = bar

	chief := slices.SortedStableFunc(slices.Values(m.Parts), func(a, b diagnose.Part) int { return cmp.Compare(math.Abs(b.Actual), math.Abs(a.Actual)) })
	chief = chief[:min(len(chief), numberedParts)]
	p.Plot.Add(picture.Overlay{Grid: s.grid, Draw: func(c draw.Canvas, centre func(int) vg.Point, side vg.Length) {
		for i, part := range chief {
			// The badge stands above the part's first pixel, and so hides none of it.
			at := centre(part.Variables[0]).Add(vg.Point{Y: side/2 + 4.5})
			at = vg.Point{X: min(max(at.X, c.Min.X+4), c.Max.X-4), Y: min(max(at.Y, c.Min.Y+4), c.Max.Y-4)}
			c.DrawGlyph(draw.GlyphStyle{Color: style.Ink, Radius: 3.8, Shape: draw.CircleGlyph{}}, at)
			c.FillText(style.Text(6.5, style.White, draw.XCenter, style.Midline), at, strconv.Itoa(i+1))
		}
	}})
	var entries []string
	for i, part := range chief {
		entries = append(entries, fmt.Sprintf("Part %d: %s.", i+1, reductions(part.Predicted, part.Actual)))
	}
	if rest := len(m.Parts) - len(chief); rest > 0 {
		entries = append(entries, fmt.Sprintf("And %d more.", rest))
	}
	return p, strings.Join(entries, " ")
}

// gainColors run from purple through ochre to green, so that a part that gains
// nothing still shows.
var gainColors = style.Colors(0x40004b, 0x9970ab, 0xdcb73c, 0x5aae61, 0x00441b)

func partsChart(m *diagnose.Move) *Figure {
	parts := &chart.Series{Look: style.Look{Color: style.Ink, Marker: style.Circle}, Join: chart.Unjoined}
	for _, part := range m.Parts {
		parts.Add(part.Predicted, part.Actual)
		parts.Rejected = append(parts.Rejected, !part.Accepted)
	}
	shared := func(axis *plot.Axis, _ []float64) {
		chart.Log(axis, slices.DeleteFunc(slices.Concat(parts.X, parts.Y), func(v float64) bool { return !style.Drawable(v) }))
	}
	f := singleChart(layout.Chart("P of a part", shared, "R of a part", shared, []*chart.Series{parts}, chart.Diagonal))
	f.cell.Y = 1.9 * vg.Inch
	f.legend = []style.Key{parts.Key("part taken"), {Label: "not taken", Look: style.Look{Color: style.Ink, Marker: style.Cross}}}
	return f
}
