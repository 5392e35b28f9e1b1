package exact

import (
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/internal/anneal"
)

// annealer improves a task's labellings.
type annealer struct {
	chain        *anneal.Chain
	temperatures anneal.Range
}

// annealing is the stage that finds a part's temperatures, and its first good labelling.
type annealing struct{}

func (annealing) advance(t *task) (more bool, err error) {
	const maxRestarts, sweeps, maxVariables = 6, 150, 30_000 // that are annealed, over all restarts
	restarts := min(maxRestarts, maxVariables/t.energy.NumVariables())
	t.source = "annealing"
	t.annealer.chain = anneal.NewGraph(t.energy).NewChain()
	if t.annealer.temperatures, err = t.annealer.chain.Survey(t.ctx, t.rng.Uint64()); err != nil {
		return false, err
	}
	for i := 0; i < restarts && err == nil; i++ {
		err = t.anneal(t.labels, t.annealer.temperatures, sweeps)
	}
	return false, err
}

// anneal offers the task what that many sweeps make of x.
func (t *task) anneal(x lsa.Labels, temperatures anneal.Range, sweeps int) error {
	chain, y := t.annealer.chain, make(lsa.Labels, len(x))
	chain.Reset(x, t.rng.Uint64())
	err := chain.CoolSweeps(t.ctx, temperatures, sweeps)
	chain.Best(y)
	t.offerLabels(y)
	return err
}

// polish offers the task a rounded labelling, after an anneal too cool to undo it.
func (t *task) polish(x lsa.Labels, sweeps int) error {
	cool := t.annealer.temperatures
	cool.Hot = max(cool.Cold, cool.Hot/2)
	return t.anneal(x, cool, sweeps)
}
