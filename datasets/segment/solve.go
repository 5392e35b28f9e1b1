package segment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/lsa"
)

// Solution is a mask with the energy that it was found for.
type Solution struct {
	// Instance holds the picture and the last energy, and is named after its terms.
	// Give it to figures, or set its truth and score the mask.
	Instance *datasets.Instance
	// Result is the last solve. Its Labels are the mask, and its Notes hold a hint if
	// that is empty or full, or no more than the seeds.
	Result *lsa.Result
	// Weights are those of the priors, defaults resolved, and Unit is what they were multiplied by.
	Weights []float64
	Unit    float64
	// Refits counts the fits after the first.
	Refits int

	_ struct{}
}

// String sums the solution up, with any hint on a line of its own.
func (s *Solution) String() string {
	x := s.Result.Labels
	return fmt.Sprintf("%s: the object is %.1f%% of the picture (weights %.3g, unit %.3g, refits %d)\n%v",
		s.Instance.Name, 100*float64(countOf(x, 1))/float64(len(x)), s.Weights, s.Unit, s.Refits, s.Result)
}

// settled is the share of the object that a refit must change for another to follow.
const settled = 0.002

// Solve segments img. A fitted data term is fitted again to each mask, as in GrabCut,
// until the mask settles; those masks come from LSA-AUX on the pairwise terms. Above 2²⁰
// pixels the fits and their masks are made on an even sample of 2¹⁶. The last energy is
// always solved at full size.
//
// If ctx ends first, Solve returns its error, and with it the last solution that it has.
// Before the first energy is built, that is a rough one from [Solution.Enlarge].
func (p Problem) Solve(ctx context.Context, img image.Image) (*Solution, error) {
	f, last, err := p.refit(ctx, img)
	if err == nil {
		if last, err = f.finish(ctx, last); err != nil {
			err = fmt.Errorf("segment: %w", err)
		}
		return last, err
	} else if ctx.Err() == nil || !errors.Is(err, ctx.Err()) || last != nil && len(last.Result.Labels) == lattice.Of(img).Len() {
		return last, err
	}
	rough, failure := p.rough(ctx, img, last)
	if failure != nil {
		return nil, failure
	}
	return rough, fmt.Errorf("segment: interrupted: %w", ctx.Err())
}

// refit returns the last energy of img, and the last mask that it drafted on the way, or
// nil. That mask may be a sample's.
func (p Problem) refit(ctx context.Context, img image.Image) (f *fit, last *Solution, err error) {
	if err := p.CheckMemory(img); err != nil {
		return nil, nil, err
	}
	shape, setUp := lattice.Of(img), ctx
	if shape.Len() <= largestPrompt {
		setUp = context.WithoutCancel(ctx)
	}
	if f, err = p.begin(setUp, img); err != nil {
		return nil, nil, err
	}
	learner := f
	if shape.Len() > largestRefitted && f.Data.isFitted() && *f.Refits > 0 {
		learner = f.sample(sampleSize)
	}
	// A sample holds too few of the strokes' pixels to learn their colours from.
	first := learner
	if _, spreads := f.Data.(Geodesic); len(f.Seeds.Foreground) > 0 && !spreads {
		first = f
	}
	if err = first.learnFirst(setUp); err == nil {
		learner.fitted = first.fitted
		err = learner.build(setUp)
	}
	if err == nil {
		last, err = learner.settle(ctx)
	}
	if err == nil && learner != f {
		f.fitted, f.Unit, f.refits = learner.fitted, learner.Unit, learner.refits
		err = f.build(ctx)
	}
	if err != nil {
		return nil, last, fmt.Errorf("segment: %w", err)
	}
	return f, last, nil
}

// settle drafts a mask and fits the data term to it, in turn. It returns the last draft.
func (f *fit) settle(ctx context.Context) (last *Solution, err error) {
	for ; f.refits < *f.Refits && f.Data.isFitted(); f.refits++ {
		draft, err := f.draft(ctx)
		if err != nil {
			return cmp.Or(last, draft), err
		}
		x := draft.Result.Labels
		if slices.Min(x) == slices.Max(x) || last != nil && hasSettled(last.Result.Labels, x) {
			return draft, nil
		}
		if last, err = draft, f.learn(ctx, x); err == nil {
			err = f.build(ctx)
		}
		if err != nil {
			return last, err
		}
	}
	return last, nil
}

// draft solves the pairwise part of the current energy quickly.
func (f *fit) draft(ctx context.Context) (*Solution, error) {
	return f.minimize(ctx, f.pairwise, draftMethod(f.pairwise), f.start)
}

func hasSettled(before, after lsa.Labels) bool {
	changed := 0
	for p, label := range after {
		changed += int(label ^ before[p])
	}
	return float64(changed) <= settled*float64(countOf(after, 1))
}

func draftMethod(e *lsa.Energy) lsa.Method {
	if e.NumSupermodular() == 0 {
		return lsa.Multiscale{} // which makes one cut
	}
	return lsa.Auxiliary{}
}

// finish solves the last energy. The last draft, which may be nil or a sample's, stands if that is interrupted.
func (f *fit) finish(ctx context.Context, last *Solution) (s *Solution, err error) {
	start := f.start
	if last != nil && len(last.Result.Labels) != f.pic.Len() {
		start, last = f.lift(last), nil
	}
	f.makeRoom()
	isPairwise, isDrafted := f.model == lsa.Model(f.pairwise), last != nil && last.Instance.Energy == f.pairwise
	if !isPairwise && !isDrafted {
		if s, err = f.minimize(ctx, f.pairwise, draftMethod(f.pairwise), start); err != nil {
			return cmp.Or(last, s), err
		}
		last = s
	}
	method := f.Method
	switch {
	case !isPairwise:
		method, start = cmp.Or[lsa.Method](method, lsa.TrustRegion{}), last.Result.Labels
	case method != nil:
	case isDrafted && f.pairwise.NumSupermodular() == 0:
		return last, nil
	default:
		method, ctx = lsa.Multiscale{}, unhurried{ctx}
	}
	if s, err = f.minimize(ctx, f.model, method, start); err != nil {
		return cmp.Or(last, s), err
	}
	return s, nil
}

// makeRoom drops the colours, which only fitting needs. On a large picture it has them
// collected at once, so that the solver takes their place and no more memory.
func (f *fit) makeRoom() {
	f.pic.intensity, f.pic.colors, f.start = nil, nil, nil
	if f.pic.Len() > largestRefitted {
		runtime.GC()
	}
}

// unhurried ends with its context, but hides its deadline, which [lsa.Multiscale] would use up.
type unhurried struct{ context.Context } //nolint:containedctx // It is a context.

func (unhurried) Deadline() (time.Time, bool) { return time.Time{}, false }

func (f *fit) minimize(ctx context.Context, model lsa.Model, method lsa.Method, start lsa.Start) (*Solution, error) {
	res, err := lsa.Minimize(ctx, model, method, &lsa.Settings{Start: start})
	if err != nil {
		return nil, err
	}
	if _, is := method.(lsa.Multiscale); is && f.pairwise.NumSupermodular() == 0 {
		res.Method = "graph-cut"
	}
	names, weights := []string{nameOf(f.Data)}, []float64{}
	for i, prior := range f.Priors {
		if f.terms[i].higher == nil || model == f.model {
			names, weights = append(names, nameOf(prior)), append(weights, prior.weight(f.pic))
		}
	}
	s := &Solution{Instance: datasets.New(strings.Join(names, " + "), model), Result: res, Weights: weights, Unit: f.Unit, Refits: f.refits}
	s.Instance.Image = f.pic.source
	res.Notes = append(res.Notes, f.pic.notes...)
	if ctx.Err() != nil {
		return s, fmt.Errorf("interrupted: %w", ctx.Err())
	}
	if hint := f.hint(res.Labels); hint != "" {
		res.Notes = append(res.Notes, hint)
	}
	return s, nil
}
