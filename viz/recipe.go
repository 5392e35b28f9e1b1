package viz

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/study"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// recipe is how a figure of a study was made, so that it can be made again for each
// part of the runs, or with another error bar.
type recipe struct {
	name   string
	draw   func(recipe) (*Figure, error)
	frame  dataframe.DataFrame
	runs   *study.Runs    // nil for a figure of a frame
	bar    study.ErrorBar // empty if the figure can have none
	by     string
	bounds bool // whether lower bounds are drawn
	looks  *style.LookBook
}

const warningPrefix = "Warning: "

func ofRuns(name string, runs *study.Runs, bar study.ErrorBar, draw func(recipe) (*Figure, error)) *Figure {
	if runs == nil {
		return failed(name, errors.New("the runs are nil"))
	} else if len(runs.Records) == 0 {
		return failed(name, fmt.Errorf("no run has finished: %v", runs))
	}
	return recipe{name: name, draw: draw, frame: runs.Frame(), runs: runs, bar: bar}.figure()
}

// By draws a figure of a study again, with a panel for each value of a column such as
// "set" or an axis, under one legend. Call it before you change the figure's plots.
func (f *Figure) By(column string) *Figure {
	return f.redrawn("By", func(r *recipe) error {
		r.by = column
		return nil
	})
}

// Bars draws [Means], [Convergence] or [PairedDifferences] again with another error bar.
// Call it before you change the figure's plots.
func (f *Figure) Bars(bar study.ErrorBar) *Figure {
	return f.redrawn("Bars", func(r *recipe) error {
		if r.bar == "" {
			return fmt.Errorf("%s has no error bars", r.name)
		}
		r.bar = bar
		_, err := summary.Describe(string(bar))
		return err
	})
}

func (f *Figure) redrawn(call string, change func(*recipe) error) *Figure {
	if f != nil && f.recipe != nil { // A figure of all the runs may fail where those of the parts do not.
		r := *f.recipe
		if err := change(&r); err != nil {
			return failed(call, err)
		}
		next := r.figure()
		for _, restyle := range f.restyled {
			next.restyle(restyle)
		}
		next.Title, next.Width, next.Height = f.Title, f.Width, f.Height
		return next
	}
	if err := f.Err(); err != nil {
		return &Figure{err: err}
	}
	return failed(call, errors.New("it takes a figure of a study, before Panels, Stack or Beside"))
}

func (r recipe) figure() *Figure {
	r.looks = new(style.LookBook)
	draw := r.draw
	if r.by != "" {
		draw = recipe.split
	}
	f, err := draw(r)
	if err != nil {
		f = failed(r.name, err)
	} else if notes := optionalColumn(r.frame, "notes").text; len(notes) > 0 && notes[0] != "" {
		remarks, warnings, warned := strings.Cut(notes[0], warningPrefix)
		if remarks != "" {
			f.note(strings.TrimSpace(remarks))
		}
		if warned {
			f.note(warningPrefix + warnings)
		}
	}
	f.recipe = &r
	return f
}

func (r recipe) groups(axes ...string) []group {
	groups := groupsOf(r.frame, axes...)
	for i, g := range groups {
		groups[i].look = r.looks.Of(g.label, g.method)
	}
	return groups
}

// instances counts them, and says if the data are synthetic.
func (r recipe) instances(n int) string {
	switch synthetic := optionalColumn(r.frame, "synthetic").text; {
	case !slices.Contains(synthetic, "true"):
		return plural.Count(n, "instance")
	case slices.Contains(synthetic, "false"):
		return plural.Count(n, "instance") + ", some synthetic"
	}
	return plural.Count(n, "synthetic instance")
}

func (r recipe) plusMinus() string {
	if text, _ := summary.Describe(string(r.bar)); text != "" { // Bars has checked it.
		return " ± " + text
	}
	return ""
}

// parts returns a recipe and a title for each value of the column.
func (r recipe) parts() (recipes []recipe, titles []string, err error) {
	if r.runs != nil {
		parts, err := r.runs.By(r.by)
		for _, part := range parts {
			r.runs, r.frame = part.Runs, part.Frame()
			recipes, titles = append(recipes, r), append(titles, part.Title)
		}
		return recipes, titles, err
	}
	whole := r.frame
	c, err := columnOf(whole, r.by)
	if err != nil {
		return nil, nil, err
	}
	rows, isAxis := map[string][]int{}, inLabels(whole, r.by)
	for row, text := range c.text {
		rows[text] = append(rows[text], row)
	}
	for _, first := range c.levels() {
		own := rows[c.text[first]]
		if isAxis { // A method without the axis is the same at all its values.
			own = slices.Sorted(slices.Values(slices.Concat(own, rows[""])))
		}
		r.frame = whole.Subset(own)
		recipes, titles = append(recipes, r), append(titles, strings.TrimPrefix(c.text[first], "synthetic/"))
		if r.by != "set" && r.by != "instance" {
			titles[len(titles)-1] = setting(r.by, c.labels([]int{first})[0])
		}
	}
	if len(rows[""]) > 0 && (!isAxis || len(recipes) == 0) {
		r.frame = whole.Subset(rows[""])
		recipes, titles = append(recipes, r), append(titles, "no "+style.Quantity(r.by))
	}
	return recipes, titles, nil
}

// split joins the figures of the parts into one grid of panels.
func (r recipe) split() (*Figure, error) {
	recipes, titles, err := r.parts()
	if err != nil {
		return nil, err
	}
	joined := new(Figure)
	var parts []*Figure
	for i, recipe := range recipes {
		part, cause := r.draw(recipe)
		if cause != nil {
			err = cmp.Or(err, cause)
			joined.note(fmt.Sprintf("%s%s is not drawn: %v.", warningPrefix, titles[i], cause))
			continue
		}
		for _, p := range part.panels {
			p.Plot.Title.Text = strings.TrimSuffix(titles[i]+": "+p.Plot.Title.Text, ": ")
		}
		joined.panels, joined.legend = append(joined.panels, part.panels...), append(joined.legend, part.legend...)
		joined.cell = vg.Point{X: max(joined.cell.X, part.cell.X), Y: max(joined.cell.Y, part.cell.Y+12)}
		parts = append(parts, part.Titled(titles[i]))
	}
	if len(parts) == 0 {
		return nil, err
	}
	for _, part := range parts {
		for _, note := range part.notes {
			if slices.ContainsFunc(parts, func(other *Figure) bool { return !slices.Contains(other.notes, note) }) {
				note = strings.TrimSuffix(note, ".") + " (" + part.Title + ")."
			}
			joined.note(note)
		}
	}
	joined.narrowest = joined.cell.X
	if first := joined.panels[0]; first.Series != nil && joined.cell.X <= layout.PageWidth/2 && !first.Plain {
		joined.narrowest = 1.5 * vg.Inch
		if names, ok := first.Plot.Y.Tick.Marker.(plot.ConstantTicks); ok {
			for _, name := range names {
				joined.indent = min(max(joined.indent, first.Plot.Y.Tick.Label.Width(name.Label)), vg.Inch*1.3)
			}
		} else {
			joined.cell.Y = min(joined.cell.Y, 1.75*vg.Inch)
		}
	}
	joined.shareAxis = sharedAxis(joined.panels)
	joined.flow(layout.PageWidth)
	return joined, nil
}

// flow arranges the panels of a split figure in even rows of that width.
func (f *Figure) flow(width vg.Length) {
	inner, n := width-2*layout.Margin, len(f.panels)
	most := min(max(int((inner-f.indent)/f.narrowest), 1), n)
	rows := (n + most - 1) / most
	f.columns = (n + rows - 1) / rows
	f.cell.X = inner / vg.Length(f.columns)
	if n == 1 {
		f.cell.X = min(f.cell.X, max(f.narrowest, layout.PageWidth/2-2*layout.Margin))
	}
	f.shareAxis(f.columns)
}

// sharedAxis returns a function that keeps to the first column what the panels' y axes have in common.
func sharedAxis(panels []*layout.Panel) func(columns int) {
	first := panels[0].Plot.Y
	names, isNamed := first.Tick.Marker.(plot.ConstantTicks)
	sameLabel := !slices.ContainsFunc(panels, func(p *layout.Panel) bool { return p.Plot.Y.Label.Text != first.Label.Text })
	sameNames := isNamed && !slices.ContainsFunc(panels, func(p *layout.Panel) bool {
		own, _ := p.Plot.Y.Tick.Marker.(plot.ConstantTicks)
		return !slices.Equal(own, names)
	})
	return func(columns int) {
		label := panels[0].Plot.Y.Label.Text
		for i, p := range panels {
			if sameLabel {
				p.Plot.Y.Label.Text = map[bool]string{true: label}[i%columns == 0]
			}
			if sameNames {
				p.Plot.Y.Tick.Marker = map[bool]plot.ConstantTicks{true: names}[i%columns == 0]
			}
		}
	}
}
