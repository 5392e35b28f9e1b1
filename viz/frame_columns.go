package viz

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/go-gota/gota/dataframe"
	gota "github.com/go-gota/gota/series"

	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// column is one column of a frame.
type column struct {
	name    string
	text    []string  // "" where a value is absent
	numbers []float64 // nil unless every value is a number or absent
}

func columnOf(frame dataframe.DataFrame, name string) (column, error) {
	switch {
	case frame.Err != nil:
		return column{}, fmt.Errorf("the frame holds an error: %w", frame.Err)
	case frame.Nrow() == 0:
		return column{}, errors.New("the frame has no rows")
	case !slices.Contains(frame.Names(), name):
		return column{}, fmt.Errorf("the frame has no column %q: it has %s", name, strings.Join(frame.Names(), ", "))
	}
	values := frame.Col(name)
	c, numeric := column{name: name}, true
	for i := range values.Len() {
		e, text, v := values.Elem(i), "", math.NaN()
		switch {
		case e.IsNA():
		case values.Type() == gota.Float:
			if v = e.Float(); !math.IsNaN(v) {
				text = strconv.FormatFloat(v+0, 'g', -1, 64)
			}
		case e.String() != "":
			var err error
			text = e.String()
			v, err = strconv.ParseFloat(text, 64)
			numeric = numeric && err == nil
		}
		c.text, c.numbers = append(c.text, text), append(c.numbers, v)
	}
	if !numeric {
		c.numbers = nil
	}
	return c, nil
}

func numericColumn(frame dataframe.DataFrame, name string) (column, error) {
	c, err := columnOf(frame, name)
	if err == nil && c.numbers == nil {
		err = fmt.Errorf("column %q does not hold numbers", name)
	}
	if err == nil && summary.InEnergyUnits(name) {
		err = checkOneModel(frame, c)
	}
	return c, err
}

// checkOneModel refuses the values of runs that minimised different energies.
func checkOneModel(frame dataframe.DataFrame, values column) error {
	names, key := frame.Names(), "model"
	if slices.Contains(names, "run_model") {
		key = "run_model"
	}
	// A study's own column follows "settings", and an axis of that name does not.
	if settings := slices.Index(names, "settings"); settings < 0 || slices.Index(names, key) < settings {
		return nil
	}
	models := map[string]bool{}
	for row, model := range optionalColumn(frame, key).text {
		if values.text[row] != "" {
			models[model] = true
		}
	}
	if len(models) > 1 {
		return fmt.Errorf(`the runs minimised %d different energies, so their %s cannot be compared; split them with By(%q), or draw a metric such as "iou"`,
			len(models), style.Quantity(values.name), key)
	}
	return nil
}

// optionalColumn has only absent values if the frame lacks it.
func optionalColumn(frame dataframe.DataFrame, name string) column {
	c, err := columnOf(frame, name)
	if err != nil {
		return column{name: name, text: make([]string, frame.Nrow())}
	}
	return c
}

// levels returns one row for each distinct value: numbers in rising order, and
// words in the order in which they come.
func (c column) levels() []int {
	var rows []int
	seen := map[string]bool{"": true}
	for row, text := range c.text {
		if !seen[text] {
			seen[text], rows = true, append(rows, row)
		}
	}
	if c.numbers != nil {
		slices.SortFunc(rows, func(a, b int) int { return cmp.Compare(c.numbers[a], c.numbers[b]) })
	}
	return rows
}

func (c column) labels(rows []int) []string {
	labels := make([]string, len(rows))
	for i, row := range rows {
		switch labels[i] = c.text[row]; {
		case c.numbers != nil:
			labels[i] = style.Number(c.numbers[row], 6)
		case c.name == "method":
			labels[i] = spelling.Method(labels[i])
		}
	}
	return labels
}

// split sorts rows by their value in c.
func (c column) split(rows []int) map[string][]int {
	parts := map[string][]int{}
	for _, row := range rows {
		parts[c.text[row]] = append(parts[c.text[row]], row)
	}
	return parts
}

func (c column) at(rows []int) []float64 {
	values := make([]float64, len(rows))
	for i, row := range rows {
		values[i] = c.numbers[row]
	}
	return values
}

// group is the rows of one method with one choice of its settings.
type group struct {
	label string
	look  style.Look
	rows  []int
	// method is the name without the settings, which gives the colour.
	method string
}

// groupsOf parts the rows by method, and by each setting that is not on an axis,
// so that no mean mixes two settings. A study's frame has its settings between
// "method" and "seed", beside the instances' parameters, which an instance fixes.
func groupsOf(frame dataframe.DataFrame, axes ...string) []group {
	method, instance := optionalColumn(frame, "method"), optionalColumn(frame, "instance")
	var settings []column
	for _, name := range settingNames(frame) {
		if !slices.Contains(axes, name) && !slices.Contains(axes, "label") {
			settings = append(settings, optionalColumn(frame, name))
		}
	}
	varied := map[[2]string]bool{} // by method and setting
	firstRow := map[[2]string]int{}
	for row, m := range method.text {
		first, ok := firstRow[[2]string{m, instance.text[row]}]
		if !ok {
			first, firstRow[[2]string{m, instance.text[row]}] = row, row
		}
		for _, s := range settings {
			if s.text[row] != s.text[first] {
				varied[[2]string{m, s.name}] = true
			}
		}
	}
	var groups []group
	place := map[[2]string]int{}
	for row, m := range method.text {
		var details []string
		for _, s := range settings {
			if varied[[2]string{m, s.name}] && s.text[row] != "" {
				details = append(details, s.name+"="+s.text[row])
			}
		}
		if slices.Contains(axes, "method") || slices.Contains(axes, "label") {
			m = ""
		}
		key := [2]string{m, strings.Join(details, "\n")}
		if _, ok := place[key]; !ok {
			for i, detail := range details {
				name, value, _ := strings.Cut(detail, "=")
				details[i] = setting(name, value)
			}
			place[key] = len(groups)
			groups = append(groups, group{label: withDetails(spelling.Method(m), details), method: m})
		}
		groups[place[key]].rows = append(groups[place[key]].rows, row)
	}
	return groups
}

// settingNames are the columns that may hold settings. The frame of a table has no
// seed to end them, but its labels name them.
func settingNames(frame dataframe.DataFrame) []string {
	names := frame.Names()
	if first, end := slices.Index(names, "method"), slices.Index(names, "seed"); first >= 0 && end > first {
		return slices.DeleteFunc(names[first+1:end], func(name string) bool { return name == "label" })
	}
	return slices.DeleteFunc(names, func(name string) bool { return !inLabels(frame, name) })
}

// inLabels reports whether a column is an axis of a grid.
func inLabels(frame dataframe.DataFrame, name string) bool {
	return slices.ContainsFunc(optionalColumn(frame, "label").text, func(label string) bool {
		return strings.Contains(label, "("+name+"=") || strings.Contains(label, ", "+name+"=")
	})
}

// sample arranges the rows' values by instance, for the instances given.
func (c column) sample(rows []int, instance column, instances []string) summary.Sample {
	parts, sample := instance.split(rows), make(summary.Sample, len(instances))
	for i, name := range instances {
		sample[i] = c.at(parts[name])
	}
	return sample
}

// distinctAt returns the rows' values, each once.
func (c column) distinctAt(rows []int) []string { return slices.Sorted(maps.Keys(c.split(rows))) }

// counts is the range of the numbers of rows behind a figure's means.
type counts struct{ fewest, most int }

func (c *counts) add(n int) {
	if c.most == 0 || n < c.fewest {
		c.fewest = n
	}
	c.most = max(c.most, n)
}

func (c counts) String() string {
	if c.fewest == c.most {
		return strconv.Itoa(c.most)
	}
	return fmt.Sprintf("%d to %d", c.fewest, c.most)
}

// noteLacking says how many of a group's rows cannot be drawn, and what follows.
func (f *Figure) noteLacking(g group, c column, consequence string) {
	lacking := 0
	for _, row := range g.rows {
		if c.text[row] == "" || c.numbers != nil && !style.Drawable(c.numbers[row]) {
			lacking++
		}
	}
	if lacking > 0 {
		f.note(fmt.Sprintf(warningPrefix+"%s has no %s in %d of %d runs, %s.", cmp.Or(g.label, "The frame"), style.Quantity(c.name), lacking, len(g.rows), consequence))
	}
}

// noteScales warns if the rows of one mean come from sets of different scale.
func (f *Figure) noteScales(set, values column, rows []int) {
	if !summary.InEnergyUnits(values.name) || slices.ContainsFunc(f.notes, func(note string) bool { return strings.Contains(note, "different scale") }) {
		return
	}
	scales := summary.Scales{}
	for _, row := range rows {
		scales.Add(set.text[row], values.numbers[row])
	}
	if warning := scales.Warning(); warning != "" {
		f.note(warning)
	}
}
