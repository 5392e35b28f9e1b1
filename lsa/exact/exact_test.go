package exact_test

import (
	"math"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact"
	"github.com/lsalab/lsalab/lsa/lsatest"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestSolverConforms(t *testing.T) {
	if err := lsatest.Check(t.Context(), exact.Solver{}, nil); err != nil {
		t.Error(err)
	}
}

func TestSolverFindsTheMinimum(t *testing.T) {
	for seed := range uint64(300) {
		e := brute.Varied(seed, 10)
		minimum, _ := brute.Minimum(e)
		if res := must(lsa.Minimize(t.Context(), e, exact.Solver{}, nil)); !res.Optimal || math.Abs(res.Energy-minimum) > 1e-10 {
			t.Fatalf("seed %d: %v, but the minimum is %v", seed, res, minimum)
		}
	}
}
