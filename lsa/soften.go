package lsa

import (
	"math"

	"github.com/lsalab/lsalab/internal/numeric"
)

// softenable is a model whose hard constraints [Minimize] takes off the method's hands.
type softenable interface {
	// constrained returns the energy that holds the constraints on pairs, and whether there are any at all.
	constrained() (*Energy, bool)
	// softened returns a finite model that has the same minimisers, and the same values where those are finite.
	softened(c *constraints) (Model, error)
}

// soften makes the start meet the constraints on pairs, and gives the method a model
// without hard constraints. It reports false if no labelling can meet them.
func (r *Run) soften(method Method) (bool, error) {
	model := r.model
	var hard softenable
	switch m := model.(type) { // A type that embeds one of these may have replaced its Eval.
	case *Energy:
		hard = m
	case *HigherOrder:
		hard = m
	default:
		return true, nil
	}
	pairs, constrained := hard.constrained()
	if !constrained {
		return true, nil
	}
	var err error
	if r.constraints, err = newConstraints(pairs, r.Err); r.constraints == nil {
		if err == nil {
			r.SetStop(Infeasible)
		}
		return false, err
	}
	r.constraints.Repair(r.result.Labels)
	energy, err := model.Eval(r.result.Labels)
	if err != nil {
		return false, err
	}
	r.result.StartEnergy, r.result.Energy = energy, energy
	if err := r.Err(); err != nil {
		return false, err
	}
	if r.pinsSeeds(method) {
		return true, nil
	}
	soft, err := hard.softened(r.constraints)
	if err != nil {
		return false, err
	}
	if r.model = soft; !numeric.IsFinite(energy) {
		r.result.Energy, err = soft.Eval(r.result.Labels)
	}
	return err == nil, err
}

func (e *Energy) constrained() (*Energy, bool) { return e, len(e.forbidden) > 0 }

func (e *Energy) softened(c *constraints) (Model, error) { return e.penalised(c, 0) }

// penalised returns an energy without hard constraints that equals e wherever e
// is finite and has the same minimisers. A variable with a forced label is cut
// loose from its pairs, so it needs no large weight; only the forbidden pairs
// that are left get a penalty. Others bounds the range of any terms besides those of e.
func (e *Energy) penalised(c *constraints, others float64) (*Energy, error) {
	b, forced := NewBuilder(len(e.unary)), c.Forced
	b.copyShape(e)
	b.AddConstant(e.constant)
	for p, u := range e.unary {
		switch forced[p] {
		case undecided:
			b.AddUnary(p, 0, u)
		case 0:
			b.AddUnary(p, 0, e.scale)
		default:
			b.AddConstant(u)
			b.AddUnary(p, e.scale, 0)
		}
	}
	e.addUnforcedPairs(b, c)
	if e.penalise(b, c, others); c.limits.Err != nil {
		return nil, c.limits.Err
	}
	soft, err := b.Build()
	if err != nil {
		return nil, err
	}
	soft.scale, soft.places = e.scale, e.places
	return soft, nil
}

// addUnforcedPairs adds the pairs of e, but turns those of a forced variable into unaries and constants.
// A stencil is not copied: the builder starts from it, and changes only the lines that it must.
func (e *Energy) addUnforcedPairs(b *Builder, c *constraints) {
	forced := c.Forced
	fold := func(p, q int, w float64) bool {
		switch lp, lq := forced[p], forced[q]; {
		case lp == undecided && lq == undecided:
			return false
		case lp == undecided:
			b.unary[p] += w * float64(lq)
		case lq == undecided:
			b.unary[q] += w * float64(lp)
		default:
			b.constant.Add(w * float64(lp*lq))
		}
		return true
	}
	s := e.stencil()
	if s == nil {
		b.Grow(e.NumPairs() + c.NumPairs())
		for t := range e.Pairs() {
			if !fold(t.P, t.Q, t.W) {
				b.addPair(t.P, t.Q, t.W)
			}
		}
		return
	}
	b.draft = s.Draft()
	for line := range s.LinesToward(func(p int) bool { return forced[p] != undecided }) {
		s.PairsFrom(line, func(p, q int, w float64) bool {
			if fold(p, q, w) {
				b.addPair(p, q, -w)
			}
			return true
		})
		if c.limits.Err = c.limits.Check(); c.limits.Err != nil {
			return
		}
	}
}

// penalise gives each forbidden pair a power of two above all that breaking it could
// gain. Repairing it changes only variables that constraints link to it, so their
// terms bound that gain, and the other terms keep their digits.
func (e *Energy) penalise(b *Builder, c *constraints, others float64) {
	if c.NumPairs() == 0 {
		return
	}
	penalties := make([]float64, len(e.unary))
	var group []int32
	for _, f := range e.forbidden {
		if c.limits.Ended() {
			return
		}
		if c.Forced[f.P] != undecided || c.Forced[f.Q] != undecided {
			continue
		}
		if penalties[f.P] == 0 {
			group = c.LinkedTo(int32(f.P), group[:0], penalties)
			gain := others + e.scale
			for _, p := range group {
				gain += math.Abs(e.unary[p])
				for _, w := range e.Neighbors(int(p)) {
					gain += math.Abs(w)
				}
			}
			_, exponent := math.Frexp(gain)
			for _, p := range group {
				penalties[p] = math.Ldexp(1, exponent)
			}
		}
		var table [4]float64
		table[2*f.LabelP+f.LabelQ] = penalties[f.P]
		b.addTable("constraint", f.P, f.Q, table)
	}
}
