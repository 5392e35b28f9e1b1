package flow

import "iter"

// Residuals yields, for each arc out of p, its head and the capacity left in it.
// Each edge gives an arc to both of its nodes, or two if it is infinite both ways.
// If opposed one-way edges followed each other, the first call after a cut reads the edges again.
func (g *Graph) Residuals(p int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		if g.tree[p] == sourceTree {
			g.returnOverflow()
		}
		if g.shared == nil && g.survey.shared > 0 {
			g.shared = g.sharedArcs()
		}
		for i := g.first[p]; i < g.first[p+1]; i++ {
			a := &g.arcs[i]
			residual := a.residual
			if g.shared != nil && g.shared[i].isShared {
				if !yield(int(a.head), g.shared[i].back) {
					return
				}
				residual = min(residual, g.shared[i].capacity)
			}
			if !yield(int(a.head), residual) {
				return
			}
		}
	}
}

// sharedArc describes an arc that two opposed one-way edges share.
type sharedArc struct {
	isShared bool
	capacity float64 // of the edge in the arc's direction
	back     float64 // the flow in the other
}

// sharedArcs describes each arc. If the edges have changed it finds none shared: as they
// are kept, the arcs are still the residual graph.
func (g *Graph) sharedArcs() []sharedArc {
	shared := make([]sharedArc, len(g.arcs))
	flows, err := g.netFlows()
	if err != nil {
		return shared
	}
	var last float64
	err = g.layOut(make([]int32, len(g.nodes)), func(e Edge, kept storage, i, j int32) {
		if kept == asShared {
			shared[i], shared[j] = sharedArc{true, e.Capacity, max(flows[j], 0)}, sharedArc{true, last, max(flows[i], 0)}
		}
		last = e.Capacity
	})
	if err != nil {
		clear(shared)
	}
	return shared
}

// TerminalResidual returns the capacity left from the source to p if positive, and
// from p to the sink if negative. It equals source − sink − the flow out of p
// along edges.
func (g *Graph) TerminalResidual(p int) float64 {
	if g.tree[p] == sourceTree {
		g.returnOverflow()
	}
	return g.nodes[p].excess
}

// EdgeFlow is an edge with the flow in it.
type EdgeFlow struct {
	Edge
	// Flow runs from From to To, and is negative when it runs back.
	Flow float64
	// Residual is Capacity − Flow, and ReverseResidual is Reverse + Flow.
	Residual, ReverseResidual float64
}

// Flows returns the flow in each edge, in the order in which [New] got them.
//
// After a terminal capacity has been lowered below its flow, these are a maximum
// flow of the reparametrised graph, in which both terminal capacities of that node
// are raised by the shortfall. It has the same minimum cuts.
func (g *Graph) Flows() ([]EdgeFlow, error) {
	net, err := g.netFlows()
	if err != nil {
		return nil, err
	}
	oneWay := func(e Edge, i int32) EdgeFlow {
		flow := max(net[i], 0)
		return EdgeFlow{Edge: e, Flow: flow, Residual: min(g.arcs[i].residual, e.Capacity), ReverseResidual: flow}
	}
	flows := make([]EdgeFlow, 0, len(g.arcs)/2+g.survey.shared)
	err = g.layOut(make([]int32, len(g.nodes)), func(e Edge, kept storage, i, j int32) {
		f := EdgeFlow{Edge: e, Residual: e.Capacity, ReverseResidual: e.Reverse}
		switch kept {
		case asPair:
			f.Flow, f.Residual, f.ReverseResidual = net[i], g.arcs[i].residual, g.arcs[j].residual
		case asTwoPairs:
			f.Flow = net[i] + net[i+1]
		case asShared:
			last := &flows[len(flows)-1]
			f, *last = oneWay(e, i), oneWay(last.Edge, j)
		case asNone:
		}
		flows = append(flows, f)
	})
	if err != nil {
		return nil, err
	}
	return flows, nil
}

// netFlows returns the flow along each arc, less that along its sister.
func (g *Graph) netFlows() ([]float64, error) {
	g.returnOverflow()
	flows := make([]float64, len(g.arcs))
	read := func(i, j int32, capacity, reverse float64) {
		// The smaller capacity has kept more of the flow's digits.
		if capacity < reverse {
			flows[i] = capacity - g.arcs[i].residual
		} else {
			flows[i] = g.arcs[j].residual - reverse
		}
		flows[j] = 0 - flows[i] // never −0
	}
	var last float64
	err := g.layOut(make([]int32, len(g.nodes)), func(e Edge, kept storage, i, j int32) {
		switch kept {
		case asPair:
			read(i, j, e.Capacity, e.Reverse)
		case asTwoPairs:
			read(i, j, e.Capacity, 0)
			read(i+1, j+1, 0, e.Reverse)
		case asShared:
			read(i, j, e.Capacity, last)
		case asNone:
		}
		last = e.Capacity
	})
	if err != nil {
		return nil, err
	}
	g.restoreDigits(flows)
	return flows, nil
}
