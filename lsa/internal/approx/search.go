package approx

import "math"

// Search finds the move of a step of LSA-TR: at a given λ, or the smallest there is.
type Search struct {
	model       Model
	breakTies   bool
	best, trial *Move
	at          int     // Point.Moves when the two below were found
	moves       float64 // the largest λ at which something is known to move from x
	stays       float64 // the last λ at which nothing moved, or 0
}

// NewSearch returns the search. Only on a pairwise energy can it break a tie for the smallest move.
func NewSearch(model Model, pairwise bool) *Search {
	n := len(model.Here().X)
	return &Search{model: model, breakTies: pairwise, best: NewMove(n), trial: NewMove(n)}
}

// At returns the minimiser at λ, and the smallest move for λ = +Inf. The next call
// overwrites it.
func (s *Search) At(lambda float64) (*Move, error) {
	if now := s.model.Here().Moves; now != s.at {
		s.at, s.moves, s.stays = now, 0, 0
	}
	if math.IsInf(lambda, 1) {
		return s.smallest()
	}
	return s.best, s.try(lambda, s.best)
}

// try solves at λ. A move that promises nothing is a tie with x, and counts as none.
func (s *Search) try(lambda float64, m *Move) error {
	if err := s.model.Propose(lambda, m); err != nil {
		return err
	}
	if m.Predicted <= s.model.Tolerance() {
		*m, s.stays = Move{Flips: m.Flips[:0], Lambda: lambda}, lambda
		return nil
	}
	s.moves = max(s.moves, m.Predicted/m.Distance)
	return nil
}

// smallest finds the largest λ that moves, which is the maximum of P/dist over all
// moves, by Newton's iteration λ ← P/dist.
func (s *Search) smallest() (*Move, error) {
	if err := s.findAny(); err != nil {
		return nil, err
	}
	for len(s.best.Flips) > 0 {
		lambda := s.best.Predicted / s.best.Distance * (1 - margin)
		if lambda <= s.best.Lambda*(1+margin) {
			break
		}
		if err := s.try(lambda, s.trial); err != nil {
			return nil, err
		}
		if len(s.trial.Flips) == 0 {
			break
		}
		s.best, s.trial = s.trial, s.best
	}
	if s.breakTies {
		if err := s.model.Judge(s.best); err != nil {
			return nil, err
		}
		return s.best, s.model.Here().breakTie(s.best)
	}
	return s.best, nil
}

// findAny finds a move to start Newton's iteration from, if there is one.
func (s *Search) findAny() error {
	flip, err := s.model.BestFlip()
	if err != nil {
		return err
	}
	if sure := max(s.moves, flip); sure > 0 {
		// This finds none only if the linearisation has changed since that λ moved.
		if err := s.try(sure*(1-margin), s.best); err != nil || len(s.best.Flips) > 0 {
			return err
		}
	}
	// A cut that moves nothing is far cheaper than the huge move at λ = 0, and a
	// start near the answer saves most of the iterations, so come down from above.
	for tries := 0; tries < 6 && s.stays > 0; tries++ {
		if err := s.try(s.stays*2/3, s.best); err != nil || len(s.best.Flips) > 0 {
			return err
		}
	}
	return s.try(0, s.best)
}
