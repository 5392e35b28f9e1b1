package cycles

import (
	"context"
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/exact/internal/certify"
	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
)

const (
	// A graph with that many triangles on each edge is left to them.
	manyTriangles = 2
	// A search from one node looks at firstReach states at first, and at more in each round.
	firstReach, reachGrowth, lastReach = 24, 1.15, 4096
	// visitsPerEdge limits a round's searches, so that they take about as long as its sweeps.
	visitsPerEdge    = 16
	minLongViolation = 1e-3
)

type cycle struct {
	literals []int32
	lambda   float64
	key      uint64
}

// longCycles holds the inequalities on more than three edges, and finds them as Barahona and
// Mahjoub do. A literal has the length (1 + a·x)/2, and an inequality is a closed walk with an odd
// number of positive literals. It is violated if it is shorter than 1.
type longCycles struct {
	active []cycle
	known  map[uint64]bool
	source int32 // of the last search, so that the rounds cover the graph in turn
	reach  float64

	// State 2i + 1 is node i after an odd number of positive literals.
	length  []float64
	via     []step
	reached []int32
}

type step struct{ from, literal int32 }

func (l *longCycles) sweep(z []float64, gamma float64) {
	for i := range l.active {
		c := &l.active[i]
		slack := float64(len(c.literals) - 2)
		for _, literal := range c.literals {
			slack += certify.Sign(literal) * clip(z[literal>>1])
		}
		change := max(-c.lambda, -overRelaxation*slack/(gamma*float64(len(c.literals))))
		if change == 0 {
			continue
		}
		c.lambda += change
		for _, literal := range c.literals {
			z[literal>>1] += certify.Sign(literal) * gamma * change
		}
	}
}

// renew drops the inequalities whose multiplier is 0, and adds some that the centre violates.
func (l *longCycles) renew(ctx context.Context, s *Search) error {
	nodes, edges := s.problem.Nodes(), len(s.problem.Edges)
	if listed := s.triangles.count; listed > manyTriangles*edges && listed < maxTriangles {
		return nil
	}
	if l.known == nil {
		l.known, l.reach = map[uint64]bool{}, firstReach
		l.length, l.via = slices.Repeat([]float64{math.Inf(1)}, 2*nodes), make([]step, 2*nodes)
	}
	l.active = slices.DeleteFunc(l.active, func(c cycle) bool {
		if c.lambda == 0 {
			delete(l.known, c.key)
		}
		return c.lambda == 0
	})
	for searches, visits := 0, 0; searches < nodes && visits < visitsPerEdge*edges; searches++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		// A stride spreads the searches of a round that cannot do them all.
		const stride = 1<<31 - 1
		l.source = int32((int64(l.source) + stride) % int64(nodes))
		l.searchFrom(s, l.source)
		visits += len(l.reached)
	}
	l.reach = min(l.reach*reachGrowth, lastReach)
	return nil
}

// searchFrom goes breadth first, since a cycle of few edges helps most, and adds the first new
// inequality. Two paths that meet in opposite states close a walk, so each need go only half way.
func (l *longCycles) searchFrom(s *Search, source int32) {
	for _, state := range l.reached {
		l.length[state] = math.Inf(1)
	}
	l.reached, l.length[2*source] = append(l.reached[:0], 2*source), 0
	for next := 0; next < len(l.reached) && next < int(l.reach); next++ {
		at := l.reached[next]
		if s.rooted && at/2 == spin.Root {
			continue // The root's triangles imply every cycle through it.
		}
		for _, arc := range s.graph.Arcs(at / 2) {
			x, negative := s.centre[arc.Edge], int32(0)
			if x > 0 {
				negative = 1
			}
			short := step{at, 2*arc.Edge + negative}
			to, near := 2*arc.To+(at^negative^1)&1, (1-math.Abs(x))/2
			length := l.length[at] + near
			if length+l.length[to^1] < 1-minLongViolation && l.add(short, to^1) {
				return
			}
			if l.length[at]+1-near+l.length[to] < 1-minLongViolation && l.add(step{at, short.literal ^ 1}, to) {
				return
			}
			if length < 0.5 && length < l.length[to]-minLongViolation {
				if math.IsInf(l.length[to], 1) {
					l.reached = append(l.reached, to)
				}
				l.length[to], l.via[to] = length, short
			}
		}
	}
}

// add closes the walk that leads to the bridge, over it, and back from the state beyond.
// It reports whether that gave a new inequality.
func (l *longCycles) add(bridge step, beyond int32) bool {
	there, back := l.pathFrom(bridge.from), l.pathFrom(beyond)
	for len(there) > 0 && len(back) > 0 && there[len(there)-1] == back[len(back)-1] {
		there, back = there[:len(there)-1], back[:len(back)-1]
	}
	slices.Reverse(there)
	c := cycle{literals: slices.Concat(there, []int32{bridge.literal}, back)}
	for _, literal := range c.literals {
		mixed := uint64(literal+1) * 0x9e3779b97f4a7c15
		c.key += (mixed ^ mixed>>29) * 0xbf58476d1ce4e5b9
	}
	if len(c.literals) < 3 || l.known[c.key] {
		return false
	}
	l.known[c.key], l.active = true, append(l.active, c)
	return true
}

// pathFrom returns the literals on the way from a state back to the source.
func (l *longCycles) pathFrom(state int32) []int32 {
	var path []int32
	for ; state != l.reached[0]; state = l.via[state].from {
		path = append(path, l.via[state].literal)
	}
	return path
}
