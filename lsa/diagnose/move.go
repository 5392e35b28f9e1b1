package diagnose

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/lsa"
)

// Move is a candidate labelling, set against the one that it starts from.
//
// With d = candidate − From, the error of the local model is
//
//	P − R = Σ_p own_p + Σ_pq w_pq d_p d_q
//
// where the second sum is over the pairs that the cut left out or a surrogate changed, and own_p is the
// error of flipping p alone, which is 0 for Taylor's plane. For an upper bound,
// P − R is minus the slack.
type Move struct {
	// Step holds the move's numbers, with Labels and CandidateLabels filled in. Its
	// Index is 0 if the move is not a step of a run.
	Step lsa.Step
	// From is the labelling before the move.
	From lsa.Labels
	// Grid is the model's grid, if it has one.
	Grid lsa.Grid
	// Parts are the pieces of the move that no pair joins, with the largest R first.
	// P and R add up over them. Only a binary pairwise energy has them.
	Parts []Part
	// Own is own_p for each variable, or nil if the move has no local model.
	Own []float64
	// Pairs are the terms of the second sum.
	Pairs []PairError
	// Distance is [lsa.Hamming] or [lsa.Euclidean] if every price is Step.Lambda
	// times the cost by that distance, and otherwise nil.
	Distance lsa.Distance

	energy *lsa.Energy // with its hard constraints
	costs  []float64   // the prices in units of priceUnit, if Distance is nil
}

// Part is a connected set of flipped variables.
type Part struct {
	// Variables are in ascending order.
	Variables []int
	// Predicted and Actual are P and R of flipping this part alone. P is NaN if the
	// move has no local model.
	Predicted, Actual float64
	// Accepted says whether the step took the part.
	Accepted bool

	_ struct{}
}

// PairError is what one linearised pair, both of whose variables flip, adds to P − R.
type PairError struct {
	P, Q  int
	Error float64

	_ struct{}
}

// Errors returns each variable's share of P − R: its own error and half that of
// its pairs. It is nil if the move has no local model.
func (m *Move) Errors() []float64 {
	shares := slices.Clone(m.Own)
	for _, pair := range m.Pairs {
		shares[pair.P] += pair.Error / 2
		shares[pair.Q] += pair.Error / 2
	}
	return shares
}

// Gains returns how much flipping each variable of From alone would lower the
// energy, which is −Inf if that breaks a hard constraint. It is nil unless the
// model is a binary pairwise energy.
func (m *Move) Gains() []float64 {
	if m.energy == nil {
		return nil
	}
	return feasibleGains(m.energy, m.From)
}

func feasibleGains(e *lsa.Energy, x lsa.Labels) []float64 {
	gains, err := e.Gains(x)
	if err != nil {
		return nil
	}
	for _, f := range e.Forbidden() {
		if x[f.P] != f.LabelP && (f.P == f.Q || x[f.Q] == f.LabelQ) {
			gains[f.P] = math.Inf(-1)
		}
		if x[f.Q] != f.LabelQ && x[f.P] == f.LabelP {
			gains[f.Q] = math.Inf(-1)
		}
	}
	for p, gain := range gains {
		if math.Abs(gain) <= tolerance(e) {
			gains[p] = 0
		}
	}
	return gains
}

// tolerance is the gain that the solvers, too, count as none.
func tolerance(e *lsa.Energy) float64 { return 1e-12 * e.Scale() }

// String gives the move's numbers, and says where its error lies.
func (m *Move) String() string {
	s := m.Step
	text := fmt.Sprintf("%s, R = %.6g", plural.Count(s.Flipped, "flip"), s.Actual)
	if m.Parts != nil {
		text = fmt.Sprintf("%s in %s, R = %.6g", plural.Count(s.Flipped, "flip"), plural.Count(len(m.Parts), "part"), s.Actual)
	}
	if s.Index > 0 {
		text = fmt.Sprintf("step %d: %s", s.Index, text)
	}
	if !math.IsNaN(s.Predicted) {
		text += fmt.Sprintf(", P = %.6g", s.Predicted)
	}
	if m.Own == nil {
		return text
	}
	var onPairs, own float64
	for _, pair := range m.Pairs {
		onPairs += pair.Error
	}
	for _, v := range m.Own {
		own += v
	}
	text += fmt.Sprintf("; P − R is %.6g on %s", onPairs, plural.Count(len(m.Pairs), "pair"))
	if own != 0 {
		text += fmt.Sprintf(" and %.6g on single variables", own)
	}
	return text
}

// layErrors fills in Own and Pairs from the local model of the solved energy e.
func (m *Move) layErrors(e *lsa.Energy, local *lsa.Move) {
	m.Own = make([]float64, len(m.From))
	for i, p := range local.Flips {
		// The solver's gains are running sums, which drift further than one rounding.
		if own := local.Gains[i] - gain(e, m.From, int(p)); math.Abs(own) > 1e3*tolerance(e)+1e-12*math.Abs(local.Gains[i]) {
			m.Own[p] = own
		}
	}
	m.Pairs = make([]PairError, len(local.Linearized))
	for i, pair := range local.Linearized {
		m.Pairs[i] = PairError{P: pair.P, Q: pair.Q, Error: pair.W * sign(m.From[pair.P]) * sign(m.From[pair.Q])}
	}
}

// findParts walks the flipped variables along the pairs of the solved energy e.
func (m *Move) findParts(e *lsa.Energy) {
	x, candidate, errors := m.From, m.Step.CandidateLabels, m.Errors()
	seen := make([]bool, len(x))
	joined := map[int][]int{} // A surrogate's cut may have pairs that e has not.
	for _, pair := range m.Pairs {
		joined[pair.P], joined[pair.Q] = append(joined[pair.P], pair.Q), append(joined[pair.Q], pair.P)
	}
	for first := range x {
		if x[first] == candidate[first] || seen[first] {
			continue
		}
		seen[first] = true
		part := Part{Variables: []int{first}, Accepted: true}
		reach := func(q int) {
			if x[q] != candidate[q] && !seen[q] {
				seen[q], part.Variables = true, append(part.Variables, q)
			}
		}
		var excess float64
		for i := 0; i < len(part.Variables); i++ { //nolint:intrange // The list grows as it is read.
			p := part.Variables[i]
			part.Actual += gainAmong(e, x, candidate, p)
			part.Accepted = part.Accepted && m.Step.Labels[p] == candidate[p]
			if errors != nil {
				excess += errors[p]
			}
			for q := range e.Neighbors(p) {
				reach(q)
			}
			for _, q := range joined[p] {
				reach(q)
			}
		}
		if part.Predicted = part.Actual + excess; errors == nil {
			part.Predicted = math.NaN()
		}
		slices.Sort(part.Variables)
		m.Parts = append(m.Parts, part)
	}
	slices.SortStableFunc(m.Parts, func(a, b Part) int { return cmp.Compare(b.Actual, a.Actual) })
}

// sign is the change of a label that flips.
func sign(label int32) float64 { return float64(1 - 2*label) }

// gain is the reduction of flipping p alone.
func gain(e *lsa.Energy, x lsa.Labels, p int) float64 { return gainAmong(e, x, x, p) }

// gainAmong is p's share of E(x) − E(y), where p is one of the variables that differ.
func gainAmong(e *lsa.Energy, x, y lsa.Labels, p int) float64 {
	slope := e.Unary(p)
	for q, w := range e.Neighbors(p) {
		slope += w * float64(x[q]+y[q]) / 2
	}
	return -sign(x[p]) * slope
}
