package lsa

import (
	"math"
	"strconv"

	"github.com/lsalab/lsalab/lsa/internal/anneal"
	"github.com/lsalab/lsalab/lsa/internal/levels"
	"github.com/lsalab/lsalab/lsa/internal/lines"
)

// level is the run's energy or a coarser one, with the best labelling so far.
type level struct {
	run    *Run
	energy *Energy
	terms  levels.Terms
	survey levels.Survey

	x     Labels
	value float64 // at x
	spare Labels

	finer *level     // nil for the run's own energy
	ties  levels.Map // from the finer level to this one

	byLines bool // and else by single flips
	sweeper *lines.Sweeper
	graph   *anneal.Graph
	chain   *anneal.Chain
}

// newLevel stands at the run's start.
func newLevel(run *Run, e *Energy, byLines bool) (*level, error) {
	l := &level{run: run, energy: e, x: run.Start(), value: run.result.Energy, spare: make(Labels, len(e.unary)), byLines: byLines}
	if l.terms.Unary, l.terms.Threads = e.unary, run.Threads(); byLines {
		l.terms.Stencil = e.stencil()
	} else {
		l.terms.Rows = e.rows()
	}
	l.survey = l.terms.Survey()
	return l, run.Keep(l.x, l.value)
}

// presolve returns the level of the variables that [Energy.Presolve] leaves.
func (l *level) presolve() (*level, error) {
	partial := l.energy.dominantLabels()
	ties := levels.Fixing(partial)
	l.run.SetParam("fixed", strconv.Itoa(len(partial)-ties.Size))
	if ties.Size == len(partial) {
		return l, nil
	}
	step := NewStep(0)
	for p, label := range partial {
		if label != Open && label != l.x[p] {
			l.x[p] = label
			step.Flipped++
		}
	}
	step.Energy = l.energy.constant + l.energy.variablePart(l.x)
	step.Candidate, step.Actual, l.value = step.Energy, l.value-step.Energy, step.Energy
	if ties.Size == 0 {
		l.run.SetLowerBound(l.value)
	}
	if err := l.report("presolve", step); err != nil {
		return nil, err
	}
	return l.contract(ties)
}

// coarsen contracts again and again, until a level is small enough or hardly shrinks.
// If soft, it first fixes all but the softest pixels.
func (l *level) coarsen(soft bool) (coarsest *level, err error) {
	const fewest, stalled = 8, 0.9
	if soft {
		ties := l.terms.Softest(l.x, softShare)
		if ties.Size == 0 {
			return l, nil
		}
		if l, err = l.contract(ties); err != nil {
			return nil, err
		}
	}
	size := len(l.x) / graphShrink
	if l.byLines {
		size = len(l.x) / pictureShrink
	}
	for len(l.x) > max(size, fewest) {
		ties, err := l.terms.Tie(l.run.Context(), l.x, l.run.rng)
		if err != nil || ties.Size == 0 || float64(ties.Size) > stalled*float64(len(l.x)) {
			return l, err
		}
		if l, err = l.contract(ties); err != nil {
			return nil, err
		}
	}
	return l, nil
}

// contract returns the level of the groups. The labels must keep to them.
func (l *level) contract(ties levels.Map) (*level, error) {
	terms, err := l.terms.Contract(l.run.Context(), ties)
	if err != nil {
		return nil, err
	}
	coarse := &level{
		run: l.run, energy: energyOf(terms), terms: terms, survey: terms.Survey(),
		x: ties.Project(l.x), value: l.value, spare: make(Labels, ties.Size), finer: l, ties: ties,
	}
	coarse.energy.constant = l.value - coarse.energy.variablePart(coarse.x)
	return coarse, nil
}

// energyOf makes an energy of rows that are laid out already, which a [Builder] would sort again.
func energyOf(terms levels.Terms) *Energy {
	e := &Energy{unary: terms.Unary, pairs: new(pairForms), numPairs: terms.Rows.NumPairs()}
	e.pairs.rows.made.Store(terms.Rows)
	var pairs, clipped float64
	for p := range e.unary {
		_, weights := terms.Rows.Row(p)
		var size float64
		for _, w := range weights {
			size += math.Abs(w)
		}
		supermodular, _ := terms.Rows.Supermodular(p)
		pairs, e.numSupermodular = pairs+size/2, e.numSupermodular+len(supermodular)
	}
	e.numSupermodular, e.total = e.numSupermodular/2, pairs
	for _, u := range e.unary {
		e.total += math.Abs(u)
		clipped += min(math.Abs(u), pairs/float64(len(e.unary))*1024)
	}
	e.scale = meanOrOne(clipped+pairs, len(e.unary))
	return e
}

// placed returns the level's energy, with the places of its variables if the run's energy has any.
func (l *level) placed() *Energy {
	if l.finer == nil || l.energy.places != nil || !hasPlaces(l.finer.placed()) {
		return l.energy
	}
	literals := make([]Literal, len(l.ties.Links))
	for p, link := range l.ties.Links {
		literals[p] = Literal{link.Group(), link.Origin()}
	}
	return l.finer.energy.place(l.energy, substitution{whole: len(literals), size: l.ties.Size, literals: literals}).energy
}

// refine hands the labels down to the next finer level, and returns that.
func (l *level) refine() *level {
	l.ties.Lift(l.finer.x, l.x)
	l.finer.value = l.value
	return l.finer
}

// lift returns the run's labelling for one of this level. It holds until a finer level next moves.
func (l *level) lift(y Labels) Labels {
	for ; l.finer != nil; l = l.finer {
		l.ties.Lift(l.finer.spare, y)
		y = l.finer.spare
	}
	return y
}

// report makes a step of this level one of the run.
func (l *level) report(source string, step Step) error {
	step.Source = source
	return l.run.Report(l.lift(l.x), step)
}
