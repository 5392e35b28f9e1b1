package viz

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study"
	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// Convergence draws each method's mean gap to the best energy, by its lowest energy so
// far, against "seconds" or "cuts". A run counts as its start until its first step, and
// keeps its final energy once it has ended, so a mean never rises.
//
// It is over the instances that every method finished. [Figure.Bars] adds a band.
func Convergence(runs *study.Runs, against string) *Figure {
	return ofRuns("Convergence", runs, study.NoBar, func(r recipe) (*Figure, error) { return r.convergence(against) })
}

// TimeToTarget draws the share of each method's runs that have come within a gap of the
// best energy, against "seconds" or "cuts". It is over the instances that every method finished.
func TimeToTarget(runs *study.Runs, against string, gap float64) *Figure {
	return ofRuns("TimeToTarget", runs, "", func(r recipe) (*Figure, error) { return r.timeToTarget(against, gap) })
}

// descent is a run's gap to the best: gaps[i] holds from efforts[i] on, and the first effort is 0.
type descent struct{ efforts, gaps []float64 }

func (d descent) at(effort float64) float64 {
	return d.gaps[sort.Search(len(d.efforts), func(i int) bool { return d.efforts[i] > effort })-1]
}

func descentOf(record study.Record, x effort, finalGap float64) (descent, error) {
	if above(record.Energy, record.Energy-finalGap) == 0 {
		finalGap = 0
	}
	res, err := record.Result()
	if err != nil {
		return descent{}, err
	}
	if len(res.Trace) < res.Steps {
		return descent{}, fmt.Errorf("%s on %s kept no trace", record.Label, record.Instance)
	}
	var d descent
	add := func(effort, energy float64) {
		if gap := finalGap + max(run{Result: res}.above(energy, res.Energy), 0); len(d.gaps) == 0 || gap < d.gaps[len(d.gaps)-1] {
			d.efforts, d.gaps = append(d.efforts, effort), append(d.gaps, gap)
		}
	}
	if !res.Feasible() {
		return descent{[]float64{0}, []float64{math.Inf(1)}}, nil
	}
	add(0, res.StartEnergy)
	for i := range res.Trace {
		add(x.of(&res.Trace[i]), res.Trace[i].Energy)
	}
	add(x.of(&lsa.Step{Elapsed: res.Elapsed, Cuts: res.Cuts}), res.Energy)
	return d, nil
}

// descents are the runs of a study on the instances that every method finished.
type descents struct {
	x           effort
	groups      []group
	runs        [][][]descent // by group, instance and seed
	instances   int
	first, last float64 // the least effort that gained anything, and the most that was spent
	doubts      Figure
}

func (r recipe) descents(against string) (*descents, error) {
	x, known := map[string]effort{"seconds": byTime, "cuts": byCuts}[against]
	if !known {
		return nil, fmt.Errorf(`it is drawn against "seconds" or "cuts", not %q`, against)
	}
	if len(r.runs.Records) == 0 {
		return nil, fmt.Errorf("no run has finished: %v", r.runs)
	}
	instance, gap, spent := optionalColumn(r.frame, "instance"), optionalColumn(r.frame, "gap_to_best"), optionalColumn(r.frame, against)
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
		return nil, errors.Join(fmt.Errorf("there is no instance on which every method finished: %v", r.runs), r.runs.Err())
	}
	all := &descents{x: x, instances: len(ranked), first: math.Inf(1)}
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
				runs[i], all.last = append(runs[i], d), max(all.last, spent.numbers[row])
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
	for _, effort := range d.efforts(against == "cuts") {
		samples := make([]summary.Sample, len(d.groups))
		for g, instances := range d.runs {
			samples[g] = make(summary.Sample, len(instances))
			for i, seeds := range instances {
				for _, run := range seeds {
					samples[g][i] = append(samples[g][i], run.at(effort))
				}
			}
		}
		for g, half := range summary.Bars(string(r.bar), samples) {
			s := all[g]
			s.AddWithBar(effort, summary.Mean(slices.Concat(samples[g]...)), half)
			s.Low[len(s.Low)-1] = max(s.Low[len(s.Low)-1], 0) // No gap is negative.
		}
	}
	f := singleChart(layout.Chart(d.x.label, chart.Log, "mean gap", chart.Log, all))
	f.keyGroups(d.groups, all)
	f.notes = append([]string{fmt.Sprintf("Mean%s over %s. The gap is to the best known energy, or else to the best run.", r.plusMinus(), r.instances(d.instances))}, d.doubts.notes...)
	for g, group := range d.groups {
		f.noteScales(optionalColumn(r.frame, "set"), optionalColumn(r.frame, "gap_to_best"), group.rows)
		if !style.Drawable(all[g].Y[len(all[g].Y)-1]) {
			f.note(warningPrefix + group.label + " has no mean, since a run found no feasible labelling.")
		}
	}
	return f, nil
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
			if at := slices.IndexFunc(run.gaps, func(v float64) bool { return v <= gap }); at >= 0 {
				efforts = append(efforts, max(run.efforts[at], d.first))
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
	f.notes = append([]string{fmt.Sprintf("Over %s. The gap is to the best known energy, or else to the best run.", r.instances(d.instances))}, d.doubts.notes...)
	return f, nil
}
