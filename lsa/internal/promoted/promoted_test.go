package promoted

import (
	"reflect"
	"testing"
	"time"
)

type (
	silent     struct{ time.Month }
	silentHeir struct{ *silent }
	own        struct{ time.Month }
	ownHeir    struct{ own }
	delegating struct{ time.Month }
	holder     struct{ month time.Month }
)

func (own) String() string           { return "own" }
func (d *delegating) String() string { return d.Month.String() }

func TestFromFindsOnlyWhatIsPromoted(t *testing.T) {
	find := func(t reflect.Type) (reflect.Method, bool) { return t.MethodByName("String") }
	for kind, want := range map[reflect.Type]bool{
		reflect.TypeFor[silent]():        true,
		reflect.TypeFor[*silent]():       true,
		reflect.TypeFor[silentHeir]():    true,
		reflect.TypeFor[own]():           false,
		reflect.TypeFor[*own]():          false,
		reflect.TypeFor[ownHeir]():       false,
		reflect.TypeFor[*delegating]():   false,
		reflect.TypeOf(holder{month: 1}): false,
		reflect.TypeFor[time.Month]():    false,
	} {
		if embedded, ok := From("time", kind, find); ok != want || ok && embedded != reflect.TypeFor[time.Month]() {
			t.Errorf("%v: got %v and %v, want %v", kind, embedded, ok, want)
		}
	}
}
