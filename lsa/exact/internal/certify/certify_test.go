package certify_test

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa/exact/internal/blocks"
	"github.com/lsalab/lsalab/lsa/exact/internal/certify"
	"github.com/lsalab/lsalab/lsa/exact/internal/cycles"
	"github.com/lsalab/lsalab/lsa/exact/internal/exacttest"
	"github.com/lsalab/lsalab/lsa/exact/internal/semidefinite"
	"github.com/lsalab/lsalab/lsa/exact/internal/spin"
	"github.com/lsalab/lsalab/lsa/exact/internal/workers"
)

// Each test takes the multipliers of a search, which leave almost no gap to hide a fault in, and corrupts them in many ways.
const cases, corruptions = 400, 25

func ok(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func corruptNumber(value float64, rng *rand.Rand) float64 {
	return []float64{
		-value, 2 * value, value * (1 + 1e-15), value * (1 - 1e-9), value * 1e17, value + 1, -1, 0, 5e-324,
		math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN(),
	}[rng.IntN(13)]
}

type inequality struct {
	literals []int32
	lambda   float64
}

// corrupt changes a few inequalities, and adds one that is drawn at random from literals below the limit.
func corrupt(sound iter.Seq2[[]int32, float64], limit int, unit float64, rng *rand.Rand) iter.Seq2[[]int32, float64] {
	literal := func() int32 { return int32(rng.IntN(limit+4) - 2) }
	all := []inequality{{lambda: unit * rng.NormFloat64()}}
	for range rng.IntN(6) {
		all[0].literals = append(all[0].literals, literal())
	}
	for literals, lambda := range sound {
		all = append(all, inequality{slices.Clone(literals), lambda})
	}
	for range rng.IntN(3) {
		q := &all[rng.IntN(len(all))]
		if len(q.literals) == 0 {
			continue
		}
		switch k := rng.IntN(len(q.literals)); rng.IntN(5) {
		case 0:
			q.literals[k] ^= 1
		case 1:
			q.literals[k] = literal()
		case 2:
			q.literals = slices.Delete(q.literals, k, k+1)
		case 3:
			q.literals = append(q.literals, q.literals[k]^rng.Int32N(2))
		default:
			q.lambda = corruptNumber(q.lambda, rng)
		}
	}
	return func(yield func([]int32, float64) bool) {
		for _, q := range all {
			if !yield(q.literals, q.lambda) {
				return
			}
		}
	}
}

func TestCorruptedCyclesGiveNoFalseBound(t *testing.T) {
	for seed := range uint64(cases) {
		c, rng := exacttest.Draw(seed), rand.New(rand.NewPCG(seed, 0))
		p := spin.FromEnergy(c.Energy)
		s, err := cycles.New(t.Context(), p, slices.Repeat([]int8{1}, p.Nodes()))
		ok(t, err)
		for range 20 {
			ok(t, s.Round(t.Context(), workers.New(1)))
		}
		for range corruptions {
			c.Check(t, certify.Cycles(p, corrupt(s.Inequalities(), 2*len(p.Edges), p.Unit(), rng)))
		}
	}
}

func TestCorruptedCliquesGiveNoFalseBound(t *testing.T) {
	finite := 0
	for seed := range uint64(cases) {
		c, rng := exacttest.Draw(seed), rand.New(rand.NewPCG(seed, 0))
		p := spin.FromEnergy(c.Energy)
		_, best := brute.Minimum(c.Energy)
		s := semidefinite.New(p, p.Spins(best), seed)
		for range 7 {
			ok(t, s.Round(t.Context(), workers.New(1), p.Spins(best)))
		}
		for range corruptions {
			x := p.Spins(best)
			x[rng.IntN(len(x))] *= int8(1 - 2*rng.IntN(2))
			q := certify.NewQuadratic(p, x, corrupt(s.Inequalities(nil), 2*p.Nodes(), p.Unit(), rng))
			// The least shift that has a factor is where rounding could do most harm.
			d, low, high := make([]float64, p.Nodes()), -c.Size, 8*c.Size
			for range 60 {
				for i := range d {
					d[i] = (low + high) / 2
				}
				bound := q.Bound(t.Context(), d)
				if c.Check(t, bound); math.IsInf(bound, -1) {
					low = d[0]
				} else {
					high, finite = d[0], finite+1
				}
			}
			clear(d)
			c.Check(t, q.Bound(t.Context(), d))
			d[rng.IntN(len(d))] = corruptNumber(p.Unit(), rng)
			c.Check(t, q.Bound(t.Context(), d))
		}
	}
	if finite < cases*corruptions {
		t.Errorf("only %d bounds were finite", finite)
	}
}

func TestCorruptedTablesGiveNoFalseBound(t *testing.T) {
	for seed := range uint64(cases) {
		c, rng := exacttest.DrawPicture(seed), rand.New(rand.NewPCG(seed, 0))
		// The tables may be those of another picture, and the energy may have pairs that no block holds.
		source := c.Energy
		if !blocks.Fits(source) {
			source = brute.Random(seed, brute.Shape{Grid: c.Energy.Grid()})
		}
		s := blocks.New(source)
		for range 20 {
			ok(t, s.Pass(t.Context(), workers.New(1)))
		}
		corrupted := func(yield func(int, *certify.Table) bool) {
			for p, table := range s.Tables() {
				entry := []*float64{&table.A, &table.B, &table.C, &table.D, &table.AB, &table.AC, &table.BD, &table.CD, &table.AD, &table.BC}[rng.IntN(10)]
				switch rng.IntN(12) {
				case 0:
					*entry = corruptNumber(*entry, rng)
				case 1:
					p = rng.IntN(16) - 2
				case 2:
					continue
				case 3:
					yield(p, table)
				}
				yield(p, table)
			}
		}
		for range corruptions {
			c.Check(t, certify.Blocks(c.Energy, corrupted, nil))
		}
	}
}

func TestEliminationAgainstBruteForce(t *testing.T) {
	for seed := range uint64(2000) {
		c, rng := exacttest.Draw(seed), rand.New(rand.NewPCG(seed, 0))
		p := spin.FromEnergy(c.Energy)
		order, _ := p.Graph().NarrowOrder(math.MaxInt)
		if seed%2 == 0 {
			rng.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		}
		spins, bound := certify.Eliminate(p, order)
		c.Check(t, bound)
		if value := brute.Eval(c.Energy, p.Labels(spins)); value-bound > 1e-13*c.Size+1e-310 {
			t.Fatalf("seed %d: the spins have %v and the bound is %v, but the minimum is %v", seed, value, bound, c.Minimum)
		}
		order[rng.IntN(len(order))] = rng.Int32N(14) - 2
		_, bound = certify.Eliminate(p, order[rng.IntN(2):])
		c.Check(t, bound)
	}
}

func TestALatticeOfAnyStepRaisesNoBoundAboveTheMinimum(t *testing.T) {
	raised := 0
	for seed := range uint64(2000) {
		c, rng := exacttest.Draw(seed), rand.New(rand.NewPCG(seed, 0))
		if c.Energy.Constant() != 0 { // A lattice is for sums of costs, and a part has no constant.
			continue
		}
		for _, step := range []float64{1, 2, 0.1, 1.0 / 3, 1e-300, 1e30, rng.Float64(), corruptNumber(1, rng)} {
			lattice := certify.NewLattice(c.Energy.Costs(), step)
			c.Check(t, lattice.Raise(c.Minimum))
			if below := c.Minimum - rng.Float64()*step; below < c.Minimum && c.Check(t, lattice.Raise(below)) && step == 1 {
				raised++
			}
		}
	}
	if raised < 20 {
		t.Errorf("only %d bounds were raised to the minimum", raised)
	}
}
