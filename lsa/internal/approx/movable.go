package approx

import (
	"math/bits"

	"github.com/lsalab/lsalab/lsa/internal/bitset"
	"github.com/lsalab/lsalab/lsa/internal/mincut"
)

// movable lets a step cost about what it changes. Its members are the variables whose flip
// could lower E_x, with the help of all their neighbours and at λ = 0. The cut pins the others.
//
// The cut may charge a member less for its flip than is right. If it then flips only variables
// that have their exact costs, it has found the exact minimiser. That saves work in two ways.
//
// Only the members in a band around the boundary are open: their exact costs are known. Beyond
// the band the price is so high that each has at least a certain cost, its floor, and the cut
// gets that. If it flips one of those, all members are opened and the cut is solved again.
//
// And after a small move, a cost that has risen is left as it was until the cut flips its variable.
type movable struct {
	members bitset.Set
	gaining bitset.Set // those whose flip alone lowers E_x
	floor   float64    // as a share of the cost that would pin a variable
	price   float64    // from which on every member has its floor
	moves   int        // Point.Moves when these were found, or −1 to find them afresh

	open    []int32    // in order; a cut needs no list of a band
	allOpen bool       // whether that lists all members, and their costs are known
	loose   bitset.Set // the variables that are neither pinned at x nor at their floor
	flipped bitset.Set // where the last cut differs from x
	next    bitset.Set // scratch

	numFlipped int // by the last cut
}

const (
	// bandToMove is how many open variables there are to each flip of a small move.
	bandToMove = 16
	// maxLazyCuts is how often a step may raise only the costs of its flips.
	maxLazyCuts = 3
)

func newMovable(n int) movable {
	return movable{
		members: bitset.New(n), gaining: bitset.New(n), floor: 0.125, moves: -1,
		open: make([]int32, 0, n), loose: bitset.New(n), flipped: bitset.New(n), next: bitset.New(n), numFlipped: n,
	}
}

// findMovable brings the set up to date. Taylor's slopes change only around the
// variables that moved.
func (a *Pairwise) findMovable() {
	m := &a.movable
	moved, afresh := a.Moved, m.moves < 0 || a.Moves > m.moves+1
	if a.Moves == m.moves {
		if moved = nil; a.plane == nil {
			return
		}
	}
	m.moves, m.allOpen = a.Moves, false
	for _, p := range moved {
		a.loosen(p)
	}
	for p := 0; afresh && p < len(a.X); p++ {
		a.loosen(int32(p))
	}
	if afresh || a.plane != nil || len(moved)*(1+2*a.NumPairs/len(a.X)) > len(a.X) {
		m.price = 0
		for p := range a.X {
			a.review(int32(p))
		}
		return
	}
	clear(m.next)
	a.addWithNeighbors(m.next, moved)
	for i, word := range m.next {
		for ; word != 0; word &= word - 1 {
			a.review(int32(64*i + bits.TrailingZeros64(word)))
		}
	}
}

// loosen notes that x_p may have changed.
func (a *Pairwise) loosen(p int32) {
	if a.cut != nil {
		a.movable.loose.Add(p)
		a.movable.flipped.Put(p, a.cut.Label(int(p)) != a.X[p])
	}
}

// review decides whether p is movable.
func (a *Pairwise) review(p int32) {
	m := &a.movable
	price := a.ModelGain(int(p))
	member := price > 0
	if m.gaining.Put(p, member); a.cut != nil {
		cost, reach := a.cut.CostToLeave(int(p), a.X[p], a.Unary[p]+a.slopes[p])
		member, price = cost < reach, m.floor*reach-cost
		m.loose.Put(p, m.loose.Has(p) || member != m.members.Has(p))
	}
	if m.members.Put(p, member); price > m.price {
		m.price = price
	}
}

// openAt lists and measures the variables of the band for λ. At λ = 0 those are all members.
func (a *Pairwise) openAt(lambda float64) (err error) {
	m := &a.movable
	copy(m.next, m.members)
	var near []float64
	if a.weights != nil {
		m.allOpen = false // A verdict may have changed them.
	} else if a.distance.Narrow != nil && lambda > 0 {
		near = a.distance.Narrow(m.next, m.price/lambda)
	}
	if near == nil && m.allOpen {
		return nil
	}
	if a.cut != nil {
		for i, word := range m.next {
			m.loose[i] &^= word
		}
		if a.cut.SideBySide(m.loose) {
			a.cut.InPages(len(m.loose), a.closeLoose)
		} else {
			a.closeLoose(0, len(m.loose))
		}
	}
	m.loose, m.next = m.next, m.loose
	if m.allOpen = near == nil; m.allOpen || a.cut == nil {
		m.open = m.loose.Append(m.open[:0])
	}
	if a.costs = near; near == nil {
		a.costs, err = a.Costs(m.open)
	}
	return err
}

// closeLoose gives the loose variables in some words their floors, or pins them if they are no members.
func (a *Pairwise) closeLoose(from, to int) {
	m := &a.movable
	for i := from; i < to; i++ {
		for word := m.loose[i]; word != 0; word &= word - 1 {
			if p := int32(64*i + bits.TrailingZeros64(word)); m.members.Has(p) {
				a.cut.Deter(int(p), a.X[p], m.floor)
			} else {
				a.cut.Pin(int(p), a.X[p])
			}
		}
	}
}

// cutAt appends the flips that minimise E_x + λ·dist, once the band is open.
func (a *Pairwise) cutAt(lambda float64, flips []int32) ([]int32, error) {
	m := &a.movable
	region := mincut.Region{Unary: a.Unary, Slopes: a.slopes, Distances: a.costs, Labels: a.X, Lambda: lambda}
	tries := 0 // with some costs too low
	if a.plane == nil && m.numFlipped*bandToMove < m.loose.Len() {
		tries = maxLazyCuts
		a.cut.Cheapen(m.loose, region)
		for i, word := range m.flipped {
			m.next[i] = word & m.loose[i]
		}
		a.cut.Charge(m.next, region)
	}
	for ; ; tries-- {
		if tries == 0 {
			a.cut.Charge(m.loose, region)
		}
		if err := a.cut.Solve(a.run.Context()); err != nil {
			return nil, err
		}
		for p := range a.cut.Changed() {
			m.flipped.Put(int32(p), a.cut.Label(p) != a.X[p])
		}
		if !m.allOpen && !m.flipped.IsWithin(m.loose) {
			break
		}
		if tries == 0 || !a.cut.Charge(m.flipped, region) {
			found := m.flipped.Append(flips)
			m.numFlipped = len(found)
			return found, nil
		}
	}
	// A higher floor makes this rarer.
	m.floor, m.moves = min(2*m.floor, 1), -1
	a.findMovable()
	if err := a.openAt(0); err != nil {
		return nil, err
	}
	return a.cutAt(lambda, flips)
}

// BestFlip implements [Model].
func (a *Pairwise) BestFlip() (float64, error) {
	m := &a.movable
	m.open, m.allOpen = m.gaining.Append(m.open[:0]), false
	return a.bestFlipAmong(m.open)
}
