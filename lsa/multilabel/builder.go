package multilabel

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
)

// Builder collects terms for an [Energy]. Terms on the same variables add up, and
// a cost of +Inf forbids its labels.
//
// Its methods return nothing: the first bad term is reported by Build.
type Builder struct {
	shape    shape
	constant total
	unary    []float64
	terms    []term
	tables   tableSet
	grid     lsa.Grid
	err      error
}

// NewBuilder starts an energy in which variable p has numLabels[p] labels.
// For n variables of k labels each, pass slices.Repeat([]int{k}, n).
func NewBuilder(numLabels []int) *Builder {
	s, err := newShape(numLabels)
	if err != nil {
		return &Builder{err: err}
	}
	return &Builder{shape: s, unary: make([]float64, s[len(numLabels)])}
}

// Grow makes room for that many more pairs. It only saves time and memory.
func (b *Builder) Grow(pairs int) { b.terms = slices.Grow(b.terms, min(max(pairs, 0), maxCount)) }

// SetGrid says that the variables are the pixels of an image.
func (b *Builder) SetGrid(g lsa.Grid) {
	b.fail(b.shape.checkGrid(g))
	b.grid = g
}

// AddConstant adds c, which must be finite.
func (b *Builder) AddConstant(c float64) {
	if !numeric.IsFinite(c) {
		b.fail(fmt.Errorf("the constant is %v", c))
		return
	}
	b.constant.add(c)
}

// AddUnary adds costs[a] when x_p = a. It needs one cost for each label of p.
func (b *Builder) AddUnary(p int, costs ...float64) {
	if err := b.addUnary(p, costs); err != nil {
		b.fail(fmt.Errorf("unary on variable %d: %w", p, err))
	}
}

func (b *Builder) addUnary(p int, costs []float64) error {
	if !b.shape.has(p) {
		return b.outOfRange()
	}
	if k := b.shape.numLabels(p); len(costs) != k {
		return fmt.Errorf("%d costs for %d labels", len(costs), k)
	}
	if err := checkCosts(costs); err != nil {
		return err
	}
	sums := b.unary[b.shape[p]:]
	for label, cost := range costs {
		if numeric.IsFinite(cost) && numeric.IsFinite(sums[label]) && !numeric.IsFinite(sums[label]+cost) {
			return errors.New("the costs are so large that their sum overflows float64")
		}
		sums[label] += cost
	}
	return nil
}

// Fix requires x_p = label, as a hard seed does.
func (b *Builder) Fix(p, label int) {
	switch {
	case !b.shape.has(p):
		b.fail(fmt.Errorf("fixed label on variable %d: %w", p, b.outOfRange()))
	case label < 0 || label >= b.shape.numLabels(p):
		b.fail(fmt.Errorf("variable %d is fixed to label %d, outside 0..%d", p, label, b.shape.numLabels(p)-1))
	default:
		for other := range b.shape.numLabels(p) {
			if other != label {
				b.unary[int(b.shape[p])+other] = math.Inf(1)
			}
		}
	}
}

// AddPair adds weight·table(x_p, x_q). The table is shared, not copied. The weight
// may be negative, and a weight of +Inf forbids the labels that the table charges for.
func (b *Builder) AddPair(p, q int, weight float64, table *Table) {
	if err := b.checkPair(p, q, weight, table); err != nil {
		b.fail(fmt.Errorf("pair on variables (%d, %d): %w", p, q, err))
		return
	}
	if p != q {
		b.terms = append(b.terms, term{p: int32(p), q: int32(q), table: b.tables.index(table), weight: weight})
		return
	}
	diagonal := make([]float64, b.shape.numLabels(p))
	for a := range diagonal {
		diagonal[a] = weighted(weight, table.Cost(a, a))
	}
	b.AddUnary(p, diagonal...)
}

func (b *Builder) checkPair(p, q int, weight float64, table *Table) error {
	if !b.shape.has(p) || !b.shape.has(q) {
		return b.outOfRange()
	}
	rows, cols := b.shape.numLabels(p), b.shape.numLabels(q)
	if err := table.fit(rows, cols); err != nil {
		return err
	}
	switch {
	case !(weight >= -math.MaxFloat64):
		return fmt.Errorf("the weight is %v", weight)
	case !numeric.IsFinite(weight) && table.least < 0:
		return errors.New("the weight is +Inf, but the table has a negative cost")
	case numeric.IsFinite(weight) && !numeric.IsFinite(weight*table.largest(rows, cols)):
		return fmt.Errorf("a weight of %v times the table overflows float64", weight)
	}
	return nil
}

func (b *Builder) outOfRange() error {
	return fmt.Errorf("index out of range for %d variables", b.shape.numVariables())
}

func (b *Builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// Build returns the sum of the terms so far, or the first error among them.
// The builder can go on to build more.
func (b *Builder) Build() (*Energy, error) {
	return b.build(slices.Clone(b.unary), slices.Clone(b.terms))
}

// build takes over the slices, which are the builder's or copies of them.
func (b *Builder) build(unary []float64, terms []term) (*Energy, error) {
	if b.err != nil {
		return nil, fmt.Errorf("multilabel: %w", b.err)
	}
	if len(b.terms) > maxCount {
		return nil, fmt.Errorf("multilabel: %d pairs, more than the limit of %d", len(b.terms), maxCount)
	}
	e := &Energy{
		shape: b.shape, constant: b.constant.value(), grid: b.grid,
		unary: unary, terms: terms,
	}
	if !numeric.IsFinite(2 * e.constant) {
		return nil, errors.New("multilabel: the constant overflows float64")
	}
	if !slices.IsSortedFunc(e.terms, byVariables) {
		slices.SortStableFunc(e.terms, byVariables)
	}
	e.numberTables(b.tables.list)
	e.listIncident()
	if err := e.measure(); err != nil {
		return nil, fmt.Errorf("multilabel: %w", err)
	}
	return e, nil
}

func byVariables(s, t term) int {
	return cmp.Or(int(min(s.p, s.q)-min(t.p, t.q)), int(max(s.p, s.q)-max(t.p, t.q)))
}

// numberTables lists the tables in order of first use, so that the order in which
// pairs were added leaves no trace.
func (e *Energy) numberTables(tables []*Table) {
	number := make([]int32, len(tables)) // 1 + the new index, or 0
	for i := range e.terms {
		t := &e.terms[i]
		if number[t.table] == 0 {
			e.tables = append(e.tables, tables[t.table])
			number[t.table] = int32(len(e.tables))
		}
		t.table = number[t.table] - 1
	}
}

func (e *Energy) listIncident() {
	e.first = make([]int32, e.NumVariables()+1)
	for _, t := range e.terms {
		e.first[t.p+1]++
		e.first[t.q+1]++
	}
	for p := range e.NumVariables() {
		e.first[p+1] += e.first[p]
	}
	next := slices.Clone(e.first)
	e.incident = make([]int32, 2*len(e.terms))
	for i, t := range e.terms {
		for _, p := range [2]int32{t.p, t.q} {
			e.incident[next[p]] = int32(i)
			next[p]++
		}
	}
}
