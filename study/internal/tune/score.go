package tune

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/lsalab/lsalab/study/internal/plan"
	"github.com/lsalab/lsalab/study/internal/store"
)

// Score says what the settings are ranked by.
type Score struct {
	Metric         string
	HigherIsBetter bool
}

var columns = map[string]func(*store.Summary) float64{
	"energy":  func(run *store.Summary) float64 { return float64(run.Energy) },
	"seconds": func(run *store.Summary) float64 { return time.Duration(run.Seconds).Seconds() },
	"cuts":    func(run *store.Summary) float64 { return float64(run.Cuts) },
}

// Check reports a metric that neither every run has, nor is among own.
func (s Score) Check(own iter.Seq[string]) error {
	choices := slices.Concat(slices.Collect(maps.Keys(columns)), slices.Collect(maps.Keys(plan.TruthMetrics)), slices.Collect(own))
	if slices.Sort(choices); !slices.Contains(choices, s.Metric) {
		return fmt.Errorf("unknown metric %q; the choices are %s", s.Metric, strings.Join(choices, ", "))
	}
	return nil
}

// of is lower for a better run, and NaN for one without a value.
func (s Score) of(run *store.Summary) float64 {
	value := math.NaN()
	if metric, measured := run.Metrics[s.Metric]; measured && !run.Failed() {
		value = float64(metric)
	} else if column := columns[s.Metric]; column != nil && !run.Failed() {
		value = column(run)
	}
	if s.HigherIsBetter {
		return -value
	}
	return value
}
