package lsa

import (
	"fmt"
	"math"
	"slices"
)

// Energy is a quadratic function of binary variables,
//
//	E(s) = c + Σ_p u_p s_p + Σ_{p<q} w_pq s_p s_q
//
// with optional hard constraints. A pair is submodular when w_pq < 0 and
// supermodular when w_pq > 0; pairs with w_pq = 0 are not kept.
//
// An Energy is made by a [Builder], never changes, and is safe to share
// between goroutines. On a grid or a volume its pairs are held as a stencil: a few offsets,
// each with its weights. That changes no answer, only the time and the memory.
type Energy struct {
	constant        float64
	unary           []float64
	pairs           *pairForms
	numPairs        int
	numSupermodular int
	forbidden       []Forbidden
	grid            Grid
	volume          Volume
	places          *places // of a reduced energy
	scale           float64
	total           float64 // Σ|u| + Σ|w|
}

// Pair is the term W·s_P·s_Q.
type Pair struct {
	P, Q int
	W    float64
}

// NumVariables returns the number of variables.
func (e *Energy) NumVariables() int { return len(e.unary) }

// NumLabels returns 2.
func (e *Energy) NumLabels(int) int { return 2 }

// NumPairs returns the number of pairs with a non-zero weight.
func (e *Energy) NumPairs() int { return e.numPairs }

// NumSupermodular returns the number of pairs with a positive weight.
func (e *Energy) NumSupermodular() int { return e.numSupermodular }

// Grid returns the shape of the image, or the zero Grid if there is none.
func (e *Energy) Grid() Grid { return e.grid }

// Constant returns c.
func (e *Energy) Constant() float64 { return e.constant }

// Unary returns u_p, for p in 0..NumVariables-1.
func (e *Energy) Unary(p int) float64 { return e.unary[p] }

// Degree returns the number of pairs that p is in.
func (e *Energy) Degree(p int) int { return e.rows().Degree(p) }

// Scale returns (Σ|u| + Σ|w|)/n, or 1 if that is zero. It is the unit in which
// defaults and tolerances are set, so that they do not depend on the energy's
// own units or on its constant. A unary that dwarfs the pairs only decides its
// variable, so it counts for at most 1024·Σ|w|/n. With no pairs, the scale is the
// least |u| that is not zero.
func (e *Energy) Scale() float64 { return e.scale }

// Forbidden returns the hard constraints.
func (e *Energy) Forbidden() []Forbidden { return slices.Clone(e.forbidden) }

// Eval returns E(x), which is +Inf if x breaks a hard constraint.
func (e *Energy) Eval(x Labels) (float64, error) { return e.evalOn(1, x) }

func (e *Energy) evalOn(threads int, x Labels) (float64, error) {
	if err := e.check(x); err != nil {
		return 0, err
	}
	for _, f := range e.forbidden {
		if f.takenBy(x) {
			return math.Inf(1), nil
		}
	}
	return e.constant + e.variablePartOn(threads, x), nil
}

// Gains returns, for each variable, how much flipping it alone would lower
// E(x). Hard constraints are left out.
func (e *Energy) Gains(x Labels) ([]float64, error) {
	if err := e.check(x); err != nil {
		return nil, err
	}
	gains := e.pairSlopes(x)
	for p, slope := range gains {
		gains[p] = -flipSign(x[p]) * (e.unary[p] + slope)
	}
	return gains, nil
}

// check is [Labels.Check] without a call for each variable.
func (e *Energy) check(x Labels) error {
	var bits int32
	for _, label := range x {
		bits |= label
	}
	if len(x) == len(e.unary) && bits&^1 == 0 {
		return nil
	}
	return fmt.Errorf("lsa: %w", x.Check(e))
}

// dot returns Σ w_q x_q over part of a row.
func dot(neighbors []int32, weights []float64, x Labels) float64 {
	weights = weights[:len(neighbors)]
	var sum float64
	for i, q := range neighbors {
		sum += weights[i] * float64(x[q])
	}
	return sum
}

// flipSign returns s_p − x_p when p flips: +1 from label 0, −1 from label 1.
func flipSign(label int32) float64 { return float64(1 - 2*label) }
