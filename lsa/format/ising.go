package format

import (
	"fmt"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/format/internal/triplets"
)

// Ising is the function Offset + Σ H[p]·s_p + Σ W·s_P·s_Q of spins s = ±1, to be
// minimised. These are dimod's signs: a negative W makes two spins agree. Label 0
// is the spin −1, and label 1 is +1.
type Ising struct {
	// H has the field of each spin, and so gives their number.
	H []float64
	// J has the couplings. Each counts once, and those on one pair add up.
	J []lsa.Pair
	// Offset is the constant.
	Offset float64

	_ struct{}
}

// FromIsing returns the energy with the same value for each labelling.
func FromIsing(m Ising) (*lsa.Energy, error) {
	b := lsa.NewBuilder(len(m.H))
	b.Grow(len(m.J))
	b.AddConstant(m.Offset)
	for p, h := range m.H {
		if !numeric.IsFinite(h) {
			return nil, fmt.Errorf("format: the field of spin %d is %v", p, h)
		}
		b.AddUnary(p, -h, h)
	}
	for k, t := range m.J {
		if t.P == t.Q || !numeric.IsFinite(t.W) {
			return nil, fmt.Errorf("format: coupling %d, %+v, needs two different spins and a finite weight", k, t)
		}
		b.AddTable(t.P, t.Q, t.W, -t.W, -t.W, t.W)
	}
	return b.Build()
}

// ToIsing is the inverse of [FromIsing], with P < Q. It refuses hard constraints.
func ToIsing(e *lsa.Energy) (Ising, error) {
	l, err := triplets.Of(e, triplets.List{Spin: true})
	if err != nil {
		return Ising{}, fmt.Errorf("format: %w", err)
	}
	m := Ising{H: make([]float64, l.N), J: make([]lsa.Pair, 0, e.NumPairs()), Offset: l.Constant}
	for _, t := range l.Entries {
		if t.I == t.J {
			m.H[t.I] = t.W
		} else {
			m.J = append(m.J, lsa.Pair{P: int(t.I), Q: int(t.J), W: t.W})
		}
	}
	return m, nil
}
