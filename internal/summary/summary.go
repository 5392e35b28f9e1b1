// Package summary has what the tables and the figures of a study share: the means
// of a column, their error bars, and the warning for a mean over unlike sets.
package summary

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lsalab/lsalab/lsa"
	"gonum.org/v1/gonum/stat/distuv"
)

// Mean passes over NaN. It sums the distances from the first value, so that the
// mean of equal values is exactly that value.
func Mean(values []float64) float64 {
	var base, sum, n float64
	for _, v := range values {
		if math.IsNaN(v) {
			continue
		}
		if n == 0 && !math.IsInf(v, 0) {
			base = v
		}
		sum, n = sum+(v-base), n+1
	}
	return base + sum/n
}

// Deviation is the sample standard deviation: NaN for fewer than two values, or an infinite one.
func Deviation(values []float64) float64 {
	if len(values) < 2 {
		return math.NaN()
	}
	mean, squares := Mean(values), 0.0
	for _, v := range values {
		squares += (v - mean) * (v - mean)
	}
	return math.Sqrt(squares / float64(len(values)-1))
}

// HalfInterval is half the width of the 95% confidence interval of the mean, by Student's t.
func HalfInterval(values []float64) float64 {
	if len(values) < 2 {
		return math.NaN()
	}
	return distuv.StudentsT{Sigma: 1, Nu: float64(len(values) - 1)}.Quantile(0.975) * standardError(values)
}

func standardError(values []float64) float64 {
	return Deviation(values) / math.Sqrt(float64(len(values)))
}

// InEnergyUnits reports whether a column of the runs has the scale of its instance's energy.
func InEnergyUnits(column string) bool {
	return slices.Contains([]string{"energy", "objective", "gap", "gap_to_best", "gap_to_bound", "mean_slack", "lower_bound", "best_known", "start_energy"}, column)
}

// HigherIsBetter reports whether a built-in column of the runs is one to maximise.
func HigherIsBetter(column string) bool {
	return slices.Contains([]string{"iou", "dice", "boundary_f", "objective", "lower_bound", "optimal", "at_optimum"}, Unbudgeted(column))
}

// Scales gathers the values behind one mean, by set.
type Scales map[string][]float64

// Add notes a value of a set.
func (s Scales) Add(set string, value float64) {
	if size := math.Abs(value); size <= math.MaxFloat64 {
		s[set] = append(s[set], size)
	}
}

// Warning is empty unless the values of one set are over ten times those of another.
func (s Scales) Warning() string {
	var small, large string
	least, most := math.Inf(1), 0.0
	for _, set := range slices.Sorted(maps.Keys(s)) {
		size := Mean(s[set])
		if size > 0 && size < least {
			small, least = set, size
		}
		if size > most {
			large, most = set, size
		}
	}
	if most <= 10*least {
		return ""
	}
	return fmt.Sprintf("Warning: the means pool sets of different scale (about %v on %s, %v on %s), so the largest decides them. Split by set, or use the rank.",
		roughly(least), small, roughly(most), large)
}

func roughly(v float64) float64 {
	var rounded float64
	_, _ = fmt.Sscan(fmt.Sprintf("%.1e", v), &rounded) // It reads what it has written.
	return rounded
}

// Names are the words for the columns whose own names would not do in a paper.
var Names = map[string]string{
	"seconds": "time (s)", "gap_to_best": "gap", "gap_to_bound": "gap to bound", "gap_share": "relative gap",
	"mean_slack": "slack", "at_optimum": "share at optimum", "iou": "IoU", "dice": "Dice", "boundary_f": "boundary F", "pixel_error": "pixel error",
	"lower_bound": "lower bound", "start_energy": "start energy", "best_known": "best known",
}

// AtBudget is the column of a metric at a named budget: "iou@20" for cuts, or "iou@100ms".
func AtBudget(metric string, budget lsa.Budget) string {
	if budget.Time > 0 {
		return metric + "@" + zeroUnits.ReplaceAllString(budget.Time.String(), "$1$2")
	}
	return metric + "@" + strconv.Itoa(budget.Cuts)
}

var (
	budgetSuffix = regexp.MustCompile(`@\d[\d.hmsµn]*$`)
	zeroUnits    = regexp.MustCompile(`(h)0m0s$|(m)0s$`)
)

// Unbudgeted returns the metric that a column of [AtBudget] is of, and any other column as it is.
func Unbudgeted(column string) string {
	if !strings.Contains(column, "@") {
		return column
	}
	return budgetSuffix.ReplaceAllString(column, "")
}
