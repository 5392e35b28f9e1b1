package lsa

import (
	"cmp"
	"math"
	"slices"
)

// Forbidden is a hard constraint: s_P = LabelP and s_Q = LabelQ may not both
// hold. P ≤ Q, and P = Q forbids one label of one variable.
type Forbidden struct {
	P, Q           int
	LabelP, LabelQ int32
}

func (f Forbidden) takenBy(x Labels) bool { return x[f.P] == f.LabelP && x[f.Q] == f.LabelQ }

func sortedForbidden(list []Forbidden) []Forbidden {
	return slices.Compact(slices.SortedFunc(slices.Values(list), func(a, b Forbidden) int {
		return cmp.Or(a.P-b.P, a.Q-b.Q, int(a.LabelP-b.LabelP), int(a.LabelQ-b.LabelQ))
	}))
}

const undecided = -1

// constraints solves hard constraints on pairs, which are a 2-SAT problem.
// A literal is 2·variable + label.
type constraints struct {
	forbidden []Forbidden
	// What follows from literal l is implied[first[l]:first[l+1]].
	first, implied []int32
	forced         Labels // by the fixed variables; undecided elsewhere
	solution       Labels // meets all the constraints
	trail          []int32
	poller
}

// newConstraints returns nil if no labelling meets the constraints of e, or with the error of interrupted.
func newConstraints(e *Energy, interrupted func() error) (*constraints, error) {
	s := &constraints{forbidden: e.forbidden, solution: slices.Repeat(Labels{undecided}, len(e.unary)), poller: poller{interrupted: interrupted}}
	if !s.link() || !s.solve() {
		return nil, s.err
	}
	return s, nil
}

// link lists the implications, and reports false if it is interrupted.
func (s *constraints) link() bool {
	next := make([]int32, 2*len(s.solution)+2)
	for _, f := range s.forbidden {
		if a, b := f.literals(); f.P != f.Q {
			next[a+2]++
			next[b+2]++
		}
	}
	for l := 2; l < len(next); l++ {
		next[l] += next[l-1]
	}
	s.first, s.implied = next, make([]int32, next[len(next)-1])
	for _, f := range s.forbidden {
		if s.ended() {
			return false
		}
		if a, b := f.literals(); f.P != f.Q {
			s.implied[next[a+1]], s.implied[next[b+1]] = b^1, a^1
			next[a+1]++
			next[b+1]++
		}
	}
	return true
}

func (s *constraints) follows(literal int32) []int32 {
	return s.implied[s.first[literal]:s.first[literal+1]]
}

// solve finds the forced labels and a solution. It reports false if there is none, or if it is interrupted.
func (s *constraints) solve() bool {
	for _, f := range s.forbidden {
		if a, _ := f.literals(); f.P == f.Q && s.assume(a^1, math.MaxInt) != holds {
			return false
		}
	}
	s.forced = slices.Clone(s.solution)
	for _, f := range s.forbidden {
		if a, _ := f.literals(); !s.settle(a ^ 1) {
			return false
		}
	}
	for _, f := range s.forbidden {
		if _, b := f.literals(); !s.settle(b ^ 1) {
			return false
		}
	}
	return true
}

func (f Forbidden) literals() (p, q int32) { return 2*int32(f.P) + f.LabelP, 2*int32(f.Q) + f.LabelQ }

type verdict uint8

const (
	holds verdict = iota
	contradicts
	unfinished
)

// settle assumes a literal or its opposite, and reports false if neither holds or the run has ended.
// Trying both with a growing budget keeps a long, doomed search from being repeated.
func (s *constraints) settle(literal int32) bool {
	for budget := 16; !s.ended(); budget *= 2 {
		first := s.assume(literal, budget)
		if first == holds {
			return true
		}
		if second := s.assume(literal^1, budget); second == holds || first == contradicts && second == contradicts {
			return second == holds
		}
	}
	return false
}

// assume settles a literal and all that follows from it. Unless that holds within
// the budget, it changes nothing.
func (s *constraints) assume(literal int32, budget int) verdict {
	if label := s.solution[literal/2]; label == literal%2 {
		return holds
	} else if label != undecided {
		return contradicts
	}
	undo := func(why verdict) verdict {
		for _, set := range s.trail {
			s.solution[set/2] = undecided
		}
		return why
	}
	s.solution[literal/2] = literal % 2
	s.trail = append(s.trail[:0], literal)
	for i := 0; i < len(s.trail); i++ {
		for _, next := range s.follows(s.trail[i]) {
			if budget--; budget < 0 || s.ended() {
				return undo(unfinished)
			}
			switch s.solution[next/2] {
			case undecided:
				s.solution[next/2] = next % 2
				s.trail = append(s.trail, next)
			case 1 - next%2:
				return undo(contradicts)
			}
		}
	}
	return holds
}

// repair makes x meet the constraints. It moves a variable only to its label in the
// solution, and only where a broken constraint calls for it.
func (s *constraints) repair(x Labels) {
	for p, label := range s.forced {
		if label != undecided {
			x[p] = label
		}
	}
	var todo []int32
	for _, f := range s.forbidden {
		if !f.takenBy(x) {
			continue
		}
		a, b := f.literals()
		if s.solution[f.P] == f.LabelP {
			a = b
		}
		for todo = append(todo, a^1); len(todo) > 0; {
			literal := todo[len(todo)-1]
			if todo = todo[:len(todo)-1]; x[literal/2] != literal%2 {
				x[literal/2] = literal % 2
				todo = append(todo, s.follows(literal)...)
			}
		}
	}
}

// onPairs reports whether any constraint does more than fix a variable.
func (s *constraints) onPairs() bool { return len(s.implied) > 0 }

func (s *constraints) metBy(x Labels) bool {
	return !slices.ContainsFunc(s.forbidden, func(f Forbidden) bool { return f.takenBy(x) })
}
