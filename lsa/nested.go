package lsa

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/internal/nilcheck"
)

// Nested is a run within a run, by which one method wraps another; see [Run.Nest].
//
// It is traced if it has a Lift, or no Model of its own. Its steps are then steps of the
// outer run, with their P, R and λ, and its best labelling, parameters, notes and
// reason for stopping pass to the outer run too. Otherwise it solves a sub-problem, such
// as a move: only its cuts are counted, and its result is the caller's to use. If the outer
// run's MaxCuts ends it, that step is dropped. But what it finds on the outer run's own
// model counts at once, as the best so far.
type Nested struct {
	// Method is the method to run.
	Method Method
	// Model is what it minimises. The default is the outer run's model.
	Model Model
	// Start is a start on Model. The default is [Run.Start] on the outer run's model,
	// and [Ones] on another.
	Start Start
	// Lift turns a labelling of Model into one of the outer run's model, on which
	// that run evaluates it. It must not change its argument.
	Lift func(Labels) Labels
	// KeepsMinimum says that Model has the same minimum as the outer run's model, so
	// that a traced run's lower bound holds for both.
	KeepsMinimum bool
	// MaxCuts ends the nested run, but not the outer one, after that many cuts.
	MaxCuts int

	// Rand detaches the run, so that several can go at once while the outer run is
	// left alone. Each then takes its seed from its own Rand and uses one thread. It is
	// not traced, and the caller passes Result.Cuts on to [Run.AddCuts].
	Rand *rand.Rand
	// Leads marks at most one of those runs at a time, whose cuts come first. They are
	// counted as it makes them, so the caller does not pass them on.
	Leads bool

	sameSeed   bool   // as the outer run, for a wrapper that stands for its method
	sameModel  bool   // and the same labellings, so that a step's Move holds for both
	sameValues bool   // Model(y) is the outer model at Lift(y), which spares a step an evaluation
	untimed    bool   // a method is to plan as if there were no time limit
	source     string // of the steps, in place of their own
	// worth is what the caller would make of an untraced run's labels, if it would not just take them.
	worth func(offer) offer
}

// Nest runs another method under this run's limits and threads, with a seed drawn from
// [Run.Rand]. A method that fills its time sees the time left only if it is traced.
//
// If this run must end, the best result so far comes with [Run.Err], to be passed on.
// The result is nil, or its Stop is [Failed], only if the nested run has failed.
func (r *Run) Nest(n Nested) (*Result, error) {
	if nilcheck.IsNil(n.Method) || n.Model != nil && nilcheck.IsNil(n.Model) {
		return nil, errors.New("the method or the model of a nested run is nil")
	}
	traced := n.Rand == nil && (n.Model == nil || n.Lift != nil)
	if n.Model == nil {
		n.Model, n.KeepsMinimum, n.sameValues, n.sameModel = r.model, true, n.Lift == nil, n.Lift == nil
		if n.Start == nil {
			n.Start = r.Start()
		}
	}
	if n.Lift == nil {
		n.Lift = func(x Labels) Labels { return x }
	}
	link := &nesting{Nested: n, outer: r, traced: traced}
	inner := &Run{model: n.Model, source: n.Method.Name(), settings: link.settings(), outer: link, ceiling: r.ceiling}
	if err := inner.settings.check(); err != nil {
		return nil, fmt.Errorf("nested run: %w", err)
	}
	inner.clock = r.clock.nested(traced && !n.untimed)
	defer inner.clock.release()
	if traced || link.attached() && isSame(n.Model, r.model) {
		link.run, inner.history = inner, r.history
	}

	res, err := inner.minimize(n.Method)
	if link.attached() {
		err = cmp.Or(err, link.conclude(res))
	}
	if err != nil || res.Stop == Converged {
		return res, err
	}
	return res, r.Err()
}

func isSame(a, b Model) bool { return reflect.ValueOf(a).Comparable() && a == b }

// nesting passes what a nested run finds on to the outer run.
type nesting struct {
	Nested
	outer  *Run
	run    *Run // the nested one, if its best so far counts for the outer one
	traced bool

	// The last labelling that was lifted, and its energy on the outer model.
	lifted       Labels
	liftedEnergy float64
}

// attached reports whether the nested run may change the outer one.
func (n *nesting) attached() bool { return n.Rand == nil || n.Leads }

// settings have no share of the outer run's cuts, so that the nested run cannot go another way under a limit.
func (n *nesting) settings() Settings {
	outer := n.outer
	s := Settings{Start: n.Start, Seed: outer.settings.Seed, MaxCuts: n.MaxCuts, Threads: outer.settings.Threads, NoTrace: true}
	if n.Rand != nil {
		s.Seed, s.Threads = n.Rand.Uint64(), 1
	} else if !n.sameSeed {
		s.Seed = outer.rng.Uint64()
	}
	// Nothing else would end a detached run, and one cut too many has its step dropped.
	if tooMany := outer.ceiling + 1; !n.attached() && tooMany > 1 {
		s.MaxCuts = min(cmp.Or(s.MaxCuts, tooMany), tooMany)
	}
	if n.traced {
		s.MaxSteps = max(outer.settings.MaxSteps-outer.result.Steps, 0)
		s.KeepLabels, s.KeepSubproblems = outer.settings.KeepLabels || !n.sameValues, outer.settings.KeepSubproblems
		s.KeepMoves, s.OnStep = outer.settings.KeepMoves && n.sameModel, n.report
	}
	return s
}

// begin is called once the nested run has its start.
func (n *nesting) begin() {
	if n.run != nil && !n.outer.clock.halted {
		defer n.outer.changing(anyLabels)()
		n.outer.inner = n
	}
}

// best returns the nested run's best so far as a labelling of the outer run.
func (n *nesting) best() (best offer, ok bool) {
	own := n.run.answer()
	if n.worth != nil {
		return n.worth(own), true
	}
	if n.sameValues || !n.traced {
		return offer{own.energy, func() Labels { return n.Lift(own.labels()) }}, true
	}
	x, energy, err := n.lift(own.labels(), own.energy)
	return offer{energy, func() Labels { return x }}, err == nil // Its step or its end reports an error.
}

// outranks reports whether the nested run's best takes the place of the outer run's.
func (n *nesting) outranks(nested, outer float64) bool {
	if n.traced {
		return !n.outer.kept || nested <= outer // as in Keep
	}
	return n.outer.isBelow(nested, outer)
}

// report makes a step of the nested run one of the outer run.
func (n *nesting) report(step Step) (err error) {
	step.Source = cmp.Or(n.source, step.Source)
	var x Labels
	if step.Labels != nil {
		if x, step.Energy, err = n.lift(step.Labels, step.Energy); err != nil {
			return err
		}
	}
	// With the same values the nested run's best will be ours, whether or not its steps have labels.
	if !n.sameValues {
		if err := n.outer.Keep(x, step.Energy); err != nil {
			return err
		}
	}
	if step.Accepted && (step.CandidateLabels == nil || slices.Equal(step.CandidateLabels, step.Labels)) && !n.sameValues {
		if step.Candidate = step.Energy; step.CandidateLabels != nil {
			step.CandidateLabels = x
		}
	} else if step.CandidateLabels != nil {
		if step.CandidateLabels, step.Candidate, err = n.lift(step.CandidateLabels, step.Candidate); err != nil {
			return err
		}
	}
	// A run that is out of time needs no word: its end reaches the nested one.
	if n.outer.record(x, step) != nil && n.outer.clock.halted {
		return ErrStop // The outer run knows why.
	}
	return nil
}

// conclude passes on the result, which is nil if the run failed.
func (n *nesting) conclude(res *Result) error {
	outer := n.outer
	if n.run != nil {
		defer outer.changing(anyLabels)()
		outer.inner = nil
	}
	if res == nil {
		return nil
	}
	if !n.traced {
		n.passOnFindings(res)
		return nil
	}
	if n.KeepsMinimum {
		outer.SetLowerBound(res.LowerBound)
	}
	for name, value := range res.Params {
		outer.SetParam(name, value)
	}
	x, energy, err := n.lift(res.Labels, res.Energy)
	if err != nil {
		return err
	}
	if err := outer.Keep(x, energy); err != nil {
		return err
	}
	if res.Feasible() { // Whether the outer run is infeasible is for itself to say.
		outer.SetStop(res.Stop)
		n.describe(res, slices.Equal(x, outer.result.Labels))
	}
	return nil
}

// describe passes on what a result says of its labels, if they are the outer run's best, and its other notes.
func (n *nesting) describe(res *Result, best bool) {
	if best {
		forgetStall(n.outer)
		if n.outer.SetUnlabelled(nil); res.Unlabelled != nil && n.KeepsMinimum {
			n.outer.SetUnlabelled(n.liftMask(res.Labels, res.Unlabelled))
		}
	}
	for _, note := range res.Notes {
		if best || !strings.HasPrefix(note, stallNote) {
			n.outer.Note(note)
		}
	}
}

// passOnFindings gives the outer run an untraced run's labels, if they are of its model, and the first warning.
func (n *nesting) passOnFindings(res *Result) {
	outer := n.outer
	if n.run != nil && !outer.clock.halted {
		if found, _ := n.best(); outer.isBelow(found.energy, outer.best().energy) {
			x := slices.Clone(found.labels())
			outer.found = &offer{found.energy, func() Labels { return x }}
		}
	}
	if i := slices.IndexFunc(res.Notes, isWarning); i >= 0 && !slices.ContainsFunc(outer.result.Notes, isWarning) {
		outer.Note(res.Notes[i])
	}
}

// lift returns the outer labelling for y, whose energy on the nested model is given, and its energy.
func (n *nesting) lift(y Labels, energy float64) (Labels, float64, error) {
	x := n.Lift(y)
	if n.sameValues {
		return x, energy, nil
	}
	if n.lifted == nil || !slices.Equal(y, n.lifted) {
		energy, err := n.outer.model.Eval(x)
		if err != nil {
			return nil, 0, fmt.Errorf("the labels that Lift gave: %w", err)
		}
		n.lifted, n.liftedEnergy = append(n.lifted[:0], y...), energy
	}
	return x, n.liftedEnergy, nil
}

// liftMask marks the outer variables that depend on the marked ones.
func (n *nesting) liftMask(y Labels, marked []bool) []bool {
	other := make(Labels, len(y))
	for p, label := range y {
		if other[p] = label; marked[p] {
			other[p] = (label + 1) % int32(n.Model.NumLabels(p))
		}
	}
	x := slices.Clone(n.Lift(y))
	mask := make([]bool, len(x))
	for p, label := range n.Lift(other) {
		mask[p] = label != x[p]
	}
	return mask
}
