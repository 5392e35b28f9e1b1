package blocks_test

import (
	"slices"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact/internal/blocks"
	"github.com/lsalab/lsalab/lsa/exact/internal/exacttest"
	"github.com/lsalab/lsalab/lsa/exact/internal/workers"
)

func passed(t *testing.T, e *lsa.Energy, threads, passes int) *blocks.Search {
	t.Helper()
	s := blocks.New(e)
	for range passes {
		if err := s.Pass(t.Context(), workers.New(threads)); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

func TestBoundsAgainstBruteForce(t *testing.T) {
	var cases, tight, found int
	for seed := range uint64(1500) {
		c := exacttest.DrawPicture(seed)
		if !blocks.Fits(c.Energy) {
			continue
		}
		s := passed(t, c.Energy, 1, 30)
		if cases++; c.Check(t, s.Bound()) {
			tight++
		}
		if brute.Eval(c.Energy, s.Labels()) <= c.Minimum+1e-9*c.Size {
			found++
		}

		// One group that holds the whole picture gives the minimum, and any other still a bound.
		s, x := passed(t, c.Energy, 1, int(seed%3)), brute.RandomLabels(seed, c.Energy.NumVariables())
		for _, reach := range []int{0, 5} {
			groups := s.Unsettled(x, 0, reach)
			y, bound, err := s.Solve(t.Context(), workers.New(1), groups, 1<<(2*reach), x)
			if err != nil {
				t.Fatal(err)
			}
			if met := c.Check(t, bound); reach > 0 && len(groups) > 0 && (!met || brute.Eval(c.Energy, y) > c.Minimum+1e-9*c.Size) {
				t.Fatalf("seed %d: the whole picture has the bound %v and the labels %v, but the minimum is %v", seed, bound, y, c.Minimum)
			}
		}
	}
	if t.Logf("of %d, %d are tight and %d solved", cases, tight, found); min(tight, found) < 1200 {
		t.Fail()
	}
}

func TestAWideGroupIsCutUpAndStillRaisesTheBound(t *testing.T) {
	e := brute.Random(3, brute.Shape{Grid: lsa.Grid{Width: 40, Height: 30}})
	s := passed(t, e, 1, 1)
	x, bound, err := s.Solve(t.Context(), workers.New(2), s.Unsettled(s.Labels(), 0, 40), 256, s.Labels())
	if err != nil || bound <= s.Bound() || bound > min(brute.Eval(e, x), brute.Eval(e, passed(t, e, 1, 50).Labels())) {
		t.Errorf("the bound went from %v to %v (%v)", s.Bound(), bound, err)
	}
}

func TestThreadsChangeNoBit(t *testing.T) {
	e := brute.Random(1, brute.Shape{Grid: lsa.Grid{Width: 70, Height: 300}})
	if one, three := passed(t, e, 1, 3), passed(t, e, 3, 3); one.Bound() != three.Bound() || !slices.Equal(one.Labels(), three.Labels()) {
		t.Errorf("one thread gives %v, and three %v", one.Bound(), three.Bound())
	}
}

func TestOnlyPairsWithinBlocksFit(t *testing.T) {
	const width = 4
	for p := range 3 * width {
		for q := p + 1; q < 3*width; q++ {
			b := lsa.NewBuilder(3 * width)
			b.SetGrid(lsa.Grid{Width: width, Height: 3})
			b.AddProduct(p, q, 1)
			across, down := q%width-p%width, q/width-p/width
			if e, err := b.Build(); err != nil || blocks.Fits(e) != (across*across <= 1 && down <= 1) {
				t.Errorf("the pair (%d, %d) is misjudged (%v)", p, q, err)
			}
		}
	}
}
