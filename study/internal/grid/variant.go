package grid

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/external"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/settings"
	"github.com/lsalab/lsalab/study/internal/store"
)

// Variant is a method at one point of its grid.
type Variant struct {
	store.Method
	// Origin is its method's place in the study, and Place its own among the variants.
	Origin, Place int
	// Run has the settings of each run, but for the seed.
	Run lsa.Settings
	// Start is nil if Run has the start.
	Start *Start
	// Energy is nil if the variant minimises each instance's own.
	Energy *segment.Problem
	// Own says that the method holds a user's code.
	Own bool
	// Commands has that of each outside program in the method.
	Commands [][]string

	entry      entry
	choices    []choice
	named      bool // The user gave the name.
	ownsEnergy bool // One of its own axes has put a function into Energy.
}

// Solver returns the method under the variant's name.
func (v *Variant) Solver() lsa.Method { return v.entry }

// TunedOn returns the hashes of the models that the method, or one inside it, was tuned on.
func (v *Variant) TunedOn() []string {
	return slices.Concat(list.Map(nested(v.entry), func(m lsa.Method) []string { return entryOf(m).tunedOn })...)
}

func commandsOf(method lsa.Method) (commands [][]string) {
	for _, m := range nested(method) {
		switch program := m.(type) {
		case external.Program:
			commands = append(commands, program.Command)
		case *external.Program:
			commands = append(commands, program.Command)
		}
	}
	return commands
}

type choice struct {
	key string
	axisValue
	varied, ofEnergy bool
}

// runSettings are the settings of the run that an axis can reach.
func runSettings(s *lsa.Settings) map[string]reflect.Value {
	return map[string]reflect.Value{
		"start":      reflect.ValueOf(&s.Start).Elem(),
		"time_limit": reflect.ValueOf(&s.TimeLimit).Elem(),
		"max_steps":  reflect.ValueOf(&s.MaxSteps).Elem(),
		"max_cuts":   reflect.ValueOf(&s.MaxCuts).Elem(),
		"threads":    reflect.ValueOf(&s.Threads).Elem(),
	}
}

func plainKey(key string) string { return strings.ReplaceAll(strings.ToLower(key), "-", "_") }

func (v Variant) with(key string, value settings.Maker) (Variant, error) {
	field, ofRun := runSettings(&v.Run)[key]
	if !ofRun {
		method, err := withValue(v.entry.Method, key, value)
		switch {
		case !errors.Is(err, settings.ErrUnknown):
			v.entry.Method = method
		case !IsEnergyKey(key):
			err = fmt.Errorf("%w; every run has start, time_limit, max_steps, max_cuts, threads and energy", err)
		default:
			if v.Energy, err = withEnergy(v.Energy, key, value); err != nil {
				err = fmt.Errorf("%s: %w", key, err)
			}
		}
		return v, err
	}
	made, err := value(field.Type())
	if err == nil && made.CanInt() && made.Int() < 0 {
		err = errors.New("it cannot be negative")
	}
	if err != nil {
		return v, fmt.Errorf("%s: %w", key, err)
	}
	field.Set(made)
	return v, nil
}

// SettingType returns the type of a setting, without its pointer, or nil if there is none.
func SettingType(method lsa.Method, key string) (found reflect.Type) {
	v := Variant{entry: entryOf(method)}
	for _, axis := range v.entry.axes { // An earlier axis may give the part that has the setting.
		if next, err := along([]Variant{v}, axis); err == nil {
			v = next[0]
		}
	}
	_, _ = v.with(plainKey(key), func(kind reflect.Type) (reflect.Value, error) {
		if found = kind; kind.Kind() == reflect.Pointer {
			found = kind.Elem()
		}
		return reflect.Zero(kind), nil
	})
	return found
}

// along returns each variant at each value of the axis.
func along(variants []Variant, axis Axis) ([]Variant, error) {
	key := plainKey(axis.key)
	if axis.interval != nil {
		return nil, fmt.Errorf("the axis %q is a range, which only tuning can search: put it in a method's own grid, and give training instances", axis.key)
	}
	if len(axis.values) == 0 {
		return nil, fmt.Errorf("the axis %q has no values", axis.key)
	}
	var product []Variant
	for _, v := range variants {
		if v.has(key) {
			return nil, fmt.Errorf("%s has two axes for %q", v.Name, key)
		}
		for _, value := range axis.values {
			next, err := v.with(key, value.make)
			if err != nil {
				return nil, err
			}
			next.choices = append(slices.Clip(v.choices), choice{key, value, len(axis.values) > 1 || axis.labelled, next.Energy != v.Energy})
			product = append(product, next)
		}
	}
	return product, nil
}

func (v Variant) has(key string) bool {
	return slices.ContainsFunc(v.choices, func(c choice) bool { return c.key == key })
}

// Design is the part of a study that its variants come from.
type Design struct {
	Methods []lsa.Method
	// Grid has the axes that go to every method with such a setting.
	Grid     []Axis
	Settings lsa.Settings
	// Partial says that these are only some methods of a study, so an axis may fit none.
	Partial bool
}

// Variants expands the grids.
func (d *Design) Variants() ([]Variant, error) {
	if err := checkEntries(d.Methods); err != nil {
		return nil, err
	}
	var all []Variant
	refusals, used := make([]error, len(d.Grid)), make([]bool, len(d.Grid))
	for i, method := range d.Methods {
		group, refused, err := d.expand(entryOf(method))
		if err != nil {
			return nil, err
		}
		for a := range d.Grid {
			refusals[a], used[a] = cmp.Or(refusals[a], refused[a]), used[a] || refused[a] == nil
		}
		for _, v := range group {
			v.Origin, v.Place = i, len(all)
			v.describe()
			all = append(all, v)
		}
	}
	if a := slices.Index(used, false); a >= 0 && !d.Partial {
		return nil, fmt.Errorf("no method takes the axis %q: %w", d.Grid[a].key, refusals[a])
	}
	return all, labelAll(all)
}

// expand returns a method's variants, and why it does not take each axis of the study
// that it lacks. Its own axis outranks the study's.
func (d *Design) expand(e entry) (group []Variant, refused []error, err error) {
	base := Variant{entry: e, Run: d.Settings, named: e.name != ""}
	base.Name, base.entry.name, base.entry.axes = e.Name(), e.Name(), nil
	group, refused = []Variant{base}, make([]error, len(d.Grid))
	for _, axis := range e.axes {
		// A label that hid the energy would pass for a method on the instance's own.
		axis.labelled = axis.labelled || IsEnergyKey(plainKey(axis.key)) && !base.named
		if group, err = along(group, axis); err != nil {
			return nil, nil, err
		}
	}
	for i := range group {
		group[i].ownsEnergy = group[i].Energy != nil && settings.Describe(reflect.ValueOf(*group[i].Energy)).Foreign
	}
	for a, axis := range d.Grid {
		if slices.ContainsFunc(e.axes, func(own Axis) bool { return plainKey(own.key) == plainKey(axis.key) }) {
			continue
		}
		if wider, err := along(group, axis); err == nil {
			group = wider
		} else if refused[a] = err; !errors.Is(err, settings.ErrUnknown) {
			return nil, nil, err
		}
	}
	return group, refused, nil
}

// describe writes down all that the variant's results depend on.
func (v *Variant) describe() {
	// A result may depend on the count of threads, and must not depend on the workers.
	v.Run.Threads = cmp.Or(v.Run.Threads, 1)
	if v.Run.Start == nil {
		v.Run.Start = lsa.Ones
	}
	if v.Start = instanceStartOf(v.Run.Start); v.Start != nil {
		v.Run.Start = v.Start.name
	}
	v.Run.Seed = 0
	method, run := settings.Describe(reflect.ValueOf(&v.entry.Method).Elem()), settings.Describe(reflect.ValueOf(v.Run))
	var energy settings.Description
	if v.Settings = method.Text + "; " + run.Text; v.Energy != nil {
		energy = v.describeEnergy()
	}
	v.Unversioned = (method.Own || run.Own || energy.Own) && v.entry.version == ""
	v.Own, v.Commands = method.Own, commandsOf(v.entry)
	if method.Foreign || run.Foreign || energy.Foreign {
		for _, c := range v.choices { // Two functions on one axis differ in nothing else.
			v.Settings += fmt.Sprintf("; %s=%s", c.key, c.storedLabel)
		}
	}
	if v.entry.version != "" {
		v.Settings += store.VersionMark + strconv.Quote(v.entry.version)
	}
	if method.PointsToPermutation && !v.named { // The first release took that for a user's bound.
		v.FormerName = strings.ReplaceAll(v.Name, "lsa-aux-p", "lsa-aux")
	}
}

// labelAll names each variant by the settings that vary, or by all that were
// given if that does not tell it from another.
func labelAll(variants []Variant) error {
	uses := map[string]int{}
	for i := range variants {
		variants[i].label(false)
		uses[variants[i].Label]++
	}
	seen := map[string]bool{}
	for i := range variants {
		v := &variants[i]
		if uses[v.Label] > 1 {
			v.label(true)
		}
		if seen[spelling.Label(v.Label)] {
			return fmt.Errorf("two methods are called %q; drop one, or name it with study.Named (label in a study file)", v.Label)
		}
		seen[spelling.Label(v.Label)] = true
	}
	return nil
}

func (v *Variant) label(everyChoice bool) {
	var shown []string
	v.Label, v.Params = v.Name, nil
	for _, c := range v.choices {
		if c.varied || everyChoice {
			if v.Params == nil {
				v.Params = map[string]string{}
			}
			v.Params[c.key], shown = c.label, append(shown, c.key+"="+c.label)
		}
	}
	if shown != nil {
		v.Label += " (" + strings.Join(shown, ", ") + ")"
	}
}
