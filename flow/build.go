package flow

import (
	"errors"
	"fmt"
	"math"
)

var errEdgesChanged = errors.New("flow: the sequence of edges changed between two readings")

// build lays out the edges among n nodes, in the memory of old as far as that goes.
func (g *Graph) build(n int, old *Graph) error {
	pages := pager{ahead: maxThreads(g.threads) > 1}
	defer pages.wait()
	g.first = zeroed(old.first, n+1, &pager{})
	g.nodes, g.terminals = zeroed(old.nodes, n, &pages), zeroed(old.terminals, n, &pages)
	g.tree, g.marks = zeroed(old.tree, n, &pages), zeroed(old.marks, n, &pages)
	g.lists = zeroed(old.lists, listCount*n, &pager{lazy: true})
	if err := g.countArcs(); err != nil {
		return err
	}
	g.arcs = resized(old.arcs, int(g.first[n]), &pages)
	g.confine(0, int32(n))
	return g.fillArcs()
}

// storage says how an edge is kept as arcs. Its low bits are the arcs that it adds to each of its nodes.
type storage int32

const (
	asNone storage = 0 // a loop
	asPair storage = 1 // one arc at each end
	// asTwoPairs keeps an edge that is infinite both ways as two one-way edges, since two
	// infinite residuals would not tell its flow.
	asTwoPairs storage = 2
	// asShared puts a one-way edge into the arcs of the edge before, which is its opposite.
	// Files list undirected edges so, and sharing halves their arcs.
	asShared storage = 4
)

func (s storage) pairs() int32 { return int32(s & 3) }

// survey is what a reading of the edges learns about them.
type survey struct {
	fingerprint uint64
	opposite    uint64 // the ends of the one-way edge that could share the last edge's arcs, or 0
	shared      int    // the edges that do share
}

func (e Edge) ends() uint64 { return uint64(e.From)<<32 | uint64(e.To) }

// read takes in the next edge. It is apart from storage so that both can be inlined.
func (s *survey) read(e Edge) {
	const odd = 0x9e3779b97f4a7c15
	s.fingerprint = (s.fingerprint^s.fingerprint>>29)*odd + (e.ends()*odd + math.Float64bits(e.Capacity) + 3*math.Float64bits(e.Reverse) + 1)
}

// storage says how the next edge is kept.
func (s *survey) storage(e Edge) storage {
	opposite := s.opposite
	s.opposite = 0
	switch {
	case e.From == e.To:
		return asNone
	case e.Capacity > math.MaxFloat64:
		if e.Reverse > math.MaxFloat64 {
			return asTwoPairs
		}
	case e.Reverse > 0:
	case e.ends() == opposite:
		s.shared++
		return asShared
	default:
		s.opposite = uint64(e.To)<<32 | uint64(e.From)
	}
	return asPair
}

func (g *Graph) countArcs() error {
	first, index, arcs := g.first, 0, 0
	n, spans, longest := len(first)-1, int64(0), int32(0)
	for e := range g.edges {
		if uint(e.From) >= uint(n) || uint(e.To) >= uint(n) {
			return fmt.Errorf("flow: edge %d (%d → %d): node out of range for %d nodes", index, e.From, e.To, n)
		}
		if !(e.Capacity >= 0 && e.Reverse >= 0) {
			return fmt.Errorf("flow: edge %d (%d → %d): capacities %v and %v must be zero or more", index, e.From, e.To, e.Capacity, e.Reverse)
		}
		g.survey.read(e)
		count := g.survey.storage(e).pairs()
		if arcs += 2 * int(count); arcs > maxArcs {
			return fmt.Errorf("flow: edge %d: more than %d arcs", index, maxArcs)
		}
		span := int32(max(e.From-e.To, e.To-e.From))
		spans, longest = spans+int64(span), max(longest, span)
		first[e.From+1] += count
		first[e.To+1] += count
		index++
	}
	g.meanSpan, g.longestSpan = int32(spans/int64(max(index, 1))), longest
	for p := range n {
		first[p+1] += first[p]
	}
	return nil
}

// fillArcs gives each arc its full capacity. It uses up the list of orphans.
func (g *Graph) fillArcs() error {
	return g.layOut(g.orphans.ring, func(e Edge, kept storage, i, j int32) {
		switch kept {
		case asPair:
			g.join(e, i, j)
		case asShared:
			g.setResidual(i, e.Capacity)
		case asTwoPairs:
			g.join(Edge{From: e.From, To: e.To, Capacity: e.Capacity}, i, j)
			g.join(Edge{From: e.From, To: e.To, Reverse: e.Reverse}, i+1, j+1)
		case asNone:
		}
	})
}

// layOut visits each edge with its arc out of From and its arc out of To. The
// scratch space next has a place for each node.
func (g *Graph) layOut(next []int32, visit func(e Edge, kept storage, forward, backward int32)) error {
	if g.edges == nil {
		return nil
	}
	ends := g.first[1:]
	copy(next, g.first)
	var again survey
	for e := range g.edges {
		if uint(e.From) >= uint(len(next)) || uint(e.To) >= uint(len(next)) {
			return errEdgesChanged
		}
		again.read(e)
		kept := again.storage(e)
		i, j := next[e.From], next[e.To]
		if kept == asShared {
			visit(e, kept, i-1, j-1)
			continue
		}
		count := kept.pairs()
		if i+count > ends[e.From] || j+count > ends[e.To] {
			return errEdgesChanged
		}
		next[e.From], next[e.To] = i+count, j+count
		visit(e, kept, i, j)
	}
	if again != g.survey {
		return errEdgesChanged
	}
	return nil
}
