package settings

import (
	"errors"
	"reflect"
	"testing"

	"github.com/lsalab/lsalab/lsa"
)

type eager struct {
	lsa.Half
	Beta, MinGain float64
	floor         float64
}

func TestAMistypedSettingNamesThePartAndItsFields(t *testing.T) {
	aux := lsa.Auxiliary{Bound: &eager{floor: 1}}
	const fields = "the settings of settings.eager are beta, half, min_gain"
	for _, c := range []struct {
		method    lsa.Method
		key, want string
	}{
		{aux, "bound.betta", fields},
		{lsa.Chain{lsa.TrustRegion{}, lsa.Presolved{Method: aux}}, "bound.betta", fields},
		{lsa.TrustRegion{Linearization: lsa.UpperBound{Bound: eager{}}}, "linearization.bound.betta", fields},
		{aux, "bound.floor", "the field floor of settings.eager is not exported: rename it Floor. At present " + fields},
		{lsa.Auxiliary{Bound: lsa.Half{}}, "bound.beta", "lsa.Half has no settings"},
		{aux, "patince", "the choices are bound, patience, split, stop_rule, surrogate"},
	} {
		_, err := With(c.method, c.key, func(kind reflect.Type) (reflect.Value, error) { return reflect.Zero(kind), nil })
		if want := `unknown setting "` + c.key + `"; ` + c.want; !errors.Is(err, ErrUnknown) || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
