package exact

import (
	"github.com/lsalab/lsalab/lsa"
)

// A stage is one way to close a task's gap. The plans below list them, the cheapest first.
type stage interface {
	// advance does a slice of work, and offers the task its bounds and labellings.
	// It reports whether it has more to give.
	advance(t *task) (more bool, err error)
}

// maxEnumerated variables are solved faster by trying every labelling than by any bound.
const maxEnumerated = 16

// planWhole is for the energy that the user gave.
func planWhole(e *lsa.Energy) []stage {
	return []stage{&parts{}}
}

// planPart is for a connected part that roof duality has left.
func planPart(e *lsa.Energy) []stage {
	switch {
	case e.NumVariables() <= maxEnumerated:
		return []stage{enumeration{}}
	case !fitsSemidefinite(e):
		return []stage{annealing{}, &cycleBound{patient: true}}
	default:
		return []stage{annealing{}, &cycleBound{}, &branching{}}
	}
}

func fitsSemidefinite(e *lsa.Energy) bool { return e.NumVariables() <= 3000 }
