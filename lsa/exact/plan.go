package exact

import (
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact/internal/blocks"
	"github.com/lsalab/lsalab/lsa/exact/internal/semidefinite"
)

// A stage is one way to close a task's gap. The plans below list them, the cheapest first.
type stage interface {
	// advance does a slice of work, and offers the task its bounds and labellings.
	// It reports whether it has more to give.
	advance(t *task) (more bool, err error)
}

// planWhole is for the energy that the user gave. Roof duality alone solves a submodular one.
func planWhole(e *lsa.Energy) []stage {
	if e.NumSupermodular() > 0 && blocks.Fits(e) {
		return []stage{&blockBound{}, &parts{}}
	}
	return []stage{&parts{}}
}

// planPart is for a connected part that roof duality has left.
func planPart(t *task) []stage {
	if !semidefinite.Fits(t.spins()) {
		return []stage{elimination{}, annealing{}, &cycleBound{patient: true}}
	}
	return []stage{elimination{}, annealing{}, &cycleBound{}, &branching{leafSteps: quickSteps(t.energy)}}
}
