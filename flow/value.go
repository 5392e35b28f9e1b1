package flow

import (
	"errors"
	"math"
)

// total is a sum that carries its rounding error along.
type total struct{ sum, lost float64 }

func (s total) plus(v float64) total {
	next := s.sum + v
	taken := next - s.sum
	return total{next, s.lost + ((s.sum - (next - taken)) + (v - taken))}
}

func (s total) get() float64 { return s.sum + s.lost }

// tally is what a search has achieved, and at what cost.
type tally struct {
	value   total   // of the flow so far
	carried float64 // by all augmenting paths so far
	largest float64 // that one of them carried
	stats   Stats
}

// count notes an augmenting path.
func (t *tally) count(amount float64) {
	t.carry(amount)
	t.stats.Augmentations++
}

// carry notes flow that has gone all the way between the terminals.
func (t *tally) carry(amount float64) {
	t.value = t.value.plus(amount)
	t.carried += amount
	if amount > t.largest {
		t.largest = amount
	}
}

func (t *tally) add(other tally) {
	t.value = t.value.plus(other.value.sum).plus(other.value.lost)
	t.carried += other.carried
	t.largest = max(t.largest, other.largest)
	t.stats.Augmentations += other.stats.Augmentations
	t.stats.Scans += other.stats.Scans
	t.stats.Orphans += other.stats.Orphans
}

// share is a node's part of the flow's value.
func (t terminal) share(outflow float64) float64 { return min(t.source, t.sink+outflow) }

// account follows what changes of terminals do to the flow's value.
type account struct {
	change    float64 // in the value, from terminals set since the last cut
	churn     float64 // the sizes of all such changes since the value was summed afresh
	unbounded int     // nodes whose two terminal arcs are both infinite
}

// replace notes that a node's share has changed.
func (a *account) replace(before, after float64) {
	a.change, a.churn = a.change+(after-before), a.churn+math.Abs(after)+math.Abs(before)
}

// settle takes the changes into the value. They were added up roughly, so once their
// rounding errors could show, it sums the shares afresh.
func (a *account) settle(value *total, afresh func() total) float64 {
	*value, a.change = value.plus(a.change), 0
	if size := math.Abs(value.get()); !(a.churn <= 256*size && size <= math.MaxFloat64) {
		*value, a.churn = afresh(), 0
	}
	return value.get()
}

func (g *Graph) currentValue() float64 {
	return g.settle(&g.value, func() (value total) {
		for p, t := range g.terminals {
			value = value.plus(t.share(g.nodes[p].outflow))
		}
		return value
	})
}

// maxShrink is how many times the flow's value an earlier path may have carried.
const maxShrink = 1 << 16

// hasLostDigits reports whether the flow must start over, since earlier ones would show in its value.
func (t *tally) hasLostDigits(value float64, reused bool) bool {
	value = math.Abs(value)
	return !(value <= math.MaxFloat64) || reused && t.largest > maxShrink*value
}

func checkedValue(value float64) (float64, error) {
	if math.Abs(value) <= math.MaxFloat64 {
		return value, nil
	}
	return 0, errors.New("flow: the value of the flow overflows float64")
}
