package lsa

import (
	"errors"
	"fmt"
)

// Switched returns the energy in which the two labels of p have changed places wherever
// z_p = 1: its value at v is that of e at v ⊕ z. A pair changes its sign if one of its
// variables is switched.
func (e *Energy) Switched(z Labels) (*Energy, error) {
	if err := e.check(z); err != nil {
		return nil, err
	}
	b := NewBuilder(len(z))
	b.copyShape(e)
	b.startStencil()
	b.AddConstant(e.constant + e.variablePart(z))
	b.Grow(e.NumPairs())
	for p, slope := range e.pairSlopes(z) {
		b.unary[p] = flipSign(z[p]) * (e.unary[p] + slope)
	}
	for t := range e.Pairs() {
		b.addPair(t.P, t.Q, t.W*flipSign(z[t.P]^z[t.Q]))
	}
	for _, f := range e.forbidden {
		b.forbid(f.P, f.Q, int(f.LabelP^z[f.P]), int(f.LabelQ^z[f.Q]))
	}
	return e.buildInPlaces(b)
}

// Plus returns the sum of two energies of the same variables, with the hard constraints of
// both. If both have a grid or a volume, it must be the same.
func (e *Energy) Plus(other *Energy) (*Energy, error) {
	if other == nil {
		return nil, errors.New("lsa: the energy to add is nil")
	}
	if len(e.unary) != len(other.unary) {
		return nil, fmt.Errorf("lsa: an energy of %d variables cannot be added to one of %d", len(other.unary), len(e.unary))
	}
	shaped := e
	if !hasPlaces(e) {
		shaped = other
	} else if hasPlaces(other) && (e.grid != other.grid || e.volume != other.volume) {
		return nil, errors.New("lsa: the two energies have different grids or volumes; give them one with WithGrid or WithVolume")
	}
	b := NewBuilder(len(e.unary))
	b.copyShape(shaped)
	b.startStencil()
	b.addEnergy(e)
	b.addEnergy(other)
	return shaped.buildInPlaces(b)
}

// buildInPlaces builds an energy whose variables lie where those of e do, if e is a reduced one.
func (e *Energy) buildInPlaces(b *Builder) (*Energy, error) {
	built, err := b.Build()
	if err == nil {
		built.places = e.places
	}
	return built, err
}
