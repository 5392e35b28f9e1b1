// Package grid turns a study's methods and axes into variants: each method at each point
// of its grid, with the label and the text of settings by which its runs are known.
package grid

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/settings"
)

// entry is a method with what a study knows of it besides. Inside another method it is
// part of a run's identity, so its fields and those of [Axis] keep their names.
type entry struct {
	Method        lsa.Method
	name, version string
	axes          []Axis
	tunedOn       []string // the hashes of the models
}

func entryOf(method lsa.Method) entry {
	if e, ok := method.(entry); ok {
		return e
	}
	return entry{Method: method}
}

func (e entry) Name() string {
	if e.name != "" || e.Method == nil {
		return e.name
	}
	return e.Method.Name()
}

func (e entry) Solve(run *lsa.Run) error {
	switch {
	case e.Method == nil:
		return errors.New("the method is nil")
	case slices.ContainsFunc(e.axes, func(a Axis) bool { return !a.applied }):
		return errors.New("a grid stands for many methods; give it to a study, outside any chain")
	}
	return e.Method.Solve(run)
}

// Named gives a method another name.
func Named(name string, method lsa.Method) lsa.Method {
	e := entryOf(method)
	e.name = name
	return e
}

// Versioned gives a method a version.
func Versioned(version string, method lsa.Method) lsa.Method {
	e := entryOf(method)
	e.version = version
	return e
}

// Over adds to a method's own axes.
func Over(method lsa.Method, axes ...Axis) lsa.Method {
	e := entryOf(method)
	e.axes = slices.Concat(e.axes, axes)
	return e
}

// nested returns the method and all those inside it.
func nested(method lsa.Method) []lsa.Method {
	const deepest = 10 // A user's method can point to itself.
	all := []lsa.Method{method}
	for level, depth := all, 0; len(level) > 0 && depth < deepest; depth++ {
		level = slices.Concat(list.Map(level, settings.InnerMethods)...)
		all = append(all, level...)
	}
	return all
}

func checkEntries(methods []lsa.Method) error {
	if i := slices.IndexFunc(methods, func(m lsa.Method) bool { return nilcheck.IsNil(entryOf(m).Method) }); i >= 0 {
		return fmt.Errorf("method %d of %d is nil", i+1, len(methods))
	}
	return nil
}
