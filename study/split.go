package study

import (
	"cmp"
	"fmt"

	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/list"
)

// Subset is the runs that share one value of a key.
type Subset struct {
	// Value is as in a frame. It is empty for the instances that lack a parameter.
	Value string
	// Title is the value as a table heads it, such as "α = 2".
	Title string
	*Runs

	_ struct{}
}

// By splits the runs by a key, in the order in which its values occur. A key is "set",
// "instance", "method", "label", "seed", "model", an axis, or a parameter of the instances.
//
// A subset's labels leave out the axis that it was split by, unless two would then be the
// same. A method without that axis is in every subset. Gaps keep their references.
func (r *Runs) By(key string) ([]Subset, error) {
	parts, err := r.tally(r.tableOptions(nil)).Split([]string{key})
	if err != nil {
		return nil, fmt.Errorf("study: %w", err)
	}
	records := r.all()
	return list.Map(parts, func(part *analysis.Tally) Subset {
		return Subset{Value: part.Levels[0].Value, Title: part.Levels[0].Title(), Runs: r.subset(records, part.Runs())}
	}), nil
}

// Where returns the runs whose key, as in [Runs.By], has one of the values. A value
// that no run has is an error.
func (r *Runs) Where(key string, values ...string) (*Runs, error) {
	kept, err := r.tally(tableOptions{}).Where(key, values)
	if err != nil {
		return nil, fmt.Errorf("study: %w", err)
	}
	return r.subset(r.all(), kept), nil
}

func (r *Runs) tally(o tableOptions) *analysis.Tally {
	return analysis.New(r.plain(), r.warnings, o.Options)
}

// plain returns the runs as an analysis takes them. A record made by hand may have no Label.
func (r *Runs) plain() []*analysis.Run {
	runs := make([]*analysis.Run, len(r.Records)+len(r.Missing))
	for i, r := range r.all() {
		runs[i] = &analysis.Run{
			Index: i, Instance: r.Instance, Set: r.Set, InstanceParams: r.InstanceParams, InstanceNotes: r.InstanceNotes,
			Synthetic: r.Synthetic, Maximize: r.Maximize, BestKnown: r.BestKnown, KnownBound: r.knownBound,
			Method: r.Method, Label: cmp.Or(r.Label, r.Method), Settings: r.Settings, Params: r.Params, Seed: r.Seed, Model: r.Model,
			Energy: r.Energy, StartEnergy: r.StartEnergy, LowerBound: r.LowerBound, Optimal: r.Optimal,
			Stop: r.Stop, Steps: r.Steps, Cuts: r.Cuts, Elapsed: r.Elapsed, Metrics: r.Metrics, Error: r.Error,
			Late: r.Late, MeanSlack: r.meanSlack, Warnings: r.warnings,
			Workers: r.Workers, Hardware: r.Hardware, Commit: r.Commit, OnSlurm: r.slurmJob != "", Outdated: r.outdated(), TunedOn: r.tunedOn, Reading: r.reading,
		}
	}
	return runs
}

// subset returns the records of some plain runs, in their order and as they are labelled there.
func (r *Runs) subset(all []*Record, runs []*analysis.Run) *Runs {
	subset := *r
	subset.Records, subset.Missing = nil, nil
	for place, run := range runs {
		record := *all[run.Index]
		if record.Params, record.reading, record.place = run.Params, run.Reading, place; record.Label != "" {
			record.Label = run.Label
		}
		if run.Missing() {
			subset.Missing = append(subset.Missing, record)
		} else {
			subset.Records = append(subset.Records, record)
		}
	}
	return &subset
}
