package flow

import (
	"context"
	"math"
)

// gridPseudoflow is a [pseudoflow] on the box of a search, whose trees it uses up.
type gridPseudoflow struct {
	waves
	levels  []level // by label
	roots   []root  // the lists of the levels
	spare   int32   // the list of the entries in roots that are not in use
	highest int32   // no root with an excess has a higher label, unless it waits
	ceiling int32   // the label above which a root waits for the next sweep
	waiting bool    // whether any does
}

const (
	// sweepPasses is the work, in passes over the undecided nodes and their arcs, after which the labels are made exact again.
	sweepPasses = 1
	firstClimb  = 4 // labels
)

// level is the nodes of one label.
type level struct {
	count int32
	first int32 // of its roots that have an excess
}

type root struct{ node, next int32 }

// A pseudoflow borrows two fields of a cell: for its label, and for the directions of its children.
func (c *cell) label() *int32    { return &c.stamp }
func (c *cell) children() *int32 { return &c.depth }

// runPseudoflow moves excesses to deficits, by up to a limit along each arc.
func (s *gridSearch) runPseudoflow(ctx context.Context, limit float64) error {
	if err := ctx.Err(); err != nil || s.carried == 0 {
		return err
	}
	if s.hasInfinitePath() {
		return ErrUnbounded
	}
	clipped := s.clipArcs(limit)
	f := gridPseudoflow{waves: newWaves(s)}
	s.work, s.nextLook, s.budget = 0, 0, math.MaxInt-1
	for !s.mustStop(ctx) {
		f.labelByDistance(ctx)
		if f.sweep(ctx, s.work+sweepPasses*len(f.undecided)*(1+s.degree)) {
			break
		}
	}
	for _, c := range clipped {
		s.residuals[c.arc] += c.rest
	}
	if len(clipped) > 0 {
		s.linkWithin()
	}
	return ctx.Err()
}

// sweep discharges the roots from the highest label down, until that much work is done. It reports
// whether none is left. An excess that is walled in would climb for ever and hold up all below it,
// so one that has climbed far waits for the next sweep, which lets it go further.
func (f *gridPseudoflow) sweep(ctx context.Context, work int) bool {
	for climb := firstClimb; f.waiting; climb = min(2*climb, stranded/2) {
		f.waiting = false
		for level := len(f.levels) - 1; level >= 0; level-- {
			f.highest, f.ceiling = int32(level), int32(min(level+climb, stranded-1))
			for int(f.highest) >= level {
				if f.work > work || f.mustStop(ctx) {
					return false
				}
				if k := f.levels[f.highest].first; k == none {
					f.highest--
				} else {
					f.levels[f.highest].first, f.roots[k].next, f.spare = f.roots[k].next, f.spare, k
					f.discharge(int(f.roots[k].node))
				}
			}
		}
	}
	return true
}

// clipArcs lowers the residuals of the box's edges to a limit.
func (s *gridSearch) clipArcs(limit float64) (clipped []clipping) {
	for first, end := range s.rows(s.box) {
		residuals := s.residuals[first*s.degree : end*s.degree]
		for i, residual := range residuals {
			if residual > limit {
				clipped, residuals[i] = append(clipped, clipping{first*s.degree + i, residual - limit}), limit
			}
		}
	}
	return clipped
}

// hasInfinitePath reports whether infinite arcs lead from an infinite excess to an infinite deficit.
func (s *gridSearch) hasInfinitePath() bool {
	s.tick()
	s.active.clear()
	reach := func(p int) {
		if s.cells[p].stamp != s.time {
			s.cells[p].stamp = s.time
			s.active.push(p)
		}
	}
	for first, end := range s.rows(s.box) {
		for p := first; p < end; p++ {
			if s.balances[p].net > math.MaxFloat64 {
				reach(p)
			}
		}
	}
	for !s.active.empty() {
		p := s.active.pop()
		if s.balances[p].net < -math.MaxFloat64 {
			return true
		}
		for ahead := s.cells[p].open[outward]; ahead != 0; ahead &= ahead - 1 {
			if d := lowest(ahead); s.residuals[s.arc(p, d)] > math.MaxFloat64 {
				reach(s.neighbor(p, d))
			}
		}
	}
	return false
}

// labelByDistance makes each undecided node a tree, with its distance to a deficit as its label.
func (f *gridPseudoflow) labelByDistance(ctx context.Context) {
	f.levels, f.roots, f.spare, f.ceiling = f.levels[:0], f.roots[:0], none, -1
	f.narrow(ctx)
	for _, p := range f.undecided {
		f.parents[p], *f.cells[p].children() = isRoot, 0
		if f.enter(*f.cells[p].label()); f.balances[p].excess() > 0 {
			f.addRoot(int(p))
		}
	}
}

// enter counts one more node of a label.
func (f *gridPseudoflow) enter(label int32) {
	if int(label) == len(f.levels) {
		f.levels = append(f.levels, level{first: none})
	}
	f.levels[label].count++
}

func (f *gridPseudoflow) addRoot(p int) {
	label, k := *f.cells[p].label(), f.spare
	if k == none {
		k, f.roots = int32(len(f.roots)), append(f.roots, root{next: none})
	}
	f.spare, f.roots[k] = f.roots[k].next, root{int32(p), f.levels[label].first}
	if f.levels[label].first = k; label > f.ceiling {
		f.waiting = true
	} else {
		f.highest = max(f.highest, label)
	}
}

// labelled returns the first of some directions in which a node of that label lies, or isRoot.
func (f *gridPseudoflow) labelled(p int, among uint32, label int32) uint8 {
	for cells := f.cells; among != 0; among &= among - 1 {
		if d := lowest(among); *cells[f.neighbor(p, d)].label() == label {
			return d
		}
	}
	return isRoot
}

// discharge looks, among the nodes of root's tree that have its label, for an arc to
// a lower label. Each node that has none, and no such child, gets the next label.
func (f *gridPseudoflow) discharge(root int) {
	cells := f.cells
	label := *cells[root].label()
	for p := root; ; {
		f.stats.Scans++
		f.work += f.degree
		if d := f.labelled(p, cells[p].open[outward], label-1); d != isRoot {
			f.hang(p, d)
			f.pushFrom(root)
			return
		}
		for seen := uint32(0); ; {
			if d := f.labelled(p, uint32(*cells[p].children())&^seen, label); d != isRoot {
				p = f.neighbor(p, d)
				break
			}
			if f.levels[label].count == 1 { // only the root is left
				f.strand(root)
				return
			}
			f.levels[label].count--
			f.enter(label + 1)
			if *cells[p].label() = label + 1; p == root {
				f.addRoot(root)
				return
			}
			d := f.parents[p]
			p, seen = f.neighbor(p, d), 2<<((d^1)%maxDirections)-1
		}
	}
}

// hang makes p the root of its tree, and then the child of its neighbour in a direction.
func (f *gridPseudoflow) hang(p int, d uint8) {
	for {
		old := f.parents[p]
		f.parents[p] = d
		f.toggleChild(p, d)
		if old == isRoot {
			return
		}
		f.toggleChild(p, old)
		p, d = f.neighbor(p, old), old^1
	}
}

// toggleChild adds p to the children of its neighbour in a direction, or takes it from them.
func (f *gridPseudoflow) toggleChild(p int, d uint8) {
	*f.cells[f.neighbor(p, d)].children() ^= 1 << ((d ^ 1) % maxDirections)
}

// pushFrom sends the excess of p towards its root. A node whose arc cannot take all
// that comes keeps the rest, and becomes a root.
func (f *gridPseudoflow) pushFrom(p int) {
	parents, residuals, d := f.parents, f.residuals, f.parents[p]
	amount := lesser(f.balances[p].excess(), residuals[f.arc(p, d)])
	f.balances[p].send(amount)
	f.splitIfLeft(p)
	f.stats.Augmentations++
	f.largest = max(f.largest, amount)
	for {
		if amount == 0 {
			return
		}
		i := f.arc(p, d)
		if left, back := residuals[i]-amount, residuals[i^1]; left > 0 && back > 0 {
			residuals[i], residuals[i^1] = left, back+amount
		} else {
			f.push(p, d, amount)
		}
		f.work++
		p = f.neighbor(p, d)
		if d = parents[p]; d == isRoot {
			break
		}
		if room := residuals[f.arc(p, d)]; room < amount {
			f.balances[p].send(room - amount)
			f.splitIfLeft(p)
			amount = room
		}
	}
	b := &f.balances[p]
	before := b.excess()
	if b.send(-amount); before < 0 {
		f.carry(lesser(-before, amount))
	}
	if before <= 0 && b.excess() > 0 {
		f.addRoot(p)
	}
}

// splitIfLeft makes p a root if it is left with an excess.
func (f *gridPseudoflow) splitIfLeft(p int) {
	if f.balances[p].excess() > 0 {
		f.toggleChild(p, f.parents[p])
		f.parents[p] = isRoot
		f.addRoot(p)
		f.stats.Orphans++
	}
}

// strand gives up the tree of root, whose label would leave a gap between it and all deficits.
func (f *gridPseudoflow) strand(root int) {
	for f.active.push(root); !f.active.empty(); {
		p := f.active.pop()
		c := &f.cells[p]
		f.levels[*c.label()].count--
		*c.label() = stranded
		for children := uint32(*c.children()); children != 0; children &= children - 1 {
			f.active.push(f.neighbor(p, lowest(children)))
		}
	}
}
