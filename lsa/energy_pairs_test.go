package lsa

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

// bothForms draws one energy twice: as a stencil alone, and as rows that get their shape last.
func bothForms(t *rapid.T) (stenciled, listed *Energy) {
	v := Volume{Width: rapid.IntRange(1, 6).Draw(t, "width"), Height: rapid.IntRange(1, 4).Draw(t, "height"), Depth: rapid.IntRange(1, 3).Draw(t, "depth")}
	n, seed := v.Width*v.Height*v.Depth, rapid.Uint64().Draw(t, "seed")
	pairs, seeds := rapid.IntRange(0, 6*n).Draw(t, "pairs"), rapid.IntRange(0, 3).Draw(t, "seeds")
	build := func(shapeFirst bool) *Energy {
		b, rng := NewBuilder(n), rand.New(rand.NewPCG(seed, 1))
		if shapeFirst {
			b.SetVolume(v)
		}
		for p := range n {
			b.AddUnary(p, rng.NormFloat64(), rng.NormFloat64())
		}
		for i := range pairs {
			b.AddPotts(rng.IntN(n), rng.IntN(n), []float64{1, -1, rng.NormFloat64()}[rng.IntN(3)])
			if i == pairs/2 { // A builder goes on after Build, and must leave that energy alone.
				early, _ := b.Build()
				before, _ := early.MarshalBinary()
				defer func() {
					if after, _ := withoutRows(early).MarshalBinary(); !bytes.Equal(before, after) {
						t.Fatal("an energy changed when its builder went on")
					}
				}()
			}
		}
		for _, p := range rng.Perm(n)[:min(seeds, n)] {
			b.Fix(p, rng.IntN(2))
		}
		b.SetVolume(v)
		e, err := b.Build()
		if err != nil {
			t.Fatal(err)
		}
		return e
	}
	return withoutRows(build(true)), build(false)
}

// withoutRows returns e as a large picture would be held.
func withoutRows(e *Energy) *Energy {
	bare := *e
	if s := e.stencil(); s != nil {
		bare.pairs = new(pairForms)
		bare.pairs.stencil.made.Store(s)
	}
	return &bare
}

func wantSameBits(t *rapid.T, a, b *Energy) {
	t.Helper()
	first, _ := a.MarshalBinary()
	second, _ := b.MarshalBinary()
	if !bytes.Equal(first, second) || a.scale != b.scale || a.total != b.total || a.numSupermodular != b.numSupermodular {
		t.Fatalf("the two forms differ: %v and %v", slices.Collect(a.Pairs()), slices.Collect(b.Pairs()))
	}
}

func TestBothFormsGiveTheSameBits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		stenciled, listed := bothForms(t)
		bare := stenciled.onlyStencil() != nil
		x := Labels(rapid.SliceOfN(rapid.Int32Range(0, 1), len(listed.unary), len(listed.unary)).Draw(t, "x"))
		wantSameBits(t, stenciled, listed)
		if stenciled.variablePart(x) != listed.variablePart(x) || !slices.Equal(stenciled.pairSlopes(x), listed.pairSlopes(x)) ||
			!slices.Equal(slices.Collect(stenciled.Costs()), slices.Collect(listed.Costs())) {
			t.Fatal("the energies, slopes or costs differ")
		}
		a, _ := stenciled.Switched(x)
		b, _ := listed.Switched(x)
		wantSameBits(t, a, b)

		// Without a shape, the seeds take the way of a list.
		c, _ := newConstraints(listed, func() error { return nil })
		shapeless, _ := listed.shapedLike(&Builder{})
		a, _ = stenciled.penalised(c, 0)
		b, _ = shapeless.penalised(c, 0)
		b, _ = b.WithVolume(a.volume)
		wantSameBits(t, a, b)
		if bare && stenciled.onlyStencil() == nil {
			t.Fatal("one of these calls has laid out rows")
		}

		if (listed.stencil() != nil) != bare {
			t.Fatal("the stencil is found in only one form")
		}
		wantSameBits(t, withoutRows(listed), listed)
		for p := range x {
			neighbors, weights := stenciled.rows().Row(p)
			wantNeighbors, wantWeights := listed.rows().Row(p)
			if !slices.Equal(neighbors, wantNeighbors) || !slices.Equal(weights, wantWeights) {
				t.Fatalf("row %d is %v %v, want %v %v", p, neighbors, weights, wantNeighbors, wantWeights)
			}
		}
	})
}

func TestSeedsShareTheLinesThatTheyLeaveAlone(t *testing.T) {
	const side = 200
	b := NewBuilder(side * side)
	b.SetGrid(Grid{Width: side, Height: side})
	for p := range side * (side - 1) {
		b.AddPotts(p, p+side, float64(1+p))
	}
	b.Fix(50*side+7, 1)
	e, _ := b.Build()
	c, _ := newConstraints(e, func() error { return nil })
	soft, _ := e.penalised(c, 0)
	before, after := e.onlyStencil().Arms[0], soft.onlyStencil().Arms[0]
	for line := range side - 1 {
		if shared := &before.Line(line)[0] == &after.Line(line)[0]; shared == (line == 49 || line == 50) {
			t.Errorf("line %d: shared is %v", line, shared)
		}
	}
}
