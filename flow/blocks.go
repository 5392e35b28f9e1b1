package flow

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
)

const (
	// minBlockSize is the least number of nodes and arcs in a block of a first cut.
	minBlockSize = 1 << 16
	// blockToSpan is the least ratio of such a block's nodes to the mean span of an edge, and so
	// about that of all edges to those between blocks.
	blockToSpan = 16
	// minBlockRepair is the least number of stale nodes in a block of a later cut.
	minBlockRepair = 1 << 12
)

// A block is a range of nodes that is cut on its own, as if no edge left it (Liu and Sun,
// CVPR 2010). Blocks fit the cache, and can be cut side by side. Their borders depend on the
// graph alone, so the threads have no say in the result.

// blocksToPlant returns the number of blocks for new trees, a power of two.
func (g *Graph) blocksToPlant() int {
	count := 1
	for g.size/(2*count) >= minBlockSize && len(g.nodes)/(2*count*blockToSpan) > int(g.meanSpan) {
		count *= 2
	}
	return count
}

// plantBlocks starts new trees in each of count blocks and finds a maximum flow within it.
// It joins the blocks two by two and does so again, until only the last join's cut is left.
func (g *Graph) plantBlocks(ctx context.Context, count int) {
	if count == 1 {
		g.plant()
		return
	}
	borders := make([]int32, count+1)
	for k := range borders {
		borders[k] = int32(int64(g.hi) * int64(k) / int64(count))
	}
	g.cutBlocks(ctx, borders, (*search).plant)
	for len(borders) > 3 {
		for k := range len(borders)/2 + 1 {
			borders[k] = borders[2*k]
		}
		borders = borders[:len(borders)/2+1]
		g.cutBlocks(ctx, borders, (*search).takeOver)
	}
	g.takeOver()
}

// blocksToRepair returns the number of blocks for the last trees. Each border costs a look
// at the nodes beside it, and the stale nodes must be enough to pay for that.
func (g *Graph) blocksToRepair() int {
	count := 1
	if len(g.stale) < len(g.nodes)/256 { // too few to pay for a pass over the marks
		return count
	}
	for share := len(g.stale) / 2; share >= minBlockRepair && share/8 >= int(g.longestSpan); share /= 2 {
		count *= 2
	}
	return count
}

// repairBlocks repairs the trees in each of count blocks, which have equal shares of the
// stale nodes, and finds a maximum flow within it.
func (g *Graph) repairBlocks(ctx context.Context, count int) {
	stale, borders := g.appendMarked(g.stale[:0], inStale), make([]int32, count+1)
	for k := 1; k < count; k++ {
		borders[k] = stale[k*len(stale)/count]
	}
	borders[count] = g.hi
	g.cutBlocks(ctx, borders, func(block *search) {
		block.stale, block.budget = block.appendMarked(block.stale, inStale), maxPasses*block.size
		if block.takeOver(); !block.repair(ctx) {
			block.plant()
		}
	})
	g.takeOver()
	g.budget = maxPasses * g.size
}

// cutBlocks finds a maximum flow within each block, from the trees that start gives it.
// It leaves the lists of g of no use, and the nodes beside the borders marked as active.
func (g *Graph) cutBlocks(ctx context.Context, borders []int32, start func(*search)) {
	blocks := slices.Repeat([]search{g.search}, len(borders)-1)
	inParallel(len(blocks), maxThreads(g.threads), func(k int) {
		block := blocks[k] // a copy, so that the threads write to no common cache line
		block.tally = tally{carried: g.carried}
		block.confine(borders[k], borders[k+1])
		start(&block)
		_ = block.maximize(ctx) // The search of the whole graph meets the same error.
		for p := range block.besideBorders {
			block.marks[p] |= inActive
		}
		block.carried -= g.carried
		blocks[k] = block
	})
	for k := range blocks {
		g.add(blocks[k].tally)
		g.time, g.overflows = max(g.time, blocks[k].time), g.overflows || blocks[k].overflows
	}
	g.confine(0, g.hi)
	g.unlisted = true
}

// besideBorders yields the nodes that could have an edge to another block.
func (s *search) besideBorders(yield func(int32) bool) {
	inner, outer := s.lo, s.hi
	if s.lo > 0 {
		inner += min(s.longestSpan, s.hi-s.lo)
	}
	if int(s.hi) < len(s.nodes) {
		outer = max(s.hi-s.longestSpan, inner)
	}
	for _, part := range [2][2]int32{{s.lo, inner}, {outer, s.hi}} {
		for p := part[0]; p < part[1]; p++ {
			if !yield(p) {
				return
			}
		}
	}
}

// takeOver goes on with the trees that other searches have left in the range.
func (s *search) takeOver() {
	s.tick()
	s.active.size = len(s.appendMarked(s.active.ring[:0], inActive))
}

// inParallel does the jobs from 0 to count − 1.
func inParallel(count, threads int, do func(job int)) {
	// Threads take their jobs from opposite ends, so each tends to meet its own cache again.
	var taken, fromStart, fromEnd, done atomic.Int64
	var unfinished sync.WaitGroup // of jobs, so that nobody waits for a thread that woke too late
	unfinished.Add(count)
	work := func(backwards bool) {
		for int(taken.Add(1)) <= count {
			job := count
			if backwards {
				job -= int(fromEnd.Add(1))
			} else {
				job = int(fromStart.Add(1)) - 1
			}
			do(job)
			done.Add(1)
			unfinished.Done()
		}
	}
	for k := range min(threads, count) - 1 {
		go work(k%2 == 0)
	}
	if min(threads, count) > 1 {
		go func() {}() // The scheduler holds back the newest goroutine for some 50 µs.
	}
	work(false)
	// To sleep and wake would mostly take longer than the last job does.
	for spins := 0; spins < 1<<19 && int(done.Load()) < count; {
		spins++
	}
	unfinished.Wait()
}
