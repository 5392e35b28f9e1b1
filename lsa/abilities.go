package lsa

import (
	"fmt"
	"reflect"

	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/lsa/internal/promoted"
)

// Deterministic is a part, a [Bound], a [Split] or a [Surrogate], that can tell whether it
// makes the same choices whenever x is the same. A step without gain would then only repeat,
// so it ends a run of [Auxiliary].
//
// A type that embeds one of this package's parts must declare the method itself, as it must
// those of [Variant] and [Majorant]. What the embedded part says of itself need not hold for a
// type that has replaced its Begin, so it is set aside, with a note in the result.
type Deterministic interface {
	Deterministic() bool
}

// Variant is a [Bound] that gives LSA-AUX a name of its own: "lsa-aux-" and the suffix.
type Variant interface {
	Suffix() string
}

// is returns a part that is a T, or points to one. A type that embeds a T is not one.
func is[T, Part comparable](part Part) (value T, ok bool) {
	if pointer, ok := any(part).(*T); ok && pointer != nil {
		return *pointer, true
	}
	value, ok = any(part).(T)
	return value, ok
}

// repeats reports whether a part is [Deterministic]. A nil part stands for a default that is.
func repeats[Part comparable](run *Run, part Part) bool {
	asked, ok := any(part).(Deterministic)
	if !ok || nilcheck.IsNil(asked) {
		return any(part) == nil
	}
	return asked.Deterministic() && honoured(run, asked, func(t reflect.Type) (reflect.Method, bool) { return t.MethodByName("Deterministic") })
}

// suffixOf returns the suffix of a [Variant]. The run may be nil.
func suffixOf(run *Run, bound Bound) (string, bool) {
	asked, ok := bound.(Variant)
	if !ok || nilcheck.IsNil(asked) || !honoured(run, asked, func(t reflect.Type) (reflect.Method, bool) { return t.MethodByName("Suffix") }) {
		return "", false
	}
	return asked.Suffix(), true
}

// liesAbove reports whether a linearisation is a [Majorant] that says so.
func liesAbove(run *Run, linearization Linearization) bool {
	asked, ok := linearization.(Majorant)
	return ok && !nilcheck.IsNil(asked) && asked.LiesAbove() &&
		honoured(run, asked, func(t reflect.Type) (reflect.Method, bool) { return t.MethodByName("LiesAbove") })
}

var ourPackage = reflect.TypeFor[Energy]().PkgPath()

// honoured reports whether a part's method is its own. If the part only has it from a type of
// ours that it embeds, the run gets a note.
func honoured[Part comparable](run *Run, part Part, find promoted.Finder) bool {
	embedded, inherited := promoted.From(ourPackage, reflect.TypeOf(part), find)
	if inherited && run != nil {
		method, _ := find(reflect.TypeOf(part))
		run.Note(fmt.Sprintf("%T has its method %s only from the %v that it embeds, so that was set aside; declare the method to use it", part, method.Name, embedded))
	}
	return !inherited
}

// setParamIfGiven notes a part that the paper does not have, unless it was left at its default.
func setParamIfGiven[Part comparable](run *Run, name string, part Part) {
	if any(part) != nil {
		setPart(run, name, part)
	}
}
