package lsa_test

import (
	"strings"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
)

// firstTakesAll offers the optional abilities itself.
type firstTakesAll struct{}

func (firstTakesAll) Begin(*lsa.State) (lsa.BoundFunc, func()) {
	return func(lsa.Tie) float64 { return 1 }, nil
}
func (firstTakesAll) Deterministic() bool { return true }
func (firstTakesAll) Suffix() string      { return "first" }

// notHalf embeds Half, and is another bound.
type notHalf struct{ lsa.Half }

func (notHalf) Begin(s *lsa.State) (lsa.BoundFunc, func()) { return firstTakesAll{}.Begin(s) }

func TestPartsAreAskedWhatTheyCanDo(t *testing.T) {
	e := brute.Random(1, brute.Shape{Variables: 60})
	first := solve(t, e, lsa.Auxiliary{Bound: firstTakesAll{}}, nil)
	half := solve(t, e, lsa.Auxiliary{}, nil)
	if first.Energy == half.Energy {
		t.Fatal("the two bounds should differ here")
	}
	for _, c := range []struct {
		bound          lsa.Bound
		name, patience string
		energy         float64
	}{
		{&lsa.Half{}, "lsa-aux", "1", half.Energy},
		{&lsa.Permutation{}, "lsa-aux-p", "10", solve(t, e, lsa.Auxiliary{Bound: lsa.Permutation{}}, nil).Energy},
		{firstTakesAll{}, "lsa-aux-first", "1", first.Energy},
		{notHalf{}, "lsa-aux", "10", first.Energy},
		{&notHalf{}, "lsa-aux", "10", first.Energy},
	} {
		res := solve(t, e, lsa.Auxiliary{Bound: c.bound}, nil)
		if res.Method != c.name || res.Params["patience"] != c.patience || res.Energy != c.energy {
			t.Errorf("%T: %v with %v, want %+v", c.bound, res, res.Params, c)
		}
	}
}

// shuffled embeds a Permutation, and speaks for itself.
type shuffled struct{ lsa.Permutation }

func (shuffled) Deterministic() bool { return true }
func (shuffled) Suffix() string      { return "mine" }

// agreeing says of itself just what the part that it embeds says.
type agreeing struct{ lsa.Permutation }

func (a agreeing) Deterministic() bool { return a.Permutation.Deterministic() }
func (a *agreeing) Suffix() string     { return a.Permutation.Suffix() }

type (
	heir                  struct{ shuffled }
	silent                struct{ *lsa.Permutation }
	silentHeir            struct{ silent }
	generic[T comparable] struct{ lsa.Half }
)

func (generic[T]) Deterministic() bool { return true }

func TestAPartKeepsTheMethodsThatItDeclares(t *testing.T) {
	e, fixed := brute.Random(1, brute.Shape{Variables: 20}), lsa.Permutation{Fixed: true}
	for _, c := range []struct {
		bound          lsa.Bound
		name, patience string
		setAside       []string
	}{
		{shuffled{}, "lsa-aux-mine", "1", nil},
		{&shuffled{}, "lsa-aux-mine", "1", nil},
		{heir{}, "lsa-aux-mine", "1", nil},
		{generic[int]{}, "lsa-aux", "1", nil},
		{&agreeing{fixed}, "lsa-aux-p", "1", nil},
		{notHalf{}, "lsa-aux", "10", []string{"Deterministic"}},
		{silent{&fixed}, "lsa-aux", "10", []string{"Deterministic", "Suffix"}},
		{&silentHeir{silent{&fixed}}, "lsa-aux", "10", []string{"Deterministic", "Suffix"}},
	} {
		res := solve(t, e, lsa.Auxiliary{Bound: c.bound}, nil)
		if res.Method != c.name || res.Params["patience"] != c.patience || len(res.Notes) != len(c.setAside) {
			t.Errorf("%T: %v with %v, want %+v", c.bound, res, res.Params, c)
			continue
		}
		for i, name := range c.setAside {
			if !strings.Contains(res.Notes[i], "method "+name+" only from the lsa.") {
				t.Errorf("%T: the note %q does not set %s aside", c.bound, res.Notes[i], name)
			}
		}
	}
}

// doubled embeds a Product, and is another term.
type doubled struct{ lsa.Product }

func (d doubled) Value(x lsa.Labels) float64 { return 2 * d.Product.Value(x) }

func TestATermThatEmbedsOursKeepsItsOwnMethods(t *testing.T) {
	h, err := lsa.NewHigherOrder(build(t, lsa.NewBuilder(2)), doubled{lsa.Product{Variables: []int{0, 1}, Weight: 3}})
	if err != nil {
		t.Fatal(err)
	}
	if got, err := h.Eval(lsa.Labels{1, 1}); err != nil || got != 6 {
		t.Errorf("got %v and %v, want 6", got, err)
	}
}
