package format

import (
	"encoding/json"
	"fmt"

	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// Problem is a model with what its file says about it.
type Problem struct {
	// Model is always to be minimised. With two labels a variable it is an
	// [*lsa.Energy], or an [*lsa.HigherOrder] if a factor has more than two
	// variables. With more labels it is a *multilabel.Energy or a *multilabel.FactorGraph.
	Model lsa.Model
	// Maximize says that the file's objective is −Model, and is to be maximised.
	Maximize bool
	// Spin says that the file's variables are ±1: label 0 is −1 and label 1 is +1.
	Spin bool
	// Names holds the name of each variable, if the file has names.
	Names []string
	// Format is the format that was read.
	Format Format
	// Notes tell of choices made in reading that the user should hear of.
	Notes []string

	// jsonNames keep the types of dimod's names: 7 is not "7", nor (0, 1) "[0,1]".
	jsonNames []json.RawMessage
}

// Energy returns the model if it is binary and pairwise, and otherwise an error
// that wraps [lsa.ErrUnsupported].
func (p *Problem) Energy() (*lsa.Energy, error) {
	if e, ok := p.Model.(*lsa.Energy); ok && e != nil {
		return e, nil
	}
	return nil, fmt.Errorf("%w: it is a %T, not a binary pairwise *lsa.Energy", lsa.ErrUnsupported, p.Model)
}

// Objective returns an energy of the model in the file's own sense, such as the
// weight of a cut.
func (p *Problem) Objective(energy float64) float64 {
	if p.Maximize {
		return 0 - energy // not −0
	}
	return energy
}

// writable checks p, and gives it the form that the writers take.
func (p *Problem) writable() (*codec.Problem, error) {
	if p == nil || nilcheck.IsNil(p.Model) {
		return nil, codec.ErrNoModel
	}
	if n := p.Model.NumVariables(); p.Names != nil && len(p.Names) != n {
		return nil, fmt.Errorf("there are %d names for %d variables", len(p.Names), n)
	}
	return &codec.Problem{Model: p.Model, Maximize: p.Maximize, Spin: p.Spin, Names: p.Names, JSONNames: p.jsonNames}, nil
}
