// Package geodesic finds the shortest paths from a set of pixels to all the others.
package geodesic

import (
	"context"
	"math"

	"github.com/lsalab/lsalab/internal/lattice"
)

// Spread lowers each distance to the least with which a path can arrive, by Dijkstra's method.
// A path starts with the distance of its first pixel, which is +Inf where none may start. It
// steps to any of 8 or 26 neighbours, at a cost that must not be negative.
func Spread(ctx context.Context, shape *lattice.Shape, distances []float64, cost func(p, q int, length float64) float64) error {
	type step struct {
		lattice.Offset
		length float64
	}
	offsets, err := shape.Neighbors(0, 8, 26)
	if err != nil {
		return err
	}
	var steps []step
	for _, d := range offsets {
		steps = append(steps, step{d, shape.Distance(d)}, step{lattice.Offset{}.Minus(d), shape.Distance(d)})
	}
	var frontier queue
	for p, distance := range distances {
		if !math.IsInf(distance, 1) {
			frontier.push(reached{distance, p})
		}
	}
	for count := 0; len(frontier) > 0; count++ {
		if count%(1<<12) == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		from := frontier.pop()
		if from.distance > distances[from.p] {
			continue
		}
		at := shape.Place(from.p)
		for _, s := range steps {
			q := from.p + shape.Index(s.Offset)
			if !shape.Contains(at.Plus(s.Offset)) || distances[q] <= from.distance {
				continue
			}
			if d := from.distance + cost(from.p, q, s.length); d < distances[q] {
				distances[q] = d
				frontier.push(reached{d, q})
			}
		}
	}
	return nil
}

type reached struct {
	distance float64
	p        int
}

// queue is a binary heap with the nearest first. That of package container would allocate for each pixel.
type queue []reached

func (h *queue) push(r reached) {
	*h = append(*h, r)
	q, i := *h, len(*h)-1
	for ; i > 0 && q[(i-1)/2].distance > r.distance; i = (i - 1) / 2 {
		q[i] = q[(i-1)/2]
	}
	q[i] = r
}

func (h *queue) pop() reached {
	q := *h
	first, last, i := q[0], q[len(q)-1], 0
	for child := 1; child < len(q)-1; child = 2*i + 1 {
		if q[child+1].distance < q[child].distance {
			child++
		}
		if q[child].distance >= last.distance {
			break
		}
		q[i], i = q[child], child
	}
	q[i], *h = last, q[:len(q)-1]
	return first
}
