package flow

import (
	"context"
	"math"
)

// repair is [search.repair] for a grid. A misfit stays marked as stale until it fits.
func (s *gridSearch) repair(ctx context.Context) bool {
	stale := s.stale
	s.stale = s.stale[:0] // from here on, the misfits
	for _, node := range stale {
		p := int(node)
		switch was, now := s.treeOf(p), treeOf(s.balances[p].excess()); {
		case was == now:
			s.parents[p], s.cells[p].depth = isRoot, 0
		case was == noTree:
			s.place(p)
		case now != noTree:
			s.stale = append(s.stale, node)
			continue
		case s.parents[p] == isRoot:
			s.orphan(p)
		}
		s.states[p] &^= inStale
	}
	if 4*len(s.stale) > s.box.numNodes() {
		return false
	}
	for sweep := 0; (len(s.stale) > 0 || !s.orphans.empty()) && !s.mustStop(ctx); sweep++ {
		// An imbalance far above any real flow would wipe out the digits of those it joins.
		limit := s.carried
		if sweep >= maxSweeps {
			limit = 0
		}
		s.evictMisfits(limit)
		s.drain()
		s.adopt(ctx)
	}
	return true
}

// evictMisfits moves to the other tree the misfits whose imbalance is too large to pass up.
func (s *gridSearch) evictMisfits(limit float64) {
	kept := s.stale[:0]
	for _, node := range s.stale {
		p := int(node)
		t, d, imbalance := s.treeOf(p), s.parents[p], math.Abs(s.balances[p].excess())
		switch {
		case s.states[p]&inStale == 0:
		case imbalance > limit || d < isRoot && imbalance > maxOverload*s.residuals[s.arc(p, d)^t.against()]:
			s.evict(p, s.neighborsIn(t, p))
		case d < isRoot:
			kept = append(kept, node)
		case d == isRoot:
			s.orphan(p)
		}
	}
	s.stale = kept
}

// drain passes the imbalances up the trees, children before parents. One stops at a
// root, at an orphan, or where it saturates an arc and so makes an orphan.
func (s *gridSearch) drain() {
	// On a path up from a misfit, depth is stamped and counts the children yet to pass theirs on.
	s.tick()
	parents, cells, now := s.parents, s.cells, s.time
	leaves := s.stale[:0]
	for _, node := range s.stale {
		p := int(node)
		if cells[p].stamp == now {
			continue
		}
		leaves = append(leaves, node)
		for cells[p].stamp, cells[p].depth = now, 0; parents[p] < isRoot; cells[p].stamp, cells[p].depth = now, 1 {
			if p = s.neighbor(p, parents[p]); cells[p].stamp == now {
				cells[p].depth++
				break
			}
		}
	}
	for _, node := range leaves {
		for p := int(node); cells[p].depth == 0 && cells[p].stamp == now; {
			cells[p].stamp = 0
			if p = s.passUp(p); p == none {
				break
			}
			cells[p].depth--
		}
	}
	s.stale = s.stale[:0]
	s.tick()
}

// passUp hands what it can of the imbalance of p to its parent, and returns that, or none.
func (s *gridSearch) passUp(p int) int {
	t, d, b := s.treeOf(p), s.parents[p], &s.balances[p]
	sign, parent := t.sign(), none
	if d < isRoot {
		parent = s.neighbor(p, d)
		if imbalance := -sign * b.excess(); imbalance > 0 {
			amount, above := lesser(imbalance, s.residuals[s.arc(p, d)^t.against()]), &s.balances[parent]
			s.pushToParent(p, t.against(), amount)
			// What cancels the parent's excess has gone all the way between the terminals.
			if spare := sign * above.excess(); spare > 0 {
				s.value = s.value.plus(lesser(spare, amount))
			}
			b.send(-sign * amount)
			above.send(sign * amount)
		}
	} else if d == isRoot && sign*b.excess() <= 0 {
		s.orphan(p)
	}
	if s.states[p] &^= inStale; sign*b.excess() < 0 {
		s.states[p] |= inStale
	}
	return parent
}
