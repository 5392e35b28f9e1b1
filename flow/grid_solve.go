package flow

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
)

// tileSize is the most nodes and arcs in a tile, which then fits the cache of a core.
const tileSize = 1 << 16

// Solve finds a maximum flow and returns its value, which is the capacity of a minimum cut.
// It ends, goes on and starts over as [Graph.Solve] does. A capacity of an edge that is
// negative or NaN is an error here.
func (g *Grid) Solve(ctx context.Context) (float64, error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	if g.collectTerminals(); g.unbounded > 0 {
		return 0, ErrUnbounded
	}
	if g.finished {
		g.forgetChanges()
	}
	reused := g.carried > 0
	if err := g.resume(ctx); err != nil {
		return 0, err
	}
	if g.hasLostDigits(g.currentValue(), reused) {
		g.restart()
		if err := g.resume(ctx); err != nil {
			return 0, err
		}
	}
	g.finished = true
	g.stats.Cuts++
	return checkedValue(g.currentValue())
}

func (g *Grid) forgetChanges() {
	for p := range g.moved {
		state := g.states[p] &^ (inChanged | inTree<<lastTreeShift)
		g.states[p] = state | state<<lastTreeShift
	}
	g.changed, g.unlisted, g.finished = g.changed[:0], false, false
}

func (g *Grid) currentValue() float64 {
	return g.settle(&g.value, func() (value total) {
		for _, b := range g.balances {
			value = value.plus(b.share())
		}
		for i := range g.pages {
			for _, through := range g.pages[i].both {
				value = value.plus(through)
			}
		}
		return value
	})
}

// restart takes all flow out of the grid.
func (g *Grid) restart() {
	for p := range g.states {
		g.states[p] &^= hasCapacities
		g.balances[p].outflow = 0
	}
	g.carried, g.largest, g.planted = 0, 0, false
	g.churn = math.Inf(1) // The value must be summed afresh.
}

// resume goes on to a maximum flow, from the last search trees if there are any.
func (g *Grid) resume(ctx context.Context) (err error) {
	switch {
	case len(g.states) == 0:
	case !g.planted:
		err = g.plantTiles(ctx)
	default:
		err = g.repairStrips(ctx, g.stripsToRepair())
	}
	g.planted = err == nil
	return err
}

// tiling cuts a box by cutting its halves, as if no edge joined them, and then joining them
// (Liu and Sun, CVPR 2010). The halves depend on the grid alone, so threads have no say in the result.
type tiling struct {
	grid     *Grid
	forkSize int              // The halves of a larger box run side by side.
	workers  chan *gridSearch // one for each thread
}

// outcome is what the cut of a box hands to that of the box around it.
type outcome struct {
	tally
	time int32
	err  error
}

// plantTiles finds a maximum flow with new trees.
func (g *Grid) plantTiles(ctx context.Context) error {
	threads, whole := maxThreads(g.threads), box{hi: g.shape}
	t := tiling{grid: g, forkSize: math.MaxInt, workers: make(chan *gridSearch, threads)}
	if threads > 1 {
		t.forkSize = whole.numNodes() / (16 * threads)
	}
	for range threads {
		t.workers <- &gridSearch{residualGrid: g.residualGrid}
	}
	done := t.cut(ctx, whole)
	g.add(done.tally)
	g.time, g.unlisted, g.stale = done.time, true, g.stale[:0]
	return done.err
}

func (t *tiling) cut(ctx context.Context, b box) outcome {
	if err := ctx.Err(); err != nil {
		return outcome{err: err}
	}
	if b.numNodes()*(1+t.grid.degree) <= t.grid.tileSize || b.numNodes() == 1 {
		return t.maximize(ctx, b, outcome{}, func(s *gridSearch) error {
			err := s.readCapacities(t.grid.edges)
			s.linkWithin()
			s.plant()
			return err
		})
	}
	axis := 2
	for other := 1; other >= 0; other-- {
		if b.side(other) > b.side(axis) {
			axis = other
		}
	}
	low, high := b.split(axis, b.lo[axis]+b.side(axis)/2)
	first, second := t.cutBoth(ctx, low, high)
	first.add(second.tally)
	if first.time, first.err = max(first.time, second.time), cmp.Or(first.err, second.err); first.err != nil {
		return first
	}
	return t.maximize(ctx, b, first, func(s *gridSearch) error {
		s.join(low, high)
		return nil
	})
}

func (t *tiling) cutBoth(ctx context.Context, low, high box) (first, second outcome) {
	if low.numNodes() < t.forkSize {
		return t.cut(ctx, low), t.cut(ctx, high)
	}
	var other sync.WaitGroup
	other.Go(func() { second = t.cut(ctx, high) })
	first = t.cut(ctx, low)
	other.Wait()
	return first, second
}

// maximize finds a maximum flow within a box, from the trees that start gives it.
func (t *tiling) maximize(ctx context.Context, b box, before outcome, start func(*gridSearch) error) outcome {
	s := <-t.workers
	defer func() { t.workers <- s }()
	s.tally, s.time = tally{carried: t.grid.carried + before.carried}, before.time
	s.begin(b, gridPasses)
	err := start(s)
	if err == nil {
		err = s.maximize(ctx)
	}
	s.carried -= t.grid.carried + before.carried
	before.add(s.tally)
	return outcome{before.tally, s.time, err}
}

// lastAxis is the one whose slices are ranges of nodes. Slice is the number of nodes in one.
func (g *Grid) lastAxis() (axis, slice int) {
	if g.shape[2] > 1 {
		return 2, g.shape[0] * g.shape[1]
	}
	return 1, g.shape[0]
}

// stripsToRepair returns the number of strips for the last trees. Each border costs a look
// at the nodes beside it, and the stale nodes must be enough to pay for that.
func (g *Grid) stripsToRepair() int {
	_, slice := g.lastAxis()
	count := 1
	for share := len(g.stale) / 2; share >= max(minStripRepair, 2*slice) && count < maxStrips; share /= 2 {
		count *= 2
	}
	return count
}

const (
	maxStrips      = 16
	minStripRepair = 1 << 10 // stale nodes
)

// repairStrips repairs the trees in up to count strips, which have about equal shares of the
// stale nodes, and finds a maximum flow within each, and then in the whole.
func (g *Grid) repairStrips(ctx context.Context, count int) error {
	whole := box{hi: g.shape}
	if count == 1 {
		return g.repairBox(ctx, whole)
	}
	axis, slice := g.lastAxis()
	strips := g.layStrips(count)
	for _, strip := range strips[1:] {
		g.part(whole.split(axis, strip.lo[axis]))
	}
	for len(g.strips) < len(strips) {
		g.strips = append(g.strips, gridSearch{residualGrid: g.residualGrid})
	}
	var errs [maxStrips]error
	inParallel(len(strips), maxThreads(g.threads), func(k int) {
		s, first, end := &g.strips[k], int32(strips[k].lo[axis]*slice), int32(strips[k].hi[axis]*slice)
		s.tally, s.time, s.changed, s.unlisted, s.stale = tally{carried: g.carried}, g.time, s.changed[:0], false, s.stale[:0]
		for _, p := range g.stale {
			if first <= p && p < end {
				s.stale = append(s.stale, p)
			}
		}
		errs[k] = s.repairBox(ctx, strips[k])
		s.carried -= g.carried
	})
	for k := range strips {
		s := &g.strips[k]
		g.add(s.tally)
		g.time, g.changed, g.unlisted = max(g.time, s.time), append(g.changed, s.changed...), g.unlisted || s.unlisted
	}
	if err := cmp.Or(errs[:]...); err != nil {
		return err
	}
	g.begin(whole, maxPasses)
	for _, strip := range strips[1:] {
		g.join(whole.split(axis, strip.lo[axis]))
	}
	return g.maximize(ctx)
}

// layStrips divides the grid at the quantiles of a sample of the stale nodes.
func (g *Grid) layStrips(count int) (strips []box) {
	var sample [16 * maxStrips]int32
	for k := range sample {
		sample[k] = g.stale[k*len(g.stale)/len(sample)]
	}
	slices.Sort(sample[:])
	axis, slice := g.lastAxis()
	rest := box{hi: g.shape}
	for k := 1; k < count; k++ {
		if at := int(sample[k*len(sample)/count]) / slice; at > rest.lo[axis] {
			var strip box
			strip, rest = rest.split(axis, at)
			strips = append(strips, strip)
		}
	}
	return append(strips, rest)
}

// repairBox finds a maximum flow within a box, from its last trees if enough is left of them.
func (s *gridSearch) repairBox(ctx context.Context, b box) error {
	stale := s.stale
	s.begin(b, maxPasses)
	if s.stale = stale; !s.repair(ctx) {
		s.plant()
	}
	return s.maximize(ctx)
}
