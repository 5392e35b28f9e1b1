package flow_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/lsalab/lsalab/flow"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

var inf = math.Inf(1)

type network struct {
	edges        []flow.Edge
	source, sink []float64
}

func (w *network) graph(t rapid.TB) *flow.Graph {
	g, err := flow.New(len(w.source), slices.Values(w.edges))
	if err != nil {
		t.Fatal(err)
	}
	for p := range w.source {
		w.set(t, g, p, w.source[p], w.sink[p])
	}
	return g
}

func (w *network) set(t rapid.TB, g *flow.Graph, p int, source, sink float64) {
	w.source[p], w.sink[p] = source, sink
	if err := g.SetTerminals(p, source, sink); err != nil {
		t.Fatal(err)
	}
}

func (w *network) cut(onSource func(p int) bool) float64 {
	var sum float64
	for p := range w.source {
		if onSource(p) {
			sum += w.sink[p]
		} else {
			sum += w.source[p]
		}
	}
	for _, e := range w.edges {
		if onSource(e.From) && !onSource(e.To) {
			sum += e.Capacity
		} else if onSource(e.To) && !onSource(e.From) {
			sum += e.Reverse
		}
	}
	return sum
}

// bruteForce returns the minimum, and the smallest and largest source side that reach it.
func (w *network) bruteForce() (best float64, smallest, largest int) {
	best = inf
	for set := range 1 << len(w.source) {
		switch c := w.cut(func(p int) bool { return set>>p&1 == 1 }); {
		case c < best:
			best, smallest, largest = c, set, set
		case c == best:
			smallest, largest = smallest&set, largest|set
		}
	}
	return best, smallest, largest
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-9*(1+math.Abs(a)) }

// certify checks that the flow is feasible and conserved, and that it equals both cuts.
func (w *network) certify(t rapid.TB, g *flow.Graph, value float64, reused bool) {
	small := w.cut(func(p int) bool { return g.Side(p) == flow.Source })
	large := w.cut(func(p int) bool { return g.Side(p) == flow.Source || g.Tied(p) })
	if !near(value, small) || !near(value, large) {
		t.Fatalf("flow %v, cuts %v and %v", value, small, large)
	}
	flows, err := g.Flows()
	if err != nil || len(flows) != len(w.edges) {
		t.Fatalf("%d flows for %d edges: %v", len(flows), len(w.edges), err)
	}
	out := make([]float64, len(w.source))
	for i, f := range flows {
		if f.Edge != w.edges[i] || f.Residual < 0 || f.ReverseResidual < 0 ||
			!near(f.Residual, f.Capacity-f.Flow) || !near(f.ReverseResidual, f.Reverse+f.Flow) {
			t.Fatalf("edge %d: %+v", i, f)
		}
		out[f.From] += f.Flow
		out[f.To] -= f.Flow
	}
	if len(flows) < 200 {
		checkResiduals(t, g, flows)
	}
	var fromSource float64
	for p, o := range out {
		if left := g.TerminalResidual(p); !near(left, w.source[p]-w.sink[p]-o) {
			t.Fatalf("node %d: terminal residual %v, but %v − %v − %v", p, left, w.source[p], w.sink[p], o)
		}
		if !reused && (o > w.source[p]+1e-9 || -o > w.sink[p]+1e-9) {
			t.Fatalf("node %d sends %v with terminals %v and %v", p, o, w.source[p], w.sink[p])
		}
		fromSource += min(w.source[p], w.sink[p]+o)
	}
	if !near(value, fromSource) {
		t.Fatalf("value %v, but %v leaves the source", value, fromSource)
	}
}

// checkResiduals checks that the arcs of each node are those that the flows leave.
func checkResiduals(t rapid.TB, g *flow.Graph, flows []flow.EdgeFlow) {
	want, got := map[[2]int][]float64{}, map[[2]int][]float64{}
	for _, f := range flows {
		there, back := [2]int{f.From, f.To}, [2]int{f.To, f.From}
		if f.From != f.To {
			want[there], want[back] = append(want[there], f.Residual), append(want[back], f.ReverseResidual)
		}
	}
	for p := range g.NumNodes() {
		for q, residual := range g.Residuals(p) {
			got[[2]int{p, q}] = append(got[[2]int{p, q}], residual)
			if residual > 0 && g.Side(p) == flow.Source && g.Side(q) == flow.Sink {
				t.Fatalf("the arc %d → %d of the cut has %v left", p, q, residual)
			}
		}
	}
	for ends, residuals := range want {
		slices.Sort(residuals)
		slices.Sort(got[ends])
		// An edge that is infinite both ways has a second pair of arcs.
		if !slices.Equal(residuals, got[ends]) && !(slices.Contains(residuals, inf) && len(got[ends]) > len(residuals)) {
			t.Fatalf("arcs %v have %v left, but their edges %v", ends, got[ends], residuals)
		}
	}
}

// algorithm begins a cut in a way that Solve takes only on large or hard graphs.
type algorithm struct {
	name  string
	begin func(context.Context, *flow.Graph)
}

var algorithms = []algorithm{
	{"search trees", func(context.Context, *flow.Graph) {}},
	{"search trees", func(context.Context, *flow.Graph) {}},
	{"pseudoflow", func(ctx context.Context, g *flow.Graph) { g.BeginWithPseudoflow(ctx, 1024) }},
	{"clipped pseudoflow", func(ctx context.Context, g *flow.Graph) { g.BeginWithPseudoflow(ctx, 2) }},
	{"blocks", func(ctx context.Context, g *flow.Graph) { g.BeginWithBlocks(ctx, 4) }},
	{"repaired blocks", func(ctx context.Context, g *flow.Graph) { g.BeginWithRepairedBlocks(ctx, 3) }},
}

func TestSmallGraphsAgainstBruteForce(t *testing.T) {
	integer := rapid.SampledFrom([]float64{0, 0, 0, 0, 1, 1, 1, 2, 2, 3, 3, 5, 8, 13, 21, inf})
	fraction := rapid.Map(rapid.IntRange(-300, 999), func(i int) float64 { return math.Sqrt(float64(max(i, 0))) / 7 })
	for name, capacity := range map[string]*rapid.Generator[float64]{"integer": integer, "real": fraction} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			n := rapid.IntRange(1, 8).Draw(t, "n")
			node := rapid.IntRange(0, n-1)
			w := network{source: rapid.SliceOfN(capacity, n, n).Draw(t, "source"), sink: rapid.SliceOfN(capacity, n, n).Draw(t, "sink")}
			for range rapid.IntRange(0, 20).Draw(t, "edges") {
				w.edges = append(w.edges, flow.Edge{From: node.Draw(t, "p"), To: node.Draw(t, "q"), Capacity: capacity.Draw(t, "c"), Reverse: capacity.Draw(t, "r")})
				if last := &w.edges[len(w.edges)-1]; rapid.IntRange(0, 3).Draw(t, "as two one-way edges") == 3 {
					back := flow.Edge{From: last.To, To: last.From, Capacity: last.Reverse}
					last.Reverse, w.edges = 0, append(w.edges, back)
				}
			}
			g := w.graph(t)
			for round := range 20 {
				want, smallest, largest := w.bruteForce()
				rapid.SampledFrom(algorithms).Draw(t, "algorithm").begin(t.Context(), g)
				got, err := g.Solve(t.Context())
				if want == inf {
					if !errors.Is(err, flow.ErrUnbounded) {
						t.Fatalf("got %v, %v; want ErrUnbounded", got, err)
					}
				} else {
					if err != nil || !near(got, want) {
						t.Fatalf("round %d: got %v, %v; want %v", round, got, err, want)
					}
					w.certify(t, g, got, round > 0)
					for p := 0; p < n && name == "integer"; p++ {
						if (g.Side(p) == flow.Source) != (smallest>>p&1 == 1) || g.Tied(p) != ((largest&^smallest)>>p&1 == 1) {
							t.Fatalf("node %d: %v, tied %v; minimum cuts span %b to %b", p, g.Side(p), g.Tied(p), smallest, largest)
						}
					}
				}
				for range rapid.IntRange(0, n).Draw(t, "changes") {
					w.set(t, g, node.Draw(t, "p"), capacity.Draw(t, "source"), capacity.Draw(t, "sink"))
				}
			}
		}))
	}
}

// randomGrid has strong edges and weak terminals, which makes long paths.
func randomGrid(side int, draw func() float64, strength float64) *network {
	n := side * side
	w := &network{source: make([]float64, n), sink: make([]float64, n)}
	for p := range n {
		w.source[p], w.sink[p] = draw(), draw()
		for _, q := range []int{p + 1, p + side} {
			if q < n {
				w.edges = append(w.edges, flow.Edge{From: p, To: q, Capacity: strength * draw(), Reverse: strength * draw()})
			}
		}
	}
	return w
}

func TestReuseEqualsFreshSolve(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
		integer := rng.IntN(2) == 0
		draw := rng.Float64
		if integer {
			draw = func() float64 { return float64(rng.IntN(4)) }
		}
		w := randomGrid(2+rng.IntN(24), draw, float64(1+rng.IntN(6)))
		n := len(w.source)
		g := w.graph(t)
		type place struct {
			side flow.Side
			tied bool
		}
		before := slices.Repeat([]place{{flow.Sink, true}}, n)
		for round := range 12 {
			algorithms[rng.IntN(len(algorithms))].begin(t.Context(), g)
			got, err := g.Solve(t.Context())
			fresh := w.graph(t)
			algorithms[rng.IntN(len(algorithms))].begin(t.Context(), fresh)
			want, errFresh := fresh.Solve(t.Context())
			if err != nil || errFresh != nil || !near(got, want) {
				t.Fatalf("reused %v, %v; fresh %v, %v", got, err, want, errFresh)
			}
			w.certify(t, g, got, round > 0)
			w.certify(t, fresh, want, false)
			listed := make([]bool, n)
			for p := range g.Changed() {
				listed[p] = true
			}
			for p := range n {
				now := place{g.Side(p), g.Tied(p)}
				if integer && now != (place{fresh.Side(p), fresh.Tied(p)}) {
					t.Fatalf("round %d: node %d differs from a fresh solve", round, p)
				}
				if (now != before[p]) != listed[p] {
					t.Fatalf("round %d: node %d went from %v to %v, and listed is %v", round, p, before[p], now, listed[p])
				}
				before[p] = now
			}
			for range 1 + rng.IntN(n)>>rng.IntN(8) {
				w.set(t, g, rng.IntN(n), draw(), draw())
			}
		}
	})
}

// countdown is a context that ends after it has been asked a number of times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancelledSolveGoesOnLater(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	w := randomGrid(150, rng.Float64, 3)
	g := w.graph(t)
	for stops := 0; ; stops++ {
		value, err := g.Solve(&countdown{Context: t.Context(), left: 3})
		if err == nil {
			if stops < 3 {
				t.Fatalf("the cut was interrupted only %d times", stops)
			}
			w.certify(t, g, value, true)
			return
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		w.set(t, g, rng.IntN(len(w.source)), rng.Float64(), rng.Float64())
	}
}

func TestHugeTerminalLeavesNoMark(t *testing.T) {
	w := network{edges: []flow.Edge{{From: 0, To: 1, Capacity: 0.7}}, source: []float64{0.3, 0}, sink: []float64{0, 0.9}}
	g := w.graph(t)
	for _, c := range []struct{ source, sink, want float64 }{{0.3, 0, 0.3}, {1e30, 0, 0.7}, {1e30, 1e30, 1e30}, {0.1, 0, 0.1}} {
		w.set(t, g, 0, c.source, c.sink)
		if got, err := g.Solve(t.Context()); err != nil || !near(got, c.want) {
			t.Errorf("terminals %v, %v: got %v, %v; want %v", c.source, c.sink, got, err, c.want)
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	build := func(n int, edges ...flow.Edge) error {
		_, err := flow.New(n, slices.Values(edges))
		return err
	}
	edges := []flow.Edge{{From: 0, To: 1, Capacity: 1}}
	g, err := flow.New(2, slices.Values(edges))
	if err != nil {
		t.Fatal(err)
	}
	edges[0].Capacity = 2
	_, changed := g.Flows()
	used := false
	_, once := flow.New(2, func(yield func(flow.Edge) bool) {
		if !used {
			used = yield(edges[0])
		}
	})
	for want, err := range map[string]error{
		"number of nodes is -1":          build(-1),
		"edge 1 (0 → 2): node out of":    build(2, edges[0], flow.Edge{To: 2}),
		"edge 0 (0 → 1): capacities NaN": build(2, flow.Edge{To: 1, Capacity: math.NaN()}),
		"capacities 0 and -1":            build(2, flow.Edge{To: 1, Reverse: -1}),
		"node 2: out of range":           g.SetTerminals(2, 0, 0),
		"node 1: capacities NaN":         g.SetTerminals(1, math.NaN(), 0),
		"edges changed":                  changed,
		"between two readings":           once,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEmptyGraph(t *testing.T) {
	g, err := flow.New(0, nil)
	if err != nil {
		t.Fatal(err)
	}
	if value, err := g.Solve(t.Context()); value != 0 || err != nil {
		t.Errorf("got %v, %v", value, err)
	}
}

func TestAHugeFlowLeavesNoMark(t *testing.T) {
	for _, huge := range []float64{1e12, 3e18, math.MaxFloat64} {
		w := &network{edges: []flow.Edge{{From: 0, To: 1, Capacity: math.Inf(1)}}, source: make([]float64, 3), sink: make([]float64, 3)}
		g := w.graph(t)
		w.set(t, g, 0, huge, 0)
		w.set(t, g, 1, 0, huge)
		w.set(t, g, 2, huge, huge/3)
		if value, err := g.Solve(t.Context()); err == nil && !near(value, huge+huge/3) {
			t.Fatalf("%v: got %v", huge, value)
		}
		w.set(t, g, 0, 0.9, 0)
		w.set(t, g, 1, 0, 0.3)
		w.set(t, g, 2, 0.6, 0.7)
		if value, err := g.Solve(t.Context()); err != nil || !near(value, 0.9) || g.Side(1) != flow.Source {
			t.Errorf("%v: got %v and %v, with node 1 at the %v", huge, value, err, g.Side(1))
		}
	}
}

func TestFlowsKeepTheirDigitsInHugeEdges(t *testing.T) {
	for _, huge := range []float64{1e6, 1e15, 1e18, 1e300} {
		for _, edges := range [][]flow.Edge{
			{{From: 0, To: 1, Capacity: huge}, {From: 1, To: 0, Capacity: huge}},
			{{From: 0, To: 1, Capacity: huge, Reverse: huge}},
		} {
			// A far larger flow elsewhere must not hide the small one.
			edges = append(edges, flow.Edge{From: 2, To: 3, Capacity: inf})
			w := &network{edges: edges, source: []float64{0.3, 0, huge, 0}, sink: []float64{0, 1, 0, huge}}
			g := w.graph(t)
			value, err := g.Solve(t.Context())
			flows, errFlows := g.Flows()
			if err != nil || errFlows != nil || math.Abs(flows[0].Flow-0.3) > 1e-15 {
				t.Fatalf("got %+v, %v, %v; want a flow of 0.3", flows, err, errFlows)
			}
			w.certify(t, g, value, false)
		}
	}
}

func TestFlowsAreConservedAmongHugeEdges(t *testing.T) {
	capacity := rapid.SampledFrom([]float64{0, 0.3, 0.7, 1.1, 1e9, 1e15, 1e15, 1e18, 1e18, 1e40})
	terminal := rapid.SampledFrom([]float64{0, 0, 0.1, 0.3, 0.9, 2.3})
	rapid.Check(t, func(t *rapid.T) {
		const n = 7
		node, w := rapid.IntRange(0, n-1), newNetwork(n)
		for range rapid.IntRange(1, 14).Draw(t, "edges") {
			p, q, there, back := node.Draw(t, "p"), node.Draw(t, "q"), capacity.Draw(t, "there"), capacity.Draw(t, "back")
			if rapid.Bool().Draw(t, "one edge") {
				w.edges = append(w.edges, flow.Edge{From: p, To: q, Capacity: there, Reverse: back})
			} else {
				w.edges = append(w.edges, flow.Edge{From: p, To: q, Capacity: there}, flow.Edge{From: q, To: p, Capacity: back})
			}
		}
		g := w.graph(t)
		for round := range 3 {
			for p := range n {
				w.set(t, g, p, terminal.Draw(t, "source"), terminal.Draw(t, "sink"))
			}
			value, err := g.Solve(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			w.certify(t, g, value, round > 0)
		}
	})
}
