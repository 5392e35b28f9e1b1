package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot"

	"github.com/lsalab/lsalab/viz/internal/canvas"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// Log is a log axis that, if it must, runs on through zero to negative values.
func Log(axis *plot.Axis, values []float64) {
	// Anything this far below the largest value is rounding error around zero.
	noise := 1e-290
	for _, v := range values {
		noise = max(noise, 1e-12*math.Abs(v))
	}
	// Index 0 is for the positive values, and 1 for the negative ones.
	smallest, largest := [2]float64{math.Inf(1), math.Inf(1)}, [2]float64{}
	var scale LogScale
	for _, v := range values {
		if size, side := math.Abs(v), sideOf(v); size > noise {
			smallest[side], largest[side] = min(smallest[side], size), max(largest[side], size)
		}
		scale.ThroughZero = scale.ThroughZero || v <= noise
	}
	decades := 0.0
	for side := range scale.Floor {
		scale.Floor[side] = max(1, largest[0], largest[1])
		if largest[side] > 0 {
			scale.Floor[side] = math.Pow(10, math.Floor(math.Log10(smallest[side])))
			decades += math.Log10(largest[side] / scale.Floor[side])
		}
	}
	scale.Band = max(0.2, decades/5)
	scale.Fit(axis, values)
}

func sideOf(v float64) int {
	if v < 0 {
		return 1
	}
	return 0
}

// LogScale is logarithmic. Through zero, it is so above floor[0] and below
// −floor[1], and is linear from each of these to zero, in the room of band decades.
type LogScale struct {
	Floor       [2]float64
	Band        float64
	ThroughZero bool
}

// Position returns the place of v, in decades.
func (s LogScale) Position(v float64) float64 {
	size, floor := math.Abs(v), s.Floor[sideOf(v)]
	switch {
	case !s.ThroughZero:
		return math.Log10(max(v, math.SmallestNonzeroFloat64))
	case size < floor:
		return s.Band * v / floor
	}
	return math.Copysign(s.Band+math.Log10(size)-math.Log10(floor), v)
}

// Value is the inverse of Position.
func (s LogScale) Value(position float64) float64 {
	size, floor := math.Abs(position), s.Floor[sideOf(position)]
	switch {
	case !s.ThroughZero:
		return math.Pow(10, min(max(position, -307), 307))
	case size < s.Band:
		return floor * position / s.Band
	}
	return math.Copysign(math.Pow(10, min(size-s.Band+math.Log10(floor), 307)), position)
}

// Fit gives the axis this scale, and a range that holds the values.
func (s LogScale) Fit(axis *plot.Axis, values []float64) {
	if len(values) == 0 {
		values = []float64{1}
	}
	low, high := s.Position(slices.Min(values)), s.Position(slices.Max(values))
	if s.ThroughZero {
		if high = max(high, 0); low >= 0 {
			high = max(high, s.Band)
		}
	}
	pad := axisPadding * (high - low)
	if high-low < 1e-9 {
		pad = 0.35
	}
	axis.Min, axis.Max, axis.Scale, axis.Tick.Marker = s.Value(low-pad), s.Value(high+pad), s, s
}

// Normalize implements [plot.Normalizer].
func (s LogScale) Normalize(low, high, v float64) float64 {
	return (s.Position(v) - s.Position(low)) / (s.Position(high) - s.Position(low))
}

// Ticks implements [plot.Ticker].
func (s LogScale) Ticks(low, high float64) []plot.Tick {
	span := s.Position(high) - s.Position(low)
	if !(span > 0 && span < 2000) {
		return nil
	}
	if span < 0.8 && !s.ThroughZero {
		return roundTicks{}.Ticks(low, high)
	}
	stride := int(math.Ceil(span / 7))
	var ticks []plot.Tick
	if s.ThroughZero && low <= 0 && high >= 0 {
		ticks = append(ticks, plot.Tick{Label: "0"})
	}
	plain := true
	for side, end := range []float64{high, -low} {
		first := int(math.Floor(s.Position(low)))
		if s.ThroughZero {
			first = int(math.Round(math.Log10(s.Floor[side])))
		}
		for power := first; end > 0 && power < 308 && math.Pow10(power) <= end; power++ {
			for digit := 1; digit == 1 || digit < 10 && span < 5; digit++ {
				tick := plot.Tick{Value: float64((1-2*side)*digit) * math.Pow10(power)}
				if tick.Value < low || tick.Value > high {
					continue
				}
				alone := side == 1 && power == first && math.Pow10(first+1) > end // A short negative side still gets a label.
				if digit == 1 && (power%stride == 0 || alone) || span < 1.9 && (digit == 2 || digit == 5) || span < 0.9 {
					tick.Label = style.Number(tick.Value, 1)
					plain = plain && power >= -3 && power <= 3
				}
				ticks = append(ticks, tick)
			}
		}
	}
	for i, tick := range ticks {
		if size := math.Abs(tick.Value); !plain && span >= 1.9 && tick.Label != "" && size != 0 && size != 1 && size != 10 {
			ticks[i].Label = style.Number(math.Copysign(10, tick.Value), 2) + canvas.Superscript(int(math.Round(math.Log10(size))))
		}
	}
	return ticks
}
