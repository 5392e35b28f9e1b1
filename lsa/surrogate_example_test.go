package lsa_test

import (
	"context"
	"fmt"

	"github.com/lsalab/lsalab/lsa"
)

// The ½ bound charges s₀ for a pair that it may never pay, and so never flips it. This
// surrogate bounds s₀s₁ − s₁s₂ by s₀ − s₀s₂, which charges nothing if s₂ flips too.
func ExampleSurrogate() {
	b := lsa.NewBuilder(3)
	b.AddUnary(0, 0, -1)
	b.AddUnary(1, 0, 5)
	b.AddProduct(0, 1, 4)
	b.AddProduct(1, 2, -4)
	e, _ := b.Build()

	triangle := lsa.SurrogateFunc(func(r *lsa.Replacement) {
		if r.At(0) != r.At(1) && r.At(0) != r.At(2) {
			return // Here it would not touch the energy.
		}
		r.Take(0, 1, 4)
		r.Take(1, 2, -4)
		r.AddUnary(0, 0, 4)
		r.AddProduct(0, 2, -4)
	})
	for _, method := range []lsa.Auxiliary{{}, {Surrogate: triangle}} {
		res, _ := lsa.Minimize(context.Background(), e, method, &lsa.Settings{Start: lsa.Zeros})
		fmt.Println(res.Labels, res.Energy)
	}
	// Output:
	// [0 0 0] 0
	// [1 0 1] -1
}
