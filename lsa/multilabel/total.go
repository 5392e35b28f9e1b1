package multilabel

import (
	"math"

	"github.com/lsalab/lsalab/internal/numeric"
)

// total adds up costs. It counts the infinite ones apart, so that two labellings
// that both break constraints can still be ranked.
type total struct {
	sum    numeric.Sum
	broken int
}

func (t *total) add(cost float64) {
	if cost > math.MaxFloat64 {
		t.broken++
		return
	}
	t.sum.Add(cost)
}

func (t *total) remove(cost float64) {
	if cost > math.MaxFloat64 {
		t.broken--
		return
	}
	t.add(-cost)
}

func (t *total) merge(u total) {
	rounded, lost := u.sum.Parts()
	t.add(rounded)
	t.add(lost)
	t.broken += u.broken
}

func (t *total) finite() float64 { return t.sum.Value() }

func (t *total) value() float64 {
	if t.broken > 0 {
		return math.Inf(1)
	}
	return t.finite()
}
