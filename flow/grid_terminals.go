package flow

import (
	"math"
	"math/bits"
)

// pageSize is the number of nodes whose changes of terminals are noted together.
const pageSize = 1 << 13

// terminalPage notes what has changed in a range of nodes since the last cut.
type terminalPage struct {
	account
	both    []float64             // by node, the lesser terminal capacity; nil while all are 0
	isStale uint64                // 1 if any node is
	stale   [pageSize / 64]uint64 // a bit for each node whose excess or deficit has come or gone
}

// SetTerminals sets the capacities of the arcs source → p and p → sink, before or between
// cuts, as [Graph.SetTerminals] does. Several goroutines may call it at once, for nodes that differ in p/8192.
func (g *Grid) SetTerminals(p int, source, sink float64) error {
	if uint(p) >= uint(len(g.balances)) || !(source >= 0 && sink >= 0) {
		return badTerminals(p, len(g.balances), source, sink)
	}
	page, b, net := &g.pages[uint(p)/pageSize], &g.balances[p], source-sink
	if page.both != nil || min(source, sink) > 0 {
		net = page.setBoth(p%pageSize, source, sink)
	}
	page.replace(b.share(), balance{net, b.outflow}.share())
	before := b.excess()
	b.net = net
	// Without a branch on what it loads, the next call can begin before this one has its memory.
	var stale uint64
	if treeOf(before) != treeOf(b.excess()) {
		stale = 1
	}
	page.stale[uint(p)%pageSize/64] |= stale << (p & 63)
	page.isStale |= stale
	return nil
}

// setBoth notes the flow that goes straight through a node, and returns what is left of source − sink.
func (t *terminalPage) setBoth(i int, source, sink float64) float64 {
	if t.both == nil {
		t.both = make([]float64, pageSize)
	}
	if t.both[i] > math.MaxFloat64 {
		t.unbounded--
	}
	t.replace(t.both[i], min(source, sink))
	if t.both[i] = min(source, sink); t.both[i] > math.MaxFloat64 {
		t.unbounded++
		return 0
	}
	return source - sink
}

// collectTerminals takes in what the pages have noted.
func (g *Grid) collectTerminals() {
	for i := range g.pages {
		page := &g.pages[i]
		g.change, g.churn, g.unbounded = g.change+page.change, g.churn+page.churn, g.unbounded+page.unbounded
		if page.account = (account{}); page.isStale == 0 {
			continue
		}
		for k := 0; k < len(page.stale) && g.planted; k++ {
			for word := page.stale[k]; word != 0; word &= word - 1 {
				if p := i*pageSize + 64*k + bits.TrailingZeros64(word); g.mark(p, inStale) {
					g.stale = append(g.stale, int32(p))
				}
			}
		}
		page.isStale = 0
		clear(page.stale[:])
	}
}
