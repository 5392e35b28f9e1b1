package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/exactjson"
	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/study/internal/list"
)

// Reference is the best that is known of an instance's minimum, with NaN for what is not.
type Reference struct {
	// Record is the energy on record, and Energy the lowest that any run has found.
	Record     exactjson.Float `json:"record"`
	Energy     exactjson.Float `json:"energy"`
	EnergyFrom string          `json:"energy_from,omitzero"`
	Bound      exactjson.Float `json:"bound"`
	BoundFrom  string          `json:"bound_from,omitzero"`
	// Proved says that a run has proved its own energy minimal.
	Proved bool `json:"proved,omitzero"`
}

// onRecord is the source of what an instance says of itself, from the catalogue or the user.
const onRecord = "record"

func noReference() Reference {
	none := exactjson.Float(absent)
	return Reference{Record: none, Energy: none, Bound: none}
}

// Merge takes the better of each. The earlier source keeps a tie.
func (r *Reference) Merge(other Reference) {
	r.Record, r.Proved = exactjson.Float(lower(float64(r.Record), float64(other.Record))), r.Proved || other.Proved
	if other.Energy < r.Energy || math.IsNaN(float64(r.Energy)) {
		r.Energy, r.EnergyFrom = other.Energy, other.EnergyFrom
	}
	if other.Bound > r.Bound || math.IsNaN(float64(r.Bound)) {
		r.Bound, r.BoundFrom = other.Bound, other.BoundFrom
	}
}

// Subject is what a reference is of: an instance, or another energy that runs built on its picture.
type Subject struct{ Instance, Model string }

// Subject returns what the run minimised.
func (r *Run) Subject() Subject { return Subject{r.Instance, r.Model} }

// References merges all that the runs know, remember and have found.
func References(runs []*Run) map[Subject]*Reference {
	type float = exactjson.Float
	references := map[Subject]*Reference{}
	for _, run := range runs {
		ref := references[run.Subject()]
		if ref == nil {
			ref = new(noReference())
			references[run.Subject()] = ref
		}
		if run.Reference != nil {
			ref.Merge(*run.Reference)
		}
		if run.Failed() || run.Missing() {
			continue
		}
		known := noReference()
		if run.Model == "" {
			known.Record, known.Bound, known.BoundFrom = float(run.BestKnown), *cmp.Or(run.KnownBound, &known.Bound), onRecord
		}
		if run.Lowest != nil {
			known.Energy, known.EnergyFrom = *run.Lowest, "another run"
		}
		ref.Merge(known)
		ref.Merge(Reference{float(absent), float(run.Energy), run.fullLabel(), float(run.LowerBound), run.fullLabel(), run.Optimal})
	}
	return references
}

// Remembering returns a copy of the runs in which each knows its reference, so that it keeps it among fewer runs.
func Remembering(runs []*Run) []*Run {
	references := References(runs)
	return list.Map(runs, func(r *Run) *Run {
		r = new(*r)
		r.Reference = references[r.Subject()]
		return r
	})
}

// Standard is a reference as gaps are measured from it.
type Standard struct {
	Subject
	Energy, Bound         float64
	EnergyFrom, BoundFrom string
	// Proven says that the energy is the minimum.
	Proven bool

	refuted string // the source of a bound that lies above the energy
}

// standard allows for a record that was published with few digits.
func (r *Reference) standard(subject Subject, tolerance float64) Standard {
	record, found := float64(r.Record), float64(r.Energy)
	s := Standard{Subject: subject, Energy: found, EnergyFrom: r.EnergyFrom, Bound: float64(r.Bound), BoundFrom: r.BoundFrom}
	slack := max(tolerance, 1e-9*math.Abs(lower(record, found)))
	if !(found < record) && !math.IsNaN(record) && !(r.Proved && found-record <= slack) {
		s.Energy, s.EnergyFrom = record, onRecord
	}
	if s.Bound-s.Energy > slack {
		s.Bound, s.refuted = absent, s.BoundFrom
	}
	if !numeric.IsFinite(s.Bound) {
		s.Bound, s.BoundFrom = absent, ""
	} else if s.Proven = r.Proved || s.Bound >= s.Energy-4*rounding*math.Abs(s.Energy); s.Proven {
		s.Bound = s.Energy
	}
	return s
}

// Standards are the references of the runs' instances, in order.
type Standards struct {
	Rows      []Standard
	Tolerance float64
	Notes     []string
}

// Standards lists each instance's best energy and best bound.
func (t *Tally) Standards() (*Standards, error) {
	rows := t.standards()
	lead := fmt.Sprintf("The optimum is proven on %d of %s.", list.Count(rows, isProven), t.subjects(rows))
	if slices.ContainsFunc(rows, func(s Standard) bool { return s.EnergyFrom == onRecord || s.BoundFrom == onRecord }) {
		lead += fmt.Sprintf(" The source %q is the instance itself: its catalogue, or what you gave it.", onRecord)
	}
	return &Standards{rows, t.tolerance, slices.Concat([]string{lead}, t.refutations(), list.Where(t.doubts(), IsCaveat))}, nil
}

// subjects counts instances, or energies where an instance has several.
func (t *Tally) subjects(all []Standard) string {
	if len(all) > len(t.instances) {
		return fmt.Sprintf("%d energies", len(all))
	}
	return plural.Count(len(all), "instance")
}

func isProven(s Standard) bool { return s.Proven }

func (t *Tally) standards() []Standard {
	return list.Map(list.Distinct(t.runs, (*Run).Subject), func(s Subject) Standard { return t.standardOf(s) })
}

func (t *Tally) standardOf(subject Subject) Standard {
	t = cmp.Or(t.whole, t)
	return t.references[subject].standard(subject, t.tolerance)
}

// gapTo measures a run's energy from a number of its standard.
func (t *Tally) gapTo(base func(Standard) float64) func(*Run) float64 {
	return func(r *Run) float64 {
		from := base(t.standardOf(r.Subject()))
		if math.IsInf(r.Energy, 1) && !math.IsNaN(from) { // Where no run is feasible, ∞ − ∞ would drop out of a mean.
			return r.Energy
		}
		return max(r.Energy-from, 0)
	}
}

func (t *Tally) gapToBest() func(*Run) float64 {
	return t.gapTo(func(s Standard) float64 { return s.Energy })
}

func (t *Tally) gapToBound() func(*Run) float64 {
	return t.gapTo(func(s Standard) float64 { return s.Bound })
}

// atOptimum is 1 for a run that has reached the proven optimum, 0 for one that has not, and NaN if none is proven.
func (t *Tally) atOptimum(r *Run) float64 {
	switch s := t.standardOf(r.Subject()); {
	case !s.Proven:
		return absent
	case r.Energy-s.Energy <= t.tolerance+4*rounding*math.Abs(s.Energy):
		return 1
	}
	return 0
}

// Optimal counts a method's runs that Reached the optimum, Of those on instances where it is proven.
type Optimal struct{ Reached, Of int }

func (t *Tally) optimal(m int) Optimal {
	runs := list.Where(pooled(t.samples[m]).finished, func(r *Run) bool { return !math.IsNaN(t.atOptimum(r)) })
	return Optimal{list.Count(runs, func(r *Run) bool { return t.atOptimum(r) == 1 }), len(runs)}
}

func (t *Tally) optimalNote() []string {
	all := t.standards()
	if proven := list.Count(all, isProven); proven > 0 {
		return []string{fmt.Sprintf("Optimal: the runs within %v of the optimum, which is proven on %d of %s.", t.tolerance, proven, t.subjects(all))}
	}
	return nil
}

func (t *Tally) gapNotes() []string {
	all, own := t.standards(), map[Subject]float64{}
	for _, run := range t.finished() {
		if lowest, ok := own[run.Subject()]; !ok || run.Energy < lowest {
			own[run.Subject()] = run.Energy
		}
	}
	runs, recorded, without := "these runs", 0, 0
	var beaten []string
	for _, s := range all {
		ref := cmp.Or(t.whole, t).references[s.Subject]
		if lowest, ok := own[s.Subject]; ok && float64(ref.Energy) < lowest {
			runs = "any run or certificate, shown or not"
		}
		if !math.IsNaN(float64(ref.Record)) {
			recorded++
		} else if !math.IsNaN(s.Energy) { // Only a finished run knows its instance's record.
			without++
		}
		if float64(ref.Record-ref.Energy) > t.tolerance {
			beaten = append(beaten, s.Instance)
		}
	}
	if t.budget() != "" {
		runs = "any run at its end"
	}
	reference := "the best known energy"
	if recorded == 0 {
		reference = "the lowest energy of " + runs
	} else if without > 0 {
		reference += fmt.Sprintf(" or, on the %s without one, the lowest of %s", plural.Count(without, "instance"), runs)
	}
	switch proven := list.Count(all, isProven); {
	case proven == 0:
		reference += ". No optimum is proven"
	case proven < len(all):
		reference += fmt.Sprintf(". That is the proven optimum on %d of %s", proven, t.subjects(all))
	default:
		reference = "the proven optimum"
	}
	notes := []string{"Gap: the energy less " + reference + "."}
	if beaten != nil {
		notes = append(notes, "These runs beat the energy on record, and take its place, on "+list.Some(beaten)+".")
	}
	return append(notes, t.refutations()...)
}

func (t *Tally) boundNote() string {
	all := t.standards()
	note := "Gap to bound: the energy less the highest lower bound"
	if bounded := list.Count(all, func(s Standard) bool { return !math.IsNaN(s.Bound) }); bounded < len(all) {
		note += fmt.Sprintf(", which %d of %s have", bounded, t.subjects(all))
	}
	if proven := list.Count(all, isProven); proven > 0 {
		return fmt.Sprintf("%s. That is the proven optimum on %d of %s.", note, proven, t.subjects(all))
	}
	return note + ". The true gap is no larger."
}

func (t *Tally) refutations() []string {
	refuted := list.Where(t.standards(), func(s Standard) bool { return s.refuted != "" })
	if refuted == nil {
		return nil
	}
	return []string{Warning + "a lower bound lies above the best energy, so one of the two is wrong, and no bound is used on " +
		list.Some(list.Map(refuted, func(s Standard) string {
			return fmt.Sprintf("%s (bound: %s; energy: %s)", s.Instance, s.refuted, s.EnergyFrom)
		})) + "."}
}
