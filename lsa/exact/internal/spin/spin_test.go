package spin_test

import (
	"math"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact/internal/exacttest"
	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
)

func TestAProblemHasTheValuesOfItsEnergyAlsoWithANodeFixed(t *testing.T) {
	for seed := range uint64(500) {
		c := exacttest.Draw(seed)
		p, x := spin.FromEnergy(c.Energy), brute.RandomLabels(seed, c.Energy.NumVariables())
		for want := brute.Eval(c.Energy, x); ; {
			spins := p.Spins(x)
			if got, back := p.Value(spins), brute.Eval(c.Energy, p.Labels(spins)); max(math.Abs(got-want), math.Abs(back-want)) > 1e-13*c.Size+1e-310 {
				t.Fatalf("seed %d: %d nodes have the value %v and the energy %v, want %v", seed, p.Nodes(), got, back, want)
			}
			if p.Nodes() == 1 {
				break
			}
			node := 1 + int32(seed)%int32(p.Nodes()-1)
			p = p.Fix(node, spins[node])
		}
	}
}

func TestAFloorStaysBelowASumThatRoundingWouldRaise(t *testing.T) {
	var f spin.Floor
	f.Add(1)
	f.Add(-1e-20)
	if got := f.Value(); got >= 1 || got < 1-1e-15 {
		t.Errorf("1 − 1e-20 has the floor %v", got)
	}
	if f.Add(math.Inf(1)); !math.IsInf(f.Value(), -1) {
		t.Errorf("an overflow gives %v", f.Value())
	}
}

func TestANarrowOrderRunsAlongAStrip(t *testing.T) {
	const across, along = 6, 200
	for _, grid := range []lsa.Grid{{Width: across, Height: along}, {Width: along, Height: across}} {
		graph := spin.FromEnergy(brute.Random(1, brute.Shape{Grid: grid})).Graph()
		if order, ok := graph.NarrowOrder(across * along << (across + 2)); !ok || len(order) != across*along {
			t.Errorf("%v has an order of %d nodes", grid, len(order))
		}
		if _, ok := graph.NarrowOrder(across * along << (across - 1)); ok {
			t.Errorf("%v has an order that is narrower than itself", grid)
		}
	}
}
