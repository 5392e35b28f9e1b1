package exact

import (
	"math"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact/internal/certify"
	"github.com/lsalab/lsalab/lsa/exact/internal/exacttest"
	"github.com/lsalab/lsalab/lsa/exact/internal/workers"
)

func newTestTask(t *testing.T, e *lsa.Energy, start lsa.Labels, stages ...stage) *task {
	work := &shared{ctx: t.Context(), pool: workers.New(1)}
	whole := work.newTask(e, start, 1e-12*totalCost(e), 1)
	if whole.stages = stages; e.Constant() == 0 {
		whole.lattice = certify.NewLattice(e.Costs(), commonStep(e.Costs(), e.Scale()))
	}
	return whole
}

// No small energy would branch by itself, so here each node is made to after one round.
// The start is poor, and the heuristics hardly help, so a branch that is lost or wrongly closed shows.
func TestBranchingAgainstBruteForce(t *testing.T) {
	nodes := 0
	for seed := range uint64(1000) {
		c, tree := exacttest.Draw(seed), &branching{leafSteps: 31}
		whole := newTestTask(t, c.Energy, brute.RandomLabels(seed, c.Energy.NumVariables()), annealing{})
		if err := whole.advance(); err != nil {
			t.Fatal(err)
		}
		whole.labels = brute.RandomLabels(seed, c.Energy.NumVariables())
		whole.value = whole.eval(whole.labels)
		for more := true; more; more = len(tree.open) > 0 {
			if _, err := tree.advance(whole); err != nil {
				t.Fatal(err)
			}
			for _, n := range tree.open {
				if n.stalled = len(n.estimates) > 0; n.stalled {
					n.bound = max(n.bound, n.search.Bound(whole.ctx, whole.pool))
				}
			}
			tree.sift(whole)
			c.Check(t, whole.bound)
		}
		if nodes += tree.nodes; whole.gap() > 2e-12*c.Size+1e-310 {
			t.Fatalf("seed %d ends with %v above %v, and the minimum is %v", seed, whole.value, whole.bound, c.Minimum)
		}
	}
	if t.Log(nodes, "nodes"); nodes < 4000 {
		t.Fail()
	}
}

// Many minima that differ in more than one variable, and no common step, are the hardest case for a proof.
func TestBranchingProvesTiedMinima(t *testing.T) {
	const n = 12
	b := lsa.NewBuilder(n)
	for p := range n {
		for q := range p {
			b.AddPotts(p, q, []float64{-1, -math.Sqrt2, -math.Pi}[p/4*(1-min(1, p/4-q/4))])
		}
	}
	e, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	whole := newTestTask(t, e, make(lsa.Labels, n), annealing{}, &branching{leafSteps: 255})
	for !whole.finished() {
		if err := whole.advance(); err != nil {
			t.Fatal(err)
		}
	}
	if minimum, _ := brute.Minimum(e); !whole.closes(whole.bound) || whole.bound > minimum {
		t.Errorf("it ends with %v above %v, and the minimum is %v", whole.value, whole.bound, minimum)
	}
}

func TestCommonStep(t *testing.T) {
	for want, costs := range map[float64][]float64{1: {2, -3, 0}, 0x1p-8: {3.0 / 256, 2}, 0.01: {0.07, -0.3, 12.34}, 0: {1, math.Sqrt2, math.Pi}} {
		got := commonStep(func(yield func(float64) bool) {
			for i := 0; i < len(costs) && yield(costs[i]); i++ {
			}
		}, 1)
		if math.Abs(got-want) > 1e-15 {
			t.Errorf("%v have the step %v, want %v", costs, got, want)
		}
	}
}
