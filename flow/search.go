package flow

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// tree says which search tree a node is in.
type tree uint8

const (
	noTree tree = iota
	sourceTree
	sinkTree
)

// treeOf returns the tree of which a node with that excess is a root.
func treeOf(excess float64) tree {
	var positive, negative tree
	if excess > 0 {
		positive = sourceTree
	}
	if excess < 0 {
		negative = sinkTree
	}
	return positive | negative
}

// sign is that of the excess of the tree's roots.
func (t tree) sign() float64 { return float64(3 - 2*int32(t)) }

// side is 0 for the source's tree and 1 for the sink's. Against is 1 where the flow runs
// from parents to children, and 0 where it runs up.
func (t tree) side() uint8  { return uint8(t>>1) & 1 }
func (t tree) against() int { return int(t & sourceTree) }

// down is the flag of an arc whose head could be its tail's child, and up that of
// an arc whose head could be the parent.
func (t tree) down() uint32 { return open >> ((t - 1) & 1) }
func (t tree) up() uint32   { return sisterOpen << ((t - 1) & 1) }

// A node's marks hold its tree in the last cut, and say which lists hold it.
const (
	lastTree = 3
	inActive = 2 << iota
	inStale
	inChanged
)

// search holds the two search trees of a range of nodes. The source's tree has the
// nodes known to be reachable from the source, and the sink's tree those known to
// reach the sink. It touches nothing of other nodes, so searches can run side by side.
type search struct {
	residualGraph
	tree  []tree // apart from nodes, since scans read little else
	marks []uint8
	lists []int32 // the memory of the lists below, which a pseudoflow borrows

	lo, hi  int32
	time    int32
	active  queue   // nodes from which a tree may still grow
	orphans queue   // nodes cut off from their root
	stale   []int32 // nodes whose excess does not fit their place
	changed []int32 // nodes that have left or joined a tree
	waiting []int32 // zeros for drain, by node

	unlisted  bool // changed lacks some of the nodes that are marked as in it
	overflows bool // a pseudoflow may have left a node more than its terminals can take
	size      int  // the number of nodes and arcs
	work      int  // the arcs looked at for the present cut
	budget    int  // the work after which a pseudoflow takes over
	tally
}

const listCount = 5

// list returns the part of the k-th list that belongs to the search's nodes.
func (s *search) list(k int) []int32 {
	whole := s.lists[k*len(s.nodes):]
	return whole[s.lo:s.hi:s.hi]
}

// confine gives the search its nodes, and empty lists.
func (s *search) confine(lo, hi int32) {
	s.lo, s.hi = lo, hi
	s.active, s.orphans = queue{ring: s.list(0)}, queue{ring: s.list(1)}
	s.stale, s.changed, s.waiting = s.list(2)[:0], s.list(3)[:0], s.lists[4*len(s.nodes):]
	s.size = int(hi-lo) + int(s.first[hi]-s.first[lo])
	s.work, s.budget = 0, firstPasses*s.size
}

// mark sets a mark of p, and reports whether it is new.
func (s *search) mark(p int32, mark uint8) bool {
	old := s.marks[p]
	s.marks[p] = old | mark
	return old&mark == 0
}

// appendMarked appends the nodes that have a mark, in order. It looks at eight at a time.
func (s *search) appendMarked(list []int32, mark uint8) []int32 {
	p, inEach := s.lo, uint64(mark)*0x0101010101010101
	for marks := s.marks[p:s.hi]; len(marks) >= 8; marks, p = marks[8:], p+8 {
		for found := binary.LittleEndian.Uint64(marks) & inEach; found != 0; found &= found - 1 {
			list = append(list, p+int32(bits.TrailingZeros64(found)/8))
		}
	}
	for ; p < s.hi; p++ {
		if s.marks[p]&mark != 0 {
			list = append(list, p)
		}
	}
	return list
}

func (s *search) move(p int32, to tree) {
	s.tree[p] = to
	if s.mark(p, inChanged) {
		s.changed = append(s.changed, p)
	}
}

func (s *search) activate(p int32) {
	if s.mark(p, inActive) {
		s.active.push(p)
	}
}

func (s *search) orphan(p int32) {
	s.nodes[p].parentArc = orphanArc
	s.orphans.push(p)
}

func (s *search) makeRoot(p int32) {
	n := &s.nodes[p]
	n.parentArc, n.depth = rootArc, 0
}

// place takes p, which has no children, to where its excess belongs.
func (s *search) place(p int32) {
	t := treeOf(s.nodes[p].excess)
	s.move(p, t)
	s.makeRoot(p)
	if t != noTree {
		s.activate(p)
	}
}

// tick starts a new period, in which all depths are unchecked.
func (s *search) tick() {
	if s.time++; s.time == math.MaxInt32 {
		for p := s.lo; p < s.hi; p++ {
			s.nodes[p].stamp = 0
		}
		s.time = 1
	}
}

// queue is first in, first out, and has room for every node once.
type queue struct {
	ring       []int32
	head, size int
}

func (q *queue) empty() bool { return q.size == 0 }

func (q *queue) push(p int32) {
	tail := q.head + q.size
	if tail >= len(q.ring) {
		tail -= len(q.ring)
	}
	q.ring[tail] = p
	q.size++
}

func (q *queue) pop() int32 {
	p := q.ring[q.head]
	q.head++
	q.size--
	// Starting over keeps a short queue in the cache.
	if q.size == 0 || q.head == len(q.ring) {
		q.head = 0
	}
	return p
}
