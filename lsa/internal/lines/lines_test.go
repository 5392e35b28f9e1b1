package lines

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lsalab/lsalab/lsa/internal/simd"
	"github.com/lsalab/lsalab/lsa/internal/stencil"
)

// problem has whole costs, so that float32 is exact.
type problem struct {
	*stencil.Stencil
	unary []float64
	pairs map[int]map[int]float64
	x     []int32
}

// randomProblem has some constant arms and some that vary, up to a reach.
func randomProblem(rng *rand.Rand, shape stencil.Shape, reach int) problem {
	pr, draft := problem{pairs: map[int]map[int]float64{}}, stencil.NewDraft(shape)
	for p := range shape.Size() {
		pr.unary, pr.x, pr.pairs[p] = append(pr.unary, float64(rng.IntN(21)-10)), append(pr.x, rng.Int32N(2)), map[int]float64{}
	}
	offsets := []stencil.Offset{{X: 1}, {Y: 1}, {Z: 1}, {X: reach}, {Y: reach}, {Z: reach}}
	for range 5 {
		offsets = append(offsets, stencil.Offset{X: rng.IntN(2*reach+1) - reach, Y: rng.IntN(2*reach+1) - reach, Z: rng.IntN(2)})
	}
	for _, o := range offsets {
		w, varies := float64(rng.IntN(13)-6), rng.IntN(2) == 0
		for p := range shape.Size() {
			x, y, z := p%shape.Width+o.X, p/shape.Width%shape.Height+o.Y, p/shape.Width/shape.Height+o.Z
			if q := x + shape.Width*(y+shape.Height*z); q > p && 0 <= x && x < shape.Width && 0 <= y && y < shape.Height && z < shape.Depth {
				if varies {
					w = float64(rng.IntN(13) - 6)
				}
				draft.Add(p, q, w)
				pr.pairs[p][q] += w
				pr.pairs[q][p] += w
			}
		}
	}
	pr.Stencil = draft.Finish()
	return pr
}

// costOf returns the terms that hold any of some variables.
func (pr problem) costOf(x []int32, variables []int) (cost float64) {
	for _, p := range variables {
		cost += pr.unary[p] * float64(x[p])
		for q, w := range pr.pairs[p] {
			if q < p || !slices.Contains(variables, q) {
				cost += w * float64(x[p]*x[q])
			}
		}
	}
	return cost
}

func TestALineMoveIsExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 150 {
		// The axis of the lines is short enough for brute force, and the others have awkward sizes.
		along, size := trial%3, [3]int{1 + rng.IntN(40), 1 + rng.IntN(40), 1 + rng.IntN(3)}
		size[along] = 2 + rng.IntN(7)
		pr := randomProblem(rng, stencil.Shape{Width: size[0], Height: size[1], Depth: size[2]}, 1+rng.IntN(3))
		sw := New(pr.Stencil, pr.unary, 3, 1)
		v := sw.views[slices.IndexFunc(sw.views, func(v *view) bool { return v.along == along })]
		for range 4 {
			before, after := slices.Clone(pr.x), pr.x
			i, layer, pin := rng.IntN(v.strip), rng.IntN(size[v.through]), rng.IntN(2*v.passes())
			sw.Load(before)
			sw.turnTo(v)
			v.move(&simd.Chains{Noise: sw.noise}, i, layer, pin)
			sw.Store(after)
			for across := i; across < size[v.across]; across += v.strip {
				var free []int
				for cell := range size[along] {
					var at [3]int
					if at[along], at[v.across], at[v.through] = cell, across, layer; v.pins == nil || v.pins[pin].cost[cell][0] == 0 {
						free = append(free, at[0]+size[0]*(at[1]+size[1]*at[2]))
					}
				}
				found, other := pr.costOf(after, free), slices.Clone(after)
				for labels := range int32(1) << len(free) {
					for k, p := range free {
						other[p], before[p] = labels>>k&1, after[p]
					}
					if cost := pr.costOf(other, free); cost < found {
						t.Fatalf("trial %d: the move along axis %d of %v costs %v, but %b costs %v", trial, along, size, found, labels, cost)
					}
				}
			}
			if !slices.Equal(before, after) {
				t.Fatalf("trial %d: the move along axis %d of %v changed a held label", trial, along, size)
			}
		}
	}
}

func TestSweepsEndWhereNoFlipGains(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 20 {
		pr := randomProblem(rng, stencil.Shape{Width: 1 + rng.IntN(150), Height: 1 + rng.IntN(20), Depth: 1 + trial%2*rng.IntN(4)}, 1+trial%4)
		sw := New(pr.Stencil, pr.unary, 3, 1)
		sw.Load(pr.x)
		for sweep, idle := 0, 0; idle < sw.Directions(); sweep++ {
			if idle++; sw.Sweep(0, 0) {
				idle = 0
			}
			if sweep == 1000 {
				t.Fatalf("trial %d: the sweeps do not settle", trial)
			}
		}
		sw.Store(pr.x)
		for p := range pr.x {
			cost := pr.costOf(pr.x, []int{p})
			if pr.x[p] ^= 1; pr.costOf(pr.x, []int{p}) < cost {
				t.Fatalf("trial %d: flipping variable %d of %v gains", trial, p, pr.Shape)
			}
			pr.x[p] ^= 1
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, shape := range []stencil.Shape{{Width: 301, Height: 270, Depth: 1}, {Width: 131, Height: 19, Depth: 33}} {
		pr := randomProblem(rng, shape, 2)
		var results [2][]int32
		for k := range results {
			sw := New(pr.Stencil, pr.unary, 3, 1+2*k)
			sw.Load(pr.x)
			for sweep := range uint64(6) {
				sw.Sweep(2, sweep)
			}
			results[k] = make([]int32, len(pr.x))
			sw.Store(results[k])
		}
		if !slices.Equal(results[0], results[1]) {
			t.Errorf("%v: one thread and several end at different labels", shape)
		}
	}
}
