package cycles

import (
	"context"
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
	"github.com/lsalab/lsalab/lsa/exact/internal/workers"
	"github.com/lsalab/lsalab/lsa/internal/simd"
)

// maxTriangles keeps the list within 400 MB. The search for long cycles can find those beyond it.
const maxTriangles = 1 << 25

// triangles has all those of the graph, in groups by their highest node. A group spans more nodes
// than any edge does, so it shares edges only with the groups next to it.
type triangles struct {
	groups []group
	count  int
}

// minGroup is the fewest nodes in a group.
const minGroup = 2048

// group has some triangles, and the inequalities on them that are in use.
type group struct {
	all [][3]int32 // their edges
	// active is in the order of all, so a sweep goes through memory once.
	// An ID is 4 times the place in all, plus the kind.
	active, spare []simd.Triangle
}

// negated gives, for each of a triangle's four kinds of inequality, the edges whose sign is −1.
var negated = [4][3]int32{{0, 0, 0}, {0, 1, 1}, {1, 0, 1}, {1, 1, 0}}

// list finds each triangle from its highest node, so that the root's many arcs are never read.
func (t *triangles) list(ctx context.Context, p *spin.Problem, g spin.Graph) error {
	span := int32(minGroup)
	for _, edge := range p.Edges {
		if edge.I != spin.Root {
			span = max(span, edge.J-edge.I)
		}
	}
	t.groups = make([]group, p.Nodes()/int(span)+1)
	edgeTo := slices.Repeat([]int32{-1}, p.Nodes())
	for k := int32(1); int(k) < p.Nodes() && t.count < maxTriangles; k++ {
		own := &t.groups[k/span]
		if err := ctx.Err(); err != nil {
			return err
		}
		for _, arc := range g.Arcs(k) {
			edgeTo[arc.To] = arc.Edge
		}
		for _, first := range g.Arcs(k) {
			if first.To > k || first.To == spin.Root {
				continue
			}
			for _, second := range g.Arcs(first.To) {
				if second.To < first.To && edgeTo[second.To] >= 0 {
					own.all = append(own.all, [3]int32{first.Edge, second.Edge, edgeTo[second.To]})
					t.count++
				}
			}
		}
		for _, arc := range g.Arcs(k) {
			edgeTo[arc.To] = -1
		}
	}
	return nil
}

// sweep takes the even groups at once, and then the odd ones.
func (t *triangles) sweep(ctx context.Context, pool *workers.Pool, z []float64, gamma float64) error {
	for odd := range 2 {
		err := pool.Each(ctx, (len(t.groups)+1-odd)/2, func(i int) error {
			simd.SweepTriangles(t.groups[2*i+odd].active, z, gamma, overRelaxation/(3*gamma))
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// renew drops the inequalities whose multiplier is 0, and adds those that x violates.
func (g *group) renew(x []float64) {
	old, next := g.active, g.spare[:0]
	keepBefore := func(id int32) {
		for ; len(old) > 0 && old[0].ID < id; old = old[1:] {
			if old[0].Lambda > 0 {
				next = append(next, old[0])
			}
		}
	}
	for i, edges := range g.all {
		a, b, c := x[edges[0]], x[edges[1]], x[edges[2]]
		var kind int32
		switch {
		case 1+a-math.Abs(b+c) < -minViolation:
			if b+c > 0 {
				kind = 1
			}
		case 1-a-math.Abs(b-c) < -minViolation:
			if kind = 2; b > c {
				kind = 3
			}
		default:
			continue
		}
		added := simd.Triangle{ID: 4*int32(i) + kind}
		for k, edge := range edges {
			added.Literals[k] = 2*edge + negated[kind][k]
		}
		if keepBefore(added.ID); len(old) > 0 && old[0].ID == added.ID {
			added, old = old[0], old[1:]
		}
		next = append(next, added)
	}
	keepBefore(math.MaxInt32)
	g.active, g.spare = next, g.active
}
