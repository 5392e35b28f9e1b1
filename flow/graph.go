package flow

import (
	"fmt"
	"iter"
	"math"
	"runtime"
)

// Edge joins two nodes. Capacity limits the flow from From to To, and Reverse the
// flow back. Either may be +Inf.
type Edge struct {
	From, To          int
	Capacity, Reverse float64
}

// Graph is a flow network: nodes, fixed edges among them, and for each node an
// arc from the source and an arc to the sink, whose capacities can change between
// cuts. A Graph serves one goroutine at a time. The zero Graph has no nodes.
type Graph struct {
	search // of all the nodes
	account
	terminals []terminal
	threads   int

	edges    iter.Seq[Edge]
	survey   survey
	shared   []sharedArc // of the present flow, once Residuals has asked
	broken   bool        // the edges changed under a restart
	planted  bool        // the search trees fit the flow
	finished bool        // the last Solve succeeded
}

// Stats counts the work of all calls to Solve on one graph or grid.
type Stats struct {
	Cuts          int // completed calls
	Augmentations int // paths along which flow was pushed
	Scans         int // times that the arcs of a node were searched
	Orphans       int // times that a node lost its place in a tree

	_ struct{}
}

// New returns a graph of n nodes, numbered from 0, with no terminal capacities yet.
// Edges may be parallel, opposed or loops. For a slice, pass slices.Values(edges).
//
// The graph keeps no copy of the edges. It reads the sequence twice here, once in
// each call to [Graph.Flows], and when [Graph.Solve] starts over. It fails if the
// edges are not the same.
func New(n int, edges iter.Seq[Edge]) (*Graph, error) {
	g := new(Graph)
	if err := g.Reset(n, edges); err != nil {
		return nil, err
	}
	return g, nil
}

// Reset makes g the graph that [New] would return, but keeps its cap on threads and
// reuses its memory, which is most of the cost of a small graph. After an error g
// has no nodes.
func (g *Graph) Reset(n int, edges iter.Seq[Edge]) error {
	old := *g
	*g = Graph{threads: old.threads}
	if n < 0 || n >= math.MaxInt32 {
		return fmt.Errorf("flow: the number of nodes is %d, outside 0..%d", n, math.MaxInt32-1)
	}
	if edges == nil {
		edges = func(func(Edge) bool) {}
	}
	g.edges = edges
	if err := g.build(n, &old); err != nil {
		*g = Graph{threads: old.threads}
		return err
	}
	return nil
}

// NumNodes returns the number of nodes, the two terminals aside.
func (g *Graph) NumNodes() int { return len(g.terminals) }

// SetThreads caps the threads of [Graph.Solve] and [Graph.Reset]. Zero or less, the
// default, means all cores. The flow and the cut are the same, bit for bit, on any number.
func (g *Graph) SetThreads(threads int) { g.threads = threads }

func maxThreads(limit int) int {
	if limit > 0 {
		return limit
	}
	return runtime.GOMAXPROCS(0)
}

// Stats returns the work done so far.
func (g *Graph) Stats() Stats { return g.stats }
