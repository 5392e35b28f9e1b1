package viz

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/gonum/stat"

	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// Profile draws the performance profiles of Dolan and Moré: for each method, the
// share of instances on which it comes within x of the best method. Lower values
// of the column are better, and seeds are averaged first.
//
// For energies and gaps, x is a difference, since a ratio of energies depends on their
// constant. So it is for "pixel_error", which can be 0, and for "iou" it is the distance
// below the highest. For any other column, such as "seconds", it is a ratio. A method
// that failed on an instance, or did not run on it, never reaches that instance.
func Profile(frame dataframe.DataFrame, name string) *Figure {
	return recipe{name: "Profile", frame: frame, draw: func(r recipe) (*Figure, error) { return r.profiles(name) }}.figure()
}

func (r recipe) profiles(name string) (*Figure, error) {
	frame := r.frame
	if name == "objective" && slices.Contains(frame.Names(), "energy") {
		name = "energy" // It has the same differences, and one sense on all instances.
	}
	values, valueErr := numericColumn(frame, name)
	instances, instanceErr := columnOf(frame, "instance")
	if err := cmp.Or(valueErr, instanceErr); err != nil {
		return nil, err
	}
	if name == "gap" && !slices.ContainsFunc(optionalColumn(frame, "best_known").text, func(text string) bool { return text != "" }) &&
		!slices.ContainsFunc(values.numbers, style.Drawable) {
		return nil, errors.New(`there is no best known energy, and so no gap; "energy" gives the same profile`)
	}
	label, perfect, distance := style.Quantity(name)+" − lowest of the methods", 0.0, above
	if summary.HigherIsBetter(name) {
		label = "highest of the methods − " + style.Quantity(name)
		for row := range values.numbers {
			values.numbers[row] *= -1
		}
	} else if !summary.InEnergyUnits(name) && name != "gap_share" && name != "pixel_error" {
		label, perfect, distance = strings.TrimSuffix(style.Quantity(name), " (s)")+" / lowest of the methods", 1, ratio
		if slices.ContainsFunc(values.numbers, func(v float64) bool { return v < 0 }) {
			return nil, fmt.Errorf("column %q has negative values, which have no ratio; only energy and gap are compared by difference", name)
		}
	}
	// A run that failed at once must not count as the fastest.
	energy, unscored := optionalColumn(frame, "energy"), map[string]bool{}
	for row, cause := range optionalColumn(frame, "error").text {
		if cause != "" {
			values.numbers[row] = math.NaN()
		} else if values.text[row] == "" && energy.text[row] != "" {
			unscored[instances.text[row]] = true // The run finished, so it is not the method's fault.
		}
	}
	groups := r.groups(name)
	means, best := make([]map[string]float64, len(groups)), map[string]float64{}
	for g, group := range groups {
		means[g] = map[string]float64{}
		for instance, rows := range instances.split(group.rows) {
			if mean := stat.Mean(values.at(rows), nil); style.Drawable(mean) && !unscored[instance] {
				means[g][instance] = mean
				if lowest, ok := best[instance]; !ok || mean < lowest {
					best[instance] = mean
				}
			}
		}
	}
	total := len(slices.Compact(slices.Sorted(slices.Values(instances.text)))) - len(unscored)
	var all []*chart.Series
	unbounded := map[string]bool{}
	for g, group := range groups {
		var distances []float64
		for instance, mean := range means[g] {
			if distances = append(distances, distance(mean, best[instance])); !style.Drawable(distances[len(distances)-1]) {
				unbounded[instance] = true
			}
		}
		all = append(all, profile(group.look, perfect, distances, total))
	}
	f := singleChart(layout.Chart(label, chart.Log, fmt.Sprintf("share of %d instances", total), chart.Share, all))
	for g, group := range groups {
		if group.label != "" {
			f.legend = append(f.legend, all[g].Key(group.label))
		}
		infeasible := len(instances.distinctAt(slices.DeleteFunc(slices.Clone(group.rows), func(row int) bool {
			return !math.IsInf(values.numbers[row], 1) || unscored[instances.text[row]] || !summary.InEnergyUnits(name)
		})))
		if infeasible > 0 {
			f.note(fmt.Sprintf("%s found no feasible labelling on %d of %d instances.", cmp.Or(group.label, "The method"), infeasible, total))
		}
		if missed := total - len(means[g]) - infeasible; missed > 0 {
			f.note(fmt.Sprintf("%s failed or did not run on %d of %d instances.", cmp.Or(group.label, "The method"), missed, total))
		}
	}
	if len(unbounded) > 0 {
		f.note(fmt.Sprintf(warningPrefix+"on %d of %d instances the lowest is 0, which no ratio of a higher value reaches.", len(unbounded), total))
	}
	if len(unscored) > 0 {
		f.note(fmt.Sprintf(warningPrefix+"%d of %d instances are left out, since they have no %s.", len(unscored), total+len(unscored),
			map[bool]string{true: "best known energy", false: style.Quantity(name)}[name == "gap"]))
	}
	return f, nil
}

func ratio(v, best float64) float64 {
	if v == best {
		return 1
	}
	return v / best
}

// profile is the distribution function of the distances, from a perfect score on.
func profile(l style.Look, perfect float64, distances []float64, total int) *chart.Series {
	s := &chart.Series{Look: l, Join: chart.Stairs, Held: true, Spacing: 20}
	s.Add(perfect, 0)
	slices.Sort(distances)
	for i, d := range distances {
		switch share, last := float64(i+1)/float64(total), len(s.X)-1; {
		case d == s.X[last]:
			s.Y[last] = share
		case style.Drawable(d):
			s.Add(d, share)
		}
	}
	return s
}
