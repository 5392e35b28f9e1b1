package lsa

import (
	"fmt"

	"github.com/lsalab/lsalab/lsa/internal/approx"
)

// Verdict decides how much of a move LSA-TR takes. The flipped variables fall into parts
// that no pair joins. P and R add up over those, so each can be judged alone.
// A rule without state of its own is just a [VerdictFunc].
//
// A step still has the P, the R and the candidate of its whole move, which is what the
// [Schedule] sees. It is accepted if any part is.
type Verdict interface {
	// Begin is called once a run. It returns the function that judges each part, or nil
	// to take or leave the move as a whole.
	Begin(r Region) VerdictFunc
}

// Part is a connected part of a move.
type Part struct {
	// Variables are those that it flips. The slice is valid only during the call.
	Variables []int32
	// Predicted and Actual are its own P and R.
	Predicted, Actual float64
	*State

	_ struct{}
}

// Ruling is the verdict on a [Part].
type Ruling struct {
	// Accept takes the part. One that does not lower the energy is never taken.
	Accept bool
	// Factor multiplies the λ of the part's variables, from now on and on top of what the
	// schedule does. Zero leaves it alone. Step.Distance includes these factors.
	Factor float64
	// Reach extends the Factor to all variables within that many pairs of the part.
	Reach int

	_ struct{}
}

// VerdictFunc judges one part of a move.
type VerdictFunc func(part Part) Ruling

// Begin implements [Verdict].
func (f VerdictFunc) Begin(Region) VerdictFunc { return f }

// WholeMove is the paper's verdict: all of a move is taken if R/P > τ1, and else none.
type WholeMove struct{}

// Begin implements [Verdict].
func (WholeMove) Begin(Region) VerdictFunc { return nil }

// String returns "whole".
func (WholeMove) String() string { return "whole" }

// EachPart takes the parts whose own R/P exceeds τ1.
type EachPart struct{}

// Begin implements [Verdict].
func (EachPart) Begin(r Region) VerdictFunc {
	return func(part Part) Ruling { return Ruling{Accept: part.Actual > r.Tau1*part.Predicted} }
}

// String returns "parts".
func (EachPart) String() string { return "parts" }

// LocalLambda is [EachPart] with a λ for each variable. That of a part's variables is
// divided by α if its R/P exceeds τ2, and else multiplied by α.
type LocalLambda struct {
	// Reach makes it a λ for each region: the part, and all within that many pairs of it.
	Reach int

	_ struct{}
}

// Begin implements [Verdict].
func (l LocalLambda) Begin(r Region) VerdictFunc {
	judge := EachPart{}.Begin(r)
	return func(part Part) Ruling {
		ruling := judge(part)
		if ruling.Factor, ruling.Reach = r.Alpha, l.Reach; part.Actual > r.Tau2*part.Predicted {
			ruling.Factor = 1 / r.Alpha
		}
		return ruling
	}
}

// String returns "variable-lambda", or "region-lambda" and the reach.
func (l LocalLambda) String() string {
	if l.Reach == 0 {
		return "variable-lambda"
	}
	return fmt.Sprintf("region-lambda(%d)", l.Reach)
}

// beginVerdict returns a function that cuts a judged move down to the parts that are
// taken, or nil for the verdict on the whole.
func beginVerdict(verdict Verdict, model approximation, region Region) (func(m *move) error, error) {
	if verdict == nil {
		return nil, nil
	}
	judge := verdict.Begin(region)
	if judge == nil {
		return nil, nil
	}
	if !model.pairwise {
		return nil, fmt.Errorf("%w: a verdict on each part needs a pairwise energy; wrap the method in lsa.Reduction", ErrUnsupported)
	}
	return func(m *move) error {
		return model.Here().KeepParts(m, func(part approx.Part) approx.Ruling {
			ruling := judge(Part{Variables: part.Variables, Predicted: part.Predicted, Actual: part.Actual, State: model.state})
			return approx.Ruling{Accept: ruling.Accept, Factor: ruling.Factor, Reach: ruling.Reach}
		})
	}, nil
}
