package viz

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/color"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// Inset frames a window on each picture and enlarges it in a corner, and returns the figure.
// A window is in pixels, with y downwards from the top left corner.
//
// Give one window for all the pictures, or one for each row of a [MaskGrid] or part of a
// [Stack]. An empty window leaves its row as it is.
func (f *Figure) Inset(windows ...image.Rectangle) *Figure {
	return f.inWindows("Inset", windows, func(p *layout.Panel, window image.Rectangle) { p.Inset = window })
}

// Zoom crops each picture to a window, given as for [Figure.Inset], and returns the figure.
func (f *Figure) Zoom(windows ...image.Rectangle) *Figure {
	return f.inWindows("Zoom", windows, (*layout.Panel).Zoom)
}

func (f *Figure) inWindows(call string, windows []image.Rectangle, apply func(*layout.Panel, image.Rectangle)) *Figure {
	rows := len(f.galleries())
	return f.changeGalleries(call, func(row int, g *Figure) error {
		if len(windows) != 1 && len(windows) != rows {
			return fmt.Errorf("there are %d windows for %d rows of pictures: give one, or one for each row", len(windows), rows)
		}
		window := windows[row%len(windows)].Canon()
		for _, p := range g.panels {
			if size := p.Picture.Image.Bounds().Size(); !window.In(image.Rectangle{Max: size}) {
				return fmt.Errorf("the window %v is not inside the %d×%d pixels of row %d", window, size.X, size.Y, row+1)
			} else if !window.Empty() {
				apply(p, window)
			}
		}
		return nil
	})
}

// Errors colours the pixels on which each result departs from the ground truth, and returns
// the figure. Pixels that the truth leaves undecided are grey. It takes [Masks],
// [MaskGrid], [Overlay] and [Outlines].
func (f *Figure) Errors() *Figure {
	return f.changeGalleries("Errors", func(row int, g *Figure) error {
		s := g.scene
		if s == nil || s.truth == nil {
			return fmt.Errorf("row %d has no ground truth: give the figure an instance that has one", row+1)
		}
		s.errors = true
		g.legend = append(slices.Clone(g.legend), s.errorLegend()...)
		s.repaint()
		return nil
	})
}

// Captions replaces the text under each result's picture, and returns the figure. A name in
// braces stands for that result's number, as in "IoU {iou}, {seconds}". The names are
// energy, seconds, steps, cuts, iou, dice, boundary_f, pixel_error and, in a [MaskGrid], the
// study's metrics. An empty text leaves no captions.
func (f *Figure) Captions(text string) *Figure {
	return f.changeGalleries("Captions", func(_ int, g *Figure) (err error) {
		for _, p := range g.panels {
			if p.Caption = ""; g.scene == nil || g.scene.views[p].result == nil {
				continue
			}
			p.Caption = placeholder.ReplaceAllStringFunc(text, func(name string) string {
				number, cause := g.scene.quantity(g.scene.views[p], strings.Trim(name, "{}"))
				err = cmp.Or(err, cause)
				return number
			})
		}
		return err
	})
}

var placeholder = regexp.MustCompile(`\{[^{}]*\}`)

// galleries returns the figure, or those of its parts, that hold only pictures.
func (f *Figure) galleries() (all []*Figure) {
	if f.Err() != nil {
		return nil
	}
	for _, part := range f.parts {
		all = append(all, part.galleries()...)
	}
	if len(f.panels) > 0 && !slices.ContainsFunc(f.panels, func(p *layout.Panel) bool { return p.Picture == nil }) {
		all = append(all, f)
	}
	return all
}

func (f *Figure) changeGalleries(call string, change func(row int, g *Figure) error) *Figure {
	if f.Err() != nil {
		return f
	}
	galleries := f.galleries()
	if len(galleries) == 0 {
		return failed(call, errors.New("the figure has no pictures"))
	}
	for row, g := range galleries {
		if err := change(row, g); err != nil {
			return failed(call, err)
		}
		g.cell = galleryCell(g.panels, g.cell.X)
	}
	return f
}

// agreeOnBlack makes label 1 white in all the masks, unless they agree already.
func (f *Figure) agreeOnBlack() {
	galleries := slices.DeleteFunc(f.galleries(), func(g *Figure) bool { return g.scene == nil })
	if !slices.ContainsFunc(galleries, func(g *Figure) bool { return g.scene.brightOnes }) {
		return
	}
	for _, g := range galleries {
		before := g.scene.legend(false)
		g.scene.brightOnes, g.legend = true, slices.Clone(g.legend)
		for i, key := range g.legend {
			if at := slices.IndexFunc(before, func(old style.Key) bool { return old.Label == key.Label }); at >= 0 {
				g.legend[i] = g.scene.legend(false)[at]
			}
		}
		g.scene.repaint()
	}
}

// view is what a panel of a scene shows, so that it can be painted and captioned again.
type view struct {
	paint   func() *image.NRGBA
	result  *lsa.Result // nil for a reference
	metrics map[string]float64
}

// show makes a panel that follows the scene's colours.
func (s *scene) show(title string, v view) *layout.Panel {
	p := layout.Picture(title, v.paint())
	if v.result != nil {
		p.Caption = captionOf(v.result)
	}
	if s.views == nil {
		s.views = map[*layout.Panel]view{}
	}
	s.views[p] = v
	return p
}

func (s *scene) repaint() {
	for p, v := range s.views {
		img := v.paint()
		for i := 0; s.errors && v.result != nil && i < len(s.truth); i++ {
			if c, marked := s.errorColor(i, v.result.Labels[i]); marked {
				img.SetNRGBA(i%s.grid.Width, i/s.grid.Width, c)
			}
		}
		p.Picture.Image = img
	}
}

func (s *scene) errorColor(p int, label int32) (c color.NRGBA, marked bool) {
	switch {
	case s.undecided != nil && s.undecided[p]:
		return style.Grey, true
	case s.labels > 2:
		return style.WrongColor, label != s.truth[p]
	}
	return style.ChangeColors[label], label != s.truth[p]
}

func (s *scene) errorLegend() []style.Key {
	if s.labels > 2 {
		return []style.Key{style.Swatch("wrong label", style.WrongColor)}
	}
	return append([]style.Key{style.Swatch("false object", style.ChangeColors[1]), style.Swatch("missed object", style.ChangeColors[0])}, s.undecidedKey()...)
}

func (s *scene) undecidedKey() []style.Key {
	if !slices.Contains(s.undecided, true) {
		return nil
	}
	return []style.Key{style.Swatch("undecided", style.Grey)}
}

var scores = map[string]func(*datasets.Instance, lsa.Labels) (float64, error){
	"iou": (*datasets.Instance).IoU, "dice": (*datasets.Instance).Dice,
	"boundary_f": (*datasets.Instance).BoundaryF, "pixel_error": (*datasets.Instance).PixelError,
}

func (s *scene) quantity(v view, name string) (string, error) {
	if text, ok := map[string]string{
		"energy": strings.TrimPrefix(style.EnergyText(v.result.Energy), "E = "), "seconds": style.TimeText(v.result.Elapsed),
		"steps": strconv.Itoa(v.result.Steps), "cuts": strconv.Itoa(v.result.Cuts),
	}[name]; ok {
		return text, nil
	}
	value, stored := v.metrics[name]
	switch score := scores[name]; {
	case score == nil && stored:
		return style.Number(value, 3), nil
	case score == nil:
		return "", fmt.Errorf("there is no number {%s}: choose from energy, seconds, steps, cuts, iou, dice, boundary_f, pixel_error and the study's metrics", name)
	case !stored && s.truth == nil:
		return "", fmt.Errorf("{%s} needs an instance with a ground truth", name)
	case !stored:
		inst, err := s.scored()
		if err == nil {
			value, err = score(inst, v.result.Labels)
		}
		if err != nil {
			return "", err
		}
	}
	return style.Decimal(value, 3), nil
}

// gallery lays out pictures in as few even rows as keep them legible.
func gallery(title string, panels []*layout.Panel) *Figure {
	fewest, most := 5, 7
	if panels[0].Aspect > 1.25 {
		fewest, most = 3, 4
	}
	rows := (len(panels) + most - 1) / most
	columns := (len(panels) + rows - 1) / rows
	return galleryIn(title, panels, columns, layout.PageWidth/vg.Length(max(columns, fewest)))
}

// galleryIn lays out pictures in columns of the given width.
func galleryIn(title string, panels []*layout.Panel, columns int, width vg.Length) *Figure {
	return &Figure{Title: title, panels: panels, columns: columns, cell: galleryCell(panels, width)}
}

// galleryCell is the room that each picture takes with its text, in a column of that width.
func galleryCell(panels []*layout.Panel, width vg.Length) vg.Point {
	var above, below vg.Length
	for _, p := range panels {
		if t := p.Plot.Title; t.Text != "" {
			above = max(above, t.TextStyle.Height(style.BrokenToFit(t.TextStyle, t.Text, width-layout.Gutter))+t.Padding+2)
		}
		below = max(below, p.Below())
	}
	height := min(max((width-layout.Gutter)/vg.Length(panels[0].Aspect), 8), 2*vg.Inch) + above + below + layout.Gutter
	return vg.Point{X: width, Y: height}
}

// scored gives the instance an empty model if it has none, since a boundary needs its grid.
func (s *scene) scored() (*datasets.Instance, error) {
	inst := *s.instance
	if inst.Model = modelOf(s.instance); inst.Model != nil {
		return &inst, nil
	}
	b := lsa.NewBuilder(len(s.truth))
	b.SetGrid(s.grid)
	var err error
	inst.Model, err = b.Build()
	return &inst, err
}
