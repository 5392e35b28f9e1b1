// Package approx keeps the books of LSA: the labelling x, the submodular model E_x of an
// energy around it, and the P and R of each move. Package lsa has the loops and the parts,
// and hands the parts down as plain functions.
//
// A [Point] is x with its slopes, and a [Position] adds the energy and the distance. On
// that stand the models: [Pairwise] under the paper's split, [Switched] under any other,
// [Grown] for lsa-adaptive, and [Patched] for higher-order terms and surrogates.
// A [Search] finds LSA-TR's move on any of them.
package approx

import (
	"context"

	"github.com/lsalab/lsalab/lsa/internal/bitset"
)

// Model is E_x. With d = s − x,
//
//	E_x(s) = E(x) − Σ_p ModelGain(p)·|d_p| + Σ w_pq d_p d_q    over the pairs of its cut.
type Model interface {
	// Here returns where the model stands.
	Here() *Position
	// Value returns E(x).
	Value() float64
	// Tolerance returns the gain below which a move counts as none.
	Tolerance() float64

	// Linearize builds E_x for the next step.
	Linearize() error
	// ModelGain is the P of flipping p alone.
	ModelGain(p int) float64
	// Kept returns the weight that the cut has for a pair whose weight in the energy is w.
	Kept(p, q int32, w float64) float64

	// Propose minimises E_x(s) + λ·dist(s, x). It puts the flips in into's slice.
	Propose(lambda float64, into *Move) error
	// BestFlip returns the largest P/dist of a single flip, or 0 if none gains.
	BestFlip() (float64, error)
	// Judge fills in R, the true reduction of a move that Propose gave at this x.
	Judge(m *Move) error
	// Accept makes the judged move.
	Accept(m *Move)
}

// Move is a candidate s*, as its difference from x.
type Move struct {
	Flips     []int32
	Lambda    float64
	Predicted float64 // P = E_x(x) − E_x(s*)
	Actual    float64 // R = E(x) − E(s*)
	Distance  float64
	Given     bool // it came from elsewhere, and minimises no model
	Partial   bool // a verdict has taken parts out of it
}

// NewMove returns an empty move with room for n flips.
func NewMove(n int) *Move { return &Move{Flips: make([]int32, 0, n)} }

// Run is what a model needs of an lsa.Run.
type Run interface {
	Context() context.Context
	Err() error
	Threads() int
	AddCuts(n int)
}

// Distance is a distance that has begun. It follows the current x.
type Distance struct {
	// Costs are right for the wanted variables, which are in order. Nil wants them all.
	Costs func(wanted []int32) ([]float64, error)
	// Narrow, unless it is nil, takes out of a set variables that cost that much or more,
	// and returns the costs of the rest. It returns nil if it has left the set alone.
	Narrow func(set bitset.Set, cost float64) []float64
}

// Plane gives the slopes that replace the supermodular pairs in the next step.
type Plane func() ([]float64, error)
