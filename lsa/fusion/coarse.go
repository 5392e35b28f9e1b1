package fusion

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/lsalab/lsalab/lsa"
)

// Coarse anneals whole rectangles of pixels, for the long straight moves that
// curvature needs and single flips cannot make. The rectangles are random, but
// favour the incumbent's own edges. Without a grid it has nothing to offer.
// [Multiscale] has its place in [Defaults].
type Coarse struct{}

// Name returns "coarse".
func (Coarse) Name() string { return "coarse" }

// Propose implements [Proposal].
func (Coarse) Propose(ctx context.Context, r Request) (lsa.Labels, error) {
	if r.Energy.Grid().IsZero() {
		return nil, ErrDone
	}
	c := r.unproven()
	blocks, err := c.Energy().Substitute(partition(r.Energy.Grid(), r.Best, c.Fixed(), r.Rand))
	if err != nil {
		return nil, err
	}
	return c.annealTied(ctx, blocks, r, logUniform(r.Rand, 0.3, 1.3)), nil
}

// partition cuts the image into rectangles, and each of those by its labels in x. It
// returns the block of each pixel that is not fixed.
func partition(grid lsa.Grid, x, fixed lsa.Labels, rng *rand.Rand) []lsa.Literal {
	size := logUniform(rng, 2, 16)
	columns := bands(x, grid.Width, 1, grid.Height, grid.Width, size, rng)
	rows := bands(x, grid.Height, grid.Width, grid.Width, 1, size, rng)
	across := columns[grid.Width-1] + 1
	number := make([][2]int32, across*(rows[grid.Height-1]+1)) // from 1
	var blockOf []lsa.Literal
	var count int32
	for p, label := range fixed {
		if label != lsa.Open {
			continue
		}
		block := &number[rows[p/grid.Width]*across+columns[p%grid.Width]][x[p]]
		if *block == 0 {
			count++
			*block = count
		}
		blockOf = append(blockOf, lsa.Literal{Variable: *block - 1})
	}
	return blockOf
}

func logUniform(rng *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, rng.Float64())
}

// bands numbers the bands into which it cuts the lines along one axis. Line k
// starts at pixel k·step, and its pixels lie stride apart.
func bands(x lsa.Labels, lines, step, pixels, stride int, size float64, rng *rand.Rand) []int32 {
	edge := make([]bool, lines+1) // whether x has an edge between lines k−1 and k
	for k := 1; k < lines; k++ {
		for p := k * step; p < k*step+pixels*stride && !edge[k]; p += stride {
			edge[k] = x[p] != x[p-step]
		}
	}
	band := make([]int32, lines)
	for k := 1; k < lines; k++ {
		band[k] = band[k-1]
		if edge[k] || (edge[k-1] || edge[k+1]) && rng.IntN(2) == 0 || rng.Float64()*size < 1 {
			band[k]++
		}
	}
	return band
}
