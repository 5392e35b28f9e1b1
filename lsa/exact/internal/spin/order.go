package spin

import "slices"

// NarrowOrder orders the nodes besides the root so that few wait for a later neighbour at any time.
// With w of them waiting, a node takes 2^w steps of dynamic programming. It reports false if that comes to more than maxSteps.
func (g Graph) NarrowOrder(maxSteps int) (order []int32, ok bool) {
	const maxCandidates = 128 // that are compared for each place
	n := len(g.first) - 2
	o := ordering{Graph: g, later: make([]int32, n), frees: make([]int32, n), placed: make([]bool, n), listed: make([]bool, n)}
	for i := int32(1); int(i) < n; i++ {
		for _, arc := range g.Arcs(i) {
			if arc.To != Root {
				o.later[i]++
			}
		}
	}
	for unplaced := int32(1); len(order) < n-1; {
		if len(o.candidates) == 0 {
			for o.placed[unplaced] {
				unplaced++
			}
			o.listFarthest(unplaced)
		}
		best := 0
		for k, i := range o.candidates[:min(maxCandidates, len(o.candidates))] {
			if o.growth(i) < o.growth(o.candidates[best]) {
				best = k
			}
		}
		node := o.candidates[best]
		copy(o.candidates[1:], o.candidates[:best])
		o.candidates, order = o.candidates[1:], append(order, node)
		if maxSteps -= 1 << o.waiting; maxSteps < 0 {
			return nil, false
		}
		o.place(node)
	}
	return order, true
}

type ordering struct {
	Graph
	later          []int32 // how many of each node's neighbours are not placed
	frees          []int32 // how many placed nodes wait for this one alone
	placed, listed []bool
	candidates     []int32 // the neighbours of placed nodes, the oldest first
	waiting        int32
}

// growth is how many more nodes would wait if i came next.
func (o *ordering) growth(i int32) int32 { return min(o.later[i], 1) - o.frees[i] }

// listFarthest starts a connected part at one of its ends.
func (o *ordering) listFarthest(from int32) {
	reached := []int32{from}
	o.listed[from] = true
	for next := 0; next < len(reached); next++ {
		reached = o.listNeighbours(reached, reached[next])
	}
	for _, i := range reached[:len(reached)-1] {
		o.listed[i] = false
	}
	o.candidates = slices.Clone(reached[len(reached)-1:])
}

func (o *ordering) listNeighbours(list []int32, i int32) []int32 {
	for _, arc := range o.Arcs(i) {
		if arc.To != Root && !o.listed[arc.To] {
			list, o.listed[arc.To] = append(list, arc.To), true
		}
	}
	return list
}

func (o *ordering) place(node int32) {
	o.waiting += o.growth(node)
	o.placed[node], o.candidates = true, o.listNeighbours(o.candidates, node)
	o.noteIfLast(node)
	for _, arc := range o.Arcs(node) {
		if o.later[arc.To]--; o.placed[arc.To] {
			o.noteIfLast(arc.To)
		}
	}
}

// noteIfLast tells the neighbour of a placed node if it is the last that the node waits for.
func (o *ordering) noteIfLast(i int32) {
	if o.later[i] != 1 {
		return
	}
	for _, arc := range o.Arcs(i) {
		if arc.To != Root && !o.placed[arc.To] {
			o.frees[arc.To]++
		}
	}
}
