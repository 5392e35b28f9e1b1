package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lsalab/lsalab/internal/hanzi"
)

// likelihood is the negative log pseudo-likelihood of a field's tables: a logistic
// regression of each sample's label on what its terms charge for ink, given the
// true labels of the other pixels.
//
// Every node has a table, and a leaf's terms pay the sum along its path. The
// entries of all the tables lie in one vector, four to a node.
type likelihood struct {
	field hanzi.Field
	// first is where each tree's nodes start among all, and parent is −1 for a root.
	first, parent []int32
	// charges lists the terms of each sample, which end at its place in ends. A charge is
	// 4·leaf + k, and stands for entry inkEntry[k] less entry paperEntry[k] of that leaf.
	charges      []int32
	ends         []int
	ink, weights []float64
}

// A pixel is the first of a pair, beside paper or ink, or else the second.
var inkEntry, paperEntry = [4]int{2, 3, 1, 3}, [4]int{0, 1, 0, 2}

func newLikelihood(field hanzi.Field, samples []sample) *likelihood {
	l := &likelihood{field: field, charges: make([]int32, 0, 2*len(field)*len(samples))}
	for _, tree := range field {
		first := int32(len(l.parent))
		l.first, l.parent = append(l.first, first), append(l.parent, slices.Repeat([]int32{-1}, len(tree))...)
		for i, node := range tree {
			if node.Yes != 0 {
				l.parent[first+node.Yes], l.parent[first+node.Yes+1] = first+int32(i), first+int32(i)
			}
		}
	}
	for _, s := range samples {
		scene, bounds := s.scene, s.scene.Bounds()
		// A unary is fitted as e00 and e10, and its table is filled in at the end.
		l.charges = append(l.charges, 4*field[0].Leaf(scene.View, hanzi.Place(s.at)))
		for i := 1; i < len(field); i++ {
			if to := s.at.Add(hanzi.Offsets[i]); to.In(bounds) {
				l.charges = append(l.charges, 4*(l.first[i]+field[i].Leaf(scene.View, hanzi.Place(s.at)))+scene.Ink[scene.Variable(to)])
			}
			if from := s.at.Sub(hanzi.Offsets[i]); from.In(bounds) {
				l.charges = append(l.charges, 4*(l.first[i]+field[i].Leaf(scene.View, hanzi.Place(from)))+2+scene.Ink[scene.Variable(from)])
			}
		}
		l.ends, l.ink, l.weights = append(l.ends, len(l.charges)), append(l.ink, float64(scene.Ink[scene.Variable(s.at)])), append(l.weights, s.weight)
	}
	return l
}

func (l *likelihood) numEntries() int { return 4 * len(l.parent) }

// alongPaths returns each node's table plus those of its ancestors.
func (l *likelihood) alongPaths(tables []float64) []float64 {
	sums := slices.Clone(tables)
	for i := range sums {
		if parent := int(l.parent[i/4]); parent >= 0 {
			sums[i] += sums[4*parent+i%4]
		}
	}
	return sums
}

// addToAncestors is the transpose of alongPaths, in place.
func (l *likelihood) addToAncestors(values []float64) {
	for i := range slices.Backward(values) {
		if parent := int(l.parent[i/4]); parent >= 0 {
			values[4*parent+i%4] += values[i]
		}
	}
}

// evaluate returns the value, and sets the gradient.
func (l *likelihood) evaluate(tables, gradient []float64) (value float64) {
	sums := l.alongPaths(tables)
	price, slope := make([]float64, len(sums)), make([]float64, len(sums))
	for c := range price {
		price[c] = sums[c&^3+inkEntry[c%4]] - sums[c&^3+paperEntry[c%4]]
	}
	start := 0
	for i, end := range l.ends {
		var cost float64
		for _, c := range l.charges[start:end] {
			cost += price[c]
		}
		// Ink has the probability 1/(1 + exp(cost)).
		odds := math.Exp(-cost)
		value += l.weights[i] * (math.Log1p(odds) + l.ink[i]*cost)
		residual := l.weights[i] * (l.ink[i] - odds/(1+odds))
		for _, c := range l.charges[start:end] {
			slope[c] += residual
		}
		start = end
	}
	clear(gradient)
	for c, s := range slope {
		gradient[c&^3+inkEntry[c%4]] += s
		gradient[c&^3+paperEntry[c%4]] -= s
	}
	l.addToAncestors(gradient)
	return value
}

// prior is a Gaussian on the entries of each node's table. Its deviation for a pair is
// pair·distance^growth. Under one deviation for all, the true labels of a pixel's
// nearest neighbours explain it, and the far pairs learn little of a stroke's course.
type prior struct{ unary, pair, growth float64 }

// precisions returns each entry's inverse variance.
func (l *likelihood) precisions(p prior) (precisions []float64) {
	for i, tree := range l.field {
		deviation := p.unary
		if offset := hanzi.Offsets[i]; i > 0 {
			deviation = p.pair * math.Pow(math.Hypot(float64(offset.X), float64(offset.Y)), p.growth)
		}
		precisions = append(precisions, slices.Repeat([]float64{1 / (deviation * deviation)}, 4*len(tree))...)
	}
	return precisions
}

// scales returns a unit for each entry in which the curvatures are alike. A root is
// paid by every sample and a leaf by a few, so L-BFGS is slow without them.
func (l *likelihood) scales(precisions []float64) []float64 {
	const curvaturePerSample = 0.02
	scales := make([]float64, l.numEntries())
	for _, c := range l.charges {
		scales[int(c&^3)+inkEntry[c%4]]++
		scales[int(c&^3)+paperEntry[c%4]]++
	}
	l.addToAncestors(scales)
	for i, samples := range scales {
		scales[i] = 1 / math.Sqrt(precisions[i]+curvaturePerSample*samples)
	}
	return scales
}

// fit moves the tables towards the most probable ones, and returns the negative log posterior.
func (l *likelihood) fit(tables []float64, p prior, iterations int) float64 {
	precisions := l.precisions(p)
	scales := l.scales(precisions)
	start := floats.DivTo(make([]float64, len(tables)), tables, scales)
	end, value := minimize(start, iterations, 30, func(x, gradient []float64) float64 {
		value := l.evaluate(floats.MulTo(tables, x, scales), gradient)
		for i, entry := range tables {
			value += precisions[i] * entry * entry / 2
			gradient[i] = scales[i] * (gradient[i] + precisions[i]*entry)
		}
		return value
	})
	floats.MulTo(tables, end, scales)
	return value
}

// rounded returns the field whose leaves hold the sums of the tables, in quanta.
func (l *likelihood) rounded(tables []float64) hanzi.Field {
	sums := l.alongPaths(tables)
	field := make(hanzi.Field, len(l.field))
	for t := range field {
		field[t] = slices.Clone(l.field[t])
		for i := range field[t] {
			node := &field[t][i]
			if node.Yes != 0 {
				continue
			}
			exact, e := sums[4*(int(l.first[t])+i):], &node.Table
			for k := range e {
				e[k] = int16(math.Round(exact[k] / hanzi.Quantum))
			}
			if t == 0 {
				e[2], e[3] = 0, e[2]
			} else if e[0]+e[3] == e[1]+e[2] {
				// Rounding must not take a pair out of the graph.
				e[3] += int16(math.Copysign(1, exact[0]+exact[3]-exact[1]-exact[2]))
			}
		}
	}
	return field
}
