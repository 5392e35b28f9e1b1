package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/lsalab/lsalab/flow"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// Network is a maximum-flow problem. Its nodes count from 0, so node p is p+1 in a
// DIMACS file.
type Network struct {
	// Nodes is their number, the source and the sink included.
	Nodes int
	// Source and Sink are two of the nodes.
	Source, Sink int
	// Edges are the arcs. Parallel ones add up.
	Edges []flow.Edge
	// Notes tell of choices made in reading that the user should hear of.
	Notes []string

	_ struct{}
}

// ReadNetwork reads a DIMACS maximum-flow file. The limits may be nil.
func ReadNetwork(path string, limits *Limits) (*Network, error) {
	if limits == nil {
		limits = &Limits{}
	}
	in, err := codec.Load(path, limits.internal())
	if err != nil {
		return nil, err
	}
	network, err := readDIMACS(in)
	return network, in.Locate(err)
}

func readDIMACS(in *codec.Input) (*Network, error) {
	var err error
	if in.Text, err = codec.DecodeText(in.Data); err != nil {
		return nil, err
	}
	s := codec.NewDIMACSScanner(in.Text)
	if len(s.Words) == 0 {
		return nil, codec.ErrEmpty
	}
	if len(s.Words) != 4 || !s.StartsWith("p", "max") {
		s.LineHas(-1, "p max NODES ARCS")
		return nil, s.Err
	}
	n := &Network{Nodes: s.Variables(s.Words[2], in.Limits), Source: -1, Sink: -1}
	arcs := s.Terms(s.Words[3], "arcs", in.Limits)
	n.Edges = make([]flow.Edge, 0, s.Room(arcs, len("a 1 2 3\n")))
	for s.NextLine() {
		switch string(s.Words[0]) {
		case "a", "A":
			n.readArc(s)
		case "n", "N":
			n.readTerminal(s)
		default:
			s.Failf("a line starts with %s, not with a, n or c", codec.Quote(s.Words[0]))
		}
	}
	if s.CheckCount(arcs, len(n.Edges), "arcs"); s.Err != nil {
		return nil, s.Err
	}
	if err := codec.CheckUnused(int64(n.Nodes-2*arcs), "nodes without an arc", in.Limits); err != nil {
		return nil, err
	}
	if n.Source < 0 || n.Sink < 0 {
		return nil, errors.New(`the source or the sink is not named: the lines "n NODE s" and "n NODE t" are both needed`)
	}
	in.NoteRoundedText()
	n.Notes = in.Notes
	return n, nil
}

func (n *Network) readArc(s *codec.Scanner) {
	if !s.LineHas(4, "a FROM TO CAPACITY") {
		return
	}
	e := flow.Edge{
		From:     s.Index(s.Words[1], "the arc's tail", 1, n.Nodes),
		To:       s.Index(s.Words[2], "the arc's head", 1, n.Nodes),
		Capacity: s.Number(s.Words[3], "the capacity"),
	}
	if e.Capacity < 0 {
		s.Failf("the capacity is %v, but cannot be negative", e.Capacity)
	}
	n.Edges = append(n.Edges, e)
}

func (n *Network) readTerminal(s *codec.Scanner) {
	if !s.LineHas(3, "n NODE s|t") {
		return
	}
	node, role := s.Index(s.Words[1], "the node", 1, n.Nodes), string(bytes.ToLower(s.Words[2]))
	switch {
	case role != "s" && role != "t":
		s.Failf("a node is marked %s, not s or t", codec.Quote(role))
	case role == "s" && n.Source >= 0, role == "t" && n.Sink >= 0:
		s.Failf("a second node is marked %s", role)
	case node == n.Source || node == n.Sink:
		s.Failf("node %d is both the source and the sink", node+1)
	case role == "s":
		n.Source = node
	default:
		n.Sink = node
	}
}

func (n *Network) check() error {
	has := func(p int) bool { return p >= 0 && p < n.Nodes }
	if !has(n.Source) || !has(n.Sink) || n.Source == n.Sink {
		return fmt.Errorf("the source %d and the sink %d must be two of the %d nodes", n.Source, n.Sink, n.Nodes)
	}
	for i, e := range n.Edges {
		if !has(e.From) || !has(e.To) || !(e.Capacity >= 0 && e.Reverse >= 0) {
			return fmt.Errorf("edge %d, %+v, needs nodes below %d and capacities of 0 or more", i, e, n.Nodes)
		}
	}
	return nil
}

// Graph returns the network ready to solve, with the same numbers for its nodes.
// The arcs at the source and the sink become terminal capacities.
func (n *Network) Graph() (*flow.Graph, error) {
	if err := n.check(); err != nil {
		return nil, fmt.Errorf("format: %w", err)
	}
	inner := func(p int) bool { return p != n.Source && p != n.Sink }
	g, err := flow.New(n.Nodes, func(yield func(flow.Edge) bool) {
		for _, e := range n.Edges {
			if inner(e.From) && inner(e.To) && e.From != e.To && !yield(e) {
				return
			}
		}
	})
	if err != nil {
		return nil, err
	}
	source, sink := make([]float64, n.Nodes), make([]float64, n.Nodes)
	source[n.Source], sink[n.Sink] = math.Inf(1), math.Inf(1)
	for e := range n.arcs {
		if e.To == n.Sink && e.From != n.Sink {
			sink[e.From] += e.Capacity
		} else if e.From == n.Source && e.To != n.Source {
			source[e.To] += e.Capacity
		}
	}
	for p := range n.Nodes {
		if err := g.SetTerminals(p, source[p], sink[p]); err != nil {
			return nil, err
		}
	}
	return g, nil
}

// arcs yields each edge, and its reverse if that has a capacity.
func (n *Network) arcs(yield func(flow.Edge) bool) {
	for _, e := range n.Edges {
		if !yield(flow.Edge{From: e.From, To: e.To, Capacity: e.Capacity}) ||
			e.Reverse > 0 && !yield(flow.Edge{From: e.To, To: e.From, Capacity: e.Reverse}) {
			return
		}
	}
}

// WriteNetwork writes a DIMACS maximum-flow file, atomically.
func WriteNetwork(path string, n *Network) error {
	return codec.WriteTo(path, func(w io.Writer) error {
		if err := n.check(); err != nil {
			return err
		}
		arcs := 0
		for range n.arcs {
			arcs++
		}
		out := codec.NewPrinter(w)
		out.Printf("p max %d %d\nn %d s\nn %d t\n", n.Nodes, arcs, n.Source+1, n.Sink+1)
		for e := range n.arcs {
			out.Text("a ")
			out.Entry(e.From+1, e.To+1, e.Capacity, ' ')
		}
		return out.Flush()
	})
}
