package viz

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/study"
	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// Means draws the mean of column y, ± 2 sample standard deviations, at each value
// of column x. Each method is a line, and so is each of its settings in the frame
// of a study; the mean is over instances and seeds. Column x may hold words.
// [Figure.Bars] chooses another error bar.
//
// A mean over a failed run is left out, and a note says so.
func Means(frame dataframe.DataFrame, x, y string) *Figure {
	return recipe{name: "Means", frame: frame, bar: study.TwoSD, draw: func(r recipe) (*Figure, error) { return r.means(x, y) }}.figure()
}

func (r recipe) means(x, y string) (*Figure, error) {
	xs, xErr := columnOf(r.frame, x)
	ys, yErr := numericColumn(r.frame, y)
	if err := cmp.Or(xErr, yErr); err != nil {
		return nil, err
	}
	levels, groups := xs.levels(), r.groups(x, y)
	instance, set := optionalColumn(r.frame, "instance"), optionalColumn(r.frame, "set")
	all, parts := make([]*chart.Series, len(groups)), make([]map[string][]int, len(groups))
	for g, group := range groups {
		all[g], parts[g] = &chart.Series{Look: group.look}, xs.split(group.rows)
	}
	var sizes counts
	var doubts Figure
	for i, level := range levels {
		var present []int
		for g := range groups {
			present = append(present, parts[g][xs.text[level]]...)
		}
		instances, samples := instance.distinctAt(present), make([]summary.Sample, len(groups))
		for g := range groups {
			samples[g] = ys.sample(parts[g][xs.text[level]], instance, instances)
		}
		for g, half := range summary.Bars(string(r.bar), samples) {
			rows, s := parts[g][xs.text[level]], all[g]
			if len(rows) == 0 {
				continue
			}
			sizes.add(len(rows))
			doubts.noteScales(set, ys, rows)
			if len(instance.distinctAt(rows)) < len(instances) {
				doubts.note(fmt.Sprintf(warningPrefix+"%s lacks instances that others have, so their means cannot be compared.", groups[g].label))
			}
			if mean := stat.Mean(ys.at(rows), nil); xs.numbers != nil {
				s.AddWithBar(xs.numbers[level], mean, half)
			} else {
				s.Join, s.Names = chart.Unjoined, append(s.Names, xs.text[level])
				s.AddWithBar(float64(i)+0.7*((float64(g)+0.5)/float64(len(groups))-0.5), mean, half)
			}
		}
	}
	f := chartOver(xs, style.Quantity(y), all)
	if sizes.most > 1 {
		f.note(fmt.Sprintf("Mean%s of %v runs.", r.plusMinus(), sizes))
	}
	f.keyGroups(groups, all)
	for _, group := range groups {
		f.noteLacking(group, xs, "which are not drawn")
		f.noteLacking(group, ys, "so their means are left out")
	}
	f.notes = append(f.notes, doubts.notes...)
	return f, nil
}

// chartOver has the column as its x axis. Words are at 0, 1, 2 and so on.
func chartOver(xs column, yLabel string, all []*chart.Series) *Figure {
	if xs.numbers != nil {
		return singleChart(layout.Chart(style.Quantity(xs.name), chart.Parameter, yLabel, chart.Linear, all))
	}
	labels := xs.labels(xs.levels())
	f := singleChart(layout.Chart(style.Quantity(xs.name), chart.Named(labels), yLabel, chart.Linear, all))
	f.panels[0].Xs = nil
	for _, label := range labels {
		f.cell.X = max(f.cell.X, min((style.Label().Width(label)+6)*vg.Length(len(labels))+50, layout.PageWidth))
	}
	return f
}

// keyGroups gives each group that has points one entry in the legend.
func (f *Figure) keyGroups(groups []group, all []*chart.Series) {
	for g, group := range groups {
		if group.label != "" && len(all[g].X) > 0 {
			f.legend = append(f.legend, all[g].Key(group.label))
		}
	}
}

// Scatter draws a point for each row of a frame, such as each run's energy against its
// time. Each method has its own marker, and so has each of its settings. Column x may hold words.
func Scatter(frame dataframe.DataFrame, x, y string) *Figure {
	return recipe{name: "Scatter", frame: frame, draw: func(r recipe) (*Figure, error) { return r.points(x, y, chart.Unjoined) }}.figure()
}

// Lines is [Scatter] with the points joined in the order of x, and nothing averaged. In
// [study.Runs.Traces] each run is a line, and a method's lines share one entry in the legend.
func Lines(frame dataframe.DataFrame, x, y string) *Figure {
	return recipe{name: "Lines", frame: frame, draw: func(r recipe) (*Figure, error) { return r.points(x, y, chart.Straight) }}.figure()
}

func (r recipe) points(x, y string, how chart.Join) (*Figure, error) {
	xs, xErr := columnOf(r.frame, x)
	ys, yErr := numericColumn(r.frame, y)
	if err := cmp.Or(xErr, yErr); err != nil {
		return nil, err
	}
	at := xs
	if xs.numbers == nil {
		places := map[string]float64{}
		for i, row := range xs.levels() {
			places[xs.text[row]] = float64(i)
		}
		at.numbers = make([]float64, len(xs.text))
		for row, text := range xs.text {
			at.numbers[row] = places[text]
		}
	}
	groups := r.groups(x, y)
	var all, firsts []*chart.Series
	for _, g := range groups {
		lines := [][]int{slices.Clone(g.rows)}
		if how == chart.Straight {
			lines = r.lines(g.rows, at)
		}
		for i, rows := range lines {
			s := &chart.Series{Look: g.look, Join: how, Spacing: map[bool]vg.Length{true: 28}[len(rows) > 20 && how == chart.Straight]}
			for _, row := range slices.DeleteFunc(rows, func(row int) bool { return xs.text[row] == "" }) {
				if s.Add(at.numbers[row], ys.numbers[row]); xs.numbers == nil {
					s.Names = append(s.Names, xs.text[row])
				}
			}
			if all = append(all, s); i == 0 {
				firsts = append(firsts, s)
			}
		}
	}
	f := chartOver(xs, style.Quantity(y), all)
	f.keyGroups(groups, firsts)
	for _, g := range groups {
		f.noteLacking(g, xs, "which are not drawn")
		f.noteLacking(g, ys, "which are not drawn")
	}
	return f, nil
}

// lines parts the rows by instance, set and seed, wherever that leaves a line more than one point.
func (r recipe) lines(rows []int, xs column) [][]int {
	lines := [][]int{slices.Clone(rows)}
	for _, name := range []string{"seed", "set", "instance"} {
		c := optionalColumn(r.frame, name)
		var finer [][]int
		for _, line := range lines {
			parts := c.split(line)
			for _, value := range c.distinctAt(line) {
				finer = append(finer, parts[value])
			}
		}
		if slices.ContainsFunc(finer, func(line []int) bool { return len(xs.distinctAt(line)) > 1 }) {
			lines = finer
		}
	}
	for _, line := range lines {
		slices.SortStableFunc(line, func(a, b int) int { return cmp.Compare(xs.numbers[a], xs.numbers[b]) })
	}
	return lines
}
