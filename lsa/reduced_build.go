package lsa

import (
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/internal/sparse"
)

// Fix holds each variable at its label in partial. Those that are [Open] there are left,
// in their order. It fails if the labels break a hard constraint among themselves.
//
// It is the usual way to a smaller energy. [Energy.Restrict] is for variables in an order of your own.
func (e *Energy) Fix(partial Labels) (*Reduced, error) {
	with, open := make([]Literal, len(partial)), int32(0)
	for p, label := range partial {
		if with[p] = (Literal{Open, label}); label == Open {
			with[p] = Literal{open, 0}
			open++
		}
	}
	return e.reduced(with)
}

// Substitute makes each variable p 0 just when with[p] holds, which ties together those
// that name one variable, as the pixels of a block. So {i, 0} is the new variable i, {i, 1}
// its opposite, and {[Open], label} that label. The smaller energy's variables are numbered
// from 0 to the highest that is named.
func (e *Energy) Substitute(with []Literal) (*Reduced, error) { return e.reduced(slices.Clone(with)) }

func (e *Energy) reduced(with []Literal) (*Reduced, error) {
	if len(with) != len(e.unary) {
		return nil, fmt.Errorf("lsa: %d variables are to be fixed or replaced, but the energy has %d", len(with), len(e.unary))
	}
	s, same := substitution{whole: len(with), literals: with}, true
	for p, l := range with {
		if l.Label&^1 != 0 {
			return nil, fmt.Errorf("lsa: variable %d is given label %d, outside 0..1", p, l.Label)
		}
		if l.Variable < Open || int(l.Variable) >= len(with) {
			return nil, fmt.Errorf("lsa: variable %d is replaced by variable %d, outside 0..%d", p, l.Variable, len(with)-1)
		}
		s.size, same = max(s.size, int(l.Variable)+1), same && l == Literal{int32(p), 0}
	}
	if same {
		return &Reduced{energy: e, substitution: s}, nil
	}
	smaller, err := e.substituted(with, s.size)
	if err != nil {
		return nil, err
	}
	return e.place(smaller, s), nil
}

// substituted expands e around the labelling at which the new variables are all 0.
func (e *Energy) substituted(with []Literal, size int) (*Energy, error) {
	origin, arcs := make(Labels, len(with)), 0
	for p, l := range with {
		if origin[p] = l.Label; l.Variable >= 0 {
			arcs += e.Degree(p)
		}
	}
	b := NewBuilder(size)
	b.Grow(arcs / 2)
	b.AddConstant(e.constant + e.variablePart(origin))
	for p, l := range with {
		if l.Variable < 0 {
			continue
		}
		sign, slope := flipSign(l.Label), e.unary[p]
		for q, w := range e.Neighbors(p) {
			slope += w * float64(origin[q])
			if other := with[q]; other.Variable > l.Variable {
				b.products = append(b.products, sparse.Product{P: l.Variable, Q: other.Variable, W: w * sign * flipSign(other.Label)})
			} else if other.Variable == l.Variable && q > p {
				slope += w * flipSign(other.Label)
			}
		}
		b.unary[l.Variable] += sign * slope
	}
	for _, f := range e.forbidden {
		if !b.forbidLiterals(with[f.P], with[f.Q], f.LabelP, f.LabelQ) {
			return nil, fmt.Errorf("lsa: the held labels of variables (%d, %d) cost %v", f.P, f.Q, math.Inf(1))
		}
	}
	return b.Build()
}

// forbidLiterals keeps two literals from having those labels at once. It reports false
// if they are constants that have them.
func (b *Builder) forbidLiterals(first, second Literal, labelFirst, labelSecond int32) bool {
	i, j := int(first.Variable), int(second.Variable)
	labelI, labelJ := int(labelFirst^first.Label), int(labelSecond^second.Label)
	switch {
	case i < 0 && labelI != 0, j < 0 && labelJ != 0, i == j && labelI != labelJ: // never both
	case i < 0 && j < 0:
		return false
	case i < 0:
		b.forbid(j, j, labelJ, labelJ)
	case j < 0:
		b.forbid(i, i, labelI, labelI)
	default:
		b.forbid(i, j, labelI, labelJ)
	}
	return true
}

// Restrict returns the energy of the variables in free, with all others held at
// their labels in x. Its variable i is free[i], and its values are those of e.
// It fails if the variables that are held break a hard constraint among themselves.
//
// The result is a bare graph. [Energy.Fix] keeps the pixels' places, and the way back.
func (e *Energy) Restrict(x Labels, free []int) (*Energy, error) {
	if err := e.check(x); err != nil {
		return nil, err
	}
	with := make([]Literal, len(x))
	for p, label := range x {
		with[p] = Literal{Open, label}
	}
	for i, p := range free {
		if p < 0 || p >= len(x) {
			return nil, fmt.Errorf("lsa: free variable %d is out of range for %d variables", p, len(x))
		}
		if with[p].Variable != Open {
			return nil, fmt.Errorf("lsa: free variable %d is listed twice", p)
		}
		with[p] = Literal{int32(i), 0}
	}
	return e.substituted(with, len(free))
}

// Parts splits e into the connected parts that no pair or hard constraint joins. Their
// energies and the constant of e add up to e, so each can be minimised alone.
func (e *Energy) Parts() ([]*Reduced, error) {
	links := map[int][]Forbidden{}
	for _, f := range e.forbidden {
		links[f.P], links[f.Q] = append(links[f.P], f), append(links[f.Q], f)
	}
	var parts []*Reduced
	index := slices.Repeat([]int32{Open}, len(e.unary)) // within its part
	for first := range index {
		if index[first] == Open {
			part, err := e.partOf(first, index, links)
			if err != nil {
				return nil, err
			}
			parts = append(parts, part)
		}
	}
	return parts, nil
}

// partOf numbers the variables that are connected to first, breadth first.
func (e *Energy) partOf(first int, index []int32, links map[int][]Forbidden) (*Reduced, error) {
	s, b := substitution{whole: len(index)}, &Builder{}
	number := func(p int) int32 {
		if index[p] == Open {
			index[p] = int32(len(s.variables))
			s.variables, s.literals = append(s.variables, int32(p)), append(s.literals, Literal{index[p], 0})
			b.unary = append(b.unary, e.unary[p])
		}
		return index[p]
	}
	for i := number(first); int(i) < len(s.variables); i++ {
		p := int(s.variables[i])
		for q, w := range e.Neighbors(p) {
			if j := number(q); i < j {
				b.products = append(b.products, sparse.Product{P: i, Q: j, W: w})
			}
		}
		for _, f := range links[p] {
			b.forbid(int(number(f.P)), int(number(f.Q)), int(f.LabelP), int(f.LabelQ))
		}
	}
	part, err := b.Build()
	if err != nil {
		return nil, err
	}
	s.size = len(s.variables)
	return e.place(part, s), nil
}
