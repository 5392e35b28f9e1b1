package viz

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// singleChart is a figure of one panel, as wide as a column of a paper.
func singleChart(p *layout.Panel) *Figure {
	return &Figure{panels: []*layout.Panel{p}, columns: 1, cell: vg.Point{X: layout.PageWidth/2 - 2*layout.Margin, Y: 2.4 * vg.Inch}}
}

// Figure is one or more panels with a common legend. It is not safe for
// concurrent use.
type Figure struct {
	// Title stands above the panels.
	Title string
	// Width and Height are the size on paper. Zero is the figure's natural size,
	// or keeps its proportions if the other is set. Text is 8 pt at any size.
	Width, Height vg.Length

	// A figure is either a grid of panels or a run of other figures.
	panels  []*layout.Panel
	columns int
	cell    vg.Point  // the natural size of a panel, with its text
	indent  vg.Length // room for the names that only the first column has
	parts   []*Figure
	stacked bool

	// An animation has frames, and seek puts one of them in its panels.
	frames int
	seek   func(frame int)

	// A figure of a study can be drawn again, with the same changes of style.
	recipe   *recipe
	restyled []func(*Figure)
	// If it was split, its panels can flow to any width that leaves each the narrowest.
	narrowest vg.Length
	shareAxis func(columns int)

	scene *scene // of its pictures, if they are of one instance
	paper bool   // whether its warnings go to the cell, and not on the page

	legend []style.Key
	notes  []string
	err    error
}

func failed(figure string, err error) *Figure {
	return &Figure{err: fmt.Errorf("viz: %s: %w", figure, err)}
}

// Err returns the reason why the figure cannot be drawn, or nil.
func (f *Figure) Err() error {
	switch {
	case f == nil:
		return errors.New("viz: the figure is nil")
	case f.err == nil && len(f.panels)+len(f.parts) == 0:
		return errors.New("viz: the figure is empty")
	}
	err := f.err
	for _, part := range f.parts {
		err = cmp.Or(err, part.Err())
	}
	return err
}

// String describes the figure in a few words, for a reader who cannot see it.
func (f *Figure) String() string {
	if err := f.Err(); err != nil {
		return err.Error()
	}
	var names []string
	for _, p := range f.Plots() {
		if name := cmp.Or(p.Title.Text, p.Y.Label.Text); name != "" && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return cmp.Or(f.Title, "Figure") + ": " + strings.Join(names, "; ")
}

// LogX makes the x axis of every chart in the figure logarithmic, and returns the
// figure. Unlike [plot.LogScale], it has room for zero and negative values.
func (f *Figure) LogX() *Figure {
	return f.restyle(func(f *Figure) {
		f.eachPanel(func(p *layout.Panel) {
			if p.Xs != nil {
				chart.Log(&p.Plot.X, p.Xs)
			}
		})
	})
}

// LogY is [Figure.LogX] for the y axis.
func (f *Figure) LogY() *Figure {
	return f.restyle(func(f *Figure) {
		f.eachPanel(func(p *layout.Panel) {
			if p.Ys != nil {
				chart.Log(&p.Plot.Y, p.Ys)
			}
		})
	})
}

// Titled sets the title and returns the figure.
func (f *Figure) Titled(title string) *Figure {
	if f != nil {
		f.Title = title
	}
	return f
}

func (f *Figure) eachPanel(visit func(*layout.Panel)) {
	if f.Err() != nil {
		return
	}
	for _, p := range f.panels {
		visit(p)
	}
	for _, part := range f.parts {
		part.eachPanel(visit)
	}
}

// Plots returns the plot of every panel, in reading order. Changes to them show
// in the figure. A figure that cannot be drawn has none.
func (f *Figure) Plots() []*plot.Plot {
	var plots []*plot.Plot
	f.eachPanel(func(p *layout.Panel) { plots = append(plots, p.Plot) })
	return plots
}

// Plot returns the first of [Figure.Plots]. If there is none it returns a spare
// plot, so that the error comes from showing or saving the figure.
func (f *Figure) Plot() *plot.Plot {
	if plots := f.Plots(); len(plots) > 0 {
		return plots[0]
	}
	return style.NewPlot()
}

// Panels returns a figure of the chosen panels in one row. They are numbered from
// 0, as in [Figure.Plots], and stay shared with f.
func (f *Figure) Panels(indices ...int) *Figure {
	if err := f.Err(); err != nil {
		return &Figure{err: err}
	}
	if len(f.parts) > 0 {
		return failed("Panels", errors.New("choose panels before Stack or Beside, not after"))
	}
	chosen := &Figure{Title: f.Title, columns: len(indices), cell: f.cell, legend: f.legend, notes: f.notes, scene: f.scene, paper: f.paper}
	for _, i := range indices {
		if i < 0 || i >= len(f.panels) {
			return failed("Panels", fmt.Errorf("there is no panel %d: the figure has 0..%d", i, len(f.panels)-1))
		}
		chosen.panels = append(chosen.panels, f.panels[i])
	}
	return chosen
}

// Stack puts figures one under another, with one legend. Stacked [Masks] make a
// grid of instances by methods.
func Stack(figures ...*Figure) *Figure { return &Figure{parts: slices.Clone(figures), stacked: true} }

// Beside puts figures side by side, with one legend.
func Beside(figures ...*Figure) *Figure { return &Figure{parts: slices.Clone(figures)} }

// note adds a line of small print, once.
func (f *Figure) note(text string) {
	if !slices.Contains(f.notes, text) {
		f.notes = append(f.notes, text)
	}
}

// warnings returns the notes, of the figure and its parts, that cast doubt on its numbers.
func (f *Figure) warnings() (all []string) {
	if f.Err() != nil {
		return nil
	}
	all = slices.DeleteFunc(slices.Clone(f.notes), func(note string) bool { return !strings.HasPrefix(note, warningPrefix) })
	for _, part := range f.parts {
		all = append(all, slices.DeleteFunc(part.warnings(), func(note string) bool { return slices.Contains(all, note) })...)
	}
	return all
}
