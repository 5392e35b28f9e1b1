// Package settings reaches the fields of any method by name, so that a method needs
// no code of its own to be set from a file, varied in a grid or told from another.
package settings

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/lsalab/lsalab/internal/fieldkey"
	"github.com/lsalab/lsalab/lsa"
)

// Maker returns a value that can be assigned to a field of the given type.
type Maker func(kind reflect.Type) (reflect.Value, error)

// ErrUnknown is wrapped by the error for a key that the method does not have.
var ErrUnknown = errors.New("unknown setting")

// With returns a copy of method in which one setting has a new value. A key that
// the method lacks goes to the methods inside it.
func With(method lsa.Method, key string, value Maker) (lsa.Method, error) {
	changed, err := with(reflect.ValueOf(method), key, value)
	if missing, ok := errors.AsType[missingField](err); ok {
		return nil, fmt.Errorf("%w %q; %s", ErrUnknown, key, missing.Error())
	}
	if errors.Is(err, errNoField) {
		if keys := keysOf(reflect.ValueOf(method)); len(keys) > 0 {
			return nil, fmt.Errorf("%w %q; the choices are %s", ErrUnknown, key, strings.Join(keys, ", "))
		}
		return nil, fmt.Errorf("%w %q; the method has none", ErrUnknown, key)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", key, err)
	}
	method, _ = reflect.TypeAssert[lsa.Method](changed)
	return method, nil
}

// Set is [With] for a value that is no method. Its error does not wrap [ErrUnknown].
func Set[T any](target T, key string, value Maker) (T, error) {
	changed, err := with(reflect.ValueOf(target), key, value)
	if errors.Is(err, errNoField) {
		return target, fmt.Errorf("%T has no setting %q; the choices are %s", target, key, cmp.Or(strings.Join(keysOf(reflect.ValueOf(target)), ", "), "none"))
	} else if err == nil {
		target, _ = reflect.TypeAssert[T](changed)
	}
	return target, err
}

var errNoField = errors.New("no such field")

// missingField is the errNoField of a key that led into a part, or that names a private field.
type missingField struct {
	owner reflect.Value
	key   string
}

func (missingField) Unwrap() error { return errNoField }

func (m missingField) Error() string {
	text := fmt.Sprintf("%v has no settings", m.owner.Type())
	if keys := keysOf(m.owner); len(keys) > 0 {
		text = fmt.Sprintf("the settings of %v are %s", m.owner.Type(), strings.Join(keys, ", "))
	}
	if name := privateField(m.owner, m.key); name != "" {
		letters := []rune(name)
		letters[0] = unicode.ToUpper(letters[0])
		return fmt.Sprintf("the field %s of %v is not exported: rename it %s. At present %s", name, m.owner.Type(), string(letters), text)
	}
	if m.owner.Kind() == reflect.Func {
		text += ": to give it some, write it as a struct with exported fields and a Begin method"
	}
	return text
}

// privateField returns the name of the unexported field that a key would reach, or "".
func privateField(v reflect.Value, key string) string {
	if v.Kind() == reflect.Struct {
		for field := range v.Type().Fields() {
			if !field.IsExported() && field.Name != "_" && matches(fieldkey.Of(field.Name), key) {
				return field.Name
			}
		}
	}
	return ""
}

func matches(member, key string) bool {
	return strings.EqualFold(member, strings.ReplaceAll(key, "-", "_"))
}

func with(v reflect.Value, key string, value Maker) (reflect.Value, error) {
	switch v.Kind() {
	case reflect.Interface:
		return with(v.Elem(), key, value)
	case reflect.Pointer:
		target, err := with(v.Elem(), key, value)
		if err != nil {
			return v, err
		}
		return target.Addr(), nil
	}
	copied := shallowCopy(v)
	head, rest, nested := strings.Cut(key, ".")
	for _, m := range membersOf(copied) {
		if !matches(m.key, head) {
			continue
		}
		var member reflect.Value
		var err error
		switch {
		case !nested:
			member, err = value(m.value.Type())
		case m.value.Kind() == reflect.Interface && m.value.IsNil():
			err = fmt.Errorf("set %s first", m.key)
		default:
			member, err = with(m.value, rest, value)
			if _, named := errors.AsType[missingField](err); errors.Is(err, errNoField) && !named && content(m.value).IsValid() {
				err = missingField{content(m.value), rest}
			}
		}
		if err == nil {
			m.value.Set(member)
		}
		return copied, err
	}
	outcome := errNoField
	if privateField(copied, head) != "" {
		outcome = missingField{copied, head}
	}
	for _, m := range membersOf(copied) {
		if !m.holdsMethod() {
			continue
		}
		if member, err := with(m.value, key, value); err == nil {
			m.value.Set(member)
			outcome = nil
		} else if !errors.Is(err, errNoField) {
			return v, err
		} else if _, named := errors.AsType[missingField](err); named && outcome != nil {
			outcome = err
		}
	}
	return copied, outcome
}

func shallowCopy(v reflect.Value) reflect.Value {
	if !v.IsValid() {
		return v
	}
	copied := reflect.New(v.Type()).Elem()
	if v.Kind() == reflect.Slice {
		v = reflect.AppendSlice(copied, v)
	}
	copied.Set(v)
	return copied
}

// member is an exported field of a struct, or a stage of a chain.
type member struct {
	key   string
	value reflect.Value
}

func (m member) holdsMethod() bool {
	return m.value.Type().Implements(reflect.TypeFor[lsa.Method]()) && (m.value.Kind() == reflect.Struct || !m.value.IsZero())
}

// InnerMethods returns the methods in the exported fields of a method, or in its stages.
func InnerMethods(method lsa.Method) (inner []lsa.Method) {
	for _, m := range membersOf(reflect.ValueOf(method)) {
		if method, ok := reflect.TypeAssert[lsa.Method](m.value); ok && m.holdsMethod() {
			inner = append(inner, method)
		}
	}
	return inner
}

func membersOf(v reflect.Value) []member {
	var members []member
	switch v.Kind() {
	case reflect.Interface, reflect.Pointer:
		return membersOf(v.Elem())
	case reflect.Slice:
		for i := range v.Len() {
			members = append(members, member{strconv.Itoa(i + 1), v.Index(i)})
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if field := v.Type().Field(i); field.IsExported() {
				members = append(members, member{fieldkey.Of(field.Name), v.Field(i)})
			}
		}
	}
	return members
}

func keysOf(v reflect.Value) []string {
	var keys []string
	for _, m := range membersOf(v) {
		if !unicode.IsDigit(rune(m.key[0])) && m.value.Kind() != reflect.Func {
			keys = append(keys, m.key)
		}
		if m.holdsMethod() {
			keys = append(keys, keysOf(m.value)...)
		}
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}
