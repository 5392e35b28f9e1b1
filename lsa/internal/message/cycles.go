package message

import (
	"cmp"
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/internal/parity"
)

// maxWork caps the labellings of all triplets together, and with them the memory
// and the time of an iteration. It allows a million binary triplets.
const maxWork = 1 << 23

// Tighten covers frustrated cycles with about that many new triplets at most, and
// returns how many it added. It needs Options.Triplets, and x from Decode.
//
// Ask of each variable only whether it keeps its label in x. An edge then prefers
// its two answers to agree or to differ, and a cycle is frustrated when an odd
// number of its edges want them to differ: one of them must lose, which the bound
// does not yet know (Sontag, Choe and Li, UAI 2012).
func (s *Solver) Tighten(x lsa.Labels, most int) (int, error) {
	k, ok := s.kernel.(*vectors)
	if !ok || k.work >= maxWork {
		return 0, nil
	}
	held := k.heldByEdges()
	wishes, err := k.wishes(x, held)
	if err != nil {
		return 0, err
	}
	search, chords, before := newCycleSearch(k), map[[2]int32]int32{}, len(k.triplets)
	for _, w := range wishes {
		if len(k.triplets)-before >= most || search.budget < 0 {
			break
		}
		if s.spend(1) {
			return 0, s.err
		}
		if search.join(w) {
			continue
		}
		if err = s.interrupted(); err != nil {
			return 0, err
		}
		k.coverCycle(search.path(k.edges[w.edge].p, k.edges[w.edge].q), held, chords)
	}
	if len(k.triplets) > before {
		k.layOut()
	}
	return len(k.triplets) - before, s.err
}

// heldByEdges returns what each edge would hold if every variable handed out its
// belief now, laid out like the messages.
func (k *vectors) heldByEdges() []float64 {
	held := make([]float64, len(k.messages))
	for p := 0; p < len(k.split) && !k.spend(k.block[p+1]-k.block[p]); p++ {
		belief := k.gather(p, k.first[p], k.first[p+1])
		normalize(belief)
		for _, i := range k.edgeOf[k.first[p]:k.first[p+1]] {
			e := &k.edges[i]
			hand(held[*e.to(p):], belief, k.messageTo(p, e), k.share(p))
		}
	}
	return held
}

// wish is an edge's preference, and what it costs to overrule it.
type wish struct {
	strength float64
	edge     int32
	differ   int8 // 1 if it wants the answers to differ
}

// wishes returns the edges that have a preference, strongest first.
func (k *vectors) wishes(x lsa.Labels, held []float64) ([]wish, error) {
	wishes := make([]wish, 0, len(k.edges))
	for i := range k.edges {
		e := &k.edges[i]
		// A cycle through a chord would cover once more a cycle that is still being
		// worked on, and every further triplet thins out what the others are handed.
		if len(e.terms) == 0 {
			continue
		}
		rows, cols := k.energy.NumLabels(int(e.p)), k.energy.NumLabels(int(e.q))
		if rows*cols > maxWork { // no triplet could cover it
			continue
		}
		if k.spend(rows * cols) {
			return nil, k.err
		}
		table := k.leftOn(e, held[e.toP:][:rows], held[e.toQ:][:cols])
		agree, differ := inf, inf
		for a := range rows {
			for b, cost := range table[a*cols:][:cols] {
				if (a == int(x[e.p])) == (b == int(x[e.q])) {
					agree = min(agree, cost)
				} else {
					differ = min(differ, cost)
				}
			}
		}
		if strength := math.Abs(agree - differ); strength > 1e-9*k.scale {
			w := wish{strength: strength, edge: int32(i)}
			if differ < agree {
				w.differ = 1
			}
			wishes = append(wishes, w)
		}
	}
	slices.SortFunc(wishes, func(a, b wish) int {
		if k.spend(1) {
			return 0
		}
		return cmp.Or(cmp.Compare(b.strength, a.strength), int(a.edge-b.edge))
	})
	return wishes, k.err
}

// cycleSearch grants wishes one by one. A wish that contradicts those granted
// closes a frustrated cycle with any path of them between its ends.
type cycleSearch struct {
	*vectors
	granted  []bool
	answers  parity.Forest
	cameFrom []int32 // 1 + the variable before, or 0 outside a search
	queue    []int32
	budget   int // arcs that path may still scan, which keeps a round near linear time
}

func newCycleSearch(k *vectors) *cycleSearch {
	n := len(k.split)
	return &cycleSearch{
		vectors: k, granted: make([]bool, len(k.edges)), budget: 1<<16 + 64*len(k.head),
		answers: parity.NewForest(n), cameFrom: make([]int32, n),
	}
}

// join grants w, or reports false if it cannot.
func (c *cycleSearch) join(w wish) bool {
	e := &c.edges[w.edge]
	c.granted[w.edge] = c.answers.Join([2]int32{e.p, e.q}, w.differ)
	return c.granted[w.edge]
}

// path returns a shortest path of granted edges between two joined variables.
func (c *cycleSearch) path(from, to int32) []int32 {
	c.queue, c.cameFrom[from] = append(c.queue[:0], from), from+1
	for i := 0; c.cameFrom[to] == 0; i++ {
		p := c.queue[i]
		c.budget -= int(c.first[p+1] - c.first[p])
		for arc := c.first[p]; arc < c.first[p+1]; arc++ {
			if q := c.head[arc]; c.cameFrom[q] == 0 && c.granted[c.edgeOf[arc]] {
				c.queue, c.cameFrom[q] = append(c.queue, q), p+1
			}
		}
	}
	path := []int32{to}
	for p := to; p != from; {
		p = c.cameFrom[p] - 1
		path = append(path, p)
	}
	for _, p := range c.queue {
		c.cameFrom[p] = 0
	}
	return path
}

// coverCycle cuts the cycle into a strip of triangles. It starts from the lowest
// variable, so that a cycle found twice gives the same triangles.
func (k *vectors) coverCycle(cycle []int32, held []float64, chords map[[2]int32]int32) {
	lowest := slices.Index(cycle, slices.Min(cycle))
	cycle = slices.Concat(cycle[lowest:], cycle[:lowest])
	if cycle[1] > cycle[len(cycle)-1] {
		slices.Reverse(cycle[1:])
	}
	for ; len(cycle) >= 3; slices.Reverse(cycle) {
		corners := [3]int32{cycle[0], cycle[1], cycle[len(cycle)-1]}
		slices.Sort(corners[:])
		k.addTriplet(corners, held, chords)
		cycle = cycle[1:]
	}
}

func (k *vectors) addTriplet(corners [3]int32, held []float64, chords map[[2]int32]int32) {
	t, work := &triplet{}, 1.0
	for i, p := range corners {
		t.labels[i] = k.energy.NumLabels(int(p))
		work *= float64(t.labels[i])
	}
	if k.triplets[corners] != nil || float64(k.work)+work > maxWork {
		return
	}
	if k.triplets == nil {
		k.triplets = map[[3]int32]*triplet{}
	}
	k.triplets[corners], k.work = t, k.work+int(work)
	room := make([]float64, t.labels[0]*(t.labels[1]+t.labels[2])+t.labels[1]*t.labels[2])
	for which, ends := range [3][2]int{sidePQ: {0, 1}, sidePR: {0, 2}, sideQR: {1, 2}} {
		j := k.jointOf(k.edgeBetween(corners[ends[0]], corners[ends[1]], chords), held)
		t.taken[which], room = room[:len(j.costs)], room[len(j.costs):]
		j.sides = append(j.sides, side{t, which})
	}
}

// edgeBetween returns the edge (p, q), p < q. If there is none it adds one that costs
// nothing, and notes it in chords until the graph is laid out again.
func (k *vectors) edgeBetween(p, q int32, chords map[[2]int32]int32) *edge {
	if at, ok := slices.BinarySearch(k.head[k.split[p]:k.first[p+1]], q); ok {
		return &k.edges[k.edgeOf[int(k.split[p])+at]]
	}
	i, ok := chords[[2]int32{p, q}]
	if !ok {
		i = int32(len(k.edges))
		chords[[2]int32{p, q}] = i
		rows, cols := k.energy.NumLabels(int(p)), k.energy.NumLabels(int(q))
		k.edges = append(k.edges, edge{p: p, q: q, toP: len(k.messages), toQ: len(k.messages) + rows})
		k.messages = append(k.messages, make([]float64, rows+cols)...)
	}
	return &k.edges[i]
}

func (k *vectors) jointOf(e *edge, held []float64) *joint {
	if e.joint == nil {
		rows, cols := k.energy.NumLabels(int(e.p)), k.energy.NumLabels(int(e.q))
		room := make([]float64, rows+cols+3*rows*cols)
		e.joint = &joint{heldP: room[:rows], heldQ: room[rows : rows+cols], costs: room[rows+cols:][:rows*cols]}
		e.joint.lastForward, e.joint.lastBackward = room[rows+cols+rows*cols:][:rows*cols], room[rows+cols+2*rows*cols:]
		if e.toP < len(held) { // a new chord holds nothing
			copy(e.joint.heldP, held[e.toP:])
			copy(e.joint.heldQ, held[e.toQ:])
		}
		for i := range e.joint.costs {
			e.joint.costs[i] = e.cost(i/cols, i%cols)
		}
	}
	return e.joint
}
