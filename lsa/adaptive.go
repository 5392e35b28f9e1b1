package lsa

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/lsalab/lsalab/lsa/internal/approx"
)

// Adaptive is LSA with a split and a bound that adapt to the labelling. It ends well below
// LSA-TR and LSA-AUX on most energies. Use it to see what cuts alone can do; [Multiscale]
// is far quicker on pictures, and usually ends lower.
//
// It starts from the best of LSA-AUX and LSA-TR, part by part. Each round then bounds the
// energy by [Grown] and [GrowthOrder] on the variables that are easiest to flip, minimises
// the bound with one cut, and takes the single flips that gain.
//
// The energy never rises. Unless a limit ends the run, no single flip gains at its end,
// and it is at or below that of [Auxiliary]. It is also at or below that of [TrustRegion],
// except that LSA-TR is left out beyond 2¹⁷ submodular pairs, where it is slow.
type Adaptive struct {
	// Rounds is the most rounds to make. The default is 15.
	Rounds int
	// Patience is how many rounds in a row on all variables, without gain, end the run.
	// The default is a fifth of Rounds, rounded up.
	Patience int
	// SkipStarts leaves out LSA-AUX and LSA-TR, for a start that is good already.
	SkipStarts bool

	_ struct{}
}

const maxTrustRegionPairs = 1 << 17

// Name returns "lsa-adaptive".
func (Adaptive) Name() string { return "lsa-adaptive" }

// Solve implements [Method].
func (a Adaptive) Solve(run *Run) error {
	if a.Rounds < 0 || a.Patience < 0 {
		return fmt.Errorf("Rounds is %d and Patience is %d, but neither can be negative", a.Rounds, a.Patience)
	}
	e, err := run.Energy()
	if err != nil {
		return err
	}
	rounds := cmp.Or(a.Rounds, 15)
	patience := cmp.Or(a.Patience, (rounds-1)/5+1)
	run.SetParam("rounds", strconv.Itoa(rounds))
	run.SetParam("patience", strconv.Itoa(patience))
	if isSubmodular(e) {
		return Auxiliary{}.minimize(run, 1)
	}
	state := newState(run, e, e.scale)
	hamming, _ := beginDistance(Hamming{}, state)
	grown := approx.NewGrown(approx.NewPosition(run, state.at, hamming), run.rng, func() []int32 { return e.dominantLabels() })
	model := approximation{Model: grown, state: state, pairwise: true}
	trace, m, start := newTracer(run, model, false), model.newMove(), run.Start()
	if err := run.Keep(start, model.Value()); err != nil {
		return err
	}

	// Take from each of the paper's methods the parts in which it does better.
	starts := a.starts(e)
	run.SetParam("starts", cmp.Or(Chain(starts).Name(), "none"))
	for _, method := range starts {
		if err := model.join(method, start, trace); err != nil {
			return err
		}
	}
	if err := e.layRows(run); err != nil {
		return err
	}
	for round, idle := 0, 0; ; round++ {
		// Flip single variables while that gains.
		if _, err := model.takeFlips(state.at.Descent(), trace); err != nil || round == rounds || idle == patience {
			return err
		}

		// Bound E from above on the softest variables, and minimise the bound.
		if err := model.Linearize(); err != nil {
			return err
		}
		step, err := trace.boundStep(m)
		if err != nil {
			return err
		}

		// Take the step if it gains.
		if step.Accepted = m.Actual > model.Tolerance(); step.Accepted {
			model.Accept(m)
			idle = 0
		} else if grown.FreesAll() {
			idle++
		}
		if err := trace.report(m, &step); err != nil {
			return err
		}
	}
}

func (a Adaptive) starts(e *Energy) []Method {
	switch {
	case a.SkipStarts:
		return nil
	case e.NumPairs()-e.numSupermodular > maxTrustRegionPairs:
		return []Method{Auxiliary{}}
	}
	return []Method{Auxiliary{}, TrustRegion{}}
}

// join runs a method from start, and makes one step of the parts in which it ends below x.
func (a approximation) join(method Method, start Labels, trace *tracer) error {
	res, ended := trace.run.Nest(Nested{Method: method, Model: a.state.energy, Start: start, worth: a.joined})
	if res == nil || res.Stop == Failed {
		return ended
	}
	m := a.moveTo(res.Labels, res.Energy)
	step, err := trace.candidate(m)
	if err != nil {
		return err
	}
	a.keepGainingParts(m)
	if step.Source, step.Accepted = method.Name(), len(m.Flips) > 0; step.Accepted {
		a.Accept(m)
	}
	err = trace.report(m, &step)
	trace.run.found = nil // The step has all of it.
	return cmp.Or(err, ended)
}

// joined is where join would end, if its method ended now on y.
func (a approximation) joined(y offer) offer {
	m := a.moveTo(y.labels(), y.energy)
	if a.keepGainingParts(m); !m.Partial {
		return y
	}
	return offer{a.Value() - m.Actual, func() Labels {
		x := slices.Clone(a.state.x)
		for _, p := range m.Flips {
			x[p] ^= 1
		}
		return x
	}}
}

func (a approximation) moveTo(y Labels, energy float64) *move {
	m := &move{Given: true, Predicted: math.NaN(), Actual: a.Value() - energy}
	for p, label := range y {
		if label != a.state.x[p] {
			m.Flips = append(m.Flips, int32(p))
		}
	}
	return m
}

func (a approximation) keepGainingParts(m *move) {
	_ = a.Here().KeepParts(m, func(approx.Part) approx.Ruling { return approx.Ruling{Accept: true} }) // Only a factor can be wrong.
}
