package approx

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Part is a connected part of a move, with its own P and R.
type Part struct {
	Variables         []int32
	Predicted, Actual float64
}

// Ruling is lsa.Ruling.
type Ruling struct {
	Accept bool
	Factor float64
	Reach  int
}

// KeepParts leaves in m the parts that judge accepts.
func (a *Position) KeepParts(m *Move, judge func(Part) Ruling) (err error) {
	var taken []int32
	m.Actual = 0
	rowOf := a.joints(m.Flips)
	a.mark(m.Flips)
	for _, root := range m.Flips {
		if a.delta[root] == 0 {
			continue
		}
		from := len(taken)
		part := a.takeOutPart(root, taken, rowOf, !m.Given)
		taken, part.Variables = part.Variables, slices.Clip(part.Variables[from:])
		ruling := judge(part)
		if ruling.Factor != 0 && err == nil {
			err = a.reweigh(part.Variables, ruling)
		}
		if ruling.Accept && part.Actual > a.Tolerance() {
			m.Actual += part.Actual
		} else {
			taken, m.Partial = taken[:from], true
		}
	}
	m.Flips = append(m.Flips[:0], taken...)
	return err
}

// takeOutPart unmarks the marked part around root, and values it. It returns the part with
// its variables appended to list.
func (a *Position) takeOutPart(root int32, list []int32, rowOf func(int32) ([]int32, []float64), predict bool) Part {
	const queued = 2 // in delta: its pairs are still to be counted
	part, next := Part{}, len(list)
	for list = append(list, root); next < len(list); next++ {
		p := list[next]
		a.delta[p] = 0
		if part.Actual += a.Gain(int(p)); predict {
			part.Predicted += a.model.ModelGain(int(p))
		}
		neighbors, weights := rowOf(p)
		for i, q := range neighbors {
			if a.delta[q] == 0 {
				continue
			}
			if a.delta[q] != queued {
				a.delta[q], list = queued, append(list, q)
			}
			sign := flipSign(a.X[p] ^ a.X[q])
			if part.Actual -= sign * weights[i]; predict {
				part.Predicted -= sign * a.model.Kept(p, q, weights[i])
			}
		}
	}
	part.Variables = list
	return part
}

// maxWeight keeps the λ of a variable within this factor of the schedule's.
const maxWeight = 1 << 30

func (a *Position) reweigh(part []int32, ruling Ruling) error {
	if !(ruling.Factor > 0 && ruling.Factor <= math.MaxFloat64) {
		return fmt.Errorf("step %d: the verdict gave a factor of %v, which is not positive and finite", a.Step, ruling.Factor)
	}
	if ruling.Reach < 0 {
		return errors.New("the verdict's reach cannot be negative")
	}
	if a.weights == nil {
		a.weights, a.weighted = slices.Repeat([]float64{1}, len(a.X)), make([]float64, len(a.X))
	}
	// While the region is being listed, a negative weight marks a member.
	region := slices.Clone(part)
	for _, p := range region {
		a.weights[p] = -a.weights[p]
	}
	for from, reach := 0, ruling.Reach; reach > 0 && from < len(region); reach-- {
		for end := len(region); from < end; from++ {
			neighbors, _ := a.Row(int(region[from]), AllPairs)
			for _, q := range neighbors {
				if a.weights[q] > 0 {
					a.weights[q], region = -a.weights[q], append(region, q)
				}
			}
		}
	}
	for _, p := range region {
		a.weights[p] = min(max(-a.weights[p]*ruling.Factor, 1.0/maxWeight), maxWeight)
	}
	return nil
}
