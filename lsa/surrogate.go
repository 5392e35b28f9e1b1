package lsa

import "fmt"

// Surrogate builds any submodular model of a step. It takes out whichever terms it chooses,
// and adds linear terms and submodular pairs in their place, on any variables. What it leaves
// is approximated as usual, by the method's [Bound] or [Linearization].
//
// In [Auxiliary], what it adds must lie above what it takes, once the two are made equal at x;
// lsatest.CheckBound tests that. In [TrustRegion] it need only be close. It needs the paper's
// [Split]. A rule without state of its own is just a [SurrogateFunc].
type Surrogate interface {
	// Begin is called once a run. It returns the function that is called before each step.
	Begin(s *State) SurrogateFunc
}

// SurrogateFunc replaces terms for the step being prepared.
type SurrogateFunc func(r *Replacement)

// Begin implements [Surrogate].
func (f SurrogateFunc) Begin(*State) SurrogateFunc { return f }

// Replacement is what a [Surrogate] does to the energy in one step. Each step starts from the
// whole energy and an empty Builder. Constants do not matter. If what is added sums to a
// supermodular pair or an infinite cost, the run ends with an error that names it.
type Replacement struct {
	*State
	// Builder takes the terms that stand for those taken out.
	*Builder

	taken []bool // by higher-order term
}

// Weight returns what has not yet been taken of the pair w·s_p·s_q, or 0 if there is none.
func (r *Replacement) Weight(p, q int) float64 {
	if !r.valid("pair", p, q, nil) {
		return 0
	}
	return r.rest.Weight(int32(p), int32(q))
}

// Take takes w·s_p·s_q out of the energy. It may be all of [Replacement.Weight], or a part
// of it, so that several cliques can share a pair.
func (r *Replacement) Take(p, q int, w float64) {
	if r.valid("pair", p, q, nil) && !r.rest.Take(int32(p), int32(q), w) {
		r.fail(fmt.Errorf("it takes %v from the pair (%d, %d), of which %v is left", w, p, q, r.Weight(p, q)))
	}
}

// TakeTerm takes a higher-order term out of the energy, by its place in [HigherOrder.Terms].
func (r *Replacement) TakeTerm(i int) {
	if i < 0 || i >= len(r.taken) {
		r.fail(fmt.Errorf("it takes term %d, but the model has %d higher-order terms", i, len(r.taken)))
		return
	}
	r.taken[i] = true
}
