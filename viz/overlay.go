package viz

import (
	"errors"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/picture"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// Overlay draws masks on a photograph: the instance's image with its seeds, and then its
// ground truth and each result, as the object outlined on a faded background.
func Overlay(inst *datasets.Instance, results ...*lsa.Result) *Figure {
	s, runs, err := sceneOf(inst, results)
	switch {
	case err != nil:
		return failed("Overlay", err)
	case !s.fitsImage():
		return failed("Overlay", errors.New("the instance has no image of its grid's size: set its Image, or use Masks"))
	case modelOf(inst) != nil && lsa.VolumeOf(modelOf(inst)).Depth > 1:
		return failed("Overlay", errors.New("the instance is a volume: use Slices or Projections"))
	}
	colors := make([]color.NRGBA, s.grid.Width*s.grid.Height)
	for p, c := range lattice.Colors(s.image) {
		overWhite := func(v uint16) uint8 { return uint8((v + math.MaxUint16 - c.A) >> 8) }
		colors[p] = color.NRGBA{R: overWhite(c.R), G: overWhite(c.G), B: overWhite(c.B), A: math.MaxUint8}
	}
	seeded, legend := withSeeds(colors, modelOf(inst))
	panels := []*layout.Panel{layout.Picture("image", s.paint(func(p int) color.NRGBA { return seeded[p] }))}
	if s.truth != nil {
		panels = append(panels, s.cutOut("ground truth", colors, s.truth, nil))
	}
	for _, r := range runs {
		panels = append(panels, s.cutOut(r.label, colors, r.Labels, r.Result))
	}
	f := s.gallery(panels)
	f.legend = legend
	return f
}

// cutOut returns the panel of a labelling, in which only the object keeps its colours.
func (s *scene) cutOut(title string, colors []color.NRGBA, x lsa.Labels, res *lsa.Result) *layout.Panel {
	var brightness float64
	for _, c := range colors {
		brightness += float64(max(c.R, c.G, c.B)) / math.MaxUint8
	}
	faded := style.White
	if brightness < 0.25*float64(len(colors)) {
		faded = style.Black // a pale ground would make bright objects look dark
	}
	colorAt := func(p int) color.NRGBA {
		if x[p] == 0 {
			return style.Mix(colors[p], faded, 0.75)
		}
		return colors[p]
	}
	p := s.show(title, view{paint: func() *image.NRGBA { return s.paint(colorAt) }, result: res})
	p.Plot.Add(picture.BoundaryOf(s.grid, x, nil))
	return p
}

// withSeeds paints the pixels whose labels a model fixes, in the colours of scribbles.
func withSeeds(colors []color.NRGBA, model lsa.Model) ([]color.NRGBA, []style.Key) {
	e, _ := model.(*lsa.Energy)
	if h, ok := model.(*lsa.HigherOrder); ok {
		e = h.Pairwise()
	}
	if e == nil || e.NumVariables() != len(colors) {
		return colors, nil
	}
	var seeds [2][]int
	for _, f := range e.Forbidden() {
		if f.P == f.Q {
			seeds[1-f.LabelP] = append(seeds[1-f.LabelP], f.P)
		}
	}
	colors = slices.Clone(colors)
	var legend []style.Key
	for label, ink := range seedColors {
		cover := 1.0
		if len(seeds[label]) > len(colors)/5 {
			cover = 0.4 // as for a box, whose outside should still show
		}
		for _, p := range seeds[label] {
			colors[p] = style.Mix(colors[p], ink, cover)
		}
		if len(seeds[label]) > 0 {
			legend = append(legend, style.Swatch([2]string{"fixed as background", "fixed as object"}[label], ink))
		}
	}
	return colors, legend
}

// visible stretches a grey image that would otherwise be drawn nearly flat: one of 16
// bits that uses few of its levels, or numbers far outside 0..1.
func visible(img image.Image) image.Image {
	if img.ColorModel() != color.Gray16Model {
		return img
	}
	in, _, err := vision.FillMissing(img)
	if err != nil {
		return img
	}
	if low, high := slices.Min(in.Pix), slices.Max(in.Pix); low == high || high-low >= 0.25 && low > -4 && high < 5 {
		return img
	}
	return &vision.Intensity{Width: in.Width, Height: in.Height, Pix: lattice.Stretch(slices.Clone(in.Pix))}
}

// Outlines draws the boundary between the labels of each result over the
// instance's image. Unlabelled pixels are tinted blue, since grey would not show.
func Outlines(inst *datasets.Instance, results ...*lsa.Result) *Figure {
	s, runs, err := sceneOf(inst, results)
	switch {
	case err != nil:
		return failed("Outlines", err)
	case len(runs) == 0:
		return failed("Outlines", errNoResults)
	case !s.fitsImage():
		return failed("Outlines", errors.New("the instance has no image of its grid's size: set its Image, or use Masks"))
	}
	tint, corner := style.RGB(0x56b4e9), s.image.Bounds().Min
	var panels []*layout.Panel
	for _, r := range runs {
		colorAt := func(p int) color.NRGBA {
			c, _ := color.NRGBAModel.Convert(s.image.At(corner.X+p%s.grid.Width, corner.Y+p/s.grid.Width)).(color.NRGBA)
			if r.Unlabelled != nil && r.Unlabelled[p] {
				return style.Mix(c, tint, 0.6)
			}
			return c
		}
		p := s.show(r.label, view{paint: func() *image.NRGBA { return s.paint(colorAt) }, result: r.Result})
		p.Plot.Add(picture.BoundaryOf(s.grid, r.Labels, r.Unlabelled))
		panels = append(panels, p)
	}
	f := s.gallery(panels)
	if anyUnlabelled(runs) {
		f.legend = []style.Key{style.Swatch("unlabelled", tint)}
	}
	return f
}

// seedColors are for the background and the object.
var seedColors = style.Colors(0x0060ff, 0xff0030)
