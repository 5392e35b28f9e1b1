package diagnose

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
	"github.com/lsalab/lsalab/lsa/fusion"
)

// Stall is the evidence on a labelling at which a run ended.
type Stall struct {
	// Energy is that of the labelling.
	Energy float64
	// Smallest is the move at the largest λ that moves. LSA-TR ends when it does not gain.
	Smallest *Move
	// Gains says how much flipping each variable alone would lower the energy; see [Move.Gains].
	Gains []float64
	// Proven holds the labels that roof duality proves, and −1 for the other
	// variables: some minimiser has all of them.
	Proven lsa.Labels
	// LowerBound is the roof dual.
	LowerBound float64
	// Better is the move to a labelling of lower energy, or nil if none is known. The
	// Actual of each of its parts is what that part alone would gain.
	Better *Move

	_ struct{}
}

// findBetter spends a fixed effort, so that its answer repeats.
func findBetter(ctx context.Context, e *lsa.Energy, x lsa.Labels) (*lsa.Result, error) {
	if e.NumVariables() > 20_000 {
		return lsa.Minimize(ctx, e, lsa.Adaptive{SkipStarts: true}, &lsa.Settings{Start: x})
	}
	// The defaults alone can miss the long straight moves that curvature needs.
	proposals := append([]fusion.Proposal{fusion.Adaptive{}, fusion.Coarse{}}, fusion.Defaults()...)
	return lsa.Minimize(ctx, e, fusion.Search{Proposals: proposals}, &lsa.Settings{Start: x, MaxSteps: 50})
}

// WhyStopped examines x as the method would see it; see [LambdaPath]. Better is a
// labelling to compare with, such as the optimum. If it is nil, 50 steps of
// lsa-fusion look for one, or above 20,000 variables lsa-adaptive does.
func WhyStopped(ctx context.Context, e *lsa.Energy, x lsa.Labels, method lsa.TrustRegion, better lsa.Labels) (*Stall, error) {
	smallest, rec, err := stepAt(ctx, e, x, method, math.Inf(1))
	if err != nil {
		return nil, err
	}
	roof, err := lsa.Minimize(ctx, e, baseline.QPBO{}, &lsa.Settings{Start: x})
	if err != nil {
		return nil, err
	}
	if better == nil {
		found, err := findBetter(ctx, e, x)
		if err != nil {
			return nil, err
		}
		better = found.Labels
	}
	if err := ctx.Err(); err != nil {
		return nil, fmt.Errorf("diagnose: %w", err)
	}
	s := &Stall{Energy: rec.StartEnergy, Smallest: smallest, Gains: smallest.Gains(), Proven: roof.Labels, LowerBound: roof.LowerBound}
	for p, open := range roof.Unlabelled {
		if open {
			s.Proven[p] = -1
		}
	}
	lower, err := e.Eval(better)
	if err != nil {
		return nil, fmt.Errorf("diagnose: the better labelling: %w", err)
	}
	if math.IsInf(lower, 1) {
		return nil, errors.New("diagnose: the better labelling breaks a hard constraint")
	}
	var reduction float64 // summed over the flips, where the energy's constant cannot round it away
	for _, p := range changesFrom(x, better).at {
		reduction += gainAmong(rec.solved, x, better, int(p))
	}
	if reduction > 1e3*tolerance(e) {
		s.Better = untaken(e, x, slices.Clone(better), rec.StartEnergy, reduction)
		s.Better.findParts(rec.solved)
	}
	return s, nil
}

// String gives the findings, one to a line.
func (s *Stall) String() string {
	var lines []string
	switch step := s.Smallest.Step; {
	case step.Flipped == 0:
		lines = append(lines, "No λ moves: the labelling minimises its own local model.")
	case step.Accepted:
		lines = append(lines, fmt.Sprintf("The smallest move gains, so LSA-TR would go on: %v.", s.Smallest))
	default:
		lines = append(lines, fmt.Sprintf("The smallest move is rejected: %v.", s.Smallest))
	}
	var gaining, proven, contrary int
	for p, label := range s.Smallest.From {
		if s.Gains[p] > 0 {
			gaining++
		}
		if s.Proven[p] >= 0 {
			proven++
		}
		if s.Proven[p] == 1-label {
			contrary++
		}
	}
	if gaining == 0 {
		lines = append(lines, "No single flip gains.")
	} else {
		lines = append(lines, fmt.Sprintf("%s would gain alone, by up to %.6g.", plural.Count(gaining, "flip"), slices.Max(s.Gains)))
	}
	lines = append(lines, fmt.Sprintf("Roof duality proves %d of %d labels, %d of them unlike these, and a lower bound of %.8g.", proven, len(s.Proven), contrary, s.LowerBound))
	if s.Better == nil {
		return strings.Join(append(lines, "No better labelling is known."), "\n")
	}
	return strings.Join(append(lines, fmt.Sprintf("A labelling of energy %.8g, against %.8g, differs by %s in %s.",
		s.Better.Step.Candidate, s.Better.Step.Energy, plural.Count(s.Better.Step.Flipped, "flip"), plural.Count(len(s.Better.Parts), "part"))), "\n")
}
