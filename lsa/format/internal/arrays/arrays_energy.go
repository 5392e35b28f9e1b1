package arrays

import (
	"fmt"
	"slices"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
	"github.com/lsalab/lsalab/lsa/format/internal/factorgraph"
)

// pairwiseArrays is a pairwise energy as the arrays that NumPy and MATLAB code keeps.
type pairwiseArrays struct {
	labels   int       // of every variable
	unaries  []float64 // variables × labels
	pairs    []int32   // pairs × 2
	tables   []float64 // pairs × labels × labels
	constant float64
	shape    codec.Shape
}

func (a *pairwiseArrays) numVariables() int { return len(a.unaries) / a.labels }

// productTables spreads weights into tables of that size, whose last cost they are.
func productTables(weights []float64, size int) []float64 {
	tables := make([]float64, size*len(weights))
	for k, w := range weights {
		tables[size*k+size-1] = w
	}
	return tables
}

// readUnaries takes a matrix with a row for each variable, or if it is short a vector
// of the costs of label 1.
func (s *arraySet) readUnaries(name string, short bool) *pairwiseArrays {
	a := &pairwiseArrays{labels: 2}
	if short {
		a.unaries = productTables(s.floats(name, anyLength), 2)
	} else if a.unaries = s.floats(name, anyLength, anyLength); len(a.unaries) > 0 {
		a.labels = s.length(name, 1)
	}
	s.check(name, codec.CheckLabels(a.labels, s.in.Limits))
	return a
}

// readPairs takes the pairs from the first two of that many columns, and returns the other columns.
func (s *arraySet) readPairs(a *pairwiseArrays, name string, columns int) (rest []float64) {
	rows := s.floats(name, anyLength, columns)
	rest = rows[:0]
	for at, v := range rows {
		if at%columns < 2 {
			a.pairs = append(a.pairs, int32(s.index(name, at, v, a.numVariables())))
		} else {
			rest = append(rest, v)
		}
	}
	return rest
}

// scalar returns 0 for an array that is not there.
func (s *arraySet) scalar(name string) float64 {
	if !s.has(name) {
		return 0
	}
	if values := s.floats(name, 1); s.err == nil {
		return values[0]
	}
	return 0
}

// readShape takes a grid or a volume, if there is one. The lengths and the spacing are
// in the order in which the file's language would reshape the labels.
func (s *arraySet) readShape(name string, n int) (shape codec.Shape) {
	if !s.has(name) {
		return shape
	}
	lengths, spacing := s.floats(name, anyLength), make([]float64, 3)
	if len(lengths) == 3 && s.has("spacing") {
		spacing = s.floats("spacing", 3)
	}
	size := 1.0
	for _, length := range lengths {
		if size *= length; !codec.IsIndexBelow(length-1, n) {
			size = -1
			break
		}
	}
	if size != float64(n) || len(lengths) != 2 && len(lengths) != 3 {
		s.failf(name, "it is %.60s, not two or three lengths whose product is the %d variables", fmt.Sprint(lengths), n)
	}
	if s.err != nil {
		return shape
	}
	if s.in.Format == codec.NumPy {
		slices.Reverse(lengths)
		slices.Reverse(spacing)
	}
	if len(lengths) == 2 {
		return codec.Shape{Grid: lsa.Grid{Width: int(lengths[0]), Height: int(lengths[1])}}
	}
	return codec.Shape{Volume: lsa.Volume{Width: int(lengths[0]), Height: int(lengths[1]), Depth: int(lengths[2]), Spacing: [3]float64(spacing)}}
}

// pairwiseProblem finishes reading an energy.
func (s *arraySet) pairwiseProblem(a *pairwiseArrays) (*codec.Problem, error) {
	if s.err != nil {
		return nil, s.err
	}
	if s.in.Options.Meaning != "" {
		return nil, s.in.MeaningIsStated()
	}
	n, k := a.numVariables(), a.labels
	if err := codec.CheckVariables(n, s.in.Limits); err != nil {
		return nil, err
	}
	l := factorgraph.FactorList{Labels: slices.Repeat([]int{k}, n)}
	l.AddFactor(l.AddFunction(factorgraph.ConstantFunction, a.constant))
	for p := range n {
		l.AddFactor(l.AddFunction(factorgraph.ExplicitFunction, a.unaries[p*k:][:k]...), p)
	}
	for t := range len(a.pairs) / 2 {
		l.AddFactor(l.AddFunction(factorgraph.ExplicitFunction, a.tables[t*k*k:][:k*k]...), int(a.pairs[2*t]), int(a.pairs[2*t+1]))
	}
	s.noteUnused()
	p, err := l.Problem(s.in.Options.Maximize, s.in.Limits)
	if err != nil {
		return nil, err
	}
	return p, a.shape.ApplyTo(p)
}

// pairwiseArraysOf keeps a hard constraint as an infinite cost.
func pairwiseArraysOf(m lsa.Model) (*pairwiseArrays, error) {
	l, constant, err := factorgraph.FactorsOf(m)
	if err != nil {
		return nil, err
	}
	a := &pairwiseArrays{labels: 2, constant: constant, shape: codec.ShapeOf(m)}
	if len(l.Labels) > 0 {
		a.labels = l.Labels[0]
	}
	if slices.ContainsFunc(l.Labels, func(k int) bool { return k != a.labels }) ||
		slices.ContainsFunc(l.Factors, func(f factorgraph.Factor) bool { return f.Order != 1 && f.Order != 2 }) {
		return nil, codec.CannotHold("the target holds only pairs of variables with the same number of labels; opengm and uai hold more")
	}
	const mostEntries = 1 << 28
	if pairs := len(l.Scopes) - len(l.Factors); float64(pairs)*float64(a.labels)*float64(a.labels) > mostEntries {
		return nil, codec.CannotHold(fmt.Sprintf("a table for each pair would take more than %d entries; opengm and lsa share tables", mostEntries))
	}
	a.unaries = make([]float64, len(l.Labels)*a.labels)
	for id, scope := range l.All() {
		costs := l.Table(id, scope, nil)
		if len(scope) == 2 {
			a.pairs, a.tables = append(a.pairs, scope...), append(a.tables, costs...)
			continue
		}
		for label, cost := range costs {
			a.unaries[int(scope[0])*a.labels+label] += cost
		}
	}
	return a, nil
}
