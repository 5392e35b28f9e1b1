package grid

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/settings"
)

// Axis is a setting with the values that it takes.
type Axis struct {
	key      string
	values   []axisValue
	interval *interval // in place of values
	// These are for the one value of a tuned method: its label shows it, and it is set already.
	labelled, applied bool
}

type axisValue struct {
	label string
	// storedLabel is in the identity of runs with a user's code, so its rule cannot change.
	storedLabel string
	make        settings.Maker
}

// Vary returns an axis of Go values, labelled so that no two look alike.
func Vary[T any](key string, values ...T) Axis {
	axis, reflected := Axis{key: key}, make([]reflect.Value, len(values))
	for i, value := range values {
		reflected[i] = reflect.ValueOf(value)
		axis.values = append(axis.values, axisValueOf(reflected[i], i))
	}
	given := slices.Clone(axis.values)
	for i, v := range reflected {
		namesake := func(k int) bool { return k != i && given[k].label == given[i].label }
		switch {
		case IsEnergyKey(plainKey(key)) && energyLabel(v) != "":
			axis.values[i].label = energyLabel(v)
		case !v.IsValid() || settings.IsPlain(v):
		case given[i].label == customLabel(i):
			axis.values[i].label = cmp.Or(settings.Print(settings.TypeName(v), v, reflected), customLabel(i))
		case anyBelow(len(values), namesake):
			axis.values[i].label = settings.Print(given[i].label, v, reflected)
		}
	}
	printed := slices.Clone(axis.values)
	for i, v := range reflected { // What is left to tell them apart is code.
		if anyBelow(len(values), func(k int) bool { return k != i && printed[k].label == printed[i].label }) && settings.Describe(v).Own {
			axis.values[i].label += " " + strconv.Itoa(i+1)
			if given[i].label != customLabel(i) && anyBelow(i, func(k int) bool { return given[k].label == given[i].label }) {
				axis.values[i].storedLabel = axis.values[i].label
			}
		}
	}
	return axis
}

// With returns the axis with one more value.
func (a Axis) With(label string, value settings.Maker) Axis {
	a.values = append(slices.Clip(a.values), axisValue{label, label, value})
	return a
}

func anyBelow(n int, holds func(int) bool) bool {
	for i := range n {
		if holds(i) {
			return true
		}
	}
	return false
}

func customLabel(place int) string { return "custom " + strconv.Itoa(place+1) }

func axisValueOf(v reflect.Value, place int) axisValue {
	if !v.IsValid() {
		return axisValue{"default", "default", func(kind reflect.Type) (reflect.Value, error) { return reflect.Zero(kind), nil }}
	}
	label := customLabel(place)
	if method, ok := reflect.TypeAssert[lsa.Method](v); ok {
		label = method.Name()
	} else if _, named := reflect.TypeAssert[fmt.Stringer](v); named || settings.IsPlain(v) {
		label = fmt.Sprint(v)
	}
	return axisValue{label, label, func(kind reflect.Type) (reflect.Value, error) {
		switch {
		case v.Type().AssignableTo(kind):
			return v, nil
		case settings.IsPlain(v):
			return Parse(kind, label)
		}
		return v, fmt.Errorf("a %v is not a %v", v.Type(), kind)
	}}
}
