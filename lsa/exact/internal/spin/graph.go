package spin

// Arc is an edge as seen from one of its ends.
type Arc struct{ To, Edge int32 }

// Graph lists the arcs that leave each node.
type Graph struct {
	first []int32
	arcs  []Arc
}

// Graph lays out the problem's edges by node.
func (p *Problem) Graph() Graph {
	g := Graph{first: make([]int32, p.Nodes()+2), arcs: make([]Arc, 2*len(p.Edges))}
	for _, edge := range p.Edges {
		g.first[edge.I+2]++
		g.first[edge.J+2]++
	}
	for i := range p.Nodes() {
		g.first[i+2] += g.first[i+1]
	}
	for e, edge := range p.Edges {
		g.arcs[g.first[edge.I+1]], g.arcs[g.first[edge.J+1]] = Arc{edge.J, int32(e)}, Arc{edge.I, int32(e)}
		g.first[edge.I+1]++
		g.first[edge.J+1]++
	}
	return g
}

// Arcs returns those that leave node i.
func (g Graph) Arcs(i int32) []Arc { return g.arcs[g.first[i]:g.first[i+1]] }
