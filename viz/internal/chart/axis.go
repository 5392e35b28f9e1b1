package chart

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/viz/internal/style"
)

// An Fit sets an axis's range, scale and ticks to hold the values, which are
// all drawable.
type Fit func(axis *plot.Axis, values []float64)

const axisPadding = 0.05

// Linear is a plain axis with round ticks.
func Linear(axis *plot.Axis, values []float64) {
	low, high := 0.0, 1.0
	if len(values) > 0 {
		low, high = slices.Min(values), slices.Max(values)
	}
	pad := axisPadding * (high - low)
	if size := max(math.Abs(low), math.Abs(high)); size < 1e-290 {
		pad = 1
	} else if high-low <= 1e-12*size {
		pad = 0.01 * size
	}
	axis.Min, axis.Max, axis.Tick.Marker = low-pad, high+pad, roundTicks{}
}

// Counting is linear with whole ticks.
func Counting(axis *plot.Axis, values []float64) {
	Linear(axis, values)
	axis.Min, axis.Max = min(axis.Min, math.Ceil(axis.Min)-0.3), max(axis.Max, math.Floor(axis.Max)+0.3)
	axis.Tick.Marker = roundTicks{finest: 1}
}

// roundTicks are multiples of 1, 2 or 5 times a power of ten, with as many digits
// as it takes to tell them apart.
type roundTicks struct{ finest float64 }

// Ticks implements [plot.Ticker].
func (t roundTicks) Ticks(low, high float64) []plot.Tick {
	rough := max((high-low)/6, t.finest)
	if !(rough > 0) || !style.Drawable(rough) {
		return nil
	}
	power := math.Floor(math.Log10(rough))
	step := math.Pow(10, power)
	for _, factor := range []float64{1, 2, 5, 10} {
		if factor*step >= rough {
			step *= factor
			break
		}
	}
	size := max(math.Abs(low), math.Abs(high))
	var ticks []plot.Tick
	for i := range 8 {
		v := (math.Ceil(low/step) + float64(i)) * step
		if v > high {
			break
		}
		label := style.Number(v, max(1, int(math.Log10(size)-power)+2))
		if size < 1e7 && size > 1e-3 {
			decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
			label = style.Decimal(v, decimals)
		}
		ticks = append(ticks, plot.Tick{Value: v, Label: label})
	}
	return ticks
}

// Named puts the names at 0, 1, 2 and so on.
func Named(names []string) Fit {
	return func(axis *plot.Axis, _ []float64) {
		ticks := make(plot.ConstantTicks, len(names))
		for i, name := range names {
			ticks[i] = plot.Tick{Value: float64(i), Label: name}
		}
		axis.Min, axis.Max, axis.Tick.Marker = -0.5, float64(len(names))-0.5, ticks
	}
}

// Uncrowd makes the axis's labels fit its length, given the room that each takes
// along it. Numbers give way, though never 0; names shrink.
func Uncrowd(axis *plot.Axis, length vg.Length, extent func(label string) vg.Length) {
	ticks := slices.Clone(axis.Tick.Marker.Ticks(axis.Min, axis.Max))
	if _, names := axis.Tick.Marker.(plot.ConstantTicks); names {
		var widest vg.Length
		for _, tick := range ticks {
			widest = max(widest, extent(tick.Label)*vg.Length(len(ticks)))
		}
		if widest > length && length > 0 {
			axis.Tick.Label.Font.Size *= length / widest
		}
		return
	}
	slices.SortStableFunc(ticks, func(a, b plot.Tick) int { return cmp.Compare(math.Abs(a.Value), math.Abs(b.Value)) })
	for i, tick := range ticks {
		if tick.Label != "" && slices.ContainsFunc(ticks[:i], func(kept plot.Tick) bool {
			apart := length * vg.Length(math.Abs(axis.Norm(tick.Value)-axis.Norm(kept.Value)))
			return kept.Label != "" && apart < (extent(tick.Label)+extent(kept.Label))/2
		}) {
			ticks[i].Label = ""
		}
	}
	axis.Tick.Marker = plot.ConstantTicks(ticks)
}

// LogWithZero is [Log] with 0 in view.
func LogWithZero(axis *plot.Axis, values []float64) { Log(axis, append(values, 0)) }

// spansDecades reports whether a parameter's values need a log axis.
func spansDecades(values []float64) bool {
	positive := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return v <= 0 })
	slices.Sort(positive)
	positive = slices.Compact(positive)
	n := len(positive)
	// Evenly spread values have their median near the middle of their range.
	return n >= 3 && positive[n-1] >= 16*positive[0] && positive[(n-1)/2] <= 0.3*positive[n-1]
}

// Parameter is logarithmic, whole or linear, as suits the values of a setting.
func Parameter(axis *plot.Axis, values []float64) {
	switch {
	case spansDecades(values):
		Log(axis, values)
	case allWhole(values):
		Counting(axis, values)
	default:
		Linear(axis, values)
	}
}

func allWhole(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) })
}

// Share runs from 0 to 1.
func Share(axis *plot.Axis, _ []float64) { Linear(axis, []float64{0, 1}) }
