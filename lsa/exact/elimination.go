package exact

import (
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact/internal/certify"
	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
)

// elimination is the stage that solves a small or narrow part by dynamic programming, and leaves any other alone.
type elimination struct{}

func (elimination) advance(t *task) (more bool, err error) {
	if x, bound, ok := eliminate(t.spins(), quickSteps(t.energy)); ok {
		t.source = "elimination"
		t.offerLabels(x)
		t.offerBound(bound)
		t.stages = t.stages[:1] // Any gap that is left is rounding, which no other stage would close.
	}
	return false, nil
}

// quickSteps of elimination take about as long as a few rounds of a relaxation.
func quickSteps(e *lsa.Energy) int { return min(1<<18+1<<11*e.NumVariables(), 1<<26) }

// eliminate solves the problem if that takes at most that many steps.
func eliminate(p *spin.Problem, steps int) (x lsa.Labels, bound float64, ok bool) {
	order, ok := p.Graph().NarrowOrder(steps)
	if !ok {
		return nil, 0, false
	}
	spins, bound := certify.Eliminate(p, order)
	return p.Labels(spins), bound, true
}
