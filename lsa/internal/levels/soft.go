package levels

import "slices"

// Softest returns the map that frees about that share of a stencil's variables, and fixes the
// rest at x. It frees those whose flip costs least beside the size of their pairs.
func (t Terms) Softest(x []int32, share float64) Map {
	const sampled = 1024
	stiffness, sizes := make([]float64, len(x)), t.sizes()
	for line := range t.Stencil.NumLines() {
		t.Stencil.Slopes(line, x, stiffness[line*t.Stencil.Width:][:t.Stencil.Width])
	}
	for p, slope := range stiffness {
		stiffness[p] = signs[x[p]&1] * (t.Unary[p] + slope) / sizes[p].sum
	}
	sample := make([]float64, sampled)
	for i := range sample {
		sample[i] = stiffness[spread(i, len(x))]
	}
	slices.Sort(sample)
	partial, limit := slices.Clone(x), sample[int(share*(sampled-1))]
	for p := range partial {
		if stiffness[p] < limit {
			partial[p] = -1
		}
	}
	return Fixing(partial)
}
