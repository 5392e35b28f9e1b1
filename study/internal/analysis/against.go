package analysis

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/statistics"
)

// Challenges set every other method against a baseline.
type Challenges struct {
	Rows  []Challenge
	Of    Column
	Level float64
	// Key is the last key of the split, if that alone tells the rows apart.
	Key   string
	Notes []string
}

// Challenge is one method against the baseline. Holm is its P, corrected for all the rows.
type Challenge struct {
	Row
	Pairing
	Holm float64
}

// Against pairs each method with the baseline in each part.
func (t *Tally) Against(baseline string) (*Challenges, error) {
	parts, quantities, err := t.sections()
	if err != nil {
		return nil, err
	}
	c := &Challenges{Of: t.column(quantities[0]), Level: t.options.Significance()}
	var tests []coverage
	var warning []string
	for i, part := range parts {
		b, err := part.method(baseline)
		if err != nil {
			return nil, err
		}
		for m, method := range part.methods {
			if m != b {
				p := part.pair(m, b, quantities[i])
				c.Rows = append(c.Rows, Challenge{Row: Row{part.Part, method}, Pairing: p})
				if tests = append(tests, coverage{part, p.LeftOut}); warning == nil {
					warning = p.warning
				}
			}
		}
	}
	if len(c.Rows) == 0 {
		return nil, errors.New("there is no other method to set against " + baseline)
	}
	for i, holm := range statistics.Holm(list.Map(c.Rows, func(c Challenge) float64 { return c.P })) {
		c.Rows[i].Holm = holm
	}
	subject := "each method"
	if labels := list.Distinct(c.Rows, func(c Challenge) string { return c.Method.printed() }); len(labels) == 1 && len(t.options.By) > 0 {
		subject, c.Key = labels[0], t.options.By[len(t.options.By)-1]
	}
	c.Notes = slices.Concat([]string{
		fmt.Sprintf("Wins, ties and losses of %s against %s over %s, the mean difference in %s, the rank-biserial correlation r, and Wilcoxon's p after Holm's correction (bold below %v).",
			subject, spelling.Label(baseline), t.testedScope(tests), NameOf(c.Of.Name), c.Level), t.winNote(quantities[0]),
	}, t.definitions(quantities[0]), tooFew(list.Map(c.Rows, func(c Challenge) Pairing { return c.Pairing }), c.Level),
		t.unpaired(tests), t.doubts(), lacking(parts, quantities), warning)
	return c, nil
}

// tooFew says if not even a method that won on every instance could be significant.
func tooFew(pairings []Pairing, level float64) []string {
	most, tests := 0, list.Count(pairings, func(p Pairing) bool { return p.instances() > 0 })
	for _, p := range pairings {
		most = max(most, p.instances())
	}
	needed := int(math.Floor(math.Log2(2*float64(tests)/level))) + 1
	if most >= needed || tests == 0 {
		return nil
	}
	return []string{fmt.Sprintf("With %s, p cannot fall below %v: each would need %d instances.", plural.Count(tests, "test"), level, needed)}
}

func (t *Tally) unpaired(tests []coverage) []string {
	if leftOutNote(tests...) == nil {
		return nil
	}
	return append([]string{PartialMark + " Over fewer instances: only those that both methods finished, which W/T/L counts."}, t.shortfalls()...)
}
