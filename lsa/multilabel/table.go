package multilabel

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
)

// Kind is the form of a [Table].
type Kind uint8

// The forms of a table, for labels a and b. Their numbers are stored, so new ones go last.
const (
	KindExplicit  Kind = iota // a listed cost for each (a, b)
	KindPotts                 // 1 if a ≠ b
	KindLinear                // min(|a − b|, limit)
	KindQuadratic             // min((a − b)², limit)
)

// Table gives a cost to each pair of labels. It never changes, and any number of
// pairs can share it, each with its own weight.
//
// A table made from bad values is reported by the Build of a [Builder] that uses it.
type Table struct {
	kind       Kind
	limit      float64
	rows, cols int
	costs      []float64
	least      float64 // of the finite costs and 0, for an explicit table
	greatest   float64
	err        error
}

var potts = &Table{kind: KindPotts, limit: 1}

// Potts returns the table that costs 1 when the labels differ.
// It fits any numbers of labels.
func Potts() *Table { return potts }

// TruncatedLinear returns the table min(|a − b|, limit), which is a metric.
// It fits any numbers of labels, and the limit may be +Inf.
func TruncatedLinear(limit float64) *Table { return truncated(KindLinear, limit) }

// TruncatedQuadratic returns the table min((a − b)², limit), which is no metric
// once the limit is above 2. It fits any numbers of labels, and the limit may be +Inf.
func TruncatedQuadratic(limit float64) *Table { return truncated(KindQuadratic, limit) }

func truncated(kind Kind, limit float64) *Table {
	t := &Table{kind: kind, limit: limit}
	if !(limit >= 0) {
		t.err = fmt.Errorf("the table's limit is %v, but must be 0 or more", limit)
	}
	return t
}

// NewTable returns a copy of costs as a table in which labels (a, b) cost
// costs[a·cols + b]. A cost of +Inf forbids its labels, whatever the pair's weight.
func NewTable(rows, cols int, costs []float64) *Table {
	if rows < 1 || cols < 1 || len(costs)%cols != 0 || len(costs)/cols != rows {
		return &Table{err: fmt.Errorf("a table of %d×%d has %d costs", rows, cols, len(costs))}
	}
	t := &Table{rows: rows, cols: cols, costs: slices.Clone(costs), limit: math.Inf(1), err: checkCosts(costs)}
	for _, cost := range costs {
		if numeric.IsFinite(cost) {
			t.least, t.greatest = min(t.least, cost), max(t.greatest, cost)
		}
	}
	return t
}

// Kind returns the table's form.
func (t *Table) Kind() Kind { return t.kind }

// Limit returns where the table is truncated: 1 for Potts, +Inf for an explicit one.
func (t *Table) Limit() float64 { return t.limit }

// Size returns the shape of an explicit table, and 0, 0 for the other kinds.
func (t *Table) Size() (rows, cols int) { return t.rows, t.cols }

// Cost returns the cost of labels a and b, before any weight.
func (t *Table) Cost(a, b int) float64 {
	if t.kind == KindExplicit {
		return t.costs[a*t.cols+b]
	}
	d := max(a-b, b-a)
	if t.kind == KindQuadratic {
		d *= d
	}
	if cost := float64(d); cost < t.limit {
		return cost
	}
	return t.limit
}

// fit reports why the table cannot join variables with these numbers of labels.
func (t *Table) fit(rows, cols int) error {
	switch {
	case t == nil:
		return errors.New("the table is nil")
	case t.err != nil:
		return t.err
	case t.kind == KindExplicit && (t.rows != rows || t.cols != cols):
		return fmt.Errorf("the table is %d×%d, but the variables have %d and %d labels", t.rows, t.cols, rows, cols)
	}
	return nil
}

// largest returns the largest finite |cost| on variables with these numbers of labels.
func (t *Table) largest(rows, cols int) float64 {
	if t.kind == KindExplicit {
		return max(t.greatest, -t.least)
	}
	return t.Cost(0, max(rows, cols)-1)
}

func checkCosts(costs []float64) error {
	for i, cost := range costs {
		if !(cost >= -math.MaxFloat64) {
			return fmt.Errorf("cost %d is %v", i, cost)
		}
	}
	return nil
}

// largest returns the largest finite |cost|.
func largest(costs []float64) float64 {
	var most float64
	for _, cost := range costs {
		if numeric.IsFinite(cost) {
			most = max(most, math.Abs(cost))
		}
	}
	return most
}
