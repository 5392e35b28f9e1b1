package lsatest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/lsa"
)

// CheckBound checks that what method minimises at each step is an upper bound: that it is
// submodular, and that when made to touch the energy at x it lies above it everywhere.
// Give it the method that holds your part:
//
//	lsa.Auxiliary{Bound: b}            a bound
//	lsa.Auxiliary{Surrogate: s}        a surrogate
//	lsa.TrustRegion{Linearization: p}  a plane, which is taken at λ = 0
//	lsa.Auxiliary{}                    with a model that has your [lsa.BoundedTerm]
//
// It tries every labelling of small synthetic energies on a grid, and then of each given
// model that has at most 12 variables. A larger one is sampled, so there a nil error is no
// proof. A failure is shrunk to a few terms and variables, which the error prints. If models
// are given, a run that fails on a synthetic energy is passed over: the part may be written for those alone.
func CheckBound(ctx context.Context, method lsa.Method, models ...lsa.Model) error {
	if ctx == nil || nilcheck.IsNil(method) || slices.ContainsFunc(models, nilcheck.IsNil) {
		return errors.New("lsatest: CheckBound needs a context, a method and any models, but one of them is nil")
	}
	b := newBoundChecker(ctx, method, time.Minute)
	switch b.required = true; method.(type) {
	case lsa.TrustRegion, *lsa.TrustRegion:
		b.isPlane = true
	}
	if err := b.checkAll(models); err != nil {
		return fmt.Errorf("lsatest: %w", err)
	}
	return nil
}

// checkClaimedBounds is CheckBound for the steps that say, by having a slack, that they are bounds.
func (c *checker) checkClaimedBounds(ctx context.Context, models []lsa.Model) {
	if err := newBoundChecker(ctx, c.method, c.timeout).checkAll(models); err != nil {
		c.failures = append(c.failures, fmt.Errorf("bound: %w", err))
	}
}

type boundChecker struct {
	ctx      context.Context
	methods  []lsa.Method
	timeout  time.Duration
	required bool // whether the method must have a bound
	isPlane  bool // whether every step counts as one, with a slack or not
	rng      *rand.Rand
	bounds   int // how many have been looked at
}

func newBoundChecker(ctx context.Context, method lsa.Method, timeout time.Duration) *boundChecker {
	return &boundChecker{ctx: ctx, methods: unwrapped(method), timeout: timeout, rng: rand.New(rand.NewPCG(1, 2))}
}

// unwrapped returns the methods inside our wrappers, whose steps are on other variables or from other starts.
func unwrapped(method lsa.Method) (inner []lsa.Method) {
	switch m := method.(type) {
	case nil:
	case lsa.Chain:
		for _, stage := range m {
			inner = append(inner, unwrapped(stage)...)
		}
	case lsa.Presolved:
		return unwrapped(m.Method)
	case *lsa.TrustRegion:
		return unwrapped(*m)
	case lsa.TrustRegion:
		m.Distance, m.Lambda0, m.Schedule = lsa.Hamming{}, nil, lsa.ScheduleFunc(func(lsa.Step) float64 { return 0 })
		return []lsa.Method{m}
	default:
		return []lsa.Method{m}
	}
	return inner
}

func (b *boundChecker) checkAll(models []lsa.Model) error {
	for _, method := range b.methods {
		if failed := b.checkSynthetic(method, b.required && len(models) == 0); failed != nil {
			return b.shrink(failed)
		}
		for i, model := range models {
			if failed := b.checkGiven(method, subject{fmt.Sprintf("model %d", i+1), model}); failed != nil {
				return b.shrink(failed)
			}
		}
	}
	if b.required && b.bounds == 0 && b.ctx.Err() == nil {
		return errors.New("the method has no bound to check: none of its steps has both a Slack and a Subproblem")
	}
	return b.ctx.Err()
}

// checkSynthetic need not be strict about errors, since a part may be written for the given models alone.
func (b *boundChecker) checkSynthetic(method lsa.Method, strict bool) *failure {
	before := b.bounds
	for seed := range uint64(24) {
		grid := []lsa.Grid{{Width: 2, Height: 2}, {Width: 3, Height: 2}, {Width: 3, Height: 3}}[seed/8]
		s := subject{"a synthetic energy", smallEnergy(seed, grid)}
		if failed := b.checkModel(method, s, 16); failed != nil && (failed.err == nil || strict) {
			return failed
		}
		if b.bounds == before && seed == 1 {
			break
		}
	}
	return nil
}

// smallEnergy has whole weights, which read well: on all pairs, or on those of the 8-neighbourhood.
// There the signs may be those of curvature.
func smallEnergy(seed uint64, grid lsa.Grid) *lsa.Energy {
	rng, n := rand.New(rand.NewPCG(seed, 3)), grid.Width*grid.Height
	b := lsa.NewBuilder(n)
	b.SetGrid(grid)
	for p := range n {
		b.AddUnary(p, 0, float64(rng.IntN(13)-6))
		for q := range p {
			dx, dy, w := math.Abs(float64(p%grid.Width-q%grid.Width)), float64(p/grid.Width-q/grid.Width), float64(rng.IntN(9)-4)
			switch {
			case seed%4 > 1 && max(dx, dy) > 1:
			case seed%4 == 3:
				b.AddProduct(p, q, (1+math.Abs(w))*(2*dx*dy-1))
			case seed%8 == 4:
				b.AddProduct(p, q, math.Abs(w))
			default:
				b.AddProduct(p, q, w)
			}
		}
	}
	e, _ := b.Build() // All terms are finite and in range.
	return e
}

func (b *boundChecker) checkGiven(method lsa.Method, s subject) *failure {
	before, starts := b.bounds, 16
	if s.model.NumVariables() > maxEnumerated {
		starts = 3
	}
	failed := b.checkModel(method, s, starts)
	if h, ok := s.model.(*lsa.HigherOrder); ok && failed == nil && b.bounds > before {
		return b.checkTerms(s.name, h)
	}
	if failed != nil && !b.required && failed.err != nil {
		return nil // Check has its own tests of errors.
	}
	return failed
}

// checkTerms checks some of the user's terms alone, since the slack of the others can hide a fault.
func (b *boundChecker) checkTerms(name string, h *lsa.HigherOrder) *failure {
	var own []lsa.Term
	for term := range h.Terms() {
		switch term.(type) {
		case lsa.Product, lsa.Table:
		case lsa.BoundedTerm:
			own = append(own, term)
		}
	}
	b.rng.Shuffle(len(own), func(i, j int) { own[i], own[j] = own[j], own[i] })
	const budget = 1 << 15 // variables, over all the terms that are tried
	for _, term := range own[:min(len(own), 4+budget/(1+h.NumVariables()), 64)] {
		alone, err := assemble(h, []piece{{term: term}})
		if err != nil {
			return &failure{subject: subject{name, h}, err: err}
		}
		if failed := b.checkModel(lsa.Auxiliary{}, subject{name, alone}, 6); failed != nil {
			return failed
		}
	}
	return nil
}

// checkModel runs the method from that many starts: all ones, all zeros, and random ones.
func (b *boundChecker) checkModel(method lsa.Method, s subject, starts int) *failure {
	n, before := s.model.NumVariables(), b.bounds
	for i := 0; i < starts && (i < 2 || b.bounds > before); i++ {
		start, ones := make(lsa.Labels, n), []float64{1, 0, 0.5, 0.5, 0.8, 0.2}[min(i, 2+(i+2)%4)]
		for p := range start {
			if n <= 4 && starts >= 16 {
				start[p] = int32(i >> p & 1)
			} else if b.rng.Float64() < ones {
				start[p] = 1
			}
		}
		if failed := b.checkRun(method, s, lsa.Settings{Start: start, Seed: uint64(i), MaxSteps: 4}); failed != nil {
			return failed
		}
	}
	return nil
}

// observed notes the model, without its hard constraints, and the start that a method gets.
type observed struct {
	lsa.Method
	model lsa.Model
	start lsa.Labels
}

func (o *observed) Solve(run *lsa.Run) error {
	o.model, o.start = run.Model(), run.Start()
	return o.Method.Solve(run)
}

// checkRun looks at the bound of each step of one run.
func (b *boundChecker) checkRun(method lsa.Method, s subject, settings lsa.Settings) *failure {
	if b.ctx.Err() != nil {
		return nil
	}
	settings.KeepLabels, settings.KeepSubproblems, settings.Threads = true, true, 1
	seen, failed := &observed{Method: method}, &failure{subject: s, method: method, settings: settings}
	t := (&checker{method: seen, timeout: b.timeout}).try(b.ctx, s, settings, nil)
	if failed.err = t.err; t.err != nil {
		return failed
	}
	x := seen.start
	for _, step := range t.result.Trace {
		if claimed := !math.IsNaN(step.Slack) || b.isPlane; claimed && step.Subproblem != nil {
			if g, ok := newGap(seen.model, step, x); ok {
				b.bounds++
				if failed.gap, failed.step, failed.flips = g, step.Index, g.findNegative(b.ctx, b.rng, step.CandidateLabels); failed.flips != nil {
					return failed
				}
			}
		}
		x = step.Labels
	}
	// A bound on other variables, as on those of a move, shows only by its own warning.
	for _, note := range t.result.Notes {
		if strings.HasPrefix(note, "Warning: the bound is broken") {
			failed.gap, failed.warning = gap{}, note
			return failed
		}
	}
	return nil
}
