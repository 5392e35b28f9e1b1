package lsa

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa/internal/sparse"
	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

// maxCount bounds variables and pairs, which are indexed by 32 bits, twice.
const maxCount = math.MaxInt32 / 2

// Builder collects terms for an [Energy]. Terms on the same variables add up,
// whichever way round they are given, and a cost of +Inf forbids its assignment.
//
// Its methods return nothing: the first bad term is reported by Build.
type Builder struct {
	constant  numeric.Sum
	unary     []float64
	draft     *stencil.Draft // has the pairs for as long as they fit a stencil
	products  []sparse.Product
	forbidden []Forbidden
	grid      Grid
	volume    Volume
	err       error
}

// NewBuilder starts an energy of n binary variables, numbered from 0.
func NewBuilder(n int) *Builder {
	if n < 0 || n > maxCount {
		return &Builder{err: fmt.Errorf("the number of variables is %d, outside 0..%d", n, maxCount)}
	}
	return &Builder{unary: make([]float64, n)}
}

// SetGrid says that the variables are the pixels of an image. It replaces a volume.
// Called before the first pair is added, it spares the list of pairs.
func (b *Builder) SetGrid(g Grid) {
	n := len(b.unary)
	if !g.IsZero() && (g.Width <= 0 || g.Height <= 0 || n%g.Width != 0 || n/g.Width != g.Height) {
		b.fail(fmt.Errorf("a grid of %d×%d does not fit %d variables", g.Width, g.Height, n))
	}
	if b.grid = g; !g.IsZero() {
		b.volume = Volume{}
	}
	b.startStencil()
}

// AddConstant adds c, which must be finite.
func (b *Builder) AddConstant(c float64) {
	if !numeric.IsFinite(c) {
		b.fail(fmt.Errorf("the constant is %v", c))
		return
	}
	b.constant.Add(c)
}

// AddUnary adds cost0 when s_p = 0 and cost1 when s_p = 1.
func (b *Builder) AddUnary(p int, cost0, cost1 float64) {
	costs := [2]float64{cost0, cost1}
	if !b.valid("unary", p, p, costs[:]) {
		return
	}
	for label, cost := range costs {
		if math.IsInf(cost, 1) {
			b.forbid(p, p, label, label)
			costs[label] = 0
		}
	}
	b.constant.Add(costs[0])
	b.unary[p] += costs[1] - costs[0]
}

// Fix requires s_p = label, as a hard seed does.
func (b *Builder) Fix(p, label int) {
	if label != 0 && label != 1 {
		b.fail(fmt.Errorf("variable %d is fixed to label %d, outside 0..1", p, label))
	} else if b.valid("fixed label", p, p, nil) {
		b.forbid(p, p, 1-label, 1-label)
	}
}

// AddProduct adds w·s_p·s_q. If p = q that is w·s_p.
func (b *Builder) AddProduct(p, q int, w float64) { b.addTable("product", p, q, [4]float64{3: w}) }

// AddPotts adds w when s_p ≠ s_q. A positive w attracts and is submodular;
// a negative w repels.
func (b *Builder) AddPotts(p, q int, w float64) {
	b.addTable("Potts term", p, q, [4]float64{1: w, 2: w})
}

// AddTable adds eAB when s_p = A and s_q = B.
func (b *Builder) AddTable(p, q int, e00, e01, e10, e11 float64) {
	b.addTable("table", p, q, [4]float64{e00, e01, e10, e11})
}

func (b *Builder) addTable(kind string, p, q int, e [4]float64) {
	if !b.valid(kind, p, q, e[:]) {
		return
	}
	if p == q {
		b.AddUnary(p, e[0], e[3])
		return
	}
	for i, cost := range e {
		if cost > math.MaxFloat64 {
			b.forbid(p, q, i/2, i%2)
			e[i] = 0
		}
	}
	b.constant.Add(e[0])
	b.unary[p] += e[2] - e[0]
	b.unary[q] += e[1] - e[0]
	if w := (e[0] + e[3]) - (e[1] + e[2]); w != 0 {
		b.addPair(min(p, q), max(p, q), w)
	}
}

func (b *Builder) forbid(p, q, labelP, labelQ int) {
	if q < p {
		p, q, labelP, labelQ = q, p, labelQ, labelP
	}
	b.forbidden = append(b.forbidden, Forbidden{P: p, Q: q, LabelP: int32(labelP), LabelQ: int32(labelQ)})
}

func (b *Builder) valid(kind string, p, q int, costs []float64) bool {
	if n := len(b.unary); uint(p) >= uint(n) || uint(q) >= uint(n) {
		b.failTerm(kind, p, q, fmt.Sprintf("index out of range for %d variables", n))
		return false
	}
	for _, cost := range costs {
		if !(cost >= -math.MaxFloat64) {
			b.failTerm(kind, p, q, fmt.Sprintf("a cost is %v", cost))
			return false
		}
	}
	return true
}

func (b *Builder) failTerm(kind string, p, q int, cause string) {
	if p == q {
		b.fail(fmt.Errorf("%s on variable %d: %s", kind, p, cause))
	} else {
		b.fail(fmt.Errorf("%s on variables (%d, %d): %s", kind, p, q, cause))
	}
}

func (b *Builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// Build returns the sum of the terms so far, or the first error among them.
// The builder can go on to build more.
func (b *Builder) Build() (*Energy, error) {
	if b.err != nil {
		return nil, fmt.Errorf("lsa: %w", b.err)
	}
	n := len(b.unary)
	e := &Energy{
		constant:  b.constant.Value(),
		unary:     slices.Clone(b.unary),
		forbidden: sortedForbidden(b.forbidden),
		grid:      b.grid,
		volume:    b.volume,
	}
	pairs, err := b.buildPairs(e)
	if err != nil {
		return nil, err
	}
	var clipped float64
	e.total = pairs
	for _, u := range e.unary {
		e.total += math.Abs(u)
		clipped += min(math.Abs(u), pairs/float64(n)*1024)
	}
	// The margin leaves room for the sums that solvers form.
	if !numeric.IsFinite(16*e.total) || !numeric.IsFinite(2*e.constant) {
		return nil, errors.New("lsa: the terms are so large that their sum overflows float64")
	}
	if e.scale = meanOrOne(clipped+pairs, n); pairs == 0 {
		e.scale = leastNonZero(e.unary)
	}
	return e, nil
}

func meanOrOne(total float64, n int) float64 {
	if mean := total / float64(n); mean > 0 {
		return mean
	}
	return 1
}

// leastNonZero returns the least size of a value that is not zero, or 1 if all are.
func leastNonZero(values []float64) float64 {
	var least float64
	for _, v := range values {
		if size := math.Abs(v); size > 0 && (least == 0 || size < least) {
			least = size
		}
	}
	return cmp.Or(least, 1)
}
