package study

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/settings"
	"github.com/lsalab/lsalab/study/internal/tomltree"
)

func (s *Study) readMethods(methods *tomltree.Value) error {
	for _, item := range methods.Each() {
		method, err := readMethod(item)
		if err != nil {
			return err
		}
		s.Methods = append(s.Methods, method)
		if err := s.checkGrids(); err != nil {
			return item.Errorf("%w", err)
		}
	}
	return nil
}

// readMethod reads a name, or a table of a name and settings.
func readMethod(item *tomltree.Value) (lsa.Method, error) {
	name := item
	if item.Kind == tomltree.Table {
		name = item.Get("name")
	}
	if name == nil || name.Kind != tomltree.Text {
		return nil, item.Errorf(`a method is a name, or a table with one, as in {name = "lsa-tr", alpha = 4}`)
	}
	method, err := NewMethod(name.Text)
	if err != nil {
		return nil, name.Errorf("%w", err)
	}
	var label, version string
	for _, v := range flattened(item, "") {
		switch v.Key {
		case "name":
		case "label":
			err = into(&label)(v)
		case "version":
			err = into(&version)(v)
		default:
			method, err = withAxis(method, v)
		}
		if err != nil {
			return nil, err
		}
	}
	return Named(label, Versioned(version, method)), nil
}

// withAxis reads a setting of a method as one of its own axes.
func withAxis(method lsa.Method, v *tomltree.Value) (_ lsa.Method, err error) {
	kind := grid.SettingType(method, v.Key)
	axis := axisOf(v, kind != nil && kind.Kind() == reflect.Slice)
	if isRange(v) {
		if axis, err = readRange(v); err != nil {
			return nil, err
		}
	}
	method = Grid(method, axis)
	if _, err := grid.SpaceOf(method); errors.Is(err, settings.ErrUnknown) {
		return nil, v.Errorf("%w; and each method has name, label and version", err)
	} else if err != nil {
		return nil, v.Errorf("%w", err)
	}
	return method, nil
}

func (s *Study) readGrid(table *tomltree.Value) error {
	if table.Kind != tomltree.Table {
		return table.Errorf("grid must be a table, as in [grid]")
	}
	for _, v := range flattened(table, "") {
		s.Grid = append(s.Grid, axisOf(v, false))
		if err := s.checkGrids(); err != nil {
			return v.Errorf("%w", err)
		}
	}
	return nil
}

// flattened gives the values of inner tables their dotted keys.
func flattened(table *tomltree.Value, prefix string) []*tomltree.Value {
	var values []*tomltree.Value
	for _, item := range table.Items {
		if item.Kind == tomltree.Table && len(item.Items) > 0 && !isRange(item) {
			values = append(values, flattened(item, prefix+item.Key+".")...)
		} else {
			dotted := *item
			dotted.Key = prefix + item.Key
			values = append(values, &dotted)
		}
	}
	return values
}

// isRange reports whether the value reads {from = …, to = …}.
func isRange(v *tomltree.Value) bool {
	return v.Kind == tomltree.Table && (v.Get("from") != nil || v.Get("to") != nil)
}

func readRange(table *tomltree.Value) (Axis, error) {
	low, high, log := math.NaN(), math.NaN(), false
	number := func(target *float64) func(*tomltree.Value) error {
		return func(v *tomltree.Value) (err error) {
			if *target, err = strconv.ParseFloat(v.Text, 64); err != nil {
				return v.Errorf("%s: %q is not a number", v.Key, v.Text)
			}
			return nil
		}
	}
	err := keys{"from": number(&low), "to": number(&high), "log": into(&log)}.read(table)
	return Axis{grid.Range(table.Key, low, high, log)}, err
}

// checkGrids tries the axes, with one value of each range if the study tunes.
func (s *Study) checkGrids() error {
	design := s.design()
	if len(s.Tuning.Instances) > 0 {
		spaces, err := design.Spaces()
		if err != nil {
			return err
		}
		design.Methods = list.Map(spaces, func(space *grid.Space) lsa.Method { return space.Sample(1)[0].Method() })
	}
	_, err := design.Variants()
	return err
}

// axisOf takes a list for the values of the axis, unless the whole list is one value.
func axisOf(v *tomltree.Value, wholeList bool) Axis {
	items := v.Each()
	if wholeList {
		items = []*tomltree.Value{v}
	}
	axis := grid.Vary[string](v.Key)
	for _, item := range items {
		axis = axis.With(labelOf(item), func(kind reflect.Type) (reflect.Value, error) { return valueOf(item, kind) })
	}
	return Axis{axis}
}

func labelOf(v *tomltree.Value) string {
	words := []string{v.Text}
	for _, item := range v.Items {
		words = append(words, labelOf(item))
	}
	return strings.TrimSpace(strings.Join(words, " "))
}

func valueOf(v *tomltree.Value, kind reflect.Type) (reflect.Value, error) {
	value := reflect.Zero(kind)
	switch {
	case v.Kind == tomltree.Text || v.Kind == tomltree.Scalar:
		return grid.Parse(kind, v.Text)
	case v.Kind != tomltree.List || kind.Kind() != reflect.Slice:
		return value, fmt.Errorf("it cannot be %s", v.Kind)
	}
	for _, item := range v.Items {
		element, err := valueOf(item, kind.Elem())
		if err != nil {
			return value, err
		}
		value = reflect.Append(value, element)
	}
	return value, nil
}
