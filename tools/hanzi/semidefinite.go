package main

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lsalab/lsalab/lsa"
)

// relaxation is the semidefinite relaxation of an energy, with triangle inequalities.
//
// In spins σ = 2s − 1, with one more spin that is +1 and carries the unaries, the energy
// is constant + Σ cost·σ_i·σ_j. Each spin becomes a unit vector, and each product
// an inner product X_ij (Burer and Monteiro). An augmented Lagrangian holds the triangles.
type relaxation struct {
	constant float64
	spins    int
	// edges starts with the energy's own, which number ownEdges. The first carry the unaries, in order.
	edges     []edge
	ownEdges  int
	index     map[[2]int]int
	triangles []triangle
	// vectors has a row of rank numbers for each spin, which need not be of unit length.
	vectors []float64
}

const (
	rank = 16
	// A round has that many iterations, and adds at most that many triangles.
	roundIterations, roundTriangles = 40, 3000
	// boundIterations solve the Lagrangian's own relaxation, and memory is that of L-BFGS.
	boundIterations, memory = 250, 8
)

// augmentation is what the search adds to the Lagrangian. No bound depends on it.
type augmentation struct {
	// penalty is the augmented Lagrangian's.
	penalty float64
	// barrier weighs −ln of the relaxed Hamming distance from the incumbent. Vectors that
	// fall onto one labelling violate nothing, and the multipliers would stop short of a proof.
	barrier   float64
	incumbent lsa.Labels
}

type edge struct {
	i, j int
	cost float64
}

func newRelaxation(e *lsa.Energy) *relaxation {
	n := e.NumVariables()
	r := &relaxation{constant: e.Constant(), spins: n + 1, index: map[[2]int]int{}, vectors: make([]float64, (n+1)*rank)}
	add := func(i, j int, cost float64) {
		k := r.edge(i, j)
		r.edges[k].cost += cost
	}
	for p := range n {
		r.constant += e.Unary(p) / 2
		add(p, n, e.Unary(p)/2)
	}
	for pair := range e.Pairs() {
		r.constant += pair.W / 4
		add(pair.P, pair.Q, pair.W/4)
		add(pair.P, n, pair.W/4)
		add(pair.Q, n, pair.W/4)
	}
	r.ownEdges = len(r.edges)
	random := newRandom(5)
	for i := range r.vectors {
		r.vectors[i] = random.NormFloat64()
	}
	return r
}

// edge returns the index of the edge between two spins, and makes it if need be.
func (r *relaxation) edge(i, j int) int {
	key := [2]int{min(i, j), max(i, j)}
	k, ok := r.index[key]
	if !ok {
		k, r.edges = len(r.edges), append(r.edges, edge{i: key[0], j: key[1]})
		r.index[key] = k
	}
	return k
}

func row(vectors []float64, i int) []float64 { return vectors[i*rank:][:rank] }

// normalized returns the unit vectors, and each edge's inner product.
func (r *relaxation) normalized(vectors []float64) (units, products []float64) {
	units, products = slices.Clone(vectors), make([]float64, len(r.edges))
	for i := range r.spins {
		floats.Scale(1/floats.Norm(row(units, i), 2), row(units, i))
	}
	for k, e := range r.edges {
		products[k] = floats.Dot(row(units, e.i), row(units, e.j))
	}
	return units, products
}

func spin(label int32) float64 { return float64(2*label - 1) }

// lagrangian returns its value, and its slope in each edge's inner product.
func (r *relaxation) lagrangian(products []float64, a augmentation) (value float64, costs []float64) {
	value, costs = r.constant, make([]float64, len(r.edges))
	for k, e := range r.edges {
		value, costs[k] = value+e.cost*products[k], e.cost
	}
	if a.barrier > 0 {
		var distance float64
		for p, label := range a.incumbent {
			distance += (1 - spin(label)*products[p]) / 2
		}
		value -= a.barrier * math.Log(distance)
		for p, label := range a.incumbent {
			costs[p] += a.barrier / distance * spin(label) / 2
		}
	}
	for i := range r.triangles {
		t := &r.triangles[i]
		slack := t.slack(products)
		multiplier := t.multiplier - a.penalty*slack
		if multiplier < 0 {
			value -= t.multiplier * t.multiplier / (2 * a.penalty)
			continue
		}
		value -= slack * (t.multiplier + multiplier) / 2
		for k, e := range t.edges {
			costs[e] -= multiplier * t.signs[k]
		}
	}
	return value, costs
}

// descend lowers the Lagrangian from the present vectors, and returns where it ends.
func (r *relaxation) descend(a augmentation, iterations int) []float64 {
	start, _ := r.normalized(r.vectors)
	end, _ := minimize(start, iterations, memory, func(vectors, gradient []float64) float64 {
		units, products := r.normalized(vectors)
		value, costs := r.lagrangian(products, a)
		clear(gradient)
		for k, e := range r.edges {
			floats.AddScaled(row(gradient, e.i), costs[k], row(units, e.j))
			floats.AddScaled(row(gradient, e.j), costs[k], row(units, e.i))
		}
		for i := range r.spins {
			g, unit := row(gradient, i), row(units, i)
			floats.AddScaled(g, -floats.Dot(g, unit), unit)
			floats.Scale(1/floats.Dot(row(vectors, i), unit), g)
		}
		return value
	})
	return end
}

// tighten does one round: it moves the vectors and the multipliers, and renews the
// triangles. It returns an estimate of the bound.
func (r *relaxation) tighten(a augmentation) (estimate float64) {
	r.vectors = r.descend(a, roundIterations)
	units, products := r.normalized(r.vectors)
	estimate, _ = r.lagrangian(products, augmentation{penalty: a.penalty})
	for i := range r.triangles {
		t := &r.triangles[i]
		t.multiplier = max(0, t.multiplier-a.penalty*t.slack(products))
	}
	r.prune()
	r.separate(units)
	return estimate
}

// bound returns about the best that the present multipliers give.
func (r *relaxation) bound() (float64, error) {
	return r.boundAt(r.descend(augmentation{}, boundIterations))
}

// boundFor returns a bound that meets the energy of x, if the multipliers prove x optimal.
func (r *relaxation) boundFor(x lsa.Labels) (float64, error) {
	vectors := make([]float64, len(r.vectors))
	for p, label := range slices.Concat(x, lsa.Labels{1}) {
		row(vectors, p)[0] = spin(label)
	}
	return r.boundAt(vectors)
}

// boundAt returns a lower bound that holds for any vectors and multipliers.
//
// The multipliers are not negative, so the Lagrangian c + σᵀCσ is at most the energy.
// For any y it is at least c + Σy + spins·λ_min(C − diag y), since |σ|² = spins.
func (r *relaxation) boundAt(vectors []float64) (float64, error) {
	_, products := r.normalized(vectors)
	// With y_i = Σ_j C_ij·X_ij, c + Σy is the Lagrangian's value.
	value, costs := r.lagrangian(products, augmentation{})
	shifted := mat.NewSymDense(r.spins, nil)
	for k, e := range r.edges {
		shifted.SetSym(e.i, e.j, costs[k]/2)
		for _, i := range []int{e.i, e.j} {
			shifted.SetSym(i, i, shifted.At(i, i)-costs[k]/2*products[k])
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(shifted, false) {
		return 0, errors.New("the eigenvalues did not converge")
	}
	// The eigenvalue's error is of the order of spins·ε·‖C‖, far below this margin.
	margin := 1e-10 * mat.Norm(shifted, 1)
	return value + float64(r.spins)*(slices.Min(eigen.Values(nil))-margin) - 1e-10*math.Abs(value), nil
}

// labels rounds each vector by its side of the spin that is +1.
func (r *relaxation) labels() lsa.Labels {
	x := make(lsa.Labels, r.spins-1)
	for p := range x {
		if floats.Dot(row(r.vectors, p), row(r.vectors, len(x))) > 0 {
			x[p] = 1
		}
	}
	return x
}
