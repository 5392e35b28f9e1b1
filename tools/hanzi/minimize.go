package main

import (
	"slices"

	"gonum.org/v1/gonum/optimize"
)

// minimize runs L-BFGS, with a memory of that many steps, on a function that returns its value and sets its gradient.
func minimize(start []float64, iterations, memory int, f func(x, gradient []float64) float64) (x []float64, value float64) {
	var last []float64
	gradient := make([]float64, len(start))
	visit := func(x []float64) float64 {
		if !slices.Equal(x, last) {
			last, value = append(last[:0], x...), f(x, gradient)
		}
		return value
	}
	problem := optimize.Problem{Func: visit, Grad: func(out, x []float64) { visit(x); copy(out, gradient) }}
	// A line search fails where rounding hides any further gain. The result is then the best so far.
	result, _ := optimize.Minimize(problem, start, &optimize.Settings{MajorIterations: iterations, GradientThreshold: 1e-4}, &optimize.LBFGS{Store: memory})
	return result.X, result.F
}
