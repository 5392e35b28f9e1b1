package simd

import (
	"math"
	"math/bits"
)

// Terminals is what the terminals of a cut of LSA-TR follow from, by variable.
// All the slices have the same length.
type Terminals struct {
	Unary, Slopes, Distances []float64
	Labels                   []int32
	Lambda                   float64
	// OnlyCheaper leaves a terminal as it is, unless the new one makes its flip cheaper.
	OnlyCheaper bool

	// Ahead is how far on the next wanted variables tend to lie, as in a later row. It only affects speed.
	Ahead int

	Reach []float64 // the capacity of a variable's edges
	Held  []float64 // its terminal: the cost of label 1 in Potts form, clipped to its Limit
}

// LeastCost decides a variable that has no pairs.
const LeastCost = 0x1p-1000

// Limit is a cost that outweighs edges of that reach.
func Limit(reach float64) float64 { return float64(reach*1.0625) + LeastCost }

// Clip limits the size of v. It compares bits, since a branch on v would be a coin toss.
func Clip(v, limit float64) float64 {
	const sign = 1 << 63
	pattern := math.Float64bits(v)
	return math.Float64frombits(pattern&sign | min(pattern&^sign, math.Float64bits(limit)))
}

// Update sets Held for the wanted variables, which have a bit each, within the words from..to−1.
// In the same words of changed it marks those whose Held has changed.
func (t *Terminals) Update(wanted, changed []uint64, from, to int) {
	n := len(t.Held)
	_, _, _, _, _ = t.Unary[:n], t.Slopes[:n], t.Distances[:n], t.Labels[:n], t.Reach[:n]
	whole := max(min(to, n/64), from)
	updateTerminals(t, wanted[:whole], changed[:whole], from)
	updateTerminalsGo(t, wanted[:to], changed[:to], whole)
}

func updateTerminalsGo(t *Terminals, wanted, changed []uint64, from int) {
	for i := from; i < len(wanted); i++ {
		var marks uint64
		for word := wanted[i]; word != 0; word &= word - 1 {
			p := 64*i + bits.TrailingZeros64(word)
			sign := float64(1 - 2*t.Labels[p])
			held := Clip(t.Unary[p]+t.Slopes[p]+float64(sign*t.Lambda*t.Distances[p])-t.Reach[p], Limit(t.Reach[p]))
			if rise := sign * (held - t.Held[p]); rise < 0 || !t.OnlyCheaper && rise > 0 {
				t.Held[p], marks = held, marks|word&-word
			}
		}
		changed[i] = marks
	}
}
