package lsa

import "github.com/lsalab/lsalab/lsa/internal/approx"

// Split chooses the pairs that enter the cut of each step; the others are linearised.
// A rule without state of its own is just a [SplitFunc].
//
// For any labelling z, write s = v ⊕ z. As a function of v, a pair has the weight
// w_pq (1 − 2z_p)(1 − 2z_q), so z decides which pairs are submodular. The paper has z = 0.
// A bound stays a bound under every split.
type Split interface {
	// Begin is called once a run. It returns the function that is called before each step.
	Begin(s *State) SplitFunc
}

// Splitting is the split of one step. Its zero value is the paper's.
type Splitting struct {
	// Switch gives z_p, which is 0 or 1. The cut keeps the pairs that z makes submodular.
	Switch func(p int) int32
	// Keep chooses pairs. With a Switch it chooses among those that the cut could keep.
	// Without one the run finds the z that keeps them all, and fails if there is none.
	Keep func(pair Pair) bool
	// Hold says that p stays as it is in this step. Its pairs then need no approximation.
	Hold func(p int) bool

	_ struct{}
}

func (s Splitting) plain() approx.Splitting {
	plain := approx.Splitting{Switch: s.Switch, Hold: s.Hold}
	if s.Keep != nil {
		plain.Keep = func(p, q int, w float64) bool { return s.Keep(Pair{P: p, Q: q, W: w}) }
	}
	return plain
}

// SplitFunc returns the split of the step being prepared.
type SplitFunc func(s *State) Splitting

// Begin implements [Split].
func (f SplitFunc) Begin(*State) SplitFunc { return f }

// Submodular is the paper's split: the cut keeps the pairs with w < 0.
type Submodular struct{}

// Begin implements [Split].
func (Submodular) Begin(*State) SplitFunc { return func(*State) Splitting { return Splitting{} } }

// Deterministic returns true.
func (Submodular) Deterministic() bool { return true }

// String returns "submodular".
func (Submodular) String() string { return "submodular" }

// isPapers reports whether the cut has the submodular pairs at every step, and so can be reused.
func isPapers(split Split) bool {
	_, ok := is[Submodular](split)
	return ok || split == nil
}

// Satisfied is the split z = x. The cut keeps the pairs that x satisfies: submodular ones
// with equal labels, and supermodular ones with different labels. With the [Hamming]
// distance or none, it no longer matters which label of a variable is called 1.
type Satisfied struct{}

// Begin implements [Split].
func (Satisfied) Begin(*State) SplitFunc {
	return func(s *State) Splitting { return Splitting{Switch: s.At} }
}

// Deterministic returns true.
func (Satisfied) Deterministic() bool { return true }

// String returns "satisfied".
func (Satisfied) String() string { return "satisfied" }

// Expansions is the paper's split with expansion moves: either only ones may become zeros,
// or only zeros ones. The direction changes after each step that is not accepted. It is our
// reconstruction of the move-making LSA of Gorelick, Boykov and Veksler.
type Expansions struct{}

// Begin implements [Split].
func (Expansions) Begin(*State) SplitFunc {
	held, moves := int32(0), -1
	return func(s *State) Splitting {
		if s.at.Moves == moves {
			held ^= 1
		}
		moves = s.at.Moves
		return Splitting{Hold: func(p int) bool { return s.x[p] == held }}
	}
}

// String returns "expansions".
func (Expansions) String() string { return "expansions" }
