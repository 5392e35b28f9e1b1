package semidefinite

import (
	"context"
	"math"

	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
	"github.com/lsalab/lsalab/lsa/exact/internal/workers"
	"github.com/lsalab/lsalab/lsa/internal/simd"
)

const (
	// memory is how many steps L-BFGS remembers.
	memory = 4
	// maxCost keeps a penalty within what float32 can add an ordinary cost to.
	maxCost = 1e4
	// The cliques are shared out among jobs, each with a gradient of its own to clear and add.
	maxJobs, cliquesPerJob, cliquesPerJobAndNode = 8, 4096, 8
)

// point is where the Lagrangian is looked at. With ρ = 0, the multipliers stay as they are.
type point struct {
	vectors []float32
	cliques []simd.Clique
	rho     float64
}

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
	scales                  []float32
	gradient, spare, origin []float32
	noise                   float32     // in a value
	shares                  [][]float32 // of the gradient, from all jobs but the first
	history                 []secant
	stepLength              float32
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
		gradient: perEntry(), spare: perEntry(), origin: perEntry(), history: make([]secant, memory+1), stepLength: 1,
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
		l.pairs[i], l.noise = terms[first:], l.noise+1e-6*l.weights[i]
	}
	return l
}

// differentiate writes the gradient along the spheres, and sets each clique's μ.
func (l *lagrangian) differentiate(pool *workers.Pool, gradient []float32, at point) values {
	r, vectors := l.width, at.vectors
	jobs := min(maxJobs, max(1, len(at.cliques)/max(cliquesPerJob, cliquesPerJobAndNode*len(l.pairs))))
	for len(l.shares) < jobs-1 {
		l.shares = append(l.shares, make([]float32, len(gradient)))
	}
	var sums [maxJobs]multiplierSums
	_ = pool.Each(context.Background(), jobs, func(job int) error { // No job fails.
		share := gradient
		if job > 0 {
			share = l.shares[job-1]
			clear(share)
		} else {
			for i, terms := range l.pairs {
				simd.SumRows(share[i*r:(i+1)*r], vectors, terms)
				share[i*r] += l.fields[i] + l.tilt[i]
			}
		}
		cliques := at.cliques[job*len(at.cliques)/jobs : (job+1)*len(at.cliques)/jobs]
		simd.PenaliseCliques(share, vectors, r, cliques, float32(at.rho/2))
		sums[job] = sumMultipliers(cliques) // while they are in this core's cache
		return nil
	})
	for _, share := range l.shares[:jobs-1] {
		simd.Combine(gradient, 1, gradient, 1, share)
	}
	for i, scale := range l.scales {
		g, v := gradient[i*r:(i+1)*r], vectors[i*r:(i+1)*r]
		l.radial[i] = simd.Dot(g, v)
		simd.Combine(g, scale, g, -scale*l.radial[i], v)
	}
	return l.values(at, sums[:jobs])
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

// rescale estimates each node's curvature. An inequality adds little while its vectors lie along the root's.
func (l *lagrangian) rescale(at point) {
	copy(l.scales, l.weights)
	for k := range at.cliques {
		if c := &at.cliques[k]; c.Lambda > 0 {
			var across float32
			for _, literal := range c.Literals[:c.Size] {
				along := at.vectors[int(literal/2)*l.width]
				across += 1 - along*along
			}
			for _, literal := range c.Literals[:c.Size] {
				l.scales[literal/2] += float32(at.rho) * min(1, max(0, across))
			}
		}
	}
	for i, curvature := range l.scales {
		l.scales[i] = float32(1 / math.Sqrt(float64(curvature)+0.01))
	}
	l.scales[spin.Root] = 0
}

// minimise takes that many steps, and returns the plain Lagrangian's value at the multipliers μ.
func (l *lagrangian) minimise(ctx context.Context, pool *workers.Pool, at point, steps int) (float64, error) {
	l.rescale(at)
	now := l.differentiate(pool, l.gradient, at)
	known := 0
	for range steps {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		next := l.history[memory]
		l.direction(next.step, l.history[:known])
		slope := simd.Dot(next.step, l.gradient)
		if !(slope < 0) {
			break
		}
		now = l.searchLine(pool, at, next.step, now, slope)
		simd.Combine(next.change, 1, l.spare, -1, l.gradient)
		l.gradient, l.spare = l.spare, l.gradient
		next.product = simd.Dot(next.step, next.change)
		if length := next.product / simd.Dot(next.change, next.change); length > 1e-6 && length < 1e3 {
			copy(l.history[1:], l.history)
			l.history[0], known, l.stepLength = next, min(known+1, memory), length
		}
	}
	return now.plain, nil
}

// searchLine shortens the step until it goes downhill, takes it, and leaves the new gradient in spare.
// Float32 cannot tell the values of nearby points apart, so a short step is judged by the slope at its end.
func (l *lagrangian) searchLine(pool *workers.Pool, at point, step []float32, from values, slope float32) values {
	const tries = 6
	copy(l.origin, at.vectors)
	for try := 1; ; try++ {
		l.move(at.vectors, step)
		to := l.differentiate(pool, l.spare, at)
		after, rise := simd.Dot(step, l.spare), float32(to.augmented-from.augmented)
		var share float32
		switch {
		case try == tries:
			return to
		case rise > l.noise:
			share = -slope / (rise - slope) / 2
		case after > -slope:
			share = slope / (slope - after)
		default:
			return to
		}
		share = max(share, 0.05)
		simd.Combine(step, share, step, 0, step)
		slope *= share
		copy(at.vectors, l.origin)
	}
}

// direction is the two-loop recursion, with the latest secant first.
func (l *lagrangian) direction(step []float32, history []secant) {
	simd.Combine(step, -l.stepLength, l.gradient, 0, l.gradient)
	var shares [memory]float32
	for k, h := range history {
		shares[k] = simd.Dot(h.step, step) / h.product
		simd.Combine(step, 1, step, -shares[k], h.change)
	}
	for k := len(history) - 1; k >= 0; k-- {
		h := history[k]
		simd.Combine(step, 1, step, shares[k]/l.stepLength-simd.Dot(h.change, step)/h.product, h.step)
	}
}

// values are those of the Lagrangian at the multipliers μ, and of the function that is minimised.
type values struct{ plain, augmented float64 }

// multiplierSums are Σμ and Σ(μ − λ)².
type multiplierSums struct{ total, moved float64 }

func sumMultipliers(cliques []simd.Clique) (sums multiplierSums) {
	for k := range cliques {
		c := &cliques[k]
		sums.total += float64(c.Mu)
		sums.moved += float64((c.Mu - c.Lambda) * (c.Mu - c.Lambda))
	}
	return sums
}

// values reads them off the gradient, since the Lagrangian is a quadratic form.
func (l *lagrangian) values(at point, sums []multiplierSums) values {
	var twice, extra, moved float64
	for i, radial := range l.radial {
		along := float64(at.vectors[i*l.width])
		twice += float64(radial) + float64(l.fields[i]-l.tilt[i])*along
		extra += float64(l.tilt[i]) * along
	}
	for _, s := range sums {
		twice, moved = twice+s.total, moved+s.moved
	}
	if at.rho > 0 {
		extra -= moved / (2 * at.rho)
	}
	return values{twice / 2, twice/2 + extra}
}
