package cycles

import (
	"context"
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
	"github.com/lsalab/lsalab/lsa/internal/simd"
)

// maxTriangles keeps the list within 400 MB. The search for long cycles can find those beyond it.
const maxTriangles = 1 << 25

// triangles has all those of the graph, and the inequalities on them that are in use.
type triangles struct {
	all [][3]int32 // their edges
	// active is in the order of all, so a sweep goes through memory once.
	// An ID is 4 times the place in all, plus the kind.
	active, spare []simd.Triangle
}

// negated gives, for each of a triangle's four kinds of inequality, the edges whose sign is −1.
var negated = [4][3]int32{{0, 0, 0}, {0, 1, 1}, {1, 0, 1}, {1, 1, 0}}

// list finds each triangle from its highest node, so that the root's many arcs are never read.
func (t *triangles) list(ctx context.Context, p *spin.Problem, g spin.Graph) error {
	edgeTo := slices.Repeat([]int32{-1}, p.Nodes())
	for k := int32(1); int(k) < p.Nodes() && len(t.all) < maxTriangles; k++ {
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
					t.all = append(t.all, [3]int32{first.Edge, second.Edge, edgeTo[second.To]})
				}
			}
		}
		for _, arc := range g.Arcs(k) {
			edgeTo[arc.To] = -1
		}
	}
	return nil
}

// renew drops the inequalities whose multiplier is 0, and adds those that x violates.
func (t *triangles) renew(x []float64) {
	old, next := t.active, t.spare[:0]
	keepBefore := func(id int32) {
		for ; len(old) > 0 && old[0].ID < id; old = old[1:] {
			if old[0].Lambda > 0 {
				next = append(next, old[0])
			}
		}
	}
	for i, edges := range t.all {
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
	t.active, t.spare = next, t.active
}
