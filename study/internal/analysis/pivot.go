package analysis

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/statistics"
)

// Pivot summarises each column of the options, for each method in each part.
func (t *Tally) Pivot() (*Pivot, error) {
	p, err := t.pivot(t.options.Rows, t.options.By, cmp.Or(t.options.Bar, summary.None))
	if err != nil {
		return nil, err
	}
	names := t.options.Of
	if len(names) == 0 {
		names = []string{"gap_to_best"}
	}
	for _, name := range names {
		m, err := t.measureNamed(name)
		if err == nil {
			err = p.add(m)
		}
		if err != nil {
			return nil, err
		}
	}
	if t.options.Level != nil {
		if err := p.test(); err != nil {
			return nil, err
		}
	}
	p.Notes, p.Caveats = p.notes(), p.caveats()
	return p, nil
}

// Spread is a pivot of the mean over all the runs in each part.
// Whichever there are more of, methods or parts, go down the side.
func (t *Tally) Spread(keys []string, over string) (*Pivot, error) {
	q, err := t.chosen()
	if err != nil {
		return nil, err
	}
	p, err := t.pivot([]string{"method"}, keys, cmp.Or(t.options.Bar, summary.SD))
	if err == nil {
		err = p.add(Measure{Statistic: "mean", Column: t.column(q), of: func(s summary.Sample) float64 { return summary.Mean(slices.Concat(s...)) }})
	}
	if err != nil {
		return nil, err
	}
	if len(p.Groups) <= len(p.parts)*len(p.parts) {
		p.Down, p.Across = p.Across, p.Down
	}
	described, _ := summary.Describe(p.Bar) // The split has checked it.
	what := strings.TrimSuffix("Mean "+NameOf(q.name)+" ± "+described, " ± ")
	p.Notes = slices.Concat([]string{fmt.Sprintf("Over %s. %s over %s.", t.scope(), what, over)}, t.definitions(q), t.caveats(), p.warnings())
	return p, nil
}

// Pivot is the runs split by the keys down the side and across the top.
type Pivot struct {
	Down, Across []string
	Groups       []Group
	Measures     []Measure
	// Bar is the kind of error bar, and Level that of the tests, or 0 if there are none.
	Bar   string
	Level float64
	// TimesAlike says that the times can be compared.
	TimesAlike bool
	Notes      []string
	// Caveats is what a figure of the pivot must say.
	Caveats string

	whole *Tally
	parts []*Tally
	tests []Pairing
}

// Group is one method in one part.
type Group struct {
	Row
	Entries []Entry // by measure

	part *Tally
	m    int
}

// Entry is one measure of one group. P is against the baseline, after Holm's correction.
type Entry struct {
	Value, Bar, P   float64
	Sign            float64 // as in [Column]
	Instances, Runs int
	Complete        bool

	quantity quantity
}

// Measure is a statistic of a column.
type Measure struct {
	Statistic string
	Column

	of func(summary.Sample) float64
}

// overInstances are given the instances' means in rising order, and at least one.
var overInstances = map[string]func([]float64) float64{
	"mean":   summary.Mean,
	"median": func(v []float64) float64 { return summary.Mean(v[(len(v)-1)/2 : len(v)/2+1]) },
	"min":    slices.Min[[]float64],
	"max":    slices.Max[[]float64],
	"sum":    func(v []float64) float64 { return summary.Mean(v) * float64(len(v)) },
	"count":  func(v []float64) float64 { return float64(len(v)) },
}

func (t *Tally) measureNamed(name string) (Measure, error) {
	m, column := Measure{Statistic: "mean"}, name
	if statistic, rest, found := strings.Cut(name, "("); found && strings.HasSuffix(rest, ")") && !strings.Contains(statistic, " ") {
		m.Statistic, column = statistic, strings.TrimSuffix(rest, ")")
	}
	reduce := overInstances[m.Statistic]
	if reduce == nil {
		return m, fmt.Errorf("unknown statistic in %q; the choices are %q", name, slices.Sorted(maps.Keys(overInstances)))
	}
	m.Column = t.column(quantity{name: column})
	m.of = func(s summary.Sample) float64 {
		var means []float64
		for _, seeds := range s {
			if len(seeds) > 0 {
				means = append(means, summary.Mean(seeds))
			}
		}
		if slices.Sort(means); len(means) == 0 && m.Statistic != "count" {
			return absent
		}
		return reduce(means)
	}
	return m, nil
}

func (t *Tally) pivot(down, across []string, bar string) (*Pivot, error) {
	isMethod := func(key string) bool { return key == "method" || key == "label" }
	keys := slices.Concat(down, across)
	if list.Count(keys, isMethod) > 1 {
		return nil, fmt.Errorf("the methods are given twice in %q", keys)
	}
	parts, err := t.Split(slices.DeleteFunc(slices.Clone(keys), isMethod))
	p := &Pivot{whole: t, Down: down, Across: across, Bar: bar, parts: parts}
	_, p.TimesAlike = t.timing()
	for _, part := range parts {
		for m, method := range part.methods {
			p.Groups = append(p.Groups, Group{Row: Row{part.Part, method}, part: part, m: m})
		}
	}
	labels := list.Distinct(p.Groups, func(g Group) string { return g.Method.Label })
	if !slices.ContainsFunc(keys, isMethod) && (len(down) == 0 || len(labels) > 1) {
		p.Down = append(slices.Clip(down), "method")
	}
	return p, err
}

// add fills in every group's entry for a measure.
func (p *Pivot) add(m Measure) error {
	bar := p.Bar
	if m.Statistic != "mean" {
		bar = summary.None
	}
	p.Measures = append(p.Measures, m)
	groups := p.Groups
	for _, part := range p.parts {
		q, err := part.quantity(m.Name)
		if err != nil {
			return err
		}
		samples := make([]summary.Sample, len(part.methods))
		for k := range samples {
			for _, s := range part.samples[k] {
				samples[k] = append(samples[k], s.values(q.of))
			}
		}
		for k, half := range summary.Bars(bar, samples) {
			groups[k].Entries = append(groups[k].Entries, Entry{
				quantity: q, Sign: q.sign, Value: m.of(samples[k]), Bar: half, P: absent, Complete: part.covers(k, q),
				Instances: list.Count(samples[k], func(seeds []float64) bool { return len(seeds) > 0 }), Runs: len(slices.Concat(samples[k]...)),
			})
		}
		groups = groups[len(samples):]
	}
	return nil
}

// test sets each entry against the baseline's. The family of tests is the table.
func (p *Pivot) test() error {
	var raw []float64
	p.Level = p.whole.options.Significance()
	for _, g := range p.Groups {
		baseline, err := g.part.baseline("a mark of significance")
		if err != nil {
			return err
		}
		for k, entry := range g.Entries {
			// Wilcoxon's test says nothing of an extreme or a count.
			central := slices.Contains([]string{"mean", "median", "sum"}, p.Measures[k].Statistic)
			if raw = append(raw, absent); g.m != baseline && entry.Complete && central {
				test := g.part.pair(g.m, baseline, entry.quantity)
				raw[len(raw)-1], p.tests = test.P, append(p.tests, test)
			}
		}
	}
	for i, adjusted := range statistics.Holm(raw) {
		p.Groups[i/len(p.Measures)].Entries[i%len(p.Measures)].P = adjusted
	}
	return nil
}

func (p *Pivot) notes() []string {
	t := p.whole
	bar, _ := summary.Describe(p.Bar) // The split has checked it.
	if bar != "" {
		bar = " ± " + bar
	}
	lead := "Means" + bar + " over "
	if slices.ContainsFunc(p.Measures, func(m Measure) bool { return m.Statistic != "mean" }) {
		lead = "Means" + bar + ", unless the header says otherwise, over "
	}
	notes := []string{lead + t.scope() + p.instancesEach() + "."}
	var named []quantity
	for _, m := range p.Measures {
		named = append(named, quantity{name: m.Name})
	}
	notes = append(notes, t.definitions(named...)...)
	if t.options.Level != nil {
		notes = append(notes, fmt.Sprintf("A star marks a difference from %s (Wilcoxon's test, p < %v after Holm's correction).",
			spelling.Label(t.options.Baseline), t.options.Significance()))
		notes = append(notes, tooFew(p.tests, t.options.Significance())...)
	}
	if slices.ContainsFunc(p.Measures, func(m Measure) bool { return m.Name == "seconds" }) {
		timing, _ := t.timing()
		notes = append(notes, timing...)
	}
	return list.Unique(slices.Concat(notes, t.caveats(), p.warnings()))
}

// instancesEach says how many of the instances stand behind an entry, unless all do.
func (p *Pivot) instancesEach() string {
	var sizes []int
	for _, g := range p.Groups {
		for _, e := range g.Entries {
			if e.Instances > 0 && !slices.Contains(sizes, e.Instances) {
				sizes = append(sizes, e.Instances)
			}
		}
	}
	switch slices.Sort(sizes); {
	case len(sizes) == 0 || sizes[0] == len(p.whole.Instances):
		return ""
	case len(sizes) == 1:
		return fmt.Sprintf("; each entry has %s", plural.Count(sizes[0], "instance"))
	}
	return fmt.Sprintf("; each entry has %d to %d instances", sizes[0], sizes[len(sizes)-1])
}

// warnings says where a measure has gaps, or pools sets of different scale.
func (p *Pivot) warnings() []string {
	var notes []string
	for _, m := range p.Measures {
		quantities := make([]quantity, len(p.parts))
		for i, part := range p.parts {
			quantities[i], _ = part.quantity(m.Name) // It has been found before.
		}
		if notes = append(notes, lacking(p.parts, quantities)...); m.Statistic != "count" {
			notes = append(notes, scaleWarning(p.parts, quantities)...)
		}
	}
	return notes
}

// caveats is what a figure of the pivot's frame must say.
func (p *Pivot) caveats() string {
	notes := []string{p.whole.FrameNotes()}
	for _, note := range slices.Concat(p.whole.shortfalls(), p.warnings()) {
		if IsCaveat(note) {
			notes = append(notes, strings.Replace(note, PartialMark+" ", Warning, 1))
		}
	}
	return strings.TrimSpace(strings.Join(notes, " "))
}
