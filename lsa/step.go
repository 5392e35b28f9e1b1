package lsa

import (
	"math"
	"time"
)

// Step records one iteration of a method, whether or not its move was taken.
// A number that the method does not have is NaN, and null in JSON.
type Step struct {
	// Index counts the steps of a run from 1.
	Index int
	// Source names what made the step: the method, a stage of a [Chain], or a proposal.
	Source string
	// Energy is that of the current labelling after the step.
	Energy float64
	// Candidate is the energy of the labelling that the step proposed.
	Candidate float64
	// Predicted is P, the reduction that the approximation promised, without the λ term.
	Predicted float64
	// Actual is R, the true reduction from the current labelling to the candidate.
	Actual float64
	// Ratio is R/P, absent when P = 0.
	Ratio float64
	// Lambda is the weight λ that the distance had in this step.
	Lambda float64
	// Accepted says whether the candidate became the current labelling.
	Accepted bool
	// Flipped counts the variables in which the candidate differs.
	Flipped int
	// Distance is how far the candidate lies, by the method's distance.
	Distance float64
	// Slack is R − P when the approximation is an upper bound: how far the bound
	// lies above the energy at the candidate. It is negative only if the bound is
	// broken, and the result then has a note that says so.
	Slack float64
	// LowerBound is the best lower bound on the minimum so far.
	LowerBound float64
	// Cuts counts the minimum cuts of the run so far.
	Cuts int
	// Elapsed is the solver's time so far, without the time in hooks.
	Elapsed time.Duration

	// Labels is the current labelling after the step, with Settings.KeepLabels.
	Labels Labels
	// CandidateLabels is the labelling proposed, with Settings.KeepLabels, from
	// the methods that can reject one.
	CandidateLabels Labels
	// Subproblem is the energy, submodular under the step's [Split], that the candidate minimises, λ term
	// included, with Settings.KeepSubproblems. For a multi-label move it is the
	// move's binary energy. It is nil for a step that solves none, such as that of
	// the search for feasible labels, and is not stored with a result.
	Subproblem *Energy
	// Move describes the candidate of an LSA step on a binary pairwise energy, with
	// Settings.KeepMoves. It is not stored with a result.
	Move *Move

	_ struct{}
}

// NewStep returns an accepted step to the given energy, with every other number
// absent. A [Method] fills in what it has and hands it to [Run.Report].
func NewStep(energy float64) Step {
	absent := math.NaN()
	return Step{
		Energy: energy, Candidate: energy, Accepted: true,
		Predicted: absent, Actual: absent, Ratio: absent, Lambda: absent,
		Distance: absent, Slack: absent, LowerBound: absent,
	}
}

// MeanSlack returns the mean [Step.Slack] of the traced steps whose candidate flips anything,
// or NaN if none has a slack. The smaller it is, the tighter the bound was where the run went.
func (r *Result) MeanSlack() float64 {
	var total, count float64
	for _, step := range r.Trace {
		if step.Flipped > 0 && !math.IsNaN(step.Slack) {
			total, count = total+step.Slack, count+1
		}
	}
	return total / count
}
