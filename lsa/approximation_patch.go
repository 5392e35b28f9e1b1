package lsa

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/lsalab/lsalab/lsa/internal/approx"
	"github.com/lsalab/lsalab/lsa/internal/sparse"
)

// patcher gathers, before each step, what the surrogate, the higher-order terms and
// the plane put in place of the terms that the cut cannot take.
type patcher struct {
	Replacement
	model     *HigherOrder
	bounded   bool // whether the terms give their bounds
	surrogate SurrogateFunc
	plane     approx.Plane
	moves     int // Point.Moves when the terms were last asked
}

func (o approximationOptions) patched(run *Run, s *State, h *HigherOrder) (_ approx.Model, err error) {
	p := &patcher{Replacement: Replacement{State: s, Builder: NewBuilder(len(s.x)), taken: make([]bool, len(h.terms))}, model: h, moves: -1}
	if p.bounded = liesAbove(run, o.linearization); o.surrogate == nil {
		p.plane, err = checkedSlopes(o.linearization, s)
	} else {
		s.rest = approx.NewRest(s.at.Rows())
		p.plane, err = restSlopes(o.linearization, s)
		if p.surrogate = o.surrogate.Begin(s); p.surrogate == nil {
			err = errors.New("the surrogate has no function")
		}
	}
	if err != nil {
		return nil, err
	}
	distance, err := beginDistance(o.distance, s)
	if err != nil {
		return nil, err
	}
	var terms func([]int32) (float64, error)
	if run.model == Model(h) {
		terms = func(x []int32) (float64, error) { return h.termsAt(x) }
	}
	return approx.NewPatched(approx.NewPosition(run, s.at, distance), p.next, terms, o.linearizeAll)
}

func (p *patcher) next() (patch approx.Patch, err error) {
	if p.surrogate != nil || p.moves != p.at.Moves {
		p.moves, p.products = p.at.Moves, p.products[:0]
		clear(p.unary)
		if err := p.replace(); err != nil {
			return patch, err
		}
	}
	patch = approx.Patch{Unary: p.unary, Pairs: p.products}
	patch.Plane, err = p.plane()
	return patch, err
}

func (p *patcher) replace() error {
	if p.surrogate == nil {
		return p.approximateTerms()
	}
	clear(p.taken)
	p.rest.Restore()
	if p.surrogate(&p.Replacement); p.run.Err() != nil {
		return p.run.Err()
	}
	if err := p.checkSubmodular(); err != nil {
		return fmt.Errorf("step %d: the surrogate: %w", p.Step(), err)
	}
	if err := cmp.Or(p.approximateTerms(), p.run.Err()); err != nil {
		return err
	}
	for t := range p.rest.Taken {
		if t.W < 0 { // The plane allows for the others.
			p.products = append(p.products, sparse.Product{P: t.P, Q: t.Q, W: -t.W})
		}
	}
	p.products = sparse.Merge(len(p.x), p.products)
	return p.run.Err()
}

func (p *patcher) approximateTerms() error {
	if len(p.model.terms) == 0 {
		return nil
	}
	x := p.model.withForced(p.x)
	for i, term := range p.model.terms {
		if i%1024 == 1023 && p.run.Err() != nil {
			return p.run.Err()
		}
		if p.taken[i] {
			continue
		}
		if !p.bounded {
			term.Approximate(x, p.Builder)
		} else if bounded, ok := term.(BoundedTerm); ok {
			bounded.Bound(x, p.Builder)
		} else {
			return fmt.Errorf("%w: a term of type %T has no Bound method; use lsa-tr", ErrUnsupported, term)
		}
	}
	if err := p.checkSubmodular(); err != nil {
		return fmt.Errorf("step %d: the approximation of the terms: %w", p.Step(), err)
	}
	p.model.holdForced(p.Builder)
	return nil
}

// restSlopes sums a plane over what a surrogate leaves of the supermodular pairs.
func restSlopes(linearization Linearization, s *State) (approx.Plane, error) {
	plane, ok := pairwisePlane(linearization)
	if !ok {
		return nil, fmt.Errorf("%w: the linearisation %s gives slopes for all the pairs; beside a surrogate, write it as a PlaneFunc",
			ErrUnsupported, nameOf(linearization))
	}
	// These two have the slopes of the whole energy without a pass over its pairs.
	var slopes approx.Plane
	var halved bool
	if bound, ok := is[UpperBound](linearization); ok && bound.isHalf() {
		slopes, halved = bound.Begin(s), true
	} else if charges := plane.beginPairs(s); charges == nil {
		slopes = Taylor{}.Begin(s)
	} else {
		slopes = chargedSlopes(s, charges)
	}
	return s.rest.Without(slopes, s.x, halved), nil
}
