package flow_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/lsalab/lsalab/flow"
)

func newNetwork(n int) *network {
	return &network{source: make([]float64, n), sink: make([]float64, n)}
}

// star has a hub between leaves of the source and leaves of the sink.
func star(n int) *network {
	w := newNetwork(n + 1)
	for p := 1; p <= n; p++ {
		w.source[p], w.sink[p] = float64(3*(p%2)), float64(3*(1-p%2))
		w.edges = append(w.edges, flow.Edge{To: p, Capacity: 2, Reverse: 2})
	}
	return w
}

// comb is a path from the source, of which each node has a small arc to the sink.
func comb(n int) *network {
	w := newNetwork(n + 1)
	w.source[0] = float64(n)
	for p := range n {
		w.sink[p+1] = 1
		w.edges = append(w.edges, flow.Edge{From: p, To: p + 1, Capacity: float64(n)})
	}
	return w
}

// reversed turns every arc round, and swaps the source and the sink.
func reversed(w *network) *network {
	w.source, w.sink = w.sink, w.source
	for i, e := range w.edges {
		w.edges[i].From, w.edges[i].To = e.To, e.From
	}
	return w
}

// frames is a network of the RMF kind: grids of strong edges, joined one to the next by weak arcs.
func frames(side, count int, strong float64) *network {
	rng, size := rand.New(rand.NewPCG(3, 4)), side*side
	w := newNetwork(size * count)
	for frame := range count {
		for i, next := range rng.Perm(size) {
			p := frame*size + i
			if i%side < side-1 {
				w.edges = append(w.edges, flow.Edge{From: p, To: p + 1, Capacity: strong, Reverse: strong})
			}
			if i+side < size {
				w.edges = append(w.edges, flow.Edge{From: p, To: p + side, Capacity: strong, Reverse: strong})
			}
			if frame < count-1 {
				w.edges = append(w.edges, flow.Edge{From: p, To: (frame+1)*size + next, Capacity: rng.Float64()})
			}
		}
	}
	w.source[0], w.sink[size*count-1] = strong, strong
	return w
}

// polled counts the looks at a context, which come at even intervals of work.
type polled struct {
	context.Context
	looks atomic.Int64
}

func (c *polled) Err() error {
	c.looks.Add(1)
	return nil
}

var hubsAndPaths = map[string]func(int) *network{
	"star": star, "comb": comb, "reversed-comb": func(n int) *network { return reversed(comb(n)) },
}

func TestHubsAndLongPathsTakeLinearWork(t *testing.T) {
	for name, build := range hubsAndPaths {
		var looks [2]int64
		for k, n := range []int{10_000, 100_000} {
			w, ctx := build(n), &polled{Context: t.Context()}
			g := w.graph(t)
			if value, err := g.Solve(ctx); err != nil || value != float64(n) {
				t.Fatalf("%s of %d: got %v, %v", name, n, value, err)
			}
			looks[k] = ctx.looks.Load()
		}
		if looks[1] > 15*looks[0] {
			t.Errorf("%s: ten times the size takes the work from %d to %d", name, looks[0], looks[1])
		}
	}
}

func TestPseudoflowKeepsTheDigitsBesideHugeCapacities(t *testing.T) {
	var want float64
	for _, strong := range []float64{100, 1e9, 1e30, 1e300, inf} {
		w := frames(8, 30, strong)
		g := w.graph(t)
		value, err := g.Solve(t.Context())
		if want == 0 {
			want = value
		}
		if err != nil || !g.Overflows() || math.Abs(value-want) > 1e-11*want {
			t.Fatalf("edges of %v: got %v, %v; want %v; by a pseudoflow: %v", strong, value, err, want, g.Overflows())
		}
		w.certify(t, g, value, false)
	}
}

func TestInfinitePathBehindAHardGraph(t *testing.T) {
	const n = 3000
	w := comb(n)
	w.source[0], w.sink[n] = inf, inf
	for i := range w.edges {
		w.edges[i].Capacity = inf
	}
	g := w.graph(t)
	if value, err := g.Solve(t.Context()); !errors.Is(err, flow.ErrUnbounded) {
		t.Fatalf("got %v, %v", value, err)
	}
	w.set(t, g, n, 0, 1)
	value, err := g.Solve(t.Context())
	if value != n || err != nil {
		t.Fatalf("got %v, %v", value, err)
	}
	w.certify(t, g, value, true)
}

func TestCancellingAHardCutAnywhere(t *testing.T) {
	w := frames(8, 30, 100)
	for looks := 1; ; looks++ {
		g := w.graph(t)
		_, first := g.Solve(&countdown{Context: t.Context(), left: looks})
		value, err := g.Solve(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		w.certify(t, g, value, false)
		if first == nil {
			return
		}
	}
}

func TestThreadsDoNotChangeTheFlow(t *testing.T) {
	var want []flow.EdgeFlow
	var wantValue float64
	for _, threads := range []int{1, 2, 5} {
		rng := rand.New(rand.NewPCG(5, 6))
		w := randomGrid(200, rng.Float64, 1)
		g := w.graph(t)
		g.SetThreads(threads)
		if _, err := g.Solve(t.Context()); err != nil {
			t.Fatal(err)
		}
		for range 25_000 {
			w.set(t, g, rng.IntN(len(w.source)), rng.Float64(), rng.Float64())
		}
		planted, repaired := g.BlockCounts()
		value, err := g.Solve(t.Context())
		flows, errFlows := g.Flows()
		if err != nil || errFlows != nil || planted < 2 || repaired < 2 {
			t.Fatalf("%v, %v, in %d and then %d blocks", err, errFlows, planted, repaired)
		}
		if want == nil {
			want, wantValue = flows, value
			w.certify(t, g, value, true)
		}
		if value != wantValue || !slices.Equal(flows, want) {
			t.Errorf("%d threads give another flow than one", threads)
		}
	}
}

func TestResetGivesANewGraphInOldMemory(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	var g flow.Graph
	for _, w := range []*network{frames(8, 30, 100), randomGrid(9, rng.Float64, 2), star(500), randomGrid(50, rng.Float64, 2), newNetwork(0)} {
		if err := g.Reset(len(w.source), slices.Values(w.edges)); err != nil {
			t.Fatal(err)
		}
		for p := range w.source {
			w.set(t, &g, p, w.source[p], w.sink[p])
		}
		fresh := w.graph(t)
		got, err := g.Solve(t.Context())
		want, _ := fresh.Solve(t.Context())
		if err != nil || got != want || g.Stats() != fresh.Stats() || !slices.Equal(slices.Collect(g.Changed()), slices.Collect(fresh.Changed())) {
			t.Fatalf("got %v, %v after %+v; a new graph gives %v after %+v", got, err, g.Stats(), want, fresh.Stats())
		}
		w.certify(t, &g, got, false)
	}
	if err := g.Reset(1, slices.Values([]flow.Edge{{To: 1}})); err == nil || g.NumNodes() != 0 {
		t.Errorf("a bad edge gives %v, and leaves %d nodes", err, g.NumNodes())
	}
}
