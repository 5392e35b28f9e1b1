package settings

import (
	"cmp"
	"math"
	"reflect"
	"slices"

	"github.com/lsalab/lsalab/lsa"
)

// frozenEnergy is how a stored run knows an energy that its method holds. It must never
// change, however lsa comes to hold an energy.
type frozenEnergy struct {
	constant        float64
	unary           []float64
	rows            frozenRows
	numSupermodular int
	forbidden       []lsa.Forbidden
	grid            lsa.Grid
	volume          lsa.Volume
	places          verbatim
	scale, total    float64
}

type frozenRows struct {
	first, split, end, neighbor []int
	weight                      []float64
	numPairs                    int
}

// verbatim is a description that is finished already.
type verbatim string

var frozenNames = map[reflect.Type]string{reflect.TypeFor[frozenEnergy](): "lsa.Energy", reflect.TypeFor[frozenRows](): "lsa.rows"}

// freeze takes the terms from the energy's exported methods. None gives a reduced energy's places.
func (d *describer) freeze(energy reflect.Value) frozenEnergy {
	e, _ := reflect.TypeAssert[*lsa.Energy](energy.Addr())
	f := frozenEnergy{
		constant: e.Constant(), numSupermodular: e.NumSupermodular(), forbidden: e.Forbidden(),
		grid: e.Grid(), volume: e.Volume(), scale: e.Scale(),
	}
	if places := energy.FieldByName("places"); !places.IsNil() {
		f.places = verbatim(d.describe(unlocked(places)))
	}
	if e.Scale() == 0 { // No Builder has made it.
		return f
	}
	f.unary, f.rows = []float64{}, freezeRows(e)
	for _, t := range slices.SortedFunc(e.Pairs(), func(a, b lsa.Pair) int { return cmp.Or(a.P-b.P, a.Q-b.Q) }) {
		f.total += math.Abs(t.W)
	}
	for p := range e.NumVariables() {
		f.unary, f.total = append(f.unary, e.Unary(p)), f.total+math.Abs(e.Unary(p))
	}
	return f
}

func freezeRows(e *lsa.Energy) frozenRows {
	r := frozenRows{[]int{}, []int{}, []int{}, []int{}, []float64{}, e.NumPairs()}
	for p := range e.NumVariables() {
		first, split := len(r.neighbor), len(r.neighbor)
		for q, w := range e.Neighbors(p) {
			if r.neighbor, r.weight = append(r.neighbor, q), append(r.weight, w); w < 0 {
				split++
			}
		}
		r.first, r.split, r.end = append(r.first, first), append(r.split, split), append(r.end, len(r.neighbor))
	}
	return r
}

// unlocked returns v with an address, and without the ban on calling the methods of an unexported field.
func unlocked(v reflect.Value) reflect.Value {
	if v.CanAddr() {
		return reflect.NewAt(v.Type(), v.Addr().UnsafePointer()).Elem()
	}
	clone := reflect.New(v.Type()).Elem()
	clone.Set(v)
	return clone
}
