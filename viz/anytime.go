package viz

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/study"
	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// Convergence draws each method's mean gap to the best energy against "seconds" or "cuts".
// Each point is the mean that a table gives after [study.Runs.AtTime] or [study.Runs.AtCuts].
//
// It is over the instances that every method finished. [Figure.Bars] adds a band, and
// [Figure.LowerBounds] the bounds.
func Convergence(runs *study.Runs, against string) *Figure {
	return ofRuns("Convergence", runs, study.NoBar, func(r recipe) (*Figure, error) { return r.convergence(against) })
}

// LowerBounds draws [Convergence] again with lower bounds, which lie below zero: dashed
// for each method that gives them, and dotted for the best of [study.Runs.References].
// A mean bound starts where every run has one. Call it before you change the figure's plots.
func (f *Figure) LowerBounds() *Figure {
	return f.redrawn("LowerBounds", func(r *recipe) error {
		if r.bounds = true; r.name != "Convergence" {
			return fmt.Errorf("it is for Convergence, not for %s", r.name)
		}
		return nil
	})
}

// TimeToTarget draws the share of each method's runs that have come within a gap of the
// best energy, against "seconds" or "cuts". It is over the instances that every method finished.
func TimeToTarget(runs *study.Runs, against string, gap float64) *Figure {
	return ofRuns("TimeToTarget", runs, "", func(r recipe) (*Figure, error) { return r.timeToTarget(against, gap) })
}

// descent is a run's energy and its lower bound, each less the best energy. Both hold
// from their effort on, and the first effort is 0.
type descent struct{ efforts, gaps, bounds []float64 }

func (d descent) at(effort float64) (gap, bound float64) {
	i := sort.Search(len(d.efforts), func(i int) bool { return d.efforts[i] > effort }) - 1
	return d.gaps[i], d.bounds[i]
}

// reaches returns the effort from which on the run stays within the gap.
func (d descent) reaches(gap float64) (effort float64, ok bool) {
	i := len(d.gaps)
	for i > 0 && d.gaps[i-1] <= gap {
		i--
	}
	return d.efforts[min(i, len(d.gaps)-1)], i < len(d.gaps)
}

func descentOf(record study.Record, x effort, finalGap float64) (descent, error) {
	if above(record.Energy, record.Energy-finalGap) == 0 {
		finalGap = 0
	}
	res, err := record.Result()
	if err != nil {
		return descent{}, err
	}
	if res.Progress() == nil {
		return descent{}, fmt.Errorf("%s on %s kept no trace", record.Label, record.Instance)
	}
	if !res.Feasible() {
		return descent{[]float64{0}, []float64{math.Inf(1)}, []float64{math.NaN()}}, nil
	}
	var d descent
	r := run{Result: res}
	for _, s := range r.bestSoFar() {
		d.efforts = append(d.efforts, x.of(&s))
		d.gaps = append(d.gaps, max(finalGap+r.above(s.Energy, res.Energy), 0))
		d.bounds = append(d.bounds, finalGap+r.above(s.LowerBound, res.Energy))
	}
	return d, nil
}

// descents are the runs of a study on the instances that every method finished.
type descents struct {
	x           effort
	groups      []group
	runs        [][][]descent // by group, instance and seed
	instances   []string
	first, last float64 // the least effort that gained anything, and the most that was spent
	doubts      Figure
}

func (r recipe) descents(against string) (*descents, error) {
	x, known := map[string]effort{"seconds": byTime, "cuts": byCuts}[against]
	if !known {
		return nil, fmt.Errorf(`it is drawn against "seconds" or "cuts", not %q`, against)
	}
	// These may be the runs of one panel, so errors give no count that would pass for the study's.
	if len(r.runs.Records) == 0 {
		return nil, errors.New("no run has finished, so all are missing")
	}
	gap, err := numericColumn(r.frame, "gap_to_best")
	if err != nil {
		return nil, err
	}
	instance, spent := optionalColumn(r.frame, "instance"), optionalColumn(r.frame, against)
	ranks, err := columnOf(r.frame, "run_rank") // its name beside an axis or a parameter called rank
	if err != nil {
		ranks = optionalColumn(r.frame, "rank")
	}
	var rankedRows []int // A run has a rank only where every method finished.
	for row, rank := range ranks.text {
		if rank != "" {
			rankedRows = append(rankedRows, row)
		}
	}
	ranked := instance.distinctAt(rankedRows)
	if len(ranked) == 0 {
		return nil, errors.Join(errors.New("there is no instance on which every method finished; runs are missing or have failed"), r.runs.Err())
	}
	all := &descents{x: x, instances: ranked, first: math.Inf(1)}
	if total := len(r.runs.Instances()); len(ranked) < total {
		all.doubts.note(fmt.Sprintf(warningPrefix+"over only the %d of %d instances that every method finished.", len(ranked), total))
	}
	for _, g := range r.groups() {
		if !slices.ContainsFunc(g.rows, func(row int) bool { return spent.numbers[row] > 0 }) {
			all.doubts.note(fmt.Sprintf(warningPrefix+"%s is not drawn, since it has no %s.", g.label, x.label))
			continue
		}
		runs, rows := make([][]descent, len(ranked)), instance.split(g.rows)
		for i, name := range ranked {
			for _, row := range rows[name] {
				d, err := descentOf(r.runs.Records[row], x, gap.numbers[row])
				if err != nil {
					return nil, err
				}
				if at := slices.IndexFunc(d.efforts, func(e float64) bool { return e > 0 }); at >= 0 {
					all.first = min(all.first, d.efforts[at])
				}
				runs[i], all.last = append(runs[i], d), max(all.last, d.efforts[len(d.efforts)-1])
			}
		}
		all.groups, all.runs = append(all.groups, g), append(all.runs, runs)
	}
	if all.last == 0 {
		return nil, fmt.Errorf("no run has any %s", x.label)
	}
	all.first = min(all.first, all.last)
	return all, nil
}

// efforts are where the means are taken: evenly on a log axis, and whole for cuts.
func (d *descents) efforts(whole bool) []float64 {
	const points = 160
	efforts := make([]float64, points+1)
	for i := range points {
		if efforts[i] = d.first * math.Pow(d.last/d.first, float64(i)/points); whole {
			efforts[i] = math.Round(efforts[i])
		}
	}
	efforts[points] = d.last
	return slices.Compact(efforts)
}

func (r recipe) convergence(against string) (*Figure, error) {
	d, err := r.descents(against)
	if err != nil {
		return nil, err
	}
	all := make([]*chart.Series, len(d.groups))
	for g, group := range d.groups {
		all[g] = &chart.Series{Look: group.look, Dense: true, Spacing: 22}
	}
	efforts := d.efforts(against == "cuts")
	for _, effort := range efforts {
		samples := make([]summary.Sample, len(d.groups))
		for g, instances := range d.runs {
			samples[g] = make(summary.Sample, len(instances))
			for i, seeds := range instances {
				for _, run := range seeds {
					gap, _ := run.at(effort)
					samples[g][i] = append(samples[g][i], gap)
				}
			}
		}
		for g, half := range summary.Bars(string(r.bar), samples) {
			s := all[g]
			s.AddWithBar(effort, summary.Mean(slices.Concat(samples[g]...)), half)
			s.Low[len(s.Low)-1] = max(s.Low[len(s.Low)-1], 0) // No gap is negative.
		}
	}
	var keys []style.Key
	if r.bounds {
		all, keys = r.withBounds(d, efforts, all)
	}
	f := singleChart(layout.Chart(d.x.label, chart.Log, "mean gap", chart.Log, all))
	f.keyGroups(d.groups, all)
	f.legend = append(f.legend, keys...)
	f.notes = append([]string{fmt.Sprintf("Mean%s over %s. %s", r.plusMinus(), r.instances(len(d.instances)), r.gapNote(d))}, d.doubts.notes...)
	for g, group := range d.groups {
		f.noteScales(optionalColumn(r.frame, "set"), optionalColumn(r.frame, "gap_to_best"), group.rows)
		if !style.Drawable(all[g].Y[len(all[g].Y)-1]) {
			f.note(warningPrefix + group.label + " has no mean, since a run found no feasible labelling.")
		}
	}
	return f, nil
}

// withBounds adds to the curves each method's mean bound, and then the mean of the best bounds.
func (r recipe) withBounds(d *descents, efforts []float64, curves []*chart.Series) (_ []*chart.Series, keys []style.Key) {
	for g, group := range d.groups {
		s := &chart.Series{Look: style.Look{Color: group.look.Color, Dash: style.Dashed}, Label: group.label + " bound", Dense: true}
		runs := slices.Concat(d.runs[g]...)
		for _, effort := range efforts {
			var mean float64
			for _, run := range runs {
				_, bound := run.at(effort)
				mean += bound / float64(len(runs))
			}
			if style.Drawable(mean) {
				s.Add(effort, mean)
			}
		}
		if len(s.X) > 0 {
			curves, keys = append(curves, s), []style.Key{ownBoundKey}
		}
	}
	toBest, toBound := optionalColumn(r.frame, "gap_to_best"), optionalColumn(r.frame, "gap_to_bound")
	bounded := r.someRowOfEach(d.instances, func(row int) bool { return toBound.text[row] != "" && style.Drawable(toBound.numbers[row]) })
	if len(bounded) < len(d.instances) {
		d.doubts.note(fmt.Sprintf("No best bound is drawn, since only %d of %d instances have one.", len(bounded), len(d.instances)))
		return curves, keys
	}
	var level float64
	for _, row := range bounded {
		level += (toBest.numbers[row] - toBound.numbers[row]) / float64(len(bounded))
	}
	return append(curves, bestBound(level, curves)), append(keys, bestBoundKey)
}

// someRowOfEach returns one row that holds for each instance that has any.
func (r recipe) someRowOfEach(instances []string, holds func(row int) bool) []int {
	var rows []int
	seen := map[string]bool{}
	for row, name := range optionalColumn(r.frame, "instance").text {
		if _, wanted := slices.BinarySearch(instances, name); wanted && !seen[name] && holds(row) {
			rows, seen[name] = append(rows, row), true
		}
	}
	return rows
}

func (r recipe) gapNote(d *descents) string {
	atOptimum := optionalColumn(r.frame, "at_optimum")
	switch proven := len(r.someRowOfEach(d.instances, func(row int) bool { return atOptimum.text[row] != "" })); proven {
	case len(d.instances):
		return "The gap is to the proven optimum."
	case 0:
		return "The gap is to the best known energy, or else to the best run."
	default:
		return fmt.Sprintf("The gap is to the best energy known or found, which is the proven optimum on %d.", proven)
	}
}

func (r recipe) timeToTarget(against string, gap float64) (*Figure, error) {
	if !(gap >= 0) {
		return nil, fmt.Errorf("the gap is %v, but must be 0 or more", gap)
	}
	d, err := r.descents(against)
	if err != nil {
		return nil, err
	}
	var all []*chart.Series
	for g, group := range d.groups {
		var efforts []float64
		runs := slices.Concat(d.runs[g]...)
		for _, run := range runs {
			if effort, ok := run.reaches(gap); ok {
				efforts = append(efforts, max(effort, d.first))
			}
		}
		s := profile(group.look, d.first, efforts, len(runs))
		if last := len(s.X) - 1; s.X[last] < d.last {
			s.Add(d.last, s.Y[last])
		}
		all = append(all, s)
	}
	f := singleChart(layout.Chart(d.x.label, chart.Log, "share of runs with gap ≤ "+style.Number(gap, 3), chart.Share, all))
	f.keyGroups(d.groups, all)
	f.notes = append([]string{fmt.Sprintf("Over %s. %s", r.instances(len(d.instances)), r.gapNote(d))}, d.doubts.notes...)
	return f, nil
}
