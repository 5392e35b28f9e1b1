package flow

import (
	"fmt"
	"iter"
	"math"
)

// GridEdges joins each node of a [Grid] to the node that lies X, Y and Z further on,
// wherever that is inside the grid.
type GridEdges struct {
	X, Y, Z int
	// Capacity limits the flow from p to the node q at that offset. It may be +Inf.
	Capacity func(p, q int) float64
	// Reverse limits the flow back from q to p. Nil means the same as Capacity.
	Reverse func(p, q int) float64

	_ struct{}
}

// Grid is a flow network on the pixels of a picture or the voxels of a volume. The node at
// x, y, z has the number x + width·(y + height·z). It has the same minimum cuts as a [Graph]
// with those edges, and finds them sooner and in half the memory, but does not list the flows.
// A Grid serves one goroutine at a time, but see [Grid.SetTerminals]. The zero Grid has no nodes.
type Grid struct {
	gridSearch // of all the nodes
	account
	edges    []GridEdges
	pages    []terminalPage
	strips   []gridSearch // kept for their lists
	threads  int
	tileSize int

	planted  bool // the search trees fit the flow
	finished bool // the last Solve succeeded
}

// NewGrid returns a grid with no terminal capacities yet. A picture has a depth of 1.
// Up to 16 sets of edges give a node up to 32 neighbours: X: 1 and Y: 1 give it the nearest 4.
//
// The grid keeps no copy of the capacities. [Grid.Solve] asks for them, from several
// goroutines at once, in its first call and if it has to start over. They must not change.
func NewGrid(width, height, depth int, edges ...GridEdges) (*Grid, error) {
	if min(width, height, depth) < 1 || float64(width)*float64(height)*float64(depth) >= math.MaxInt32 {
		return nil, fmt.Errorf("flow: a grid of %d×%d×%d: each side must be 1 or more, and the nodes fewer than %d", width, height, depth, math.MaxInt32)
	}
	if len(edges) > maxDirections/2 {
		return nil, fmt.Errorf("flow: a grid takes up to %d sets of edges, not %d: use a Graph", maxDirections/2, len(edges))
	}
	g := &Grid{tileSize: tileSize}
	g.box.hi = point{width, height, depth}
	var offsets []point
	for k, e := range edges {
		offset := point{e.X, e.Y, e.Z}
		switch {
		case offset == point{}:
			return nil, fmt.Errorf("flow: set %d of the grid's edges has no offset", k)
		case e.Capacity == nil:
			return nil, fmt.Errorf("flow: set %d of the grid's edges has no Capacity", k)
		case g.box.spans(offset):
			g.edges, offsets = append(g.edges, e), append(offsets, offset)
		}
	}
	g.residualGrid = newResidualGrid(g.box.hi, offsets)
	g.pages = make([]terminalPage, (g.NumNodes()+pageSize-1)/pageSize)
	g.reserve(min(g.NumNodes(), listRoom))
	return g, nil
}

// NumNodes returns the number of nodes, the two terminals aside.
func (g *Grid) NumNodes() int { return len(g.balances) }

// SetThreads caps the threads of [Grid.Solve]. Zero or less, the default, means all cores.
// The value and the cut are the same, bit for bit, on any number.
func (g *Grid) SetThreads(threads int) { g.threads = threads }

// Stats returns the work done so far.
func (g *Grid) Stats() Stats { return g.stats }

// Side returns the side of node p in the last minimum cut. The source's side is
// the smallest possible, so a tied node falls on the sink's side.
func (g *Grid) Side(p int) Side { return Side(g.treeOf(p) & sourceTree) }

// Tied reports whether node p lies on the source's side of one minimum cut and on
// the sink's side of another. Moving all tied nodes at once gives a minimum cut too.
func (g *Grid) Tied(p int) bool { return g.treeOf(p) == noTree }

// Changed yields the nodes whose Side or Tied changed in the last cut, each once.
// Before the first, all nodes count as tied.
func (g *Grid) Changed() iter.Seq[int] {
	return func(yield func(int) bool) {
		for p := range g.moved {
			if state := g.states[p]; state&inTree != state>>lastTreeShift && !yield(p) {
				return
			}
		}
	}
}

// moved yields the nodes that may have left or joined a tree since the cut before the last.
func (g *Grid) moved(yield func(int) bool) {
	for p := 0; g.unlisted && p < len(g.states); p++ {
		if !yield(p) {
			return
		}
	}
	for k := 0; !g.unlisted && k < len(g.changed); k++ {
		if !yield(int(g.changed[k])) {
			return
		}
	}
}
