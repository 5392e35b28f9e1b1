package semidefinite

import (
	"context"
	"math"

	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
	"github.com/lsalab/lsalab/lsa/internal/simd"
)

var (
	// memory is how many steps L-BFGS remembers.
	memory = 4
	// maxCost keeps a penalty within what float32 can add an ordinary cost to.
	maxCost   = 1e4
	stiffness = float32(1)
)

// lagrangian minimises the augmented Lagrangian over the vectors, by L-BFGS on their spheres.
type lagrangian struct {
	width   int          // the rank
	pairs   [][]simd.Row // of each node, with all but the root
	fields  []float32    // the costs of the root's edges
	tilt    []float32    // added to those
	weights []float32    // Σ|c| over each node's pairs

	// radial[i] is the part of the gradient along v_i, which is twice the dual variable of ‖v_i‖ = 1.
	radial []float32
	// Gradients and steps are in units of scales[i], in which all nodes have about the same curvature.
	scales          []float32
	gradient, spare []float32
	history         []secant
	stepLength      float32
}

// secant is a step, and the change that it made in the gradient.
type secant struct {
	step, change []float32
	product      float32
}

func newLagrangian(p *spin.Problem, unit float64, rank int) *lagrangian {
	n := p.Nodes()
	perNode, perEntry := func() []float32 { return make([]float32, n) }, func() []float32 { return make([]float32, n*rank) }
	l := &lagrangian{
		width: rank, pairs: make([][]simd.Row, n), fields: perNode(), tilt: perNode(), weights: perNode(), radial: perNode(), scales: perNode(),
		gradient: perEntry(), spare: perEntry(), history: make([]secant, memory+1), stepLength: 1,
	}
	for k := range l.history {
		l.history[k] = secant{step: perEntry(), change: perEntry()}
	}
	graph, terms := p.Graph(), make([]simd.Row, 0, 2*len(p.Edges))
	for i := 1; i < n; i++ {
		first := len(terms)
		for _, arc := range graph.Arcs(int32(i)) {
			cost := float32(max(-maxCost, min(maxCost, p.Edges[arc.Edge].Cost/unit)))
			if l.weights[i] += float32(math.Abs(float64(cost))); arc.To == spin.Root {
				l.fields[i] = cost
			} else {
				terms = append(terms, simd.Row{Offset: arc.To * int32(rank), Weight: cost})
			}
		}
		l.pairs[i] = terms[first:]
	}
	return l
}

// differentiate writes the gradient along the spheres, and sets each clique's μ.
func (l *lagrangian) differentiate(gradient, vectors []float32, cliques []simd.Clique, rho float64) {
	r := l.width
	for i, terms := range l.pairs {
		simd.SumRows(gradient[i*r:(i+1)*r], vectors, terms)
		gradient[i*r] += l.fields[i] + l.tilt[i]
	}
	simd.PenaliseCliques(gradient, vectors, r, cliques, float32(rho/2))
	for i, scale := range l.scales {
		g, v := gradient[i*r:(i+1)*r], vectors[i*r:(i+1)*r]
		l.radial[i] = simd.Dot(g, v)
		simd.Combine(g, scale, g, -scale*l.radial[i], v)
	}
}

// move takes a step, and goes back onto the spheres.
func (l *lagrangian) move(vectors, step []float32) {
	r := l.width
	for i, scale := range l.scales {
		v := vectors[i*r : (i+1)*r]
		simd.Combine(v, 1, v, scale, step[i*r:(i+1)*r])
		normalise(v)
	}
}

func (l *lagrangian) rescale(cliques []simd.Clique, rho float64) {
	copy(l.scales, l.weights)
	for k := range cliques {
		if c := &cliques[k]; c.Lambda > 0 {
			for _, literal := range c.Literals[:c.Size] {
				l.scales[literal/2] += stiffness * float32(rho)
			}
		}
	}
	for i, curvature := range l.scales {
		l.scales[i] = float32(1 / math.Sqrt(float64(curvature)+0.01))
	}
	l.scales[spin.Root] = 0
}

// minimise takes that many steps, and returns the plain Lagrangian's value at the multipliers μ.
// Float32 cannot tell the values of nearby points apart, so a step is judged by the slope at its end.
func (l *lagrangian) minimise(ctx context.Context, vectors []float32, cliques []simd.Clique, rho float64, steps int) (float64, error) {
	l.rescale(cliques, rho)
	l.differentiate(l.gradient, vectors, cliques, rho)
	known := 0
	for range steps {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		next := l.history[memory]
		l.direction(next.step, l.history[:known])
		before := simd.Dot(next.step, l.gradient)
		if !(before < 0) {
			break
		}
		l.move(vectors, next.step)
		l.differentiate(l.spare, vectors, cliques, rho)
		if after := simd.Dot(next.step, l.spare); after > -before {
			share := max(before/(before-after), 0.05)
			simd.Combine(next.change, share-1, next.step, 0, next.step)
			simd.Combine(next.step, share, next.step, 0, next.step)
			l.move(vectors, next.change)
			l.differentiate(l.spare, vectors, cliques, rho)
		}
		simd.Combine(next.change, 1, l.spare, -1, l.gradient)
		l.gradient, l.spare = l.spare, l.gradient
		next.product = simd.Dot(next.step, next.change)
		if length := next.product / simd.Dot(next.change, next.change); length > 1e-6 && length < 1e3 {
			copy(l.history[1:], l.history)
			l.history[0], known, l.stepLength = next, min(known+1, memory), length
		}
	}
	return l.value(vectors, cliques), nil
}

// direction is the two-loop recursion, with the latest secant first.
func (l *lagrangian) direction(step []float32, history []secant) {
	simd.Combine(step, -l.stepLength, l.gradient, 0, l.gradient)
	var shares [16]float32
	for k, h := range history {
		shares[k] = simd.Dot(h.step, step) / h.product
		simd.Combine(step, 1, step, -shares[k], h.change)
	}
	for k := len(history) - 1; k >= 0; k-- {
		h := history[k]
		simd.Combine(step, 1, step, shares[k]/l.stepLength-simd.Dot(h.change, step)/h.product, h.step)
	}
}

func (l *lagrangian) value(vectors []float32, cliques []simd.Clique) float64 {
	var twice float64
	for i, radial := range l.radial {
		twice += float64(radial) + float64(l.fields[i]-l.tilt[i])*float64(vectors[i*l.width])
	}
	for k := range cliques {
		twice += float64(cliques[k].Mu)
	}
	return twice / 2
}
