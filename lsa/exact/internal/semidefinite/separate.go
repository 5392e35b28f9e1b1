package semidefinite

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
	"github.com/lsalab/lsalab/lsa/exact/internal/workers"
	"github.com/lsalab/lsalab/lsa/internal/simd"
)

const (
	// Each size of inequality is looked for from that many starts a node, and the best few are added.
	startsPerNode, addedPerNode = 6, 4
	// startsPerJob are searched on one thread.
	startsPerJob = 1024
	// fromPairs is the share of the starts that are pairs of the problem. The others are any two nodes.
	fromPairs    = 0.85
	minViolation = 1e-3
	// Up to wholeWindow nodes, an inequality may join any. Beyond, it stays within a window of
	// consecutive nodes and the root, which keeps the Cholesky factor within a band.
	wholeWindow, windowLength = 3000, 512
)

// sizes has the round from which inequalities on that many nodes are looked for, and how often a search exchanges one of them.
var sizes = []struct{ nodes, fromRound, swaps int }{{3, 1, 0}, {5, 6, 3}}

// Fits reports whether a certificate for the problem takes at most some 500 MB, and a few seconds.
func Fits(p *spin.Problem) bool {
	const maxEntries, maxProducts = 1 << 25, 1e10
	if p.Nodes() <= wholeWindow {
		return true
	}
	lengths := slices.Repeat([]int32{windowLength}, p.Nodes()) // of the factor's rows
	for _, edge := range p.Edges {
		if edge.I != spin.Root {
			lengths[edge.J] = max(lengths[edge.J], edge.J-edge.I)
		}
	}
	var entries, products float64
	for _, length := range lengths {
		entries, products = entries+float64(length), products+float64(length)*float64(length)/2
	}
	return entries <= maxEntries && products <= maxProducts
}

// window has the root and some consecutive nodes, among which violated inequalities are found by local search.
// Its literals count the root as 0, and the node from as 1.
type window struct {
	from, count int
	stride      int       // the count, padded for the kernels
	gram        []float32 // their v_i·v_j
}

func (w *window) node(place int) int {
	if place == 0 {
		return spin.Root
	}
	return w.from + place - 1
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

// renewCliques drops the inequalities whose multiplier is 0, and adds violated ones.
// With a target, it wants only those that the target meets with equality.
func (s *Search) renewCliques(ctx context.Context, pool *workers.Pool, target []int8) error {
	if s.known == nil {
		s.known = map[simd.Key]bool{}
	}
	clear(s.known)
	kept := 0
	for k, c := range s.cliques {
		if c.Lambda > 0 && isTight(c.Literals[:c.Size], target) {
			s.cliques[kept], s.averages[kept], s.known[c.Key] = c, s.averages[k], true
			kept++
		}
	}
	s.cliques, s.averages = s.cliques[:kept], s.averages[:kept]

	n, from, length := s.problem.Nodes(), 1, wholeWindow
	if n > wholeWindow {
		from, length = 1-s.rng.IntN(windowLength), windowLength
	}
	for ; from < n; from += length {
		s.openWindow(max(from, 1), min(from+length, n))
		for _, size := range sizes {
			if s.round >= size.fromRound && s.window.count >= size.nodes {
				if err := s.addCliques(ctx, pool, size.nodes, size.swaps, target); err != nil {
					return err
				}
			}
		}
	}
	s.sortCliques()
	return nil
}

func (s *Search) openWindow(from, to int) {
	w := &s.window
	w.from, w.count = from, 1+to-from
	w.stride = (w.count + simd.RowBlock - 1) / simd.RowBlock * simd.RowBlock
	w.gram = slices.Grow(w.gram[:0], w.count*w.stride)[:w.count*w.stride]
	columns, terms := make([]float32, s.rank*w.stride), make([]simd.Row, s.rank)
	for place := range w.count {
		for k, entry := range s.vector(s.vectors, w.node(place)) {
			columns[k*w.stride+place] = entry
		}
	}
	for place := range w.count {
		for k, entry := range s.vector(s.vectors, w.node(place)) {
			terms[k] = simd.Row{Offset: int32(k * w.stride), Weight: entry}
		}
		simd.SumRows(w.gram[place*w.stride:][:w.stride], columns, terms)
	}
}

// addCliques adds the most violated inequalities of that size that it finds in the window.
func (s *Search) addCliques(ctx context.Context, pool *workers.Pool, size, swaps int, target []int8) error {
	w, seed := &s.window, s.rng.Uint64()
	starts := startsPerNode * w.count
	found := make([][]violated, (starts+startsPerJob-1)/startsPerJob)
	err := pool.Each(ctx, len(found), func(job int) error {
		rng, g := rand.New(rand.NewPCG(seed, uint64(job))), grower{window: w, sums: make([]float32, w.stride)}
		var room [simd.MaxClique]int32
		for range starts / len(found) {
			literals := room[:size]
			literals[0], literals[1] = s.drawStart(rng)
			by := g.grow(literals, swaps)
			for k, l := range literals {
				literals[k] = int32(2*w.node(int(l/2))) + l&1
			}
			if key := keyOf(literals); by > minViolation*float32(s.scale) && isTight(literals, target) && !s.known[key] {
				found[job] = append(found[job], violated{key, by})
			}
		}
		return nil
	})
	all, limit := slices.Concat(found...), len(s.cliques)+addedPerNode*w.count
	slices.SortFunc(all, func(a, b violated) int { return cmp.Compare(b.by, a.by) })
	for _, f := range all {
		if len(s.cliques) < limit && !s.known[f.Key] {
			s.known[f.Key] = true
			s.cliques, s.averages = append(s.cliques, simd.Clique{Key: f.Key}), append(s.averages, 0)
		}
	}
	return err
}

// drawStart returns two literals of the window. Mostly they are a heavy pair, with the signs that its cost rewards for cancelling.
func (s *Search) drawStart(rng *rand.Rand) (first, second int32) {
	const draws = 3
	w := &s.window
	a := 1 + rng.IntN(w.count-1)
	if pairs := s.pairs[w.node(a)]; len(pairs) > 0 && rng.Float64() < fromPairs {
		var heaviest simd.Row
		for range draws {
			if pair := pairs[rng.IntN(len(pairs))]; pair.Weight*pair.Weight >= heaviest.Weight*heaviest.Weight {
				heaviest = pair
			}
		}
		if b := int(heaviest.Offset)/s.rank - w.from + 1; b >= 1 && b < w.count {
			return int32(2 * a), int32(2*b) + int32(math.Float32bits(heaviest.Weight)>>31)
		}
	}
	b := (a + 1 + rng.IntN(w.count-1)) % w.count
	return int32(2 * a), int32(2*b + rng.IntN(2))
}

// grower is one thread's room for the search.
type grower struct {
	*window
	sums  []float32
	terms []simd.Row
}

// grow fills in all but the first two literals, each time with the one that shortens their sum most.
// It then replaces the oldest in the same way, that many times, and returns 1 − ‖Σ b_i v_i‖².
func (g *grower) grow(literals []int32, swaps int) float32 {
	size := len(literals)
	for k := 2; k < size; k++ {
		literals[k] = g.bestPartner(literals[:k])
	}
	for range swaps {
		copy(literals, literals[1:])
		literals[size-1] = g.bestPartner(literals[:size-1])
	}
	square := float32(size)
	for k, a := range literals {
		for _, b := range literals[:k] {
			square += 2 * float32(1-2*((a^b)&1)) * g.gram[int(a/2)*g.stride+int(b/2)]
		}
	}
	return 1 - square
}

func (g *grower) bestPartner(literals []int32) int32 {
	g.terms = g.terms[:0]
	for _, l := range literals {
		g.terms = append(g.terms, simd.Row{Offset: l / 2 * int32(g.stride), Weight: float32(1 - 2*(l&1))})
	}
	simd.SumRows(g.sums, g.gram, g.terms)
	for _, l := range literals {
		g.sums[l/2] = 0
	}
	best := simd.Largest(g.sums)
	if math.Signbit(float64(g.sums[best])) {
		return 2 * int32(best)
	}
	return 2*int32(best) + 1
}

// sortCliques puts those of one size together, in order of their first node besides the root,
// and the new ones last. That suits the cache and the processor's guesses at branches.
func (s *Search) sortCliques() {
	order := make([]uint64, len(s.cliques))
	for k, c := range s.cliques {
		first := c.Literals[0] / 2
		if first == spin.Root {
			first = c.Literals[1] / 2
		}
		if order[k] = uint64(c.Size)<<60 | uint64(first)<<32 | uint64(k); c.Lambda == 0 {
			order[k] |= 1 << 63
		}
	}
	slices.Sort(order)
	cliques, averages := slices.Clone(s.cliques), slices.Clone(s.averages)
	for k, from := range order {
		s.cliques[k], s.averages[k] = cliques[uint32(from)], averages[uint32(from)]
	}
}
