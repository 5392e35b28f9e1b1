package flow

import (
	"context"
	"slices"
)

// crowded is how many nodes there are, at most, to each excess or deficit while waves pay.
const crowded = 16

// waves narrows a box down to its undecided nodes. A node that no excess can reach, or that can
// reach no deficit, has its side, and no flow need pass through it again. Where weak terminals
// fill a region, moving all excesses and deficits towards each other soon decides most of it.
type waves struct {
	*gridSearch
	undecided []int32
	unreached int32 // the label of the nodes that a survey has yet to reach; the decided have higher ones
	lastSize  int   // of undecided, before the last wave
}

func newWaves(s *gridSearch) waves {
	s.room = slices.Grow(s.room[:0], s.box.numNodes())
	for first, end := range s.rows(s.box) {
		for p := first; p < end; p++ {
			s.room = append(s.room, int32(p))
		}
	}
	return waves{gridSearch: s, undecided: s.room, unreached: stranded, lastSize: 2 * len(s.room)}
}

// narrow sends waves while each decides a tenth of the nodes, so there are few of them in all.
// It ends with a survey from the deficits.
func (w *waves) narrow(ctx context.Context) {
	for {
		imbalances := w.survey(ctx, sinkTree)
		if size := len(w.undecided); size > w.lastSize-w.lastSize/10-1 || size >= crowded*imbalances {
			return
		}
		w.lastSize = len(w.undecided)
		w.gather(ctx, sinkTree)
		w.survey(ctx, sourceTree)
		w.gather(ctx, sourceTree)
	}
}

// survey keeps the undecided nodes that trees of one kind could reach, in the order of their
// distances from the roots, which become their labels. It returns how many had an excess or a deficit.
func (w *waves) survey(ctx context.Context, t tree) (imbalances int) {
	w.unreached--
	cells, list, unreached, count := w.cells, w.undecided, w.unreached, 0
	for _, p := range list {
		kind := treeOf(w.balances[p].excess())
		imbalances += int(kind+1) >> 1
		if *cells[p].label() = unreached; kind == t {
			*cells[p].label(), list[count] = 0, p
			count++
		}
	}
	for k, side := 0, t.side(); k < count && !w.mustStop(ctx); k++ {
		p := int(list[k])
		next := *cells[p].label() + 1
		for ahead := cells[p].open[side]; ahead != 0; ahead &= ahead - 1 {
			q := w.neighbor(p, lowest(ahead))
			if label := cells[q].label(); *label == unreached {
				*label, list[count] = next, int32(q)
				count++
			}
		}
		w.work += w.degree
	}
	w.undecided = list[:count]
	return imbalances
}

// gather moves the imbalances of the other kind towards the roots of the last survey. The
// farthest go first, so that they merge on the way. What cannot go forwards goes sideways.
func (w *waves) gather(ctx context.Context, t tree) {
	cells, sign, against := w.cells, -t.sign(), t.against()
	for _, node := range slices.Backward(w.undecided) {
		p := int(node)
		b, label := &w.balances[p], *cells[p].label()
		*cells[p].label() = stranded
		for to := label - 1; to <= label && sign*b.excess() > 0; to++ {
			for ways := cells[p].open[against]; ways != 0 && sign*b.excess() > 0; ways &= ways - 1 {
				if d := lowest(ways); *cells[w.neighbor(p, d)].label() == to {
					w.pass(p, d, t)
				}
			}
		}
		if w.work += w.degree; w.mustStop(ctx) {
			return
		}
	}
}

// pass hands what it can of the imbalance of p to a neighbour that is nearer to the roots of t.
func (w *waves) pass(p int, d uint8, t tree) {
	q, sign := w.neighbor(p, d), -t.sign()
	from, to := &w.balances[p], &w.balances[q]
	if t == sourceTree { // A deficit moves against the flow.
		p, d = q, d^1
	}
	amount := lesser(sign*from.excess(), w.residuals[w.arc(p, d)])
	w.push(p, d, amount)
	if room := -sign * to.excess(); room > 0 {
		w.carry(lesser(room, amount))
	}
	w.largest = max(w.largest, amount)
	from.send(sign * amount)
	to.send(-sign * amount)
}
