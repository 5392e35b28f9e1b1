package levels

import (
	"context"
	"slices"

	"github.com/lsalab/lsalab/lsa/internal/sparse"
)

// Map says how each variable of an energy follows a group, which is a variable of a coarser one.
type Map struct {
	Links []Link
	// Size is the number of groups.
	Size int
}

// Link is a variable's group and its origin: the label that it has when the group has 0.
type Link int32

// fixed is the group of the variables that always have their origin.
const fixed = -1

func linkTo(group, origin int32) Link { return Link(group<<1 | origin) }

// Group is −1 for a variable that is fixed.
func (l Link) Group() int32 { return int32(l >> 1) }

// Origin is 0 or 1.
func (l Link) Origin() int32 { return int32(l & 1) }

// Fixing returns the map that fixes the variables with a label of 0 or 1, and leaves those with a negative one.
func Fixing(partial []int32) Map {
	m := Map{Links: make([]Link, len(partial))}
	for p, label := range partial {
		if m.Links[p] = linkTo(fixed, label&1); label < 0 {
			m.Links[p] = linkTo(int32(m.Size), 0)
			m.Size++
		}
	}
	return m
}

// Lift writes to x the labels that y stands for.
func (m Map) Lift(x, y []int32) {
	for p, l := range m.Links {
		if x[p] = l.Origin(); l.Group() != fixed {
			x[p] ^= y[l.Group()]
		}
	}
}

// Project returns the labels of the groups at an x that keeps to them.
func (m Map) Project(x []int32) []int32 {
	y := make([]int32, m.Size)
	for p, l := range m.Links {
		if l.Group() != fixed {
			y[l.Group()] = x[p] ^ l.Origin()
		}
	}
	return y
}

// pollPeriod is the number of variables between two looks at a context.
const pollPeriod = 1 << 12

// Contract returns the energy of the groups, less the energy of t at the origin.
func (t Terms) Contract(ctx context.Context, m Map) (Terms, error) {
	first, members := m.members()
	unary, r := make([]float64, m.Size), t.reader()
	products := make([]sparse.Product, 0, t.likelyPairs(m.Size, len(members)))
	// sums has the present group's weight to each other one, at that group's number plus one.
	// Its loop has no branch, since nothing predicts a neighbour's group.
	sums, seenBy, seen := make([]float64, m.Size+1), make([]int32, m.Size+1), make([]int32, m.Size+2)
	for group := range int32(m.Size) {
		if group%pollPeriod == 0 && ctx.Err() != nil {
			return Terms{}, ctx.Err()
		}
		count := 0
		sums[group+1] = 0
		for _, p := range members[first[group]:first[group+1]] {
			own, slope := m.Links[p], t.Unary[p]
			neighbors, weights := r.row(p)
			weights = weights[:len(neighbors)]
			for k, q := range neighbors {
				w, l := weights[k], m.Links[q]
				other := l.Group() + 1
				slope += w * labels[l&1]
				sums[other] += w * signs[(l^own)&1]
				seen[count] = other
				count += int(uint32((seenBy[other]-group-1)&(group+1-other)) >> 31) // new, and later
				seenBy[other] = group + 1
			}
			unary[group] += signs[own&1] * slope
		}
		unary[group] += sums[group+1] / 2
		slices.Sort(seen[:count])
		for _, other := range seen[:count] {
			if w := sums[other]; w != 0 {
				products = append(products, sparse.Product{P: group, Q: other - 1, W: w})
			}
			sums[other] = 0
		}
	}
	return Terms{Unary: unary, Rows: new(sparse.NewRows(m.Size, products))}, nil
}

var labels = [2]float64{0, 1}

// likelyPairs is a generous guess at the pairs among the groups of that many variables.
func (t Terms) likelyPairs(groups, variables int) int {
	if t.Rows == nil {
		return groups * len(t.Stencil.Arms)
	}
	return int(float64(t.Rows.NumPairs()) * float64(variables) / float64(len(t.Unary)+1) * 0.75)
}

// members lists those of group g at first[g]..first[g+1]−1.
func (m Map) members() (first, members []int32) {
	first = make([]int32, m.Size+2)
	for _, l := range m.Links {
		if l.Group() != fixed {
			first[l.Group()+2]++
		}
	}
	for group := range m.Size {
		first[group+2] += first[group+1]
	}
	members = make([]int32, first[m.Size+1])
	for p, l := range m.Links {
		if l.Group() != fixed {
			members[first[l.Group()+1]] = int32(p)
			first[l.Group()+1]++
		}
	}
	return first, members
}
