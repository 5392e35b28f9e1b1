package main

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// triangle is the inequality 1 + Σ sign·X ≥ 0 over three edges, where the signs' product is 1.
type triangle struct {
	edges      [3]int
	signs      [3]float64
	multiplier float64
}

func (t *triangle) slack(products []float64) float64 {
	return 1 + t.signs[0]*products[t.edges[0]] + t.signs[1]*products[t.edges[1]] + t.signs[2]*products[t.edges[2]]
}

// prune drops the triangles that do not bind, and the edges that only they needed.
func (r *relaxation) prune() {
	r.triangles = slices.DeleteFunc(r.triangles, func(t triangle) bool { return t.multiplier == 0 })
	old := r.edges
	r.edges = slices.Clone(old[:r.ownEdges])
	for _, e := range old[r.ownEdges:] {
		delete(r.index, [2]int{e.i, e.j})
	}
	for i := range r.triangles {
		for k, e := range r.triangles[i].edges {
			if e >= r.ownEdges {
				r.triangles[i].edges[k] = r.edge(old[e].i, old[e].j)
			}
		}
	}
}

// separate adds the most violated triangles, at most one for each of the energy's edges.
func (r *relaxation) separate(units []float64) {
	var products mat.Dense
	v := mat.NewDense(r.spins, rank, units)
	products.Mul(v, v.T())
	type violation struct {
		i, j, k     int
		sign, slack float64
	}
	var found []violation
	for _, e := range r.edges[:r.ownEdges] {
		// The two inequalities with the sign s on this edge say 1 + s·X_ij ≥ |X_ik + s·X_jk|.
		a, b := products.RawRowView(e.i), products.RawRowView(e.j)
		worst, same, opposite := violation{slack: -1e-3}, 1+a[e.j], 1-a[e.j]
		for k := range a {
			if slack := same - math.Abs(a[k]+b[k]); slack < worst.slack {
				worst = violation{e.i, e.j, k, 1, slack}
			}
			if slack := opposite - math.Abs(a[k]-b[k]); slack < worst.slack {
				worst = violation{e.i, e.j, k, -1, slack}
			}
		}
		if worst.sign != 0 {
			found = append(found, worst)
		}
	}
	slices.SortStableFunc(found, func(a, b violation) int { return cmp.Compare(a.slack, b.slack) })
	for _, v := range found[:min(len(found), roundTriangles)] {
		other := -math.Copysign(1, products.At(v.i, v.k)+v.sign*products.At(v.j, v.k))
		r.triangles = append(r.triangles, triangle{
			edges: [3]int{r.edge(v.i, v.j), r.edge(v.i, v.k), r.edge(v.j, v.k)},
			signs: [3]float64{v.sign, other, v.sign * other},
		})
	}
}
