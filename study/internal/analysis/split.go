package analysis

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/study/internal/list"
)

// key tells runs apart. It gives "" for those that lack it.
type key struct {
	name string
	of   func(*Run) string
	axis string // the key in Run.Params, if it is one
}

func (t *Tally) key(name string) (key, error) {
	k := key{name: name, of: map[string]func(*Run) string{
		"set":      func(r *Run) string { return r.Set },
		"instance": func(r *Run) string { return r.Instance },
		"method":   func(r *Run) string { return r.Method },
		"model":    func(r *Run) string { return r.Model },
		"label":    labelOf,
		"seed":     func(r *Run) string { return strconv.FormatUint(r.Seed, 10) },
	}[name]}
	if k.of != nil && (name != "model" || !slices.Contains(slices.Concat(Axes(t.runs), Parameters(t.runs)), name)) {
		return k, nil
	}
	axes, parameters := Axes(t.runs), Parameters(t.runs)
	if at := slices.IndexFunc(axes, func(axis string) bool { return name == axis || name == "method_"+axis }); at >= 0 {
		k.axis, k.of = axes[at], func(r *Run) string { return r.Params[axes[at]] }
		return k, nil
	}
	at := slices.IndexFunc(parameters, func(parameter string) bool { return name == parameter || name == "instance_"+parameter })
	if at < 0 {
		choices := slices.Concat([]string{"set", "instance", "method", "label", "seed"}, axes, parameters)
		return k, errors.Join(fmt.Errorf("the runs have no key %q; the choices are %q", name, choices), FirstFailure(t.runs))
	}
	values := map[string]string{} // A missing run does not know its instance's parameters.
	for _, run := range t.runs {
		if v, ok := run.InstanceParams[parameters[at]]; ok {
			values[run.Instance] = strings.NewReplacer("+Inf", "∞", "Inf", "∞").Replace(strconv.FormatFloat(v, 'g', -1, 64))
		}
	}
	k.of = func(r *Run) string { return values[r.Instance] }
	return k, nil
}

// Level is one value of a key.
type Level struct {
	Key, Value string
	short      string // without the folder that all the values share
	ofRun      bool   // whether the key is an axis, the seed or the model
}

// Text is the value as a table prints it.
func (l Level) Text() string {
	switch l.Key {
	case "method", "label":
		return spelling.Label(l.Value)
	case "set":
		return cmp.Or(l.short, strings.TrimPrefix(l.Value, "synthetic/"))
	}
	return cmp.Or(l.short, l.Value)
}

// Title is the text with the key's name, where it would not be clear without.
func (l Level) Title() string {
	if l.Value == "" && l.Key == "model" {
		return "the instance's own model"
	} else if l.Value == "" {
		return "no " + NameOf(l.Key)
	}
	if _, err := strconv.ParseFloat(l.Value, 64); (err == nil || l.Value == "true" || l.Value == "false") && l.Key != "set" && l.Key != "instance" {
		return NameOf(l.Key) + " = " + l.Value
	}
	return l.Text()
}

// Title heads the part that has these levels.
func Title(levels []Level) string { return strings.Join(list.Map(levels, Level.Title), ", ") }

func (t *Tally) inPart() string {
	if len(t.Levels) == 0 {
		return ""
	}
	return " at " + Title(t.Levels)
}

// Split returns a tally for each combination of values that occurs. All share t's tolerance.
func (t *Tally) Split(keys []string) ([]*Tally, error) {
	if err := t.options.check(); err != nil {
		return nil, err
	}
	parts, err := t.combinations(keys)
	if err != nil || len(keys) == 0 || len(parts) == 0 {
		return parts, err
	}
	// A method is ranked among those with the same settings and seed, if there are any.
	ofRun := func(levels []Level) []Level {
		return slices.DeleteFunc(slices.Clone(levels), func(l Level) bool { return !l.ofRun })
	}
	groups, err := t.combinations(list.Distinct(ofRun(parts[0].Levels), func(l Level) string { return l.Key }))
	rivals := map[string]*Tally{}
	for _, group := range groups {
		if len(group.methods) > 1 {
			rivals[Identity(group.Levels)] = group
		}
	}
	for _, part := range parts {
		part.rivals = cmp.Or(rivals[Identity(ofRun(part.Levels))], t)
	}
	return parts, err
}

// Identity tells one combination of levels from another.
func Identity(levels []Level) string {
	return strings.Join(list.Map(levels, func(l Level) string { return l.Value }), "\x00")
}

func (t *Tally) combinations(keys []string) ([]*Tally, error) {
	parts := []*Tally{t}
	for i, name := range keys {
		k, err := t.key(name)
		if err != nil {
			return nil, err
		}
		if slices.Contains(keys[:i], name) {
			return nil, fmt.Errorf("the key %q is given twice", name)
		}
		values := list.Distinct(t.runs, k.of)
		short := map[string]string{}
		if name == "set" || name == "instance" {
			for i, text := range withoutSharedFolder(values) {
				short[values[i]] = text
			}
		}
		var finer []*Tally
		for _, part := range parts {
			finer = append(finer, part.along(k, short)...)
		}
		parts = finer
	}
	return parts, nil
}

func (t *Tally) along(k key, short map[string]string) []*Tally {
	values := list.Distinct(t.runs, k.of)
	everywhere := k.axis != "" && len(values) > 1 // whether the runs without a value join every part
	if everywhere {
		values = slices.DeleteFunc(values, func(value string) bool { return value == "" })
	}
	lacksAxis, runs := map[string]bool{}, map[string][]*Run{}
	for _, run := range t.runs {
		lacksAxis[run.Label] = k.of(run) == ""
	}
	for _, run := range Remembering(t.runs) {
		homes := []string{k.of(run)}
		// Under one label, a point of a grid would be pooled with the plain method.
		if shorter := run.without(k.axis); !lacksAxis[shorter.Label] {
			run = shorter
		}
		if everywhere && homes[0] == "" {
			homes = values
		}
		for _, value := range homes {
			runs[value] = append(runs[value], run)
		}
	}
	return list.Map(values, func(value string) *Tally {
		part := New(runs[value], t.warnings, t.options)
		part.whole, part.tolerance = cmp.Or(t.whole, t), t.tolerance
		part.Levels = append(slices.Clip(t.Levels), Level{k.name, value, short[value], k.axis != "" || k.name == "seed" || k.name == "model"})
		return part
	})
}

// Where returns the runs whose key has one of the values.
func (t *Tally) Where(key string, values []string) ([]*Run, error) {
	k, err := t.key(key)
	if err != nil {
		return nil, err
	}
	present, kept := list.Distinct(t.runs, k.of), map[string]bool{}
	for _, value := range values {
		at := slices.IndexFunc(present, func(other string) bool { return other == value || Level{Key: key, Value: other}.Text() == value })
		if at < 0 {
			return nil, fmt.Errorf("no run has the %s %q; the values are %s", key, value, list.Some(present))
		}
		kept[present[at]] = true
	}
	return list.Where(Remembering(t.runs), func(r *Run) bool { return kept[k.of(r)] }), nil
}

// without takes an axis out of the run's label and its Params.
func (r *Run) without(axis string) *Run {
	value, ok := r.Params[axis]
	if !ok {
		return r
	}
	setting, shorter := axis+"="+value, *r
	shorter.FullLabel, shorter.Params = r.fullLabel(), maps.Clone(r.Params)
	shorter.Label = strings.NewReplacer(" ("+setting+")", "", "("+setting+", ", "(", ", "+setting+",", ",", ", "+setting+")", ")").Replace(r.Label)
	delete(shorter.Params, axis)
	return &shorter
}

// withoutSharedFolder keeps long names from making a table wider than a page.
func withoutSharedFolder(names []string) []string {
	if len(names) == 0 {
		return nil
	}
	folder := names[0][:strings.LastIndex(names[0], "/")+1]
	short := make([]string, len(names))
	for i, name := range names {
		var shared bool
		if short[i], shared = strings.CutPrefix(name, folder); !shared {
			return names
		}
	}
	return short
}
