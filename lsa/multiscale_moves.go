package lsa

import (
	"slices"

	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/lsa/internal/anneal"
	"github.com/lsalab/lsalab/lsa/internal/lines"
)

// settle is the first step: downhill from the start, which may be far from any minimum.
func (l *level) settle() error {
	if err := l.anneal(noise{}); err != nil {
		return err
	}
	return l.report(l.downhill(), l.replace())
}

// shake is a step of noise.
func (l *level) shake(n noise) error {
	if err := l.anneal(n); err != nil {
		return err
	}
	if n.heat == 0 {
		return l.report(l.downhill(), l.join())
	}
	return l.report("noise", l.join())
}

func (l *level) downhill() string {
	if l.byLines {
		return "lines"
	}
	return "flips"
}

// finish takes the single flips that gain, which a join or the search in float32 may have left.
func (l *level) finish() error {
	flips, gain := l.terms.Descend(l.x)
	if flips == 0 {
		return nil
	}
	l.value -= gain
	step := NewStep(l.value)
	step.Actual, step.Flipped = gain, flips
	return l.report("flips", step)
}

// solveBy runs a method on the level, and joins its result. Nil is the default method.
func (l *level) solveBy(method Method) error {
	energy, run := l.energy, l.run
	if nilcheck.IsNil(method) {
		method = Adaptive{Rounds: cutRounds, SkipStarts: true}
	} else {
		energy = l.placed()
	}
	defer func(prefix string) { run.paramPrefix = prefix }(run.paramPrefix)
	run.paramPrefix += "coarse."
	lift := func(y Labels) Labels { return slices.Clone(l.lift(y)) } // A step holds two labellings at once.
	res, err := run.Nest(Nested{Method: method, Model: energy, Start: l.x, Lift: lift, sameValues: true, untimed: true, source: "cuts"})
	if err != nil {
		return err
	}
	// Why that method stopped says nothing of this run.
	run.SetStop(Converged)
	forgetStall(run)
	copy(l.spare, res.Labels)
	l.join()
	return nil
}

// anneal writes to spare where the noise takes x.
func (l *level) anneal(n noise) error {
	if l.byLines {
		return l.sweepLines(n)
	}
	return l.sweepFlips(n)
}

// sweepLines cools linearly, and ends with a sweep without noise along each axis.
func (l *level) sweepLines(n noise) error {
	if l.sweeper == nil {
		l.sweeper = lines.New(l.terms.Stencil, l.terms.Unary, l.survey.Coupling, l.run.Threads())
	}
	l.sweeper.Load(l.x)
	for left := n.sweeps; left > -l.sweeper.Directions(); left-- {
		if err := l.run.Err(); err != nil {
			return err
		}
		l.sweeper.Sweep(n.heat*l.survey.Coupling*float64(max(left, 0))/float64(max(n.sweeps, 1)), l.run.rng.Uint64())
	}
	l.sweeper.Store(l.spare)
	return nil
}

// sweepFlips spends the work of sweeps that flip every variable, which buys many more cold ones.
func (l *level) sweepFlips(n noise) error {
	if l.chain == nil {
		l.graph = anneal.Over(l.terms.Unary, l.terms.Rows, l.energy.scale)
		l.chain = l.graph.NewChain()
	}
	hot := n.heat * l.survey.Coupling
	if n.afresh && hot > 0 {
		l.chain.Scramble(l.run.rng.Uint64())
	} else {
		l.chain.Reset(l.x, l.run.rng.Uint64())
	}
	if hot > 0 {
		if err := l.chain.Cool(l.run.Context(), anneal.Range{Hot: hot, Cold: hot / 5}, int64(n.sweeps)*l.graph.SweepWork()); err != nil {
			return err
		}
	}
	l.chain.Descend()
	l.chain.Current(l.spare)
	return nil
}

// join takes the parts in which spare does better than x, and describes that as a step.
func (l *level) join() Step {
	joined := l.terms.Join(l.x, l.spare)
	step := NewStep(l.value - joined.Gain)
	step.Candidate, step.Actual, step.Flipped, step.Accepted = l.value-joined.Offered, joined.Gain, joined.Differing, joined.Taken > 0
	l.value = step.Energy
	return step
}

// replace takes spare whole if it does better than x. For a large move that is quicker
// than join, and it sums the energy afresh.
func (l *level) replace() Step {
	step := NewStep(l.value)
	step.Candidate = l.energy.constant + l.energy.variablePartOn(l.run.Threads(), l.spare)
	for p, label := range l.spare {
		step.Flipped += int(label ^ l.x[p])
	}
	if step.Actual, step.Accepted = l.value-step.Candidate, step.Flipped > 0 && step.Candidate < l.value; step.Accepted {
		l.x, l.spare, l.value, step.Energy = l.spare, l.x, step.Candidate, step.Candidate
	}
	return step
}
