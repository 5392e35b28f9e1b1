package semidefinite

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/internal/simd"
)

var (
	// Each kind of inequality is looked for from that many starts a node, and the best few are added.
	startsPerNode, addedPerNode = float64(6), float64(4)
	// The rounds from which inequalities on five and on seven nodes are looked for.
	fivesFrom, sevensFrom = 16, 1000
	swaps                 = 3
	minViolation          = float32(1e-3)
	// Up to wholeWindow nodes, an inequality may join any. Beyond, it stays within a window of
	// consecutive nodes and the root, which keeps the Cholesky factor within a band.
	wholeWindow, window = 3000, 512
)

// separator finds violated inequalities among the nodes of one window, by local search.
type separator struct {
	nodes  []int32
	stride int       // their number, padded for the kernels
	gram   []float32 // their v_i·v_j
	sums   []float32
	terms  []simd.Row

	found []violated
	known map[simd.Key]bool
}

type violated struct {
	simd.Key
	by float32
}

// keyOf orders the literals and makes the first positive, so that equal inequalities look alike.
func keyOf(literals []int32) simd.Key {
	key := simd.Key{Size: int32(len(literals))}
	sorted := key.Literals[:copy(key.Literals[:], literals)]
	slices.Sort(sorted)
	for i := range slices.Backward(sorted) {
		sorted[i] ^= sorted[0] & 1
	}
	return key
}

// renewCliques drops the inequalities whose multiplier has stayed at 0, and adds violated ones.
func (s *Search) renewCliques(ctx context.Context) error {
	sep := &s.separator
	if sep.known == nil {
		sep.known = map[simd.Key]bool{}
	}
	clear(sep.known)
	kept := 0
	for k, c := range s.cliques {
		if c.Lambda > 0 || s.averages[k] > idle {
			s.cliques[kept], s.averages[kept], sep.known[c.Key] = c, s.averages[k], true
			kept++
		}
	}
	s.cliques, s.averages = s.cliques[:kept], s.averages[:kept]

	n, from, length := s.problem.Nodes(), 1, wholeWindow
	if n > wholeWindow {
		from, length = 1-s.rng.IntN(window), window
	}
	for ; from < n; from += length {
		s.openWindow(max(from, 1), min(from+length, n))
		for size, first := range []int{3: 1, 5: fivesFrom, 7: sevensFrom} {
			if first > 0 && s.round >= first && len(sep.nodes) >= size {
				if err := s.addCliques(ctx, size); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

var idle = float32(1e9)

// openWindow takes the root and the nodes from..to−1.
func (s *Search) openWindow(from, to int) {
	sep := &s.separator
	sep.nodes = append(sep.nodes[:0], 0)
	for i := from; i < to; i++ {
		sep.nodes = append(sep.nodes, int32(i))
	}
	m := len(sep.nodes)
	sep.stride = (m + simd.RowBlock - 1) / simd.RowBlock * simd.RowBlock
	sep.gram, sep.sums = slices.Grow(sep.gram[:0], m*sep.stride)[:m*sep.stride], make([]float32, sep.stride)
	columns, terms := make([]float32, s.rank*sep.stride), make([]simd.Row, s.rank)
	for a, i := range sep.nodes {
		for k, entry := range s.vector(s.vectors, int(i)) {
			columns[k*sep.stride+a] = entry
		}
	}
	for a, i := range sep.nodes {
		for k, entry := range s.vector(s.vectors, int(i)) {
			terms[k] = simd.Row{Offset: int32(k * sep.stride), Weight: entry}
		}
		simd.SumRows(sep.gram[a*sep.stride:(a+1)*sep.stride], columns, terms)
	}
}

// addCliques adds the most violated inequalities of that size that it finds in the window.
func (s *Search) addCliques(ctx context.Context, size int) error {
	sep := &s.separator
	m := len(sep.nodes)
	sep.found = sep.found[:0]
	var room [simd.MaxClique]int32
	for start := range int(startsPerNode * float64(m)) {
		if start%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		literals := room[:0]
		for len(literals) < min(size-1, 2+seedExtra) {
			if l := int32(s.rng.IntN(2 * m)); !slices.Contains(literals, l) && !slices.Contains(literals, l^1) {
				literals = append(literals, l)
			}
		}
		if by := sep.grow(literals, size); by > minViolation {
			literals = room[:size]
			for k, l := range literals {
				literals[k] = 2*sep.nodes[l/2] + l&1
			}
			sep.found = append(sep.found, violated{keyOf(literals), by})
		}
	}
	slices.SortFunc(sep.found, func(a, b violated) int { return cmp.Compare(b.by, a.by) })
	limit := len(s.cliques) + int(addedPerNode*float64(m))
	for _, f := range sep.found {
		if len(s.cliques) < limit && !sep.known[f.Key] {
			sep.known[f.Key] = true
			s.cliques, s.averages = append(s.cliques, simd.Clique{Key: f.Key}), append(s.averages, 0)
		}
	}
	return nil
}

var seedExtra = 0
var triSwaps = 0

// grow extends the literals in place to that size, each time by the one that shortens their sum most.
// It then replaces the oldest in the same way, a few times, and returns 1 − ‖Σ b_i v_i‖².
func (sep *separator) grow(literals []int32, size int) float32 {
	for len(literals) < size {
		literals = append(literals, sep.bestPartner(literals))
	}
	count := triSwaps
	if size > 3 {
		count = swaps
	}
	for range count {
		copy(literals, literals[1:])
		literals[size-1] = sep.bestPartner(literals[:size-1])
	}
	square := float32(size)
	for k, a := range literals {
		for _, b := range literals[:k] {
			square += 2 * float32(1-2*((a^b)&1)) * sep.gram[int(a/2)*sep.stride+int(b/2)]
		}
	}
	return 1 - square
}

func (sep *separator) bestPartner(literals []int32) int32 {
	sep.terms = sep.terms[:0]
	for _, l := range literals {
		sep.terms = append(sep.terms, simd.Row{Offset: l / 2 * int32(sep.stride), Weight: float32(1 - 2*(l&1))})
	}
	simd.SumRows(sep.sums, sep.gram, sep.terms)
	for _, l := range literals {
		sep.sums[l/2] = 0
	}
	best := simd.Largest(sep.sums)
	if math.Signbit(float64(sep.sums[best])) {
		return 2 * int32(best)
	}
	return 2*int32(best) + 1
}
