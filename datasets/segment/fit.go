package segment

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
)

// fit is a problem on a picture, with its defaults resolved and its latest energy.
type fit struct {
	Problem
	pic   *picture
	terms []term

	refits int
	fitted fitted
	// start gives each pixel the label that its data term prefers.
	start lsa.Labels
	// causes say why a mask might lack each label.
	causes   [2]string
	pairwise *lsa.Energy
	model    lsa.Model
}

// learn fits the data term to the pixels that have a label in examples.
func (f *fit) learn(ctx context.Context, examples lsa.Labels) (err error) {
	if f.pic.missing != nil {
		examples = slices.Clone(examples)
		for p := range examples {
			if f.pic.missing[p] {
				examples[p] = free
			}
		}
	}
	f.fitted, err = f.Data.fit(ctx, f.pic, examples)
	return err
}

func (f *fit) learnFirst(ctx context.Context) error {
	if !f.Data.isFitted() {
		return f.learn(ctx, nil)
	}
	return f.learn(ctx, f.pic.firstExamples())
}

// build makes the energy of the current fit. The first call sets the unit and lays the priors.
func (f *fit) build(ctx context.Context) error {
	costs, err := f.evaluateCosts(ctx)
	if err != nil {
		return err
	}
	f.notePreferences(costs)
	if f.Unit == 0 {
		f.Unit = meanMargin(costs, f.pic.Len()-f.pic.countMissing(f.Data))
	}
	if f.terms == nil {
		if err := f.layPriors(ctx); err != nil {
			return err
		}
	}
	return f.addUp(ctx, costs)
}

func (f *fit) evaluateCosts(ctx context.Context) (costs [2][]float64, err error) {
	costs = [2][]float64{make([]float64, f.pic.Len()), make([]float64, f.pic.Len())}
	skips := f.pic.countMissing(f.Data) > 0
	if err := inParallel(ctx, f.pic.Len(), func() func(from, to int) {
		costsAt := f.fitted(f.pic)
		return func(from, to int) {
			for p := from; p < to; p++ {
				if !skips || !f.pic.missing[p] {
					costs[0][p], costs[1][p] = costsAt(p)
				}
			}
		}
	}); err != nil {
		return costs, err
	}
	for label := range costs {
		if p := slices.IndexFunc(costs[label], func(cost float64) bool { return !numeric.IsFinite(cost) }); p >= 0 {
			return costs, fmt.Errorf("%s gives label %d of variable %d the cost %v", nameOf(f.Data), label, p, costs[label][p])
		}
	}
	return costs, nil
}

// notePreferences keeps what is needed of the costs once the energy is built.
func (f *fit) notePreferences(costs [2][]float64) {
	var preferred [2]int
	f.start = slices.Clone(f.pic.fixed)
	for p, label := range f.start {
		if label != free {
			continue
		}
		if f.start[p] = 0; costs[1][p] < costs[0][p] {
			f.start[p] = 1
		}
		if costs[1][p] != costs[0][p] {
			preferred[f.start[p]]++
		}
	}
	f.causes = [2]string{f.cause(preferred[0], "background"), f.cause(preferred[1], "object")}
}

// meanMargin is over the pixels that have a data term, and is 1 if that prefers no label anywhere.
func meanMargin(costs [2][]float64, pixels int) float64 {
	var mean float64
	for p, cost := range costs[1] {
		mean += math.Abs(cost-costs[0][p]) / float64(max(pixels, 1))
	}
	if mean == 0 {
		return 1
	}
	return mean
}

func (f *fit) layPriors(ctx context.Context) error {
	for _, prior := range f.Priors {
		weight := f.pic.weightOf(prior)
		t, err := prior.term(ctx, f.pic, weight*f.Unit)
		if !(weight >= 0 && numeric.IsFinite(weight)) {
			err = errors.New("Weight must be finite and zero or more")
		}
		if err != nil {
			return fmt.Errorf("%s of weight %v: %w", nameOf(prior), prior.weight(f.pic), err)
		}
		f.terms = append(f.terms, t)
	}
	return ctx.Err()
}

func nameOf[T any](part T) string {
	name := fmt.Sprintf("%T", part)
	return name[strings.LastIndex(name, ".")+1:]
}

// addUp makes the energy of the costs and the priors.
func (f *fit) addUp(ctx context.Context, costs [2][]float64) error {
	var pairs int64
	terms := merged(f.terms)
	for _, t := range terms {
		pairs += t.pairs
	}
	b, err := f.pic.NewBuilder(pairs)
	if err != nil {
		return err
	}
	for p, label := range f.pic.fixed {
		if p%stretch == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if b.AddUnary(p, costs[0][p], costs[1][p]); label != free {
			b.Fix(p, int(label))
		}
	}
	var higher []lsa.Term
	for _, t := range terms {
		switch {
		case t.higher != nil:
			higher = append(higher, t.higher)
		case t.add != nil:
			err = t.add(b)
		default:
			err = f.pic.addPotts(ctx, b, t.potts)
		}
		if err != nil {
			return err
		}
	}
	if f.pairwise, err = b.Build(); err != nil {
		return err
	}
	if f.model = f.pairwise; higher != nil {
		f.model, err = lsa.NewHigherOrder(f.pairwise, higher...)
	}
	return err
}
