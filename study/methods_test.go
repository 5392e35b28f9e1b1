package study_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
	"github.com/lsalab/lsalab/study"
)

func TestEachMethodHasANameOfItsOwn(t *testing.T) {
	names := study.MethodNames()
	for i, name := range names {
		if method, err := study.NewMethod(name); err != nil || method.Name() != name || slices.Index(names, name) != i {
			t.Errorf("%s gives %v, %v", name, method, err)
		}
	}
}

func TestSettingsByName(t *testing.T) {
	for spec, want := range map[string]lsa.Method{
		"lsa-tr alpha=4 tau2=0 distance=hamming": lsa.TrustRegion{Alpha: 4, Tau2: new(0.0), Distance: lsa.Hamming{}},
		"LSA-TR linearize-all=true":              lsa.TrustRegion{LinearizeAll: true},
		"lsa-aux-p bound.fixed=true":             lsa.Auxiliary{Bound: lsa.Permutation{Fixed: true}},
		"trws+lsa-tr+lbp iterations=5 3.iterations=7": lsa.Chain{
			baseline.TRWS{Iterations: 5}, lsa.TrustRegion{}, baseline.LBP{Iterations: 7},
		},
	} {
		words := strings.Fields(spec)
		if got, err := study.NewMethod(words[0], words[1:]...); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives %+v, %v", spec, got, err)
		}
	}
}

func TestBadNamesListTheChoices(t *testing.T) {
	for spec, want := range map[string]string{
		"lsa-t":                     `unknown method "lsa-t"; the choices are lsa-multiscale, lsa-tr, lsa-tr-l,`,
		"lsa-tr+":                   `unknown method ""`,
		"lsa-tr alfa=2":             `unknown setting "alfa"; the choices are alpha, distance,`,
		"lsa-tr alpha=two":          `alpha: "two" is not a number`,
		"lsa-tr alpha":              "must read key=value",
		"lsa-tr alpha.x=1":          `unknown setting "alpha.x"`,
		"lsa-tr distance=manhattan": "the choices are hamming, euclidean",
		"lsa-aux bound.fixed=true":  "set bound first",
		"trws iterations=1.5":       "not a whole number",
	} {
		words := strings.Fields(spec)
		if _, err := study.NewMethod(words[0], words[1:]...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", spec, err, want)
		}
	}
}
