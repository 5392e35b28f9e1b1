package tune

import (
	"math"

	"github.com/lsalab/lsalab/study/internal/statistics"
)

// A block is one problem on which all remaining candidates are ranked.

// Round says that so many candidates are compared on the first so many blocks.
type Round struct{ Candidates, Blocks int }

// Schedule is the rounds of a race. Each has half the candidates of the one before, on
// twice the blocks, until two are left or the blocks are used up.
type Schedule []Round

func halving(candidates, first, blocks int) Schedule {
	s := Schedule{{candidates, first}}
	for last := s[0]; last.Candidates > 2 && last.Blocks < blocks; last = s[len(s)-1] {
		s = append(s, Round{(last.Candidates + 1) / 2, min(2*last.Blocks, blocks)})
	}
	return s
}

// Cost counts the trials: one candidate on one block.
func (s Schedule) Cost() int {
	cost, done := 0, 0
	for _, round := range s {
		cost, done = cost+round.Candidates*(round.Blocks-done), round.Blocks
	}
	return cost
}

// Fit returns the schedule with the most candidates that costs at most budget, and
// drops none on fewer than first blocks. It spends what is left on more blocks, so a
// large budget tries each candidate on all. It is nil if two candidates cost too much.
func Fit(budget, candidates, first, blocks int) Schedule {
	n := min(candidates, budget/first)
	for n >= 2 && halving(n, first, blocks).Cost() > budget {
		n--
	}
	if n < 2 {
		return nil
	}
	for first < blocks && halving(n, first+1, blocks).Cost() <= budget {
		first++
	}
	return halving(n, first, blocks)
}

// MeanRanks ranks the candidates within each column of scores, the lowest first and NaN
// with +Inf. Scores that differ by rounding tie, so a column's scale and offset do not count.
func MeanRanks(scores [][]float64) []float64 {
	means, column := make([]float64, len(scores)), make([]statistics.Measurement, len(scores))
	for b := range scores[0] {
		for c := range scores {
			column[c] = statistics.Measurement{Value: math.Inf(1)}
			if score := scores[c][b]; !math.IsNaN(score) {
				column[c] = statistics.Measurement{Value: score, Error: 1e-15 * min(math.Abs(score), 1e300)}
			}
		}
		for c, rank := range statistics.Ranks(column) {
			means[c] += rank
		}
	}
	for c := range means {
		means[c] /= float64(len(scores[0]))
	}
	return means
}
