package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/lsalab/lsalab/internal/exactjson"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact"
)

// checkCertify refuses before the method has spent its time.
func (s *solveCommand) checkCertify(model lsa.Model) error {
	switch model.(type) {
	case *lsa.Energy, *lsa.HigherOrder:
		return nil
	}
	if s.Certify == 0 {
		return nil
	}
	return errors.New("--certify needs a binary model; for more labels, --method trws and --method toulbar2 give a lower bound of their own")
}

// certify raises the result's lower bound by a run of exact, and returns that run's time.
// The labels stay the method's own.
func (s *solveCommand) certify(model lsa.Model, res *lsa.Result) (time.Duration, error) {
	if s.Certify == 0 || res.Optimal || res.Stop == lsa.Infeasible || res.Stop == lsa.Cancelled {
		return 0, nil
	}
	proof, err := lsa.Minimize(interruptible(), model, lsa.Reduction{Method: exact.Solver{}}, &lsa.Settings{
		Start: res.Labels, Seed: s.Seed, TimeLimit: time.Duration(s.Certify), Threads: int(s.Threads), NoTrace: true,
	})
	if err != nil {
		return 0, fmt.Errorf("--certify: %w", err)
	}
	if proof.Stop == lsa.Infeasible {
		res.Stop = lsa.Infeasible
	}
	if math.IsNaN(proof.LowerBound) {
		res.Notes = append(res.Notes, "--certify ended before it had a bound")
		return proof.Elapsed, nil
	}
	if !(res.LowerBound > proof.LowerBound) {
		res.LowerBound = proof.LowerBound
	}
	if res.Feasible() {
		judged, err := lsa.Minimize(context.Background(), model, withBound(res.LowerBound), &lsa.Settings{Start: res.Labels})
		if err != nil {
			return 0, fmt.Errorf("--certify: %w", err)
		}
		res.LowerBound, res.Optimal = judged.LowerBound, judged.Optimal
	}
	if !res.Optimal && proof.Energy < res.Energy {
		what := "a lower energy"
		if proof.Optimal {
			what = "the minimum"
		}
		res.Notes = append(res.Notes, fmt.Sprintf("--certify found %s, %s; --method %s returns its own labels", what, number(exactjson.Float(proof.Energy)), exactName(model)))
	}
	return proof.Elapsed, nil
}

func exactName(model lsa.Model) string {
	if _, higher := model.(*lsa.HigherOrder); higher {
		return "reduced-exact"
	}
	return "exact"
}

// withBound stays at its start and offers a bound, so that [lsa.Minimize] judges by its one rule whether the two meet.
type withBound float64

func (withBound) Name() string { return "certify" }

func (b withBound) Solve(run *lsa.Run) error {
	energy, err := run.Model().Eval(run.Start())
	if err != nil {
		return err
	}
	run.SetLowerBound(float64(b))
	return run.Keep(run.Start(), energy)
}
