package study

import (
	"github.com/lsalab/lsalab/internal/known"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/grid"
)

// MethodNames lists the names that [NewMethod] knows, the default first.
func MethodNames() []string { return grid.MethodNames() }

// MethodSummary describes one of [MethodNames] in a few words. It is empty for any
// other name.
func MethodSummary(name string) string {
	row, _ := known.Find(name)
	return row.Summary
}

// NewMethod returns the method with that name, such as "lsa-tr". Names joined by
// "+" make an [lsa.Chain].
//
// Each setting reads "key=value", where the key is a field of the method in snake
// case: "alpha=4", "distance=hamming", "iterations=50". A setting goes to every
// stage of a chain that has it, or as "2.alpha=4" to one. An inner method is set by
// name, and its settings after a dot: "move=lsa-aux", "move.patience=3".
// An error lists the valid choices.
func NewMethod(name string, settings ...string) (lsa.Method, error) {
	return grid.NewMethod(name, settings...)
}

// Named gives a method the name that it has in frames, tables and figures.
func Named(name string, method lsa.Method) lsa.Method { return grid.Named(name, method) }

// Versioned vouches for the code in a method of your own, such as a bound written
// in a cell. A study cannot see that code, so it runs such a method again every
// time. With a version it reuses the runs in its folder, and can go to Slurm.
//
// Change the version whenever you change the code, or a variable that it reads. A new
// version also runs a built-in method again, as after an edit to lsalab itself.
func Versioned(version string, method lsa.Method) lsa.Method { return grid.Versioned(version, method) }
