package exact

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/instances"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact/internal/semidefinite"
	"github.com/lsalab/lsalab/lsa/internal/roof"
)

// The script shares no code with package certify, and goes by an eigenvalue where that goes by a Cholesky factor.
func TestNumPyRecomputesTheCharactersBound(t *testing.T) {
	const published = -25953.883570
	python := testenv.Python(t, "numpy")
	rest, err := roof.Reduce(t.Context(), instances.Open(t, "character"), 1)
	if err != nil {
		t.Fatal(err)
	}
	e := rest.Energy()
	whole := newTestTask(t, e, make(lsa.Labels, e.NumVariables()), annealing{})
	err = whole.advance()
	root := &node{search: semidefinite.New(whole.spins(), whole.spins().Spins(whole.labels), 1), bound: math.Inf(-1)}
	for err == nil && root.bound < published-1e-6 && len(root.estimates) < 100 {
		err = root.work(whole, 0)
	}
	if err != nil {
		t.Fatal(err)
	}

	var proof struct {
		Constant         float64
		Unaries, Lambdas []float64
		Pairs            []lsa.Pair
		Literals         [][]int32
		Spins            []int8
	}
	proof.Constant, proof.Spins = e.Constant(), root.best
	for p := range e.NumVariables() {
		proof.Unaries = append(proof.Unaries, e.Unary(p))
	}
	for pair := range e.Pairs() {
		proof.Pairs = append(proof.Pairs, pair)
	}
	for literals, lambda := range root.search.Inequalities(root.best) {
		proof.Literals, proof.Lambdas = append(proof.Literals, literals), append(proof.Lambdas, lambda)
	}
	input, err := json.Marshal(proof)
	if err != nil {
		t.Fatal(err)
	}
	script := exec.CommandContext(t.Context(), python, "testdata/recompute.py")
	script.Stdin = bytes.NewReader(input)
	output, err := script.CombinedOutput()
	var theirs float64
	if _, errScan := fmt.Sscan(string(output), &theirs); err != nil || errScan != nil {
		t.Fatalf("%v: %s", err, output)
	}
	if math.Abs(theirs-published) > 1e-6 || math.Abs(root.bound-published) > 1e-6 {
		t.Errorf("NumPy has the bound %.7f and we have %.7f, want %.6f", theirs, root.bound, published)
	}
}
