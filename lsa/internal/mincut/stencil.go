package mincut

import (
	"context"
	"iter"

	"github.com/lsalab/lsalab/flow"
	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

// MaxGridArms is the most offsets with submodular pairs that a grid takes.
const MaxGridArms = 16

// ResetToStencil is [Cut.Reset] for pairs that are the submodular ones of a stencil. Unless
// their offsets are many or little used, it stores no arcs.
func (c *Cut) ResetToStencil(ctx context.Context, threads int, s *stencil.Stencil, pairs iter.Seq[Pair]) error {
	edges := gridEdges(s)
	// A search of a grid looks in all directions. That pays for many of them only where a graph would miss the cache.
	if len(edges) <= 4 || len(edges) <= MaxGridArms && s.Size() > 1<<15 {
		count, err := c.sumReaches(ctx, threads, s)
		if err != nil {
			return err
		}
		// An offset costs a grid half of what a pair costs a graph, whose nodes are larger too.
		if (len(edges)-2)*s.Size() <= 2*count {
			if c.grid, err = flow.NewGrid(s.Width, s.Height, s.Depth, edges...); err == nil {
				c.grid.SetThreads(threads)
			}
			return err
		}
	}
	return c.Reset(ctx, threads, s.Size(), pairs)
}

// PairsOf yields the submodular pairs of a stencil.
func PairsOf(s *stencil.Stencil) iter.Seq[Pair] {
	return func(yield func(Pair) bool) {
		s.Pairs(func(p, q int, w float64) bool { return w > 0 || yield(Pair{P: p, Q: q, W: w}) })
	}
}

func gridEdges(s *stencil.Stencil) (edges []flow.GridEdges) {
	width := uint32(s.Width)
	for i := range s.Arms {
		arm := &s.Arms[i]
		var signs stencil.Sign
		for line := range s.NumLines() {
			signs |= arm.Signs(line)
		}
		if signs&stencil.Submodular == 0 {
			continue
		}
		edges = append(edges, flow.GridEdges{X: arm.X, Y: arm.Y, Z: arm.Z, Capacity: func(p, _ int) float64 {
			return capacity(arm.Line(int(uint32(p) / width))[uint32(p)%width])
		}})
	}
	return edges
}

// capacity is that of the edge of a product with weight w, or 0 if it is not submodular.
func capacity(w float64) float64 { return max(-w/2, 0) }

// sumReaches makes the nodes, and returns the number of submodular pairs.
func (c *Cut) sumReaches(ctx context.Context, threads int, s *stencil.Stencil) (pairs int, err error) {
	c.begin(s.Size(), threads)
	c.batch.terminals.Ahead = 2 * s.Width
	var reaches []stencil.Reach
	for line := range s.NumLines() {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		reaches = s.Reaches(line, stencil.Submodular, reaches[:0])
		for _, r := range reaches {
			sums := c.reach[line*s.Width+r.From:][:len(r.Weights)]
			for i, w := range r.Weights {
				if w < 0 {
					sums[i] -= w / 2
					pairs++
				}
			}
		}
	}
	return pairs / 2, nil
}
