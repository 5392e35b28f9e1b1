package lsa_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/lsalab/lsalab/lsa"
)

// triangle has three variables that all want to differ, which no cut can solve.
func triangle() *lsa.Energy {
	b := lsa.NewBuilder(3)
	b.AddPotts(0, 1, -3)
	b.AddPotts(1, 2, -2)
	b.AddPotts(0, 2, -1)
	b.AddUnary(0, 0.5, 0)
	energy, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	return energy
}

func ExampleBuilder() {
	b := lsa.NewBuilder(2)
	b.AddUnary(0, 0, 1.5) // label 1 costs 1.5
	b.AddPotts(0, 1, 2)   // different labels cost 2
	energy, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(energy.Eval(lsa.Labels{1, 0}))
	// Output: 3.5 <nil>
}

func ExampleResult_At() {
	res, err := lsa.Minimize(context.Background(), triangle(), lsa.TrustRegion{}, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, cuts := range []int{1, 2} {
		early, err := res.At(lsa.Budget{Cuts: cuts})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(cuts, early.Energy)
	}
	// Output:
	// 1 0
	// 2 -5
}

func ExampleMinimize() {
	res, err := lsa.Minimize(context.Background(), triangle(), lsa.TrustRegion{}, &lsa.Settings{
		OnStep: func(s lsa.Step) error {
			fmt.Printf("λ %.2f  P %.1f  R %.1f  accepted %t\n", s.Lambda, s.Predicted, s.Actual, s.Accepted)
			return nil
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Labels, res.Energy, res.Stop)
	// Output:
	// λ 0.00  P 11.5  R -0.5  accepted false
	// λ 3.83  P 5.0  R 5.0  accepted true
	// λ 1.92  P 0.0  R 0.0  accepted false
	// λ 0.00  P 0.0  R 0.0  accepted false
	// [1 0 1] -5 converged
}

func ExampleBoundFunc() {
	// Of a tied pair, the variable that gains more by flipping takes the whole weight.
	greedy := lsa.BoundFunc(func(t lsa.Tie) float64 {
		if t.Gain(t.P) > t.Gain(t.Q) {
			return 1
		}
		return 0
	})
	res, err := lsa.Minimize(context.Background(), triangle(), lsa.Auxiliary{Bound: greedy}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Labels, res.Energy)
	// Output: [1 0 1] -5
}

// firstGain flips the first variable that gains, until none does.
type firstGain struct{}

func (firstGain) Name() string { return "first-gain" }

func (firstGain) Solve(run *lsa.Run) error {
	e, err := run.Energy()
	if err != nil {
		return err
	}
	for x := run.Start(); ; {
		gains, err := e.Gains(x)
		if err != nil {
			return err
		}
		p := slices.IndexFunc(gains, func(gain float64) bool { return gain > 1e-12*e.Scale() })
		if p < 0 {
			return nil
		}
		x[p] ^= 1
		energy, err := e.Eval(x)
		if err != nil {
			return err
		}
		if err := run.Report(x, lsa.NewStep(energy)); err != nil {
			return err
		}
	}
}

func ExampleMethod() {
	res, err := lsa.Minimize(context.Background(), triangle(), firstGain{}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Method, res.Labels, res.Energy)
	// Output: first-gain [0 1 0] -4.5
}
