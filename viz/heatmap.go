package viz

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// HeatMap draws the mean of a column, over instances and seeds, at each pair of
// values of the columns x and y. Each method has a panel, and so has each of its
// other settings; all share one scale, on which low is light. The lowest mean of a
// panel is framed, or the highest for "iou".
//
// A mean over a failed run is left out, and a note says so.
func HeatMap(frame dataframe.DataFrame, x, y, value string) *Figure {
	return recipe{name: "HeatMap", frame: frame, draw: func(r recipe) (*Figure, error) { return r.heatMap(x, y, value) }}.figure()
}

func (r recipe) heatMap(x, y, value string) (*Figure, error) {
	frame := r.frame
	xs, xErr := columnOf(frame, x)
	ys, yErr := columnOf(frame, y)
	values, valueErr := numericColumn(frame, value)
	if err := cmp.Or(xErr, yErr, valueErr); err != nil {
		return nil, err
	}
	across, up := xs.levels(), ys.levels()
	stops := slices.Clone(style.Sequential)
	slices.Reverse(stops)
	bar := &style.ColorBar{Low: math.Inf(1), High: math.Inf(-1), Stops: stops, Label: style.Quantity(value)}
	f, set := &Figure{}, optionalColumn(frame, "set")
	// Where no instance maximises, the objective is the energy.
	higher := summary.HigherIsBetter(value) && !(value == "objective" && slices.Equal(values.text, optionalColumn(frame, "energy").text))
	var sizes counts
	for _, g := range groupsOf(frame, x, y, value) {
		f.noteLacking(g, xs, "which are not drawn")
		f.noteLacking(g, ys, "which are not drawn")
		if !slices.ContainsFunc(g.rows, func(row int) bool { return xs.text[row] != "" && ys.text[row] != "" }) {
			continue
		}
		f.noteLacking(g, values, "so their means are left out")
		t, byX := &chart.Tiles{Bar: bar, Xs: xs.labels(across), Ys: ys.labels(up), Higher: higher}, xs.split(g.rows)
		for _, i := range across {
			var means []float64
			byY := ys.split(byX[xs.text[i]])
			for _, j := range up {
				mean := math.NaN()
				if rows := byY[ys.text[j]]; len(rows) > 0 {
					sizes.add(len(rows))
					f.noteScales(set, values, rows)
					mean = stat.Mean(values.at(rows), nil)
				}
				if means = append(means, mean); style.Drawable(mean) {
					bar.Low, bar.High = min(bar.Low, mean), max(bar.High, mean)
				}
			}
			t.Means = append(t.Means, means)
		}
		p := style.NewPlot()
		p.Title.Text, p.X.Label.Text, p.Y.Label.Text = g.label, style.Quantity(x), style.Quantity(y)
		chart.Named(xs.labels(across))(&p.X, nil)
		chart.Named(ys.labels(up))(&p.Y, nil)
		p.X.Width, p.Y.Width, p.X.Tick.Length, p.Y.Tick.Length = 0, 0, 0, 0
		p.Add(t)
		f.panels = append(f.panels, &layout.Panel{Plot: p, Bar: bar, Tiles: t})
	}
	if bar.Low > bar.High {
		return nil, fmt.Errorf("no mean of %q can be drawn: the rows lack %q or %q, or their runs failed", value, x, y)
	}
	bar.Text = resolving(bar.Low, bar.High)
	if sizes.most > 1 {
		f.notes = slices.Insert(f.notes, 0, fmt.Sprintf("Means of %v runs.", sizes))
	}
	var widestLabel vg.Length
	for _, label := range ys.labels(up) {
		widestLabel = max(widestLabel, style.Label().Width(label))
	}
	f.cell = vg.Point{
		X: min(max(30+widestLabel+40*vg.Length(len(across)), 2.3*vg.Inch), layout.PageWidth),
		Y: min(80+20*vg.Length(max(len(up), 2)), layout.PageWidth),
	}
	f.columns = min(len(f.panels), int(layout.PageWidth/f.cell.X))
	return f, nil
}

// resolving writes numbers with the decimals that resolve a hundredth of the range.
func resolving(low, high float64) func(float64) string {
	size := max(-low, high)
	if high-low <= 1e-12*size {
		return func(v float64) string { return style.Number(v, 6) }
	}
	decimals := 2 - int(math.Floor(math.Log10(high-low)))
	if size < 1e-3 || size >= 1e7 {
		return func(v float64) string { return style.Number(v, decimals+1+int(math.Floor(math.Log10(size)))) }
	}
	return func(v float64) string { return style.Decimal(v, max(decimals, 0)) }
}
