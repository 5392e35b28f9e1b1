package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/hanzi"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
)

// solving is the command that finds the energies on record. It has no time limits,
// so its results do not depend on the machine's speed.
type solving struct {
	Rounds    int      `default:"60" help:"The most rounds of triangle inequalities for a lower bound. With 0 it is the roof dual."`
	Anneals   int      `default:"40" help:"Long anneals for each instance. There are five times as many short ones."`
	Instances []string `arg:"" default:"synthetic/hanzi_*" help:"Instances of other sets are only reported on."`
}

func (s solving) Run(ctx context.Context, out folder, log io.Writer) error {
	for _, ref := range datasets.Select(s.Instances...) {
		inst, err := ref.Open()
		if err != nil {
			return err
		}
		if inst.Energy == nil {
			return fmt.Errorf("%s is not binary and pairwise", ref)
		}
		record, x, err := s.solve(ctx, inst.Energy)
		if err != nil {
			return fmt.Errorf("%s: %w", ref, err)
		}
		fmt.Fprintf(log, "%s: energy %.3f, lower bound %.3f, roof dual %.3f, which leaves %d open\n",
			ref, record.BestKnown, record.LowerBound, record.RoofDual, record.Open)
		if _, err := fmt.Sscanf(ref.Name(), "synthetic/hanzi_seed%d", &record.Seed); err != nil || record.Seed >= hanzi.Count {
			continue
		}
		if err := out.improve(record, x); err != nil {
			return err
		}
	}
	return nil
}

// solve works on the variables that roof duality leaves, since some minimiser has its labels.
func (s solving) solve(ctx context.Context, e *lsa.Energy) (hanzi.Record, lsa.Labels, error) {
	roof, err := lsa.Minimize(ctx, e, baseline.QPBO{}, nil)
	if err != nil {
		return hanzi.Record{}, nil, err
	}
	var open []int
	for p, unlabelled := range roof.Unlabelled {
		if unlabelled {
			open = append(open, p)
		}
	}
	record := hanzi.Record{Pairs: e.NumPairs(), Supermodular: e.NumSupermodular(), Open: len(open), RoofDual: roof.LowerBound}
	x, err := solveOver(e, roof.Labels, open, func(rest *lsa.Energy) (x lsa.Labels, err error) {
		x, record.LowerBound, err = s.bracket(ctx, rest)
		return x, err
	})
	if err != nil {
		return record, nil, err
	}
	record.LowerBound = max(record.LowerBound, record.RoofDual)
	record.BestKnown, err = e.Eval(x)
	return record, x, err
}

// solveOver returns x with the free variables as solve labels them, given the others.
func solveOver(e *lsa.Energy, x lsa.Labels, free []int, solve func(*lsa.Energy) (lsa.Labels, error)) (lsa.Labels, error) {
	rest, err := e.Restrict(x, free)
	if err != nil {
		return nil, err
	}
	labels, err := solve(rest)
	if err != nil {
		return nil, err
	}
	x = slices.Clone(x)
	for i, p := range free {
		x[p] = labels[i]
	}
	return x, nil
}

// search returns the best of several methods, since each finds minima that the others miss.
func (s solving) search(ctx context.Context, e *lsa.Energy) (best *lsa.Result, err error) {
	for _, method := range []lsa.Method{
		baseline.Annealing{Sweeps: 1000, Restarts: s.Anneals}, baseline.Annealing{Sweeps: 50, Restarts: 5 * s.Anneals},
		lsa.Chain{baseline.LBP{Iterations: 50}, baseline.ICM{}}, lsa.Adaptive{},
	} {
		res, err := lsa.Minimize(ctx, e, method, &lsa.Settings{Threads: 1, NoTrace: true})
		if err != nil {
			return nil, err
		}
		if best == nil || res.Energy < best.Energy {
			best = res
		}
	}
	return best, nil
}

// bracket returns the best labelling that it finds, and a lower bound.
func (s solving) bracket(ctx context.Context, e *lsa.Energy) (lsa.Labels, float64, error) {
	best, err := s.search(ctx, e)
	if err != nil {
		return nil, 0, err
	}
	if s.Rounds <= 0 {
		return best.Labels, math.Inf(-1), nil
	}
	r := newRelaxation(e)
	// The weights suit costs of the size that the characters have. They stay high for a
	// fifth of the rounds, and then fall, so that the multipliers settle. Only a relaxation
	// that looks tight by then can give a proof, so any other stops early.
	a, tight := augmentation{penalty: 0.2, barrier: 2}, false
	for round := 1; round <= s.Rounds && (tight || round <= 2*s.Rounds/5); round++ {
		a.incumbent = best.Labels
		estimate := r.tighten(a)
		rounded, err := lsa.Minimize(ctx, e, baseline.ICM{}, &lsa.Settings{Start: r.labels()})
		if err != nil {
			return nil, 0, err
		}
		if rounded.Energy < best.Energy {
			best = rounded
		}
		if tight = tight || round <= s.Rounds/5 && estimate > best.Energy; tight || round > s.Rounds/5 {
			a.penalty, a.barrier = max(0.85*a.penalty, 0.004), 0.86*a.barrier
		}
		if 2*round >= s.Rounds && round%6 == 0 {
			bound, err := r.boundFor(best.Labels)
			if bound = roundedUp(bound, e); err != nil || bound >= best.Energy {
				return best.Labels, bound, err
			}
		}
	}
	bound, err := r.bound()
	return best.Labels, roundedUp(bound, e), err
}

// roundedUp raises a bound to a whole number of quanta, if all of the energy's costs are such.
func roundedUp(bound float64, e *lsa.Energy) float64 {
	whole := math.Mod(e.Constant(), hanzi.Quantum) == 0
	for p := range e.NumVariables() {
		whole = whole && math.Mod(e.Unary(p), hanzi.Quantum) == 0
	}
	for pair := range e.Pairs() {
		whole = whole && math.Mod(pair.W, hanzi.Quantum) == 0
	}
	if !whole {
		return bound
	}
	return math.Ceil(bound/hanzi.Quantum) * hanzi.Quantum
}
