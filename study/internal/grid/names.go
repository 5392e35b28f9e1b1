package grid

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/internal/known"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/settings"
)

// NewMethod returns the method with that name, under settings that read "key=value".
func NewMethod(name string, settings ...string) (lsa.Method, error) {
	method, err := methodNamed(name)
	if err != nil {
		return nil, err
	}
	for _, s := range settings {
		key, value, ok := strings.Cut(s, "=")
		if !ok {
			return nil, fmt.Errorf("the setting %q must read key=value", s)
		}
		parsed := func(kind reflect.Type) (reflect.Value, error) { return Parse(kind, strings.TrimSpace(value)) }
		if method, err = withValue(method, strings.TrimSpace(key), parsed); err != nil {
			return nil, err
		}
	}
	return method, nil
}

// MethodNames lists the names that [NewMethod] knows, the default first.
func MethodNames() []string {
	return list.Map(known.Methods, func(row known.Method) string { return row.Value.Name() })
}

func methodNamed(name string) (lsa.Method, error) {
	if stages := strings.Split(name, "+"); len(stages) > 1 {
		chain := make(lsa.Chain, len(stages))
		for i, stage := range stages {
			var err error
			if chain[i], err = methodNamed(stage); err != nil {
				return nil, err
			}
		}
		return chain, nil
	}
	plain, choices := strings.ToLower(strings.TrimSpace(name)), MethodNames()
	if i := slices.Index(choices, plain); i >= 0 {
		return known.Methods[i].Value, nil
	}
	for _, prefix := range slices.Sorted(maps.Keys(known.Wrappers)) {
		if rest, ok := strings.CutPrefix(plain, prefix); ok {
			inner, err := methodNamed(rest)
			if err != nil {
				return nil, err
			}
			return known.Wrappers[prefix](inner), nil
		}
		choices = append(choices, prefix+"METHOD")
	}
	return nil, fmt.Errorf("unknown method %q; the choices are %s", name, strings.Join(choices, ", "))
}

func partNamed(kind reflect.Type, name string) (reflect.Value, error) {
	if kind == reflect.TypeFor[lsa.Method]() {
		method, err := methodNamed(name)
		return reflect.ValueOf(method), err
	}
	var choices []string
	for _, p := range known.Parts {
		if p.Value.Type() != kind {
			continue
		}
		if strings.EqualFold(p.Name, name) {
			return p.Value, nil
		}
		choices = append(choices, p.Name)
	}
	if choices == nil {
		return reflect.Value{}, fmt.Errorf("a %v can be given only in Go", kind)
	}
	return reflect.Value{}, fmt.Errorf("%q is unknown; the choices are %s", name, strings.Join(choices, ", "))
}

// Parse reads text as a setting of the given type. A part or a method goes by its name.
func Parse(kind reflect.Type, text string) (reflect.Value, error) {
	return settings.Parse(kind, text, partNamed)
}

func withValue(method lsa.Method, key string, value settings.Maker) (lsa.Method, error) {
	changed, err := settings.With(method, key, value)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", method.Name(), err)
	}
	return changed, nil
}
