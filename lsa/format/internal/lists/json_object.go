package lists

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/lsalab/lsalab/lsa/format/internal/codec"
)

// jsonObject reads the members of one object. Unlike json.Unmarshal it knows their
// lines, and does not take null or a missing member for zero. It keeps the first fault.
type jsonObject struct {
	text    []byte
	members map[string]jsonMember
	err     error
}

type jsonMember struct {
	value  json.RawMessage
	offset int
}

func (d *jsonObject) parse() {
	d.members = map[string]jsonMember{}
	if d.err = checkJSON(d.text); d.err != nil || !codec.IsJSON(d.text) {
		return
	}
	decoder := json.NewDecoder(bytes.NewReader(d.text))
	_, d.err = decoder.Token()
	for d.err == nil && decoder.More() {
		var key json.Token
		var value json.RawMessage
		if key, d.err = decoder.Token(); d.err == nil {
			d.err = decoder.Decode(&value)
		}
		name := fmt.Sprint(key)
		repeated := d.has(name)
		d.members[name] = jsonMember{value, int(decoder.InputOffset()) - len(value)}
		if repeated {
			d.failf(name, "it is given twice")
		}
	}
}

func checkJSON(text []byte) error {
	if json.Valid(text) {
		return nil
	}
	err := json.Unmarshal(text, &struct{}{})
	syntax, ok := errors.AsType[*json.SyntaxError](err)
	if !ok {
		return err
	}
	at := max(int(syntax.Offset)-1, 0)
	switch rest := text[at:]; {
	case bytes.HasPrefix(rest, []byte("NaN")), bytes.HasPrefix(rest, []byte("Infinity")):
		err = errors.New("a value is NaN or infinite, but must be finite")
	case len(rest) <= 1:
		err = fmt.Errorf("the JSON is truncated: %w", err)
	}
	return codec.LineError{Line: codec.LineAt(text, at), Err: err}
}

func (d *jsonObject) has(name string) bool { return d.members[name].value != nil }

func (d *jsonObject) failf(name, format string, args ...any) {
	d.failAt(d.members[name].offset, name, fmt.Errorf(format, args...))
}

func (d *jsonObject) failAt(offset int, name string, err error) {
	switch {
	case d.err != nil:
	case d.has(name):
		d.err = codec.LineError{Line: codec.LineAt(d.text, offset), Err: fmt.Errorf("%q: %w", name, err)}
	default:
		d.err = fmt.Errorf("%q is missing", name)
	}
}

func (d *jsonObject) decode(name string, into any, want string) {
	if value := d.members[name].value; string(value) == "null" || json.Unmarshal(value, into) != nil {
		d.failf(name, "it is %s, not %s", codec.Quote([]byte(value)), want)
	}
}

func (d *jsonObject) string(name string) (s string) {
	d.decode(name, &s, "a string")
	return s
}

func (d *jsonObject) number(name string) (v float64) {
	d.decode(name, &v, "a number")
	return v
}

// numbers reads a list. Unless n is negative, they must be indices below n.
func (d *jsonObject) numbers(name string, n int) []float64 {
	member := d.members[name]
	items, ok := bytes.CutPrefix(member.value, []byte("["))
	if !ok {
		d.failf(name, "it is %s, not a list", codec.Quote([]byte(member.value)))
		return nil
	}
	if items = items[:len(items)-1]; len(bytes.TrimSpace(items)) == 0 {
		return nil
	}
	list, end := make([]float64, 0, 1+bytes.Count(items, []byte(","))), member.offset
	for item := range bytes.SplitSeq(items, []byte(",")) {
		end += len(item) + 1
		word := bytes.TrimSpace(item)
		at := end - len(item) + bytes.Index(item, word)
		v, ok := codec.ParseNumber(word)
		if !ok {
			d.failAt(at, name, codec.NotANumber(fmt.Sprintf("entry %d", len(list)), word))
			return nil
		}
		if n >= 0 && (v < 0 || v >= float64(n) || v != math.Trunc(v)) {
			d.failAt(at, name, fmt.Errorf("entry %d is %v, out of range 0..%d", len(list), v, n-1))
			return nil
		}
		list = append(list, v)
	}
	return list
}

func (d *jsonObject) checkLength(name string, got, want int, other string) {
	if got != want {
		d.failf(name, "it has %d entries, but %q has %d", got, other, want)
	}
}

// checkDeclared compares a count, if there is one, with what was found.
func (d *jsonObject) checkDeclared(name string, found int) {
	if !d.has(name) {
		return
	}
	if declared := d.number(name); declared != float64(found) {
		d.failf(name, "it is %v, but the file has %d", declared, found)
	}
}
