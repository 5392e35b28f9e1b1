package viz

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/study"
	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// PairedDifferences draws, for every other method, its value of a column less the
// baseline's: a dot for each instance, with the seeds averaged first, and their mean
// with its 95% interval. The baseline is a label, or a method that has only one.
func PairedDifferences(frame dataframe.DataFrame, baseline, column string) *Figure {
	return recipe{name: "PairedDifferences", frame: frame, bar: study.Interval, draw: func(r recipe) (*Figure, error) {
		return r.pairedDifferences(baseline, column)
	}}.figure()
}

func (r recipe) pairedDifferences(baseline, name string) (*Figure, error) {
	values, valueErr := numericColumn(r.frame, name)
	instance, instanceErr := columnOf(r.frame, "instance")
	if err := cmp.Or(valueErr, instanceErr); err != nil {
		return nil, err
	}
	groups := r.groups(name)
	b, err := r.groupNamed(groups, baseline)
	if err != nil {
		return nil, err
	}
	if r.bar == study.PairedInterval { // The differences are paired already.
		r.bar = study.Interval
	}
	base, set := groups[b], optionalColumn(r.frame, "set")
	theirs, rivals := instance.split(base.rows), slices.Delete(groups, b, b+1)
	var dots, means []*chart.Series
	var labels []string
	var doubts Figure
	for i, g := range rivals {
		height := float64(len(rivals) - 1 - i)
		each := &chart.Series{Look: style.Look{Color: style.Mix(g.look.Color, style.White, 0.35), Marker: style.Dot}, Label: g.label, Join: chart.Unjoined, Across: true}
		differences, paired, ours := column{name: name, numbers: make([]float64, len(values.numbers))}, []int(nil), instance.split(g.rows)
		var sample summary.Sample
		for _, inst := range instance.distinctAt(slices.Concat(g.rows, base.rows)) {
			d := stat.Mean(values.at(ours[inst]), nil) - stat.Mean(values.at(theirs[inst]), nil)
			if !style.Drawable(d) || len(ours[inst]) != len(theirs[inst]) {
				doubts.note(fmt.Sprintf(warningPrefix+"%s is drawn on only the instances where it and %s both have all their runs.", g.label, base.label))
				continue
			}
			_, scatter := math.Modf(float64(len(sample)) * math.Phi)
			each.Add(d, height+0.14+0.22*scatter)
			each.Names, sample = append(each.Names, inst), append(sample, []float64{d})
			differences.numbers[ours[inst][0]], paired = d, append(paired, ours[inst][0])
		}
		doubts.noteScales(set, differences, paired)
		mean, half := summary.Mean(each.X), summary.Bars(string(r.bar), []summary.Sample{sample})[0]
		means = append(means, &chart.Series{
			Look: g.look, Label: g.label, Join: chart.Unjoined, Across: true, Names: []string{"mean"},
			X: []float64{mean}, Y: []float64{height - 0.1}, Low: []float64{mean - half}, High: []float64{mean + half},
		})
		dots, labels = append(dots, each), slices.Insert(labels, 0, g.label)
	}
	throughZero := func(axis *plot.Axis, values []float64) { chart.Linear(axis, append(slices.Clip(values), 0)) }
	p := layout.Chart(style.Quantity(name)+" − that of "+base.label, throughZero, "", chart.Named(labels), append(means, dots...))
	p.Plot.Add(chart.ZeroLine{})
	p.Ys = nil
	f := singleChart(p)
	f.cell.Y = 42 + 22*vg.Length(max(len(labels), 2))
	f.notes = append([]string{"A dot for each instance, and their mean" + r.plusMinus() + "."}, doubts.notes...)
	return f, nil
}

// groupNamed finds a group by its label, as a figure or a frame spells it, or by its method.
func (r recipe) groupNamed(groups []group, name string) (int, error) {
	labels, printed := optionalColumn(r.frame, "label"), spelling.Label(name)
	var found, namesakes []int
	var choices []string
	for i, g := range groups {
		if g.label == printed || spelling.Label(labels.text[g.rows[0]]) == printed {
			found = append(found, i)
		} else if spelling.Method(g.method) == printed {
			namesakes = append(namesakes, i)
		}
		choices = append(choices, cmp.Or(labels.text[g.rows[0]], g.label))
	}
	if found == nil {
		found = namesakes
	}
	if len(found) != 1 || len(groups) < 2 {
		return 0, fmt.Errorf("the baseline %q must be one of two or more methods; there are %q", name, choices)
	}
	return found[0], nil
}
