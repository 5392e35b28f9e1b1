package lsa

import "slices"

// Move is what the local model of an LSA step says of its candidate. It costs little
// more than the move, where Step.Subproblem costs the whole energy. Package diagnose
// turns it into P − R on pairs and variables.
//
// It refers to the energy of [Run.Model], in which hard constraints are finite terms.
type Move struct {
	// Flips are the variables in which the candidate differs.
	Flips []int32
	// Gains holds, for each of Flips, the P of flipping it alone.
	Gains []float64
	// Linearized are the pairs among Flips that the cut left out. Under a [Surrogate], W is
	// the energy's weight less the cut's, also for a pair that only the cut has.
	Linearized []Pair
	// Prices holds, for every variable, λ times its cost by the distance. It is all zero
	// if the step has no distance.
	Prices []float64

	_ struct{}
}

// describe fills Step.Move.
func (a approximation) describe(m *move) (*Move, error) {
	described := &Move{Flips: slices.Clone(m.Flips), Gains: make([]float64, len(m.Flips))}
	for i, p := range m.Flips {
		described.Gains[i] = a.ModelGain(int(p))
	}
	for _, t := range a.Here().Dropped(m.Flips) {
		described.Linearized = append(described.Linearized, Pair{P: int(t.P), Q: int(t.Q), W: t.W})
	}
	costs, err := a.Here().Costs(nil)
	described.Prices = make([]float64, len(costs))
	for p, cost := range costs {
		described.Prices[p] = m.Lambda * cost
	}
	return described, err
}
