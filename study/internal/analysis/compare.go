package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/statistics"
)

// Comparison is one method against another, over all the instances.
type Comparison struct {
	A, B string
	Pairing
	Notes []string
	// Parts has a row for each part, if the runs are to be split.
	Parts *Challenges
}

// Compare sets the method a against b.
func (t *Tally) Compare(a, b string) (*Comparison, error) {
	first, errA := t.method(a)
	second, errB := t.method(b)
	if err := cmp.Or(errA, errB); err != nil {
		return nil, err
	}
	a, b = t.methods[first].Label, t.methods[second].Label
	// The other methods stay only in the scores, which are measured among all.
	whole := t
	t = New(list.Where(t.runs, func(r *Run) bool { return r.Label == a || r.Label == b }), t.warnings, t.options)
	t.whole, t.rivals = whole, whole
	q, err := t.chosen()
	if err != nil {
		return nil, err
	}
	first, _ = t.method(a)
	second, _ = t.method(b)
	c := &Comparison{A: a, B: b, Pairing: t.pair(first, second, q)}
	if c.instances() == 0 {
		err := fmt.Errorf("there is no instance on which both %s and %s finished all their runs", a, b)
		if cause := FirstFailure(t.runs); cause != nil {
			return nil, fmt.Errorf("%w: %w", err, cause)
		} else if slices.ContainsFunc(t.runs, (*Run).Missing) {
			return nil, fmt.Errorf("%w: %v", err, Progress(t.runs))
		}
		return nil, fmt.Errorf("%w with a value of %s%s", err, NameOf(q.name), whyAbsent[q.name])
	}
	c.Notes = slices.Concat([]string{fmt.Sprintf("Over %s, paired by instance. %s "+
		"The interval is Student's; p is from the two-sided Wilcoxon signed-rank test.", t.scopeWithout(c.LeftOut), t.winNote(q))},
		t.definitions(q), c.fewNote(), leftOutNote(coverage{t, c.LeftOut}), t.doubts(), c.warning)
	if len(t.options.By) > 0 {
		c.Parts, err = t.Against(b)
	}
	return c, err
}

// Pairing is one method against another over the instances that both have finished.
type Pairing struct {
	Wins, Ties, Losses int
	// Half is that of the 95% interval about the mean Difference. P is Wilcoxon's, and
	// Effect the rank-biserial correlation.
	Difference, Half, P, Effect float64
	LeftOut                     []string

	warning []string
}

func (p Pairing) instances() int { return p.Wins + p.Ties + p.Losses }

func (t *Tally) pair(a, b int, q quantity) Pairing {
	pairs, scales := make([][2]score, len(t.instances)), summary.Scales{}
	var leftOut []string
	for i, inst := range t.instances {
		pairs[i] = [2]score{t.score(a, i, q), t.score(b, i, q)}
		if math.IsNaN(pairs[i][0].value) || math.IsNaN(pairs[i][1].value) {
			leftOut = append(leftOut, inst.name)
		}
		scales.Add(inst.set, pairs[i][0].value-pairs[i][1].value)
	}
	p := pairingOf(pairs, q)
	if warning := scales.Warning(); warning != "" && summary.InEnergyUnits(q.name) {
		p.warning = []string{warning}
	}
	p.LeftOut = leftOut
	return p
}

func pairingOf(pairs [][2]score, q quantity) Pairing {
	p := Pairing{P: absent, Effect: absent}
	var differences []float64
	var untied []statistics.Measurement
	for _, pair := range pairs {
		x, y, d := pair[0], pair[1], 0.0
		if x.value != y.value { // Two infeasible runs tie.
			d = x.value - y.value
		}
		switch noise := x.rounding + y.rounding; {
		case math.IsNaN(d):
			continue
		case math.Abs(d) <= x.tolerance+noise:
			p.Ties++
		default:
			// An energy whose terms cancel is off by more than its last place.
			untied = append(untied, statistics.Measurement{Value: d, Error: 2*noise + 1e-10*min(math.Abs(d), 1e290)})
		}
		differences = append(differences, d)
	}
	p.Wins = list.Count(untied, func(d statistics.Measurement) bool { return q.sign*d.Value < 0 })
	p.Losses, p.Difference, p.Half = len(untied)-p.Wins, summary.Mean(differences), summary.HalfInterval(differences)
	if len(differences) > 0 {
		p.P, p.Effect = statistics.SignedRank(untied)
	}
	return p
}

func (t *Tally) winNote(q quantity) string {
	if q.name == "energy" {
		return fmt.Sprintf("A win is an energy lower by more than %v.", t.tolerance)
	}
	return "A win is " + t.better(q) + "."
}

func (p Pairing) fewNote() []string {
	if n := p.Wins + p.Losses; n < 6 {
		return []string{fmt.Sprintf("With %s, p cannot fall below 0.05: that takes 6.", plural.Count(n, "untied instance"))}
	}
	return nil
}
