package lsa

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/numeric"
)

// Product is the term Weight · Π s_p over Variables, which must differ.
// A Weight of +Inf forbids them all to be 1.
type Product struct {
	Variables []int
	Weight    float64

	_ struct{}
}

// Check reports why the product does not fit a model of n variables.
func (t Product) Check(n int) error {
	if !isCost(t.Weight) || len(t.Variables) == 0 && !numeric.IsFinite(t.Weight) {
		return fmt.Errorf("the weight is %v", t.Weight)
	}
	return checkVariables(t.Variables, n)
}

// Value implements [Term].
func (t Product) Value(x Labels) float64 {
	for _, p := range t.Variables {
		if x[p] == 0 {
			return 0
		}
	}
	return t.Weight
}

// Approximate adds the Taylor plane at x.
func (t Product) Approximate(x Labels, b *Builder) {
	switch t.zeros(x) {
	case 0:
		t.addSlopes(x, b, 0, t.Weight)
	case 1:
		t.addSlopes(x, b, t.Weight, 0)
	}
}

// Bound adds a plane that touches the product at x. A positive product is at
// most the mean of any of its variables, which for a pair is [Half].
func (t Product) Bound(x Labels, b *Builder) {
	switch zeros := t.zeros(x); {
	case t.Weight > 0 && zeros == 0:
		t.addSlopes(x, b, 0, t.Weight/float64(len(t.Variables)))
	case t.Weight > 0:
		t.addSlopes(x, b, t.Weight/float64(zeros), 0)
	case zeros == 0:
		t.addSlopes(x, b, 0, t.Weight)
	case zeros == 1:
		// Half way between the two extreme bounds: zero, and the plane through all ones.
		t.addSlopes(x, b, t.Weight/2, t.Weight/2)
	}
}

// Products yields the product itself.
func (t Product) Products() iter.Seq[Product] {
	return func(yield func(Product) bool) { yield(t) }
}

func (t Product) zeros(x Labels) int {
	count := len(t.Variables)
	for _, p := range t.Variables {
		count -= int(x[p])
	}
	return count
}

// addSlopes gives each variable a slope that depends on its label in x.
func (t Product) addSlopes(x Labels, b *Builder, atZero, atOne float64) {
	slopes := [2]float64{atZero, atOne}
	for _, p := range t.Variables {
		b.AddUnary(p, 0, slopes[x[p]])
	}
}

func checkVariables(variables []int, n int) error {
	if !slices.IsSorted(variables) {
		variables = slices.Sorted(slices.Values(variables))
	}
	for i, p := range variables {
		if p < 0 || p >= n {
			return fmt.Errorf("variable %d is out of range for %d variables", p, n)
		}
		if i > 0 && p == variables[i-1] {
			return fmt.Errorf("variable %d is listed twice", p)
		}
	}
	return nil
}

// isCost reports whether v is finite or +Inf.
func isCost(v float64) bool { return numeric.IsFinite(v) || v > 0 }

func (t Product) costs() ([]int, []float64) { return t.Variables, []float64{t.Weight} }

func (t Product) clone() listedTerm {
	return Product{Variables: slices.Clone(t.Variables), Weight: t.Weight}
}

func (t Product) sizes() (spread, typical float64) {
	size := math.Abs(finiteOrZero(t.Weight))
	return size, size
}

func (t Product) lowOrder() (Table, bool) {
	if order := len(t.Variables); order <= 2 {
		return Table{Variables: t.Variables, Costs: append(make([]float64, 1<<order-1), t.Weight)}, true
	}
	return Table{}, false
}

func (t Product) forbids() bool { return !numeric.IsFinite(t.Weight) }

func (t Product) penalised(penalty float64) listedTerm {
	return Product{Variables: t.Variables, Weight: penalty}
}

func (t Product) held(h *HigherOrder) listedTerm { return h.heldProduct(t) }

func (t Product) appendIdentity(data []byte) []byte {
	return appendFactor(append(data, 'P'), t.Variables, t.Weight)
}
