package flow

import (
	"cmp"
	"context"
	"errors"
	"math"
)

// ErrUnbounded means that a path of infinite capacities joins the source to the sink.
var ErrUnbounded = errors.New("flow: the flow is unbounded: infinite capacities join the source to the sink")

// pollEvery is how many arcs are looked at between looks at the context.
const pollEvery = 1 << 14

// Solve finds a maximum flow and returns its value, which is the capacity of a
// minimum cut. If ctx ends first it returns the context's error; the work is not
// lost, and another call goes on from there.
//
// If earlier cuts carried a flow so much larger that its rounding errors would
// show, Solve starts over from no flow.
func (g *Graph) Solve(ctx context.Context) (float64, error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	if g.unbounded > 0 {
		return 0, ErrUnbounded
	}
	if g.broken {
		return 0, errEdgesChanged
	}
	if g.finished {
		g.changed, g.finished = g.changed[:0], false
	}
	g.shared = nil
	reused := g.carried > 0
	if err := g.resume(ctx); err != nil {
		return 0, err
	}
	if g.hasLostDigits(g.currentValue(), reused) {
		if err := g.restart(); err != nil {
			return 0, cmp.Or(ctx.Err(), err)
		}
		if err := g.resume(ctx); err != nil {
			return 0, err
		}
	}
	g.listChanges()
	g.finished = true
	g.stats.Cuts++
	return checkedValue(g.currentValue())
}

// restart takes all flow out of the graph.
func (g *Graph) restart() error {
	if err := g.fillArcs(); err != nil {
		g.broken = true
		return err
	}
	g.carried, g.largest, g.planted, g.overflows = 0, 0, false, false
	for p, t := range g.terminals {
		g.nodes[p] = node{excess: t.source - t.sink}
	}
	g.churn = math.Inf(1) // The value must be summed afresh.
	return nil
}

// resume goes on to a maximum flow, from the last search trees if enough is left of them.
func (g *Graph) resume(ctx context.Context) error {
	if len(g.nodes) == 0 {
		return nil
	}
	g.work, g.budget = 0, maxPasses*g.size
	if count := g.blocksToRepair(); g.planted && count > 1 {
		g.repairBlocks(ctx, count)
	} else if !g.planted || !g.repair(ctx) {
		g.plantBlocks(ctx, g.blocksToPlant())
		g.planted = true
	}
	return g.maximize(ctx)
}

// maximize grows the trees until they no longer meet. That is the quickest way on most
// images, but has no bound; so when the budget runs out, a pseudoflow does the rest,
// and new trees only find the sides. The trees fit the flow on every return.
func (s *search) maximize(ctx context.Context) error {
	for {
		if err := s.growTrees(ctx); !s.overBudget() {
			return err
		}
		var err error
		if s.carried > 0 {
			err = s.runPseudoflow(ctx, arcLimit(s.carried))
		}
		s.plant()
		if err != nil {
			return err
		}
	}
}

// overBudget reports whether the search has given up, and left its trees in any state.
func (s *search) overBudget() bool { return s.work > s.budget }

func (s *search) growTrees(ctx context.Context) error {
	for poll := s.work; !s.active.empty(); {
		if s.work >= poll {
			if err := ctx.Err(); err != nil || s.overBudget() {
				return err
			}
			poll = min(s.work+pollEvery, s.budget+1)
		}
		p := s.active.pop()
		s.marks[p] &^= inActive
		if !s.grow(p) {
			s.activate(p)
			return ErrUnbounded
		}
	}
	return nil
}

// listChanges leaves in changed just the nodes whose tree is not that of the last cut.
func (s *search) listChanges() {
	if s.unlisted {
		s.changed, s.unlisted = s.appendMarked(s.changed[:0], inChanged), false
	}
	count := 0
	for _, p := range s.changed {
		now, marks := uint8(s.tree[p]), s.marks[p]
		s.marks[p], s.changed[count] = marks&^(lastTree|inChanged)|now, p
		if marks&lastTree != now {
			count++
		}
	}
	s.changed = s.changed[:count]
}
