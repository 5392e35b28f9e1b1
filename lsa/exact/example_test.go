package exact_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact"
)

// ring is the largest cut of 31 nodes on a ring, each joined to the next two.
func ring() *lsa.Energy {
	const n = 31
	b := lsa.NewBuilder(n)
	for p := range n {
		b.AddPotts(p, (p+1)%n, -1)
		b.AddPotts(p, (p+2)%n, -1)
	}
	energy, err := b.Build()
	if err != nil {
		log.Fatal(err)
	}
	return energy
}

func ExampleSolver() {
	res, err := lsa.Minimize(context.Background(), ring(), exact.Solver{}, &lsa.Settings{TimeLimit: time.Minute})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Energy, res.LowerBound, res.Optimal)
	// Output: -46 -46 true
}

func ExampleLowerBound() {
	ctx, energy := context.Background(), ring()
	res, err := lsa.Minimize(ctx, energy, lsa.Auxiliary{}, nil)
	if err != nil {
		log.Fatal(err)
	}
	bound, err := exact.LowerBound(ctx, energy, time.Minute)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("the minimum is at least", bound)
	fmt.Println("LSA-AUX ends above it:", res.Energy > bound)
	// Output:
	// the minimum is at least -46
	// LSA-AUX ends above it: true
}
