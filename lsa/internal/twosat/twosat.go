// Package twosat solves hard constraints on one or two binary variables, which are a 2-SAT problem.
// A literal is 2·variable + label.
package twosat

import (
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa/internal/poll"
)

// Undecided is the label of a variable that may take either.
const Undecided = -1

// Solver has a solution of the constraints, towards which it repairs other labellings.
type Solver struct {
	// Forced has the labels that follow from the fixed variables.
	Forced []int32

	forbidden [][2]int32
	// What follows from literal l is implied[first[l]:first[l+1]].
	first, implied []int32
	solution       []int32
	trail          []int32
	poll           poll.Poller
}

// New takes the pairs of literals that may not both hold; a literal twice forbids that one.
// It returns nil if no labelling of the n variables meets them, or with the error of interrupted.
func New(n int, forbidden [][2]int32, interrupted func() error) (*Solver, error) {
	s := &Solver{forbidden: forbidden, solution: slices.Repeat([]int32{Undecided}, n), poll: poll.Poller{Check: interrupted}}
	if !s.link() || !s.solve() {
		return nil, s.poll.Err
	}
	return s, nil
}

// NumPairs returns the number of constraints on two variables.
func (s *Solver) NumPairs() int { return len(s.implied) / 2 }

// MetBy reports whether x breaks no constraint.
func (s *Solver) MetBy(x []int32) bool {
	return !slices.ContainsFunc(s.forbidden, func(f [2]int32) bool { return takes(x, f) })
}

func takes(x []int32, literals [2]int32) bool {
	return x[literals[0]/2] == literals[0]%2 && x[literals[1]/2] == literals[1]%2
}

// link lists the implications, and reports false if it is interrupted.
func (s *Solver) link() bool {
	next := make([]int32, 2*len(s.solution)+2)
	for _, f := range s.forbidden {
		if a, b := f[0], f[1]; a != b {
			next[a+2]++
			next[b+2]++
		}
	}
	for l := 2; l < len(next); l++ {
		next[l] += next[l-1]
	}
	s.first, s.implied = next, make([]int32, next[len(next)-1])
	for _, f := range s.forbidden {
		if s.poll.Ended() {
			return false
		}
		if a, b := f[0], f[1]; a != b {
			s.implied[next[a+1]], s.implied[next[b+1]] = b^1, a^1
			next[a+1]++
			next[b+1]++
		}
	}
	return true
}

func (s *Solver) follows(literal int32) []int32 {
	return s.implied[s.first[literal]:s.first[literal+1]]
}

// solve finds the forced labels and a solution. It reports false if there is none, or if it is interrupted.
func (s *Solver) solve() bool {
	for _, f := range s.forbidden {
		if a := f[0]; a == f[1] && s.assume(a^1, math.MaxInt) != holds {
			return false
		}
	}
	s.Forced = slices.Clone(s.solution)
	for _, f := range s.forbidden {
		if a := f[0]; !s.settle(a ^ 1) {
			return false
		}
	}
	for _, f := range s.forbidden {
		if b := f[1]; !s.settle(b ^ 1) {
			return false
		}
	}
	return true
}

type verdict uint8

const (
	holds verdict = iota
	contradicts
	unfinished
)

// settle assumes a literal or its opposite, and reports false if neither holds or the run has ended.
// Trying both with a growing budget keeps a long, doomed search from being repeated.
func (s *Solver) settle(literal int32) bool {
	for budget := 16; !s.poll.Ended(); budget *= 2 {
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
func (s *Solver) assume(literal int32, budget int) verdict {
	if label := s.solution[literal/2]; label == literal%2 {
		return holds
	} else if label != Undecided {
		return contradicts
	}
	undo := func(why verdict) verdict {
		for _, set := range s.trail {
			s.solution[set/2] = Undecided
		}
		return why
	}
	s.solution[literal/2] = literal % 2
	s.trail = append(s.trail[:0], literal)
	for i := 0; i < len(s.trail); i++ {
		for _, next := range s.follows(s.trail[i]) {
			if budget--; budget < 0 || s.poll.Ended() {
				return undo(unfinished)
			}
			switch s.solution[next/2] {
			case Undecided:
				s.solution[next/2] = next % 2
				s.trail = append(s.trail, next)
			case 1 - next%2:
				return undo(contradicts)
			}
		}
	}
	return holds
}

// Repair makes x meet the constraints. It moves a variable only to its label in the
// solution, and only where a broken constraint calls for it.
func (s *Solver) Repair(x []int32) {
	for p, label := range s.Forced {
		if label != Undecided {
			x[p] = label
		}
	}
	var todo []int32
	for _, f := range s.forbidden {
		if !takes(x, f) {
			continue
		}
		a, b := f[0], f[1]
		if s.solution[a/2] == a%2 {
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

// LinkedTo appends the variables that are not forced and that constraints link to p. It makes their marks non-zero.
func (s *Solver) LinkedTo(p int32, group []int32, marks []float64) []int32 {
	group, marks[p] = append(group, p), 1
	for i := 0; i < len(group); i++ {
		for _, literal := range s.implied[s.first[2*group[i]]:s.first[2*group[i]+2]] {
			if q := literal / 2; marks[q] == 0 && s.Forced[q] == Undecided {
				group, marks[q] = append(group, q), 1
			}
		}
	}
	return group
}
