package analysis

import (
	"cmp"
	"fmt"
	"math"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/internal/summary"
)

// Options are what a study's table options set. They are stored with saved runs.
type Options struct {
	Tolerance *float64 `json:"tolerance,omitzero"`
	BestKnown bool     `json:"best_known,omitzero"`
	Of        []string `json:"of,omitempty"`
	By        []string `json:"by,omitempty"`
	Rows      []string `json:"rows,omitempty"`
	Baseline  string   `json:"baseline,omitzero"`
	Higher    []string `json:"higher,omitempty"`
	Bar       string   `json:"bar,omitzero"`
	Level     *float64 `json:"level,omitzero"`
}

func (o *Options) check() error {
	if level := o.Significance(); !(level > 0 && level < 1) {
		return fmt.Errorf("the significance level is %v, but must lie between 0 and 1", level)
	}
	_, err := summary.Describe(cmp.Or(o.Bar, summary.None))
	return err
}

// Significance is the level of the tests.
func (o *Options) Significance() float64 { return *cmp.Or(o.Level, new(0.05)) }

// tolerance goes by the range of the energies, which their constant does not change.
func (o *Options) tolerance(instances []instanceFacts) float64 {
	if o.Tolerance != nil {
		return *o.Tolerance
	}
	power := -2
	for _, inst := range instances {
		if span, noise := inst.most-inst.least, 4*rounding*max(inst.most, -inst.least); span > noise && numeric.IsFinite(span) {
			power = min(power, int(math.Floor(math.Log10(span+noise)))-4)
		}
	}
	return math.Pow10(power)
}
