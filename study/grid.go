package study

import (
	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/list"
)

// Grid stands, in a study, for the method at every combination of the axes. Each
// axis with several values becomes a column of the runs.
func Grid(method lsa.Method, axes ...Axis) lsa.Method { return grid.Over(method, axesOf(axes)...) }

// Axis is a setting with the values that it takes. [Vary] makes one, as do
// [Range] and [LogRange] for tuning.
type Axis struct{ axis grid.Axis }

func axesOf(axes []Axis) []grid.Axis { return list.Map(axes, func(a Axis) grid.Axis { return a.axis }) }

// Vary returns an axis. The key is a setting of the method, as in [NewMethod], or
// one of the run: "start", "time_limit", "max_steps", "max_cuts" or "threads". A dot
// reaches an exported field of a part, your own included, as in "bound.beta".
//
// The keys "energy.prior", "energy.weight", "energy.data", "energy.refits", "energy.unit" and
// "energy.length.neighbors" and the like vary the energy. The method then minimises, in place
// of the instance's own model, the one that a segment.Problem reaches on its picture. That
// problem starts as the zero value, or as a value of the key "energy". Priors go by name, as in
// "length+curvature", and must come before their weights. See [Record.Model], and
// segment.Set.Pictures for instances that are quick to open.
//
// Values are numbers, names such as "hamming", or Go values such as an [lsa.Bound].
// Those show as their String method says, or by their type and fields, as in
// "tanh(beta=2)". One that has no name shows as "custom N", by its place.
func Vary[T any](key string, values ...T) Axis { return Axis{grid.Vary(key, values...)} }

// Range returns an axis of all the numbers from low to high, for [Tuning] to search.
// The key is as for [Vary]. A setting that is a whole number gets whole numbers.
func Range(key string, low, high float64) Axis { return Axis{grid.Range(key, low, high, false)} }

// LogRange is [Range] with as many values from 0.1 to 1 as from 1 to 10.
func LogRange(key string, low, high float64) Axis { return Axis{grid.Range(key, low, high, true)} }

// These starts are taken from each instance, so only a study knows them. They go in
// [lsa.Settings] or on the axis "start".
const (
	// Truth is the instance's ground truth.
	Truth lsa.StartRule = "truth"
	// Unaries gives each variable the label of least unary cost. The pairs of a
	// binary energy are read in Potts form, which leaves a segmentation's data term.
	Unaries lsa.StartRule = "unaries"
)

// StartFrom returns a start that a study computes from each instance, outside the
// run's time. It needs no version, since a stored run is known by the labels
// that it started from.
func StartFrom(name string, labels func(*datasets.Instance) (lsa.Labels, error)) lsa.Start {
	return grid.NewStart(lsa.StartRule(name), labels)
}
