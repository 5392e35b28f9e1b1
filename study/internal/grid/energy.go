package grid

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"image"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/internal/fieldkey"
	"github.com/lsalab/lsalab/internal/known"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/settings"
)

// An axis "energy" or "energy.KEY" gives a variant a segmentation energy of its own, which
// the plan builds on each instance's picture.

// IsEnergyKey reports whether a key is the energy's, unless the method has such a field.
func IsEnergyKey(key string) bool { return key == "energy" || strings.HasPrefix(key, "energy.") }

// withEnergy returns a copy of the problem, which may be nil, with one setting changed.
func withEnergy(problem *segment.Problem, key string, value settings.Maker) (_ *segment.Problem, err error) {
	p := *cmp.Or(problem, &segment.Problem{})
	_, key, _ = strings.Cut(key, ".")
	switch head, field, nested := strings.Cut(key, "."); {
	case key == "":
		if p, err = made[segment.Problem](value); problem != nil {
			err = errors.New("the whole energy must come before its other axes")
		}
		p.Method = nil
	case key == "data":
		p.Data, err = dataOf(value)
	case key == "prior":
		p.Priors, err = priorsOf(value)
	case key == "weight" && len(p.Priors) == 1:
		p.Priors, err = withPrior(p.Priors, 0, key, value)
	case key == "weight":
		err = errors.New("it needs an earlier energy.prior with one prior; of a sum, name one, as in energy.length.weight")
	case head == "data":
		if p.Data == nil {
			p.Data = segment.Mixtures{}
		}
		p.Data, err = settings.Set(p.Data, field, value)
	case nested:
		at := slices.IndexFunc(p.Priors, func(prior segment.Prior) bool { return termName(prior) == head })
		if at < 0 {
			return nil, fmt.Errorf("no earlier energy.prior has the prior %q", head)
		}
		p.Priors, err = withPrior(p.Priors, at, field, value)
	case slices.Contains([]string{"refits", "unit", "keep_outliers"}, key):
		p, err = settings.Set(p, key, value)
	default:
		err = errors.New("an energy has prior, weight, data, refits, unit and keep_outliers, and its terms' settings, as in energy.length.neighbors")
	}
	return &p, err
}

func made[T any](value settings.Maker) (T, error) {
	var typed T
	v, err := value(reflect.TypeFor[T]())
	if err == nil {
		reflect.ValueOf(&typed).Elem().Set(v)
	}
	return typed, err
}

func dataOf(value settings.Maker) (segment.Data, error) {
	name, err := made[string](value)
	if err != nil {
		return made[segment.Data](value)
	} else if name != "" && known.DataTerms[name] == nil {
		return nil, fmt.Errorf("%q is unknown; the choices are %s", name, strings.Join(slices.Sorted(maps.Keys(known.DataTerms)), ", "))
	}
	return known.DataTerms[name], nil
}

// priorsOf takes names joined by "+", a prior, or a sum of them.
func priorsOf(value settings.Maker) (segment.Priors, error) {
	names, err := made[string](value)
	if err != nil {
		if sum, err := made[segment.Priors](value); err == nil {
			return sum, nil
		}
		prior, err := made[segment.Prior](value)
		return segment.Priors{prior}, err
	} else if names == "" {
		return nil, nil
	}
	sum := segment.Priors{}
	for name := range strings.SplitSeq(names, "+") {
		if name = strings.TrimSpace(name); known.Priors[name] != nil {
			sum = append(sum, known.Priors[name](nil))
		} else if name != "none" {
			return nil, fmt.Errorf("%q is unknown; the choices are %s and none, joined by +", name, strings.Join(slices.Sorted(maps.Keys(known.Priors)), ", "))
		}
	}
	return sum, nil
}

func withPrior(priors segment.Priors, at int, key string, value settings.Maker) (_ segment.Priors, err error) {
	priors = slices.Clone(priors)
	priors[at], err = settings.Set(priors[at], key, value)
	return priors, err
}

// termName is as in a key, such as "triple_curvature".
func termName[Term any](term Term) string {
	return fieldkey.Of(cmp.Or(settings.TypeName(reflect.ValueOf(term)), "custom"))
}

func printTerm[Term any](term Term) string {
	v := reflect.ValueOf(term)
	return settings.Print(strings.ReplaceAll(termName(term), "_", "-"), v, []reflect.Value{v})
}

func printPriors(priors segment.Priors) string {
	if priors == nil {
		return "default priors"
	}
	return cmp.Or(strings.Join(list.Map(priors, printTerm), " + "), "no prior")
}

// printEnergy reads "mixtures + length(weight=0.3)". What cannot be printed adds its hash.
func printEnergy(p segment.Problem) string {
	if p.Data == nil {
		p.Data = segment.Mixtures{}
	}
	rest := reflect.ValueOf(segment.Problem{Unit: p.Unit, Refits: p.Refits, KeepOutliers: p.KeepOutliers})
	name := strings.TrimSpace(printTerm(p.Data) + " + " + printPriors(p.Priors) + " " + settings.Print("", rest, []reflect.Value{rest}))
	if known.DataTerms[termName(p.Data)] == nil || p.Box != (image.Rectangle{}) || !reflect.ValueOf(p.Seeds).IsZero() {
		name += fmt.Sprintf(" %.4x", sha256.Sum256([]byte(settings.Describe(reflect.ValueOf(p)).Text)))
	}
	return name
}

// energyLabel returns "" for a value that is no part of an energy, or that holds a function.
func energyLabel(v reflect.Value) string {
	if !v.IsValid() || settings.Describe(v).Foreign {
		return ""
	}
	switch value := v.Interface().(type) {
	case segment.Problem:
		return printEnergy(value)
	case segment.Priors:
		return printPriors(value)
	case segment.Prior, segment.Data:
		return printTerm(value)
	}
	return ""
}

// describeEnergy adds the energy to the variant's identity, and names it. Two variants get
// one name only if they are sure to minimise the same energy.
func (v *Variant) describeEnergy() settings.Description {
	energy := settings.Describe(reflect.ValueOf(*v.Energy))
	v.Settings, v.Model = v.Settings+"; energy "+energy.Text, printEnergy(*v.Energy)
	if energy.Foreign { // A function is known by its place on an axis, and by the method whose axis that is.
		for _, c := range v.choices {
			if c.ofEnergy {
				v.Model += ", " + c.key + "=" + c.label
			}
		}
		if v.ownsEnergy {
			v.Model += fmt.Sprintf(", of method %d", v.Origin+1)
		}
	}
	return energy
}
