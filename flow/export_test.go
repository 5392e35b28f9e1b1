package flow

import "context"

// BeginWithPseudoflow does the work of the next Solve by a pseudoflow with that limit on its arcs.
func (g *Graph) BeginWithPseudoflow(ctx context.Context, limit float64) {
	if g.unbounded == 0 {
		_ = g.runPseudoflow(ctx, limit) // Solve meets the same error.
		g.planted = false
	}
}

// BeginWithBlocks does the work of the next Solve in blocks, but for the last join.
func (g *Graph) BeginWithBlocks(ctx context.Context, count int) {
	if g.unbounded == 0 {
		g.plantBlocks(ctx, count)
		g.planted = true
	}
}

// BeginWithRepairedBlocks is BeginWithBlocks from the last trees, if there are any to repair.
func (g *Graph) BeginWithRepairedBlocks(ctx context.Context, count int) {
	if g.unbounded == 0 && g.planted && len(g.stale) > 0 {
		g.repairBlocks(ctx, count)
	}
}

// BlockCounts returns the numbers of blocks for new trees, and for repairing the last.
func (g *Graph) BlockCounts() (planted, repaired int) { return g.blocksToPlant(), g.blocksToRepair() }

// Overflows reports whether a pseudoflow has run, and its overflow is yet to be returned.
func (g *Graph) Overflows() bool { return g.overflows }

// SetTileSize comes before the first cut.
func (g *Grid) SetTileSize(size int) { g.tileSize = size }

// Uproot makes the next Solve plant new trees.
func (g *Grid) Uproot() { g.planted = false }

// BeginWithStrips does the work of the next Solve in strips, if there are trees to repair.
func (g *Grid) BeginWithStrips(ctx context.Context, count int) {
	if g.prepare() && g.planted && len(g.stale) > 0 {
		g.planted = g.repairStrips(ctx, count) == nil
	}
}

// BeginWithPseudoflow does the work of the next Solve by a pseudoflow with that limit on its arcs.
func (g *Grid) BeginWithPseudoflow(ctx context.Context, limit float64) {
	if g.prepare() {
		g.begin(box{hi: g.shape}, firstPasses)
		g.linkWithin()
		_ = g.runPseudoflow(ctx, limit) // Solve meets the same error.
		g.planted = false
	}
}

// prepare does what Solve does first, and reports whether the grid has been cut before.
func (g *Grid) prepare() bool {
	g.collectTerminals()
	if g.finished {
		g.forgetChanges()
	}
	return g.unbounded == 0 && g.stats.Cuts > 0
}

// StripCount returns the number of strips in which the next Solve would repair the trees.
func (g *Grid) StripCount() int {
	g.collectTerminals()
	return g.stripsToRepair()
}
