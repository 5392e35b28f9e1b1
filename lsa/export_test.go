package lsa

import "github.com/lsalab/lsalab/lsa/internal/approx"

// CutWatcher is LSA-TR, and shows OnCut each variable's cost of label 1 in the
// graph of every cut.
type CutWatcher struct {
	TrustRegion
	OnCut func(costs []float64)
}

func (w CutWatcher) Solve(run *Run) error {
	parts, err := w.begin(run)
	if err != nil {
		return err
	}
	parts.model.Model = watched{parts.model.Model.(*approx.Pairwise), w.OnCut}
	return w.minimize(run, parts)
}

type watched struct {
	*approx.Pairwise
	onCut func([]float64)
}

func (w watched) Propose(lambda float64, m *move) error {
	if err := w.Pairwise.Propose(lambda, m); err != nil || w.Cut() == nil {
		return err
	}
	costs := make([]float64, len(w.X))
	for p := range costs {
		costs[p] = w.Cut().Terminal(p)
	}
	w.onCut(costs)
	return nil
}
