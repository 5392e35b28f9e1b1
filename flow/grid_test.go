package flow_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"

	"github.com/lsalab/lsalab/flow"
)

// lattice is a network, and the same network as the edges of a grid.
type lattice struct {
	*network
	shape [3]int
	sets  []flow.GridEdges
}

func newLattice(shape [3]int, offsets [][3]int, symmetric bool, draw func() float64) *lattice {
	n := shape[0] * shape[1] * shape[2]
	l := &lattice{network: newNetwork(n), shape: shape}
	for _, d := range offsets {
		byTail := make([]flow.Edge, n)
		for p := range n {
			x, y, z := p%shape[0]+d[0], p/shape[0]%shape[1]+d[1], p/shape[0]/shape[1]+d[2]
			if min(x, y, z) < 0 || x >= shape[0] || y >= shape[1] || z >= shape[2] {
				byTail[p] = flow.Edge{To: -1}
				continue
			}
			byTail[p] = flow.Edge{From: p, To: x + shape[0]*(y+shape[1]*z), Capacity: draw(), Reverse: draw()}
			if symmetric {
				byTail[p].Reverse = byTail[p].Capacity
			}
			l.edges = append(l.edges, byTail[p])
		}
		set := flow.GridEdges{X: d[0], Y: d[1], Z: d[2], Capacity: func(p, q int) float64 {
			if byTail[p].To != q {
				return math.NaN() // There is no such edge, so the grid must not ask.
			}
			return byTail[p].Capacity
		}}
		if !symmetric {
			set.Reverse = func(p, _ int) float64 { return byTail[p].Reverse }
		}
		l.sets = append(l.sets, set)
	}
	return l
}

func (l *lattice) grid(t rapid.TB) *flow.Grid {
	g, err := flow.NewGrid(l.shape[0], l.shape[1], l.shape[2], l.sets...)
	if err != nil {
		t.Fatal(err)
	}
	for p := range l.source {
		l.setOn(t, g, p, l.source[p], l.sink[p])
	}
	return g
}

func (l *lattice) setOn(t rapid.TB, g *flow.Grid, p int, source, sink float64) {
	l.source[p], l.sink[p] = source, sink
	if err := g.SetTerminals(p, source, sink); err != nil {
		t.Fatal(err)
	}
}

// check holds a grid's cut to that of a new general graph. Where sums are exact, so are ties.
func (l *lattice) check(t rapid.TB, g *flow.Grid, got float64, err error, exact bool) {
	general := l.graph(t)
	want, errWant := general.Solve(context.Background())
	agrees := func(value float64) bool { return math.Abs(value-want) <= 1e-9*want }
	if !errors.Is(err, errWant) || !agrees(got) {
		t.Fatalf("got %v, %v; the general graph gives %v, %v", got, err, want, errWant)
	}
	if err != nil {
		return
	}
	small := l.cut(func(p int) bool { return g.Side(p) == flow.Source })
	large := l.cut(func(p int) bool { return g.Side(p) == flow.Source || g.Tied(p) })
	if !agrees(small) || !agrees(large) {
		t.Fatalf("flow %v, cuts %v and %v", got, small, large)
	}
	for p := 0; exact && p < g.NumNodes(); p++ {
		if g.Side(p) != general.Side(p) || g.Tied(p) != general.Tied(p) {
			t.Fatalf("node %d: %v, tied %v; the general graph has %v, tied %v", p, g.Side(p), g.Tied(p), general.Side(p), general.Tied(p))
		}
	}
}

var (
	four  = [][3]int{{1, 0, 0}, {0, 1, 0}}
	eight = [][3]int{{1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {-1, 1, 0}}
	six   = [][3]int{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
)

// anyOffsets may repeat or oppose each other, and reach beyond the grid.
func anyOffsets(rng *rand.Rand) (offsets [][3]int) {
	for count := rng.IntN(17); len(offsets) < count; {
		if d := [3]int{rng.IntN(7) - 3, rng.IntN(5) - 2, rng.IntN(3) - 1}; d != [3]int{} {
			offsets = append(offsets, d)
		}
	}
	return offsets
}

// capacities are the kinds of numbers that a grid is tested on.
var capacities = []struct {
	name  string
	exact bool
	draw  func(*rand.Rand) float64
}{
	{"whole", true, func(rng *rand.Rand) float64 { return float64(rng.IntN(5)) }},
	{"real", false, func(rng *rand.Rand) float64 { return max(rng.NormFloat64()+1, 0) }},
	{"tiny", true, func(rng *rand.Rand) float64 { return float64(rng.IntN(9)) * math.SmallestNonzeroFloat64 }},
	{"infinite", true, func(rng *rand.Rand) float64 { return []float64{0, 0, 1, 1, 1, 2, 2, 3, 5, 8, 13, inf}[rng.IntN(12)] }},
	{"mixed", false, func(rng *rand.Rand) float64 {
		return rng.Float64() * []float64{0, 1e-300, 1e-18, 1, 1, 1, 1, 1e4}[rng.IntN(8)]
	}},
}

// beginnings start a cut in the ways that Solve takes only on large or hard grids.
var beginnings = []func(context.Context, *flow.Grid){
	func(context.Context, *flow.Grid) {},
	func(context.Context, *flow.Grid) {},
	func(_ context.Context, g *flow.Grid) { g.Uproot() },
	func(ctx context.Context, g *flow.Grid) { g.BeginWithStrips(ctx, 2) },
	func(ctx context.Context, g *flow.Grid) { g.BeginWithStrips(ctx, 5) },
	func(ctx context.Context, g *flow.Grid) { g.BeginWithPseudoflow(ctx, 1024) },
	func(ctx context.Context, g *flow.Grid) { g.BeginWithPseudoflow(ctx, 2) },
}

func TestGridAgreesWithGraph(t *testing.T) {
	for _, kind := range capacities {
		t.Run(kind.name, rapid.MakeCheck(func(t *rapid.T) {
			rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
			draw := func() float64 { return kind.draw(rng) }
			shape := [3]int{1 + rng.IntN(14), 1 + rng.IntN(14), max(1, rng.IntN(8)-3)}
			strength := float64(1 + rng.IntN(6))
			l := newLattice(shape, [][][3]int{four, eight, six, anyOffsets(rng)}[rng.IntN(4)], rng.IntN(2) == 0, func() float64 { return strength * draw() })
			g, n, seeds := l.grid(t), len(l.source), rng.IntN(4)
			g.SetTileSize(1 << rng.IntN(14))
			terminal := func() float64 {
				capacity := draw()
				for capacity == inf && rng.IntN(n) >= seeds { // or nearly every flow would be unbounded
					capacity = draw()
				}
				return capacity
			}
			where := func(p int) [2]bool { return [2]bool{g.Side(p) == flow.Source, g.Tied(p)} }
			before := slices.Repeat([][2]bool{{false, true}}, n)
			for range 10 {
				for range 1 + rng.IntN(2*n)>>rng.IntN(5) {
					l.setOn(t, g, rng.IntN(n), terminal(), terminal())
				}
				beginnings[rng.IntN(len(beginnings))](t.Context(), g)
				value, err := g.Solve(t.Context())
				if l.check(t, g, value, err, kind.exact); err != nil {
					continue
				}
				var want []int
				for p := range n {
					if where(p) != before[p] {
						want, before[p] = append(want, p), where(p)
					}
				}
				if got := slices.Sorted(g.Changed()); !slices.Equal(got, want) {
					t.Fatalf("nodes %v have changed, and %v are listed", want, got)
				}
			}
		}))
	}
}

// noisy has several tiles, and paths that are long enough for a pseudoflow.
func noisy(rng *rand.Rand, shape [3]int, offsets [][3]int) *lattice {
	l := newLattice(shape, offsets, false, rng.Float64)
	for p := range l.source {
		l.source[p], l.sink[p] = rng.Float64(), rng.Float64()
	}
	return l
}

func TestThreadsDoNotChangeAGridsCut(t *testing.T) {
	var want flow.Stats
	var wantValue float64
	for _, threads := range []int{1, 2, 5} {
		rng := rand.New(rand.NewPCG(5, 6))
		l := noisy(rng, [3]int{201, 199, 1}, four)
		g := l.grid(t)
		g.SetThreads(threads)
		if _, err := g.Solve(t.Context()); err != nil {
			t.Fatal(err)
		}
		for range 25_000 {
			l.setOn(t, g, rng.IntN(len(l.source)), rng.Float64(), rng.Float64())
		}
		if g.StripCount() < 2 {
			t.Fatal("the second cut is not split")
		}
		value, err := g.Solve(t.Context())
		if threads == 1 {
			l.check(t, g, value, err, false)
			want, wantValue = g.Stats(), value
		}
		if err != nil || value != wantValue || g.Stats() != want {
			t.Errorf("%d threads give %v, %v after %+v, and one gives %v after %+v", threads, value, err, g.Stats(), wantValue, want)
		}
	}
}

func TestCancellingAGridsCutAnywhere(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	l := noisy(rng, [3]int{30, 25, 20}, six)
	for looks := 1; ; looks += 1 + looks/2 {
		g := l.grid(t)
		g.SetThreads(1)
		var stopped bool
		for range 2 {
			_, err := g.Solve(&countdown{Context: t.Context(), left: looks})
			stopped = stopped || err != nil
			value, err := g.Solve(t.Context())
			l.check(t, g, value, err, false)
			for range 2000 {
				l.setOn(t, g, rng.IntN(len(l.source)), rng.Float64(), rng.Float64())
			}
		}
		if !stopped {
			return
		}
	}
}

func TestALongPathInAGridTakesLinearWork(t *testing.T) {
	for _, polarity := range []int{0, 1} {
		var looks [2]int64
		for k, n := range []int{20_000, 200_000} {
			l, ctx := newLattice([3]int{n + 1, 1, 1}, four, true, func() float64 { return float64(n) }), &polled{Context: t.Context()}
			ends := [2][]float64{l.source, l.sink}
			copy(ends[1-polarity][1:], slices.Repeat([]float64{1}, n))
			ends[polarity][0] = float64(n)
			if value, err := l.grid(t).Solve(ctx); err != nil || value != float64(n) {
				t.Fatalf("a path of %d: got %v, %v", n, value, err)
			}
			looks[k] = ctx.looks.Load()
		}
		if looks[1] > 25*looks[0] { // Each level of tiles adds a pass.
			t.Errorf("ten times the size takes the work from %d to %d", looks[0], looks[1])
		}
	}
}

func TestAHugeFlowLeavesNoMarkOnAGrid(t *testing.T) {
	for _, huge := range []float64{1e12, 3e18, math.MaxFloat64, inf} {
		l := newLattice([3]int{2, 1, 1}, four, true, func() float64 { return huge })
		g := l.grid(t)
		for _, terminals := range [][2]float64{{huge, huge}, {0.9, 0.3}, {huge, 0.7}, {0.1, huge}} {
			l.setOn(t, g, 0, terminals[0], 0)
			l.setOn(t, g, 1, 0, terminals[1])
			value, err := g.Solve(t.Context())
			l.check(t, g, value, err, true)
		}
	}
}

func TestBadGridsAreNamed(t *testing.T) {
	unit := func(_, _ int) float64 { return 1 }
	build := func(width, height int, edges ...flow.GridEdges) error {
		g, err := flow.NewGrid(width, height, 1, edges...)
		if err != nil {
			return err
		}
		_, err = g.Solve(t.Context())
		return errors.Join(err, g.SetTerminals(width*height, 0, 0), g.SetTerminals(0, 0, -1))
	}
	for want, err := range map[string]error{
		"grid of 0×3×1":            build(0, 3),
		"grid of 65536×65536×1":    build(1<<16, 1<<16),
		"up to 16 sets":            build(2, 2, make([]flow.GridEdges, 17)...),
		"set 0 of the grid's":      build(2, 2, flow.GridEdges{Capacity: unit}),
		"has no Capacity":          build(2, 2, flow.GridEdges{X: 1}),
		"edge 1 → 3 of the grid":   build(2, 2, flow.GridEdges{Y: 1, Capacity: unit, Reverse: func(p, _ int) float64 { return float64(-p) }}),
		"node 4: out of range":     build(2, 2, flow.GridEdges{X: math.MinInt, Capacity: unit}),
		"node 0: capacities 0 and": build(2, 2),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if value, err := new(flow.Grid).Solve(t.Context()); value != 0 || err != nil {
		t.Errorf("the zero grid gives %v, %v", value, err)
	}
}

func TestPagesOfTerminalsCanBeSetAtOnce(t *testing.T) {
	const page = 8192
	rng := rand.New(rand.NewPCG(9, 10))
	l := noisy(rng, [3]int{150, 130, 1}, four)
	g := l.grid(t)
	for range 3 {
		var setters sync.WaitGroup
		for first := 0; first < len(l.source); first += page {
			own := rand.New(rand.NewPCG(rng.Uint64(), 1))
			setters.Go(func() {
				for p := first; p < min(first+page, len(l.source)); p += 1 + own.IntN(3) {
					l.setOn(t, g, p, own.Float64(), own.Float64())
				}
			})
		}
		setters.Wait()
		value, err := g.Solve(t.Context())
		l.check(t, g, value, err, false)
	}
}
