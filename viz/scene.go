package viz

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/resultcheck"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/picture"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// highlighted draws x in pale grey, and in colour the pixels for which tint gives
// one. If those are few, they are drawn large enough to be seen on a large image.
func (s *scene) highlighted(title string, x lsa.Labels, tint func(p int) (color.NRGBA, bool)) *layout.Panel {
	var tinted []int
	p := layout.Picture(title, s.paint(func(p int) color.NRGBA {
		if c, ok := tint(p); ok {
			tinted = append(tinted, p)
			return c
		}
		return style.Mix(s.colorOf(x[p]), style.White, 0.85)
	}))
	const few, leastSide = 500, vg.Length(1.6)
	if len(tinted) > few {
		return p
	}
	p.Plot.Add(picture.Overlay{Grid: s.grid, Draw: func(c draw.Canvas, centre func(int) vg.Point, side vg.Length) {
		half := vg.Point{X: leastSide / 2, Y: leastSide / 2}
		for _, v := range tinted {
			if at := centre(v); side < leastSide && c.Contains(at) {
				fill, _ := tint(v)
				c.SetColor(fill)
				c.Fill(vg.Rectangle{Min: at.Sub(half), Max: at.Add(half)}.Path())
			}
		}
	}})
	return p
}

// scene is what the pictures of one instance have in common.
type scene struct {
	title      string
	grid       lsa.Grid
	image      image.Image
	truth      lsa.Labels
	labels     int  // how many there are
	brightOnes bool // whether label 1 is white
	warnings   []string

	instance  *datasets.Instance
	undecided []bool
	errors    bool // whether they are coloured
	views     map[*layout.Panel]view
}

func sceneOf(inst *datasets.Instance, results []*lsa.Result) (*scene, []run, error) {
	var runs []run
	s := &scene{labels: 2}
	if len(results) > 0 || inst == nil {
		var err error
		if runs, err = runsOf(results); err != nil {
			return nil, nil, err
		}
		s.grid, s.warnings = runs[0].Grid, warningsOf(runs)
	}
	if inst != nil {
		if err := s.take(inst); err != nil {
			return nil, nil, err
		}
	}
	guide, lowest := s.truth, lowestEnergy(runs)
	for i, r := range runs {
		if !r.Grid.IsZero() && r.Grid != s.grid {
			return nil, nil, fmt.Errorf("the result of %s is %d×%d pixels, not %d×%d: it is of another instance",
				r.label, r.Grid.Width, r.Grid.Height, s.grid.Width, s.grid.Height)
		}
		if err := s.admit("the result of "+r.label, r.Labels); err != nil {
			return nil, nil, err
		}
		if r.Unlabelled != nil && len(r.Unlabelled) != len(r.Labels) {
			return nil, nil, fmt.Errorf("the result of %s has %d labels, but marks %d as labelled or not", r.label, len(r.Labels), len(r.Unlabelled))
		}
		if inst != nil && modelOf(inst) != nil {
			// It is no error, since a sweep of a weight may well be drawn under one image.
			if err := resultcheck.Belongs(r.Result, modelOf(inst)); err != nil {
				runs[i].label += ofAnotherModel
				s.warnings = append(s.warnings, fmt.Sprintf(warningPrefix+"%s was not solved on this instance: %v.", r.label, err))
			}
		}
		if guide == nil && r.Energy == lowest {
			guide = r.Labels
		}
	}
	s.brightOnes = s.fitsImage() && s.isBrighter(guide)
	return s, runs, nil
}

func (s *scene) take(inst *datasets.Instance) error {
	s.instance, s.title, s.truth, s.undecided = inst, inst.Name, inst.Truth, inst.Undecided
	if s.undecided != nil && len(s.undecided) != len(s.truth) {
		return fmt.Errorf("the ground truth has %d labels, but marks %d as decided or not", len(s.truth), len(s.undecided))
	}
	if inst.Synthetic && !strings.Contains(inst.Name, "synthetic") {
		s.title += " (synthetic)"
	}
	if inst.Image != nil && !inst.Image.Bounds().Empty() {
		s.image = visible(inst.Image)
	}
	if model := modelOf(inst); model != nil {
		if grid := lsa.GridOf(model); !grid.IsZero() {
			s.grid = grid
		} else if v := lsa.VolumeOf(model); !v.IsZero() {
			s.grid = lsa.Grid{Width: v.Width, Height: v.Height * v.Depth} // the slices, one below another
		}
		for p := range model.NumVariables() {
			s.labels = max(s.labels, model.NumLabels(p))
		}
	}
	if s.grid.IsZero() && s.image != nil {
		s.grid = lsa.Grid{Width: s.image.Bounds().Dx(), Height: s.image.Bounds().Dy()}
	}
	if s.truth != nil {
		return s.admit("the ground truth", s.truth)
	}
	return nil
}

// modelOf allows for an instance written as a literal, with only its Energy.
func modelOf(inst *datasets.Instance) lsa.Model {
	if inst.Model == nil && inst.Energy != nil {
		return inst.Energy
	}
	return inst.Model
}

var errNoGrid = errors.New("the variables are not pixels: the model has no grid (see Builder.SetGrid)")

// admit checks that x can be drawn, and makes room for its labels.
func (s *scene) admit(what string, x lsa.Labels) error {
	switch g := s.grid; {
	case g.Width <= 0 || g.Height <= 0:
		return errNoGrid
	case len(x)%g.Width != 0 || len(x)/g.Width != g.Height:
		return fmt.Errorf("%s has %d labels, but the grid has %d×%d pixels", what, len(x), g.Width, g.Height)
	case slices.Min(x) < 0:
		return fmt.Errorf("%s has the negative label %d", what, slices.Min(x))
	}
	s.labels = max(s.labels, int(slices.Max(x))+1)
	return nil
}

func (s *scene) fitsImage() bool {
	return s.image != nil && s.image.Bounds().Size() == image.Pt(s.grid.Width, s.grid.Height)
}

// isBrighter reports whether the image is on average no darker under label 1 of x.
func (s *scene) isBrighter(x lsa.Labels) bool {
	var sum, count [2]float64
	corner := s.image.Bounds().Min
	for p, label := range x {
		r, g, b, _ := s.image.At(corner.X+p%s.grid.Width, corner.Y+p/s.grid.Width).RGBA()
		sum[min(label, 1)] += float64(r + g + b)
		count[min(label, 1)]++
	}
	return sum[1]*count[0] >= sum[0]*count[1]
}

// warningsOf returns the notes that cast doubt on a result's numbers, as on a stale one.
func warningsOf(runs []run) []string {
	var warnings []string
	for _, r := range runs {
		for _, note := range r.Notes {
			if text, ok := strings.CutPrefix(note, warningPrefix); ok {
				warnings = append(warnings, warningPrefix+r.label+": "+text)
			}
		}
	}
	return warnings
}

// gallery lays out pictures of the scene under its title, over its warnings.
func (s *scene) gallery(panels []*layout.Panel) *Figure {
	f := gallery(s.title, panels)
	f.scene, f.notes = s, slices.Clone(s.warnings)
	return f
}

// references returns the panels of the image and the truth, as far as there are any.
func (s *scene) references() []*layout.Panel {
	var panels []*layout.Panel
	if s.image != nil {
		panels = append(panels, layout.Picture("image", s.image))
	}
	if s.truth != nil {
		panels = append(panels, s.truthPanel())
	}
	return panels
}

func (s *scene) paint(at func(p int) color.NRGBA) *image.NRGBA {
	img := image.NewNRGBA(image.Rect(0, 0, s.grid.Width, s.grid.Height))
	for p := range s.grid.Width * s.grid.Height {
		img.SetNRGBA(p%s.grid.Width, p/s.grid.Width, at(p))
	}
	return img
}

func (s *scene) mask(x lsa.Labels, unlabelled []bool) *image.NRGBA {
	return s.paint(func(p int) color.NRGBA {
		if unlabelled != nil && unlabelled[p] {
			return style.Grey
		}
		return s.colorOf(x[p])
	})
}

func (s *scene) colorOf(label int32) color.NRGBA {
	switch {
	case s.labels > len(style.ClassColors):
		return s.labelRamp().At(float64(label))
	case s.labels > 2:
		return style.ClassColors[label]
	case (label == 1) == s.brightOnes:
		return style.White
	}
	return style.Black
}

func (s *scene) labelRamp() *style.ColorBar {
	return &style.ColorBar{High: float64(s.labels - 1), Stops: style.Sequential}
}

func (s *scene) legend(unlabelled bool) []style.Key {
	var entries []style.Key
	shown := min(s.labels, len(style.ClassColors))
	for i := range shown {
		label := int32(i * (s.labels - 1) / (shown - 1))
		entries = append(entries, style.Swatch(fmt.Sprintf("label %d", label), s.colorOf(label)))
	}
	if unlabelled {
		entries = append(entries, style.Swatch("unlabelled", style.Grey))
	}
	return entries
}

const ofAnotherModel = " (of another model)"

func (s *scene) truthPanel() *layout.Panel {
	return s.show("ground truth", view{paint: func() *image.NRGBA { return s.mask(s.truth, s.undecided) }})
}

func (s *scene) maskPanel(r run, metrics map[string]float64) *layout.Panel {
	return s.show(r.label, view{func() *image.NRGBA { return s.mask(r.Labels, r.Unlabelled) }, r.Result, metrics})
}
