package flow

import (
	"context"
	"math"
	"math/bits"
)

// gridSearch is a [search] on a box of a grid. While no open arc leaves the box it changes
// nothing of other nodes, so searches can run side by side.
type gridSearch struct {
	residualGrid
	box box

	time    int32
	active  growingQueue // nodes from which a tree may still grow
	orphans growingQueue // nodes cut off from their root
	stale   []int32      // nodes whose excess does not fit their place
	changed []int32      // nodes that have left or joined a tree
	path    []link       // of an augmentation
	room    []int32      // memory for [waves]

	unlisted bool // changed is not kept up, and any node may have moved
	size     int  // the number of nodes and arcs
	work     int  // the arcs looked at for the present cut
	budget   int  // the work after which a pseudoflow takes over
	nextLook int  // the work at which to look at the budget and the context
	tally

	_ [64]byte // Searches side by side must share no cache line.
}

// A grid's trees hand over sooner than a graph's, since its pseudoflow begins more cheaply.
const (
	gridPasses = 1  // in place of firstPasses
	gridCredit = 64 // in place of pathCredit
)

// listRoom is the most nodes that the lists have room for at first.
const listRoom = 1 << 14

func (s *gridSearch) reserve(room int) {
	room = 1 << bits.Len(uint(room-1))
	s.active.ring, s.orphans.ring = make([]int32, room), make([]int32, room)
	s.stale, s.changed = make([]int32, 0, room), make([]int32, 0, room)
	s.path = make([]link, 0, min(room, 1<<10))
}

// begin gives the search its box, and a budget in passes over it.
func (s *gridSearch) begin(b box, passes int) {
	s.box, s.size = b, b.numNodes()*(1+s.degree)
	s.work, s.nextLook, s.budget = 0, 0, passes*s.size
	s.active.clear()
	s.orphans.clear()
	s.stale = s.stale[:0]
	s.tick()
}

// mustStop reports whether the search is to give up, and leave its trees in any state.
func (s *gridSearch) mustStop(ctx context.Context) bool { return s.work >= s.nextLook && s.look(ctx) }

func (s *gridSearch) look(ctx context.Context) bool {
	if s.work > s.budget || ctx.Err() != nil {
		s.budget, s.nextLook = -1, 0
		return true
	}
	s.nextLook = min(s.work+pollEvery, s.budget+1)
	return false
}

// mark sets a mark of p, and reports whether it is new.
func (s *gridSearch) mark(p int, mark uint8) bool {
	old := s.states[p]
	s.states[p] = old | mark
	return old&mark == 0
}

func (s *gridSearch) activate(p int) {
	if s.mark(p, inActive) {
		s.active.push(p)
	}
}

func (s *gridSearch) move(p int, to tree) {
	old := s.states[p]
	s.states[p] = old&^inTree | uint8(to) | inChanged
	if old&inChanged == 0 {
		s.changed = append(s.changed, int32(p))
	}
}

func (s *gridSearch) orphan(p int) {
	s.parents[p] = isOrphan
	s.orphans.push(p)
}

// place takes p, which has no children, to where its excess belongs.
func (s *gridSearch) place(p int) {
	t := treeOf(s.balances[p].excess())
	s.move(p, t)
	s.parents[p], s.cells[p].depth = isRoot, 0
	if t != noTree {
		s.activate(p)
	}
}

// tick starts a new period, in which all depths are unchecked.
func (s *gridSearch) tick() {
	if s.time++; s.time == math.MaxInt32 {
		s.clearStamps()
	}
}

func (s *gridSearch) clearStamps() {
	for first, end := range s.rows(s.box) {
		for p := first; p < end; p++ {
			s.cells[p].stamp = 0
		}
	}
	s.time = 1
}

// maximize is [search.maximize] for a grid. After an error the trees are of no use.
func (s *gridSearch) maximize(ctx context.Context) error {
	for {
		if err := s.growTrees(ctx); err != nil || s.budget >= 0 {
			return err
		}
		if err := s.runPseudoflow(ctx, arcLimit(s.carried)); err != nil {
			return err
		}
		s.plant()
	}
}

// growTrees goes on until the trees no longer meet, or the search must stop.
func (s *gridSearch) growTrees(ctx context.Context) error {
	for !s.mustStop(ctx) && !s.active.empty() {
		if !s.grow(ctx, s.active.pop()) {
			return ErrUnbounded
		}
	}
	return nil
}

// grow takes the free neighbours of p into its tree, and pushes flow wherever it
// meets the other tree. It reports false if a path is unbounded.
func (s *gridSearch) grow(ctx context.Context, p int) bool {
	s.states[p] &^= inActive
	t := s.treeOf(p)
	if t == noTree {
		return true
	}
	s.stats.Scans++
	s.work += s.degree
	c := &s.cells[p]
	for ahead := c.open[t.side()] &^ s.neighborsIn(t, p); ahead != 0; {
		d := lowest(ahead)
		q := s.neighbor(p, d)
		switch s.treeOf(q) {
		case noTree:
			s.parents[q], s.cells[q].depth, s.cells[q].stamp = d^1, c.depth+1, c.stamp
			s.move(q, t)
			s.activate(q)
			fallthrough
		case t:
			ahead &= ahead - 1
			continue
		}
		if t == sourceTree && !s.augment(p, d) || t == sinkTree && !s.augment(q, d^1) {
			return false
		}
		if s.adopt(ctx); s.treeOf(p) != t || s.mustStop(ctx) {
			break
		}
		ahead &= c.open[t.side()] // The arc may carry more.
	}
	return true
}

// augment pushes all it can from the source's tree, over a bridge, into the sink's
// tree. Nodes whose link to the root it saturates become orphans.
func (s *gridSearch) augment(from int, bridge uint8) bool {
	s.path = s.path[:0]
	source, fromSource := s.trace(from, 1)
	sink, toSink := s.trace(s.neighbor(from, bridge), 0)
	amount := lesser(lesser(fromSource, toSink), s.residuals[s.arc(from, bridge)])
	if amount > math.MaxFloat64 {
		return false
	}
	s.push(from, bridge, amount)
	residuals := s.residuals
	for _, link := range s.path {
		i := link.arc
		if left, back := residuals[i]-amount, residuals[i^1]; left > 0 && back > 0 {
			residuals[i], residuals[i^1] = left, back+amount
		} else {
			s.pushToParent(link.child, s.treeOf(link.child).against(), amount)
		}
	}
	s.drawOn(source, amount)
	s.drawOn(sink, -amount)
	s.count(amount)
	s.work += 2 * len(s.path) // there and back
	s.budget = min(s.budget+gridCredit, maxPasses*s.size)
	if !s.orphans.empty() {
		s.tick()
	}
	return true
}

// link is the arc that carries flow between a node and its parent.
type link struct{ child, arc int }

// trace adds to the path the links between p and its root. It returns the root, and the most that
// they and its terminal can take. Against is 1 if the flow runs from parents to children, and else 0.
func (s *gridSearch) trace(p, against int) (root int, room float64) {
	parents, residuals, path, least := s.parents, s.residuals, s.path, uint64(math.MaxUint64)
	for d := parents[p]; d < isRoot; d = parents[p] {
		i := s.arc(p, d) ^ against
		least, path = min(least, math.Float64bits(residuals[i])), append(path, link{p, i})
		p = s.neighbor(p, d)
	}
	s.path = path
	return p, math.Float64frombits(min(least, math.Float64bits(math.Abs(s.balances[p].excess()))))
}

func (s *gridSearch) drawOn(root int, outflow float64) {
	b := &s.balances[root]
	if b.send(outflow); b.excess() == 0 {
		s.orphan(root)
	}
}

// pushToParent sends flow between p and its parent. If that saturates the arc, p becomes an orphan.
func (s *gridSearch) pushToParent(p, against int, amount float64) {
	tail, d := p, s.parents[p]
	if against == 1 {
		tail, d = s.neighbor(p, d), d^1
	}
	if s.push(tail, d, amount) {
		s.orphan(p)
	}
}

// adopt gives each orphan the parent nearest to a root, or takes it out of its tree.
func (s *gridSearch) adopt(ctx context.Context) {
	for !s.orphans.empty() && !s.mustStop(ctx) {
		p := s.orphans.pop()
		if s.parents[p] != isOrphan {
			continue
		}
		s.stats.Orphans++
		s.work += s.degree
		t, c := s.treeOf(p), &s.cells[p]
		kin := s.neighborsIn(t, p)
		least, best := int32(unrooted), uint8(0)
		for above := kin & c.open[t.side()^1]; above != 0 && least == unrooted; above &^= 1 << (best % maxDirections) {
			best = s.shallowest(p, above)
			least = s.depth(s.neighbor(p, best))
		}
		if least == unrooted {
			s.evict(p, kin)
			continue
		}
		s.parents[p], c.depth, c.stamp = best, least+1, s.time
		if s.states[p]&inStale != 0 {
			s.stale = append(s.stale, int32(p)) // it is still a misfit
		}
	}
}

// shallowest returns the direction, of some, of the neighbour that was last known to be nearest to a root.
func (s *gridSearch) shallowest(p int, among uint32) uint8 {
	least := uint64(math.MaxUint64)
	for cells := s.cells; among != 0; among &= among - 1 {
		d := lowest(among)
		least = min(least, uint64(uint32(cells[s.neighbor(p, d)].depth))<<8|uint64(d))
	}
	return uint8(least)
}

// evict takes p out of its tree, which has its kin. Its children become orphans, and the
// neighbours that could take it back become active.
func (s *gridSearch) evict(p int, kin uint32) {
	c, side := &s.cells[p], s.treeOf(p).side()
	for above := kin & c.open[side^1]; above != 0; above &= above - 1 {
		s.activate(s.neighbor(p, lowest(above)))
	}
	for below := kin & c.open[side]; below != 0; below &= below - 1 {
		if d := lowest(below); s.parents[s.neighbor(p, d)] == d^1 {
			s.orphan(s.neighbor(p, d))
		}
	}
	s.states[p] &^= inStale
	s.place(p)
}

// depth returns the distance from p to its root, or unrooted. It stamps the nodes
// on the way, so that the next walk is short.
func (s *gridSearch) depth(p int) int32 {
	parents, cells, now := s.parents, s.cells, s.time
	depth, top := int32(0), p
	for ; parents[top] < isRoot && cells[top].stamp != now; top = s.neighbor(top, parents[top]) {
		depth++
	}
	if s.work += int(depth); parents[top] == isOrphan {
		return unrooted
	}
	if parents[top] != isRoot {
		depth += cells[top].depth
	}
	for k := depth; p != top; p = s.neighbor(p, parents[p]) {
		cells[p].depth, cells[p].stamp = k, now
		k--
	}
	return depth
}

// growingQueue is first in, first out, and takes memory as it needs it.
type growingQueue struct {
	ring       []int32 // of a power of two
	head, tail int
}

func (q *growingQueue) empty() bool { return q.head == q.tail }

func (q *growingQueue) clear() { q.head, q.tail = 0, 0 }

func (q *growingQueue) push(p int) {
	if q.tail-q.head == len(q.ring) {
		q.ring = append(q.ring, q.ring...)
		if len(q.ring) == 0 {
			q.ring = make([]int32, 64)
		}
	}
	q.ring[q.tail&(len(q.ring)-1)] = int32(p)
	q.tail++
}

func (q *growingQueue) pop() int {
	q.head++
	return int(q.ring[(q.head-1)&(len(q.ring)-1)])
}
