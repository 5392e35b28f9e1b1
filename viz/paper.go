package viz

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/go-gota/gota/dataframe"
	gota "github.com/go-gota/gota/series"
	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// WithoutNotes drops the small print under the figure, but for its warnings, and returns the figure.
func (f *Figure) WithoutNotes() *Figure {
	return f.restyle(func(f *Figure) {
		f.notes = slices.DeleteFunc(slices.Clone(f.notes), func(note string) bool { return !strings.HasPrefix(note, warningPrefix) })
		for _, part := range f.parts {
			part.WithoutNotes()
		}
	})
}

// ForPaper fits the figure to a two-column paper, and returns it: one column of 3.28 in,
// or both, 6.87 in. Neither it nor its parts then have a title or small print, since those
// belong in the caption, and black means the same label in all its masks. Its warnings go
// to standard error whenever it is shown or written. Include it at its natural size, so
// that its text stays 8 pt.
func (f *Figure) ForPaper(columns int) *Figure {
	width, ok := map[int]vg.Length{1: 236, 2: 494}[columns] // a little under TeX's 237 pt and 496 pt
	if !ok {
		return failed("ForPaper", fmt.Errorf("a figure spans 1 or 2 columns, not %d", columns))
	}
	return f.WithoutNotes().restyle(func(f *Figure) {
		f.Width = width
		f.clearForPaper()
		f.agreeOnBlack()
		if f.shareAxis != nil {
			f.flow(width)
		} else if len(f.panels) > 0 && f.panels[0].Aspect == 0 { // A chart keeps its height.
			f.cell.X = (width - 2*layout.Margin) / vg.Length(f.columns)
		} else { // Text keeps its size, so the pictures cannot just be scaled.
			f.scalePictures((width - 2*layout.Margin) / f.block().NaturalSize().X)
		}
	})
}

func (f *Figure) clearForPaper() {
	f.Title, f.paper = "", true
	for _, p := range f.panels {
		p.Plot.Title.Text = strings.Replace(p.Plot.Title.Text, ofAnotherModel, "", 1)
	}
	for _, part := range f.parts {
		part.clearForPaper()
	}
}

func (f *Figure) scalePictures(factor vg.Length) {
	if f.cell = f.cell.Scale(factor); len(f.parts) == 0 && len(f.galleries()) == 1 {
		f.cell = galleryCell(f.panels, f.cell.X)
	}
	for _, part := range f.parts {
		part.scalePictures(factor)
	}
}

// restyle makes a change that By and Bars keep.
func (f *Figure) restyle(change func(*Figure)) *Figure {
	if f != nil {
		if f.restyled = append(f.restyled, change); f.Err() == nil {
			change(f)
		}
	}
	return f
}

// Frame returns the numbers that the figure's charts show, one row for each point: panel,
// series, x, y, and the ends of its error bar, low and high. For a heat map, the series
// is the value on the y axis, and y the mean. A picture has no rows.
func (f *Figure) Frame() dataframe.DataFrame {
	if err := f.Err(); err != nil {
		return dataframe.DataFrame{Err: err}
	}
	var panels, names, xs []string
	var ys, lows, highs []float64
	legend, xType := f.block().WholeLegend(nil), gota.Float
	f.eachPanel(func(p *layout.Panel) {
		add := func(name, x string, y, low, high float64) {
			if _, err := strconv.ParseFloat(x, 64); err != nil {
				xType = gota.String
			}
			panels, names, xs = append(panels, cmp.Or(p.Plot.Title.Text, p.Plot.Y.Label.Text)), append(names, name), append(xs, x)
			ys, lows, highs = append(ys, y), append(lows, low), append(highs, high)
		}
		for _, s := range p.Series {
			name := s.Label
			if at := slices.IndexFunc(legend, func(e style.Key) bool { return e.Look == s.Look }); at >= 0 && name == "" {
				name = legend[at].Label
			}
			for i := range s.X {
				x, y, low, high := strconv.FormatFloat(s.X[i], 'g', -1, 64), s.Y[i], math.NaN(), math.NaN()
				if s.Names != nil {
					x = s.Names[i]
				}
				if s.Across {
					y = s.X[i]
				}
				if s.Low != nil {
					low, high = s.Low[i], s.High[i]
				}
				add(name, x, y, low, high)
			}
		}
		for i := 0; p.Tiles != nil && i < len(p.Tiles.Xs); i++ {
			for j, mean := range p.Tiles.Means[i] {
				add(p.Tiles.Ys[j], p.Tiles.Xs[i], mean, math.NaN(), math.NaN())
			}
		}
	})
	return dataframe.New(gota.New(panels, gota.String, "panel"), gota.New(names, gota.String, "series"), gota.New(xs, xType, "x"),
		gota.New(ys, gota.Float, "y"), gota.New(lows, gota.Float, "low"), gota.New(highs, gota.Float, "high"))
}

// warnOfPaper prints the warnings that the page leaves out.
func (f *Figure) warnOfPaper() {
	if f.paper {
		for _, warning := range f.warnings() {
			fmt.Fprintln(os.Stderr, warning)
		}
		return
	}
	for _, part := range f.parts {
		part.warnOfPaper()
	}
}
