package flow

import (
	"fmt"
	"math"
)

// readCapacities gives the edges out of a tile their full capacities, unless they have had them.
func (s *gridSearch) readCapacities(edges []GridEdges) error {
	corner := s.index(s.box.lo)
	if s.states[corner]&hasCapacities != 0 {
		return nil
	}
	for k, e := range edges {
		step := s.step[2*k]
		for first, end := range s.rows(s.box.leadingTo(box{hi: s.shape}, s.offsets[k])) {
			for p := first; p < end; p++ {
				capacity := e.Capacity(p, p+step)
				reverse := capacity
				if e.Reverse != nil {
					reverse = e.Reverse(p, p+step)
				}
				if !(capacity >= 0 && reverse >= 0) {
					return fmt.Errorf("flow: edge %d → %d of the grid: capacities %v and %v must be zero or more", p, p+step, capacity, reverse)
				}
				i := p*s.degree + 2*k
				s.residuals[i], s.residuals[i+1] = capacity, reverse
			}
		}
	}
	s.states[corner] |= hasCapacities
	return nil
}

// linkWithin opens the arcs within the box, and no others.
func (s *gridSearch) linkWithin() {
	for first, end := range s.rows(s.box) {
		clear(s.cells[first:end])
	}
	for k, offset := range s.offsets {
		for first, end := range s.rows(s.box.leadingTo(s.box, offset)) {
			s.link(first, end, k)
		}
	}
}

// plant starts new trees from the nodes that have an excess or a deficit.
func (s *gridSearch) plant() {
	s.begin(s.box, gridPasses)
	s.unlisted = true
	var count [sinkTree + 1]int
	for first, end := range s.rows(s.box) {
		states, parents, cells := s.states[first:end], s.parents[first:end], s.cells[first:end]
		for i, b := range s.balances[first:end] {
			t := treeOf(b.excess())
			states[i] = states[i]&^(inTree|inActive|inStale) | uint8(t) | inChanged
			parents[i], cells[i].depth, cells[i].stamp = isRoot, 0, 0
			count[t]++
		}
	}
	if max(count[noTree], count[sourceTree], count[sinkTree]) == s.box.numNodes() {
		return
	}
	if count[sourceTree] > 0 && count[sinkTree] > 0 {
		s.fillSingleEdges()
	}
	for first, end := range s.rows(s.box) {
		for p := first; p < end; p++ {
			if t := s.treeOf(p); t != noTree && s.cells[p].open[t.side()]&^s.neighborsIn(t, p) != 0 {
				s.activate(p)
			}
		}
	}
}

// fillSingleEdges fills the paths of a single edge between two roots, which need no search.
func (s *gridSearch) fillSingleEdges() {
	for first, end := range s.rows(s.box) {
		for p := first; p < end; p++ {
			if s.treeOf(p) != sourceTree {
				continue
			}
			from := &s.balances[p]
			for ahead := s.cells[p].open[outward] & s.neighborsIn(sinkTree, p); ahead != 0; ahead &= ahead - 1 {
				d := lowest(ahead)
				q := s.neighbor(p, d)
				to := &s.balances[q]
				amount := lesser(lesser(from.excess(), math.Abs(to.excess())), s.residuals[s.arc(p, d)])
				if amount == 0 || amount > math.MaxFloat64 { // A parallel edge may have filled q.
					continue
				}
				s.push(p, d, amount)
				s.count(amount)
				if to.send(-amount); to.excess() == 0 {
					s.states[q] &^= inTree
				}
				if from.send(amount); from.excess() == 0 {
					s.states[p] &^= inTree
					break
				}
			}
		}
	}
}

// join opens the edges between two boxes, and lets their trees grow into each other.
func (s *gridSearch) join(a, b box) {
	s.eachSeam(a, b, func(first, end, k int) {
		s.link(first, end, k)
		for p := first; p < end; p++ {
			if q := p + s.step[2*k]; s.treeOf(p) != s.treeOf(q) {
				s.activate(p)
				s.activate(q)
			}
		}
	})
}

// part closes the edges between two boxes. A node whose parent is across them becomes a stale orphan.
func (s *gridSearch) part(a, b box) {
	s.eachSeam(a, b, func(first, end, k int) {
		for p := first; p < end; p++ {
			s.closeEdge(p, uint8(2*k))
			s.closeEdge(p+s.step[2*k], uint8(2*k+1))
		}
	})
}

func (s *gridSearch) closeEdge(p int, d uint8) {
	s.cells[p].open[outward] &^= 1 << d
	s.cells[p].open[inward] &^= 1 << d
	if s.parents[p] == d {
		s.parents[p] = isRoot // of nothing, unless it has an excess, so the repair will find it a place
		if s.mark(p, inStale) {
			s.stale = append(s.stale, int32(p))
		}
	}
}
