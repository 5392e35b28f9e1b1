package study

import (
	"fmt"
	"slices"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/list"
)

// Runs is the outcome of a study.
type Runs struct {
	// Records are the finished runs, failed ones too: by instance, then method,
	// then seed, each in the order given.
	Records []Record
	// Missing are the runs that have not finished. They have names and no numbers.
	Missing []Record
	// Notes warn of stored runs that were passed over, or that other code made.
	// They include the [Runs.Warnings].
	Notes []string

	warnings []string
	options  []TableOption
}

// add adds a finished run or a missing one.
func (r *Runs) add(place int, record Record) {
	if record.place = place; record.missing() {
		r.Missing = append(r.Missing, record)
	} else {
		r.Records = append(r.Records, record)
	}
}

// Warnings returns what every table and figure of these runs must say: that they
// may not be the notebook's latest, that an instance's file was read by a guess,
// that a method was tuned on an instance, that its bound is broken, and the like.
func (r *Runs) Warnings() []string { return slices.Concat(r.warnings, r.recordWarnings()) }

func (r *Runs) warn(warning string) {
	r.Notes, r.warnings = append(r.Notes, warning), append(r.warnings, warning)
}

// recordWarnings are those that go when their records are filtered out.
func (r *Runs) recordWarnings() []string { return analysis.Warnings(r.plain()) }

// Err returns the first failed run with its cause, or nil if none failed.
func (r *Runs) Err() error { return analysis.FirstFailure(r.plain()) }

// String counts the runs in one line.
func (r *Runs) String() string { return analysis.Progress(r.plain()) }

// Filter returns the runs, finished or missing, that keep accepts. Gaps keep their references.
func (r *Runs) Filter(keep func(Record) bool) *Runs {
	kept, references := *r, analysis.References(r.plain())
	for _, records := range []*[]Record{&kept.Records, &kept.Missing} {
		*records = list.Where(*records, keep)
		for i := range *records {
			record := &(*records)[i]
			record.reading.Reference = references[record.subject()]
		}
	}
	return &kept
}

// Results returns, in order, the result of each run on one instance that did not
// fail. It suits the figures that compare methods.
func (r *Runs) Results(instance string) ([]*lsa.Result, error) {
	var results []*lsa.Result
	for _, record := range r.Records {
		if record.Instance == instance && !record.Failed() {
			result, err := record.Result()
			if err != nil {
				return nil, err
			}
			results = append(results, result)
		}
	}
	if results == nil {
		if there := r.Filter(func(record Record) bool { return record.Instance == instance }); there.Err() != nil {
			return nil, fmt.Errorf("study: no run on %q has a result: %w", instance, there.Err())
		} else if len(there.Missing) > 0 {
			return nil, fmt.Errorf("study: no run on %q has a result, since the study is unfinished", instance)
		}
		return nil, fmt.Errorf("study: no run on %q has a result; the instances are %s", instance, list.Some(r.Instances()))
	}
	return results, nil
}

// Instances returns the names of the instances, in order.
func (r *Runs) Instances() []string {
	return list.Distinct(r.all(), func(record *Record) string { return record.Instance })
}

// all returns the finished and the missing runs in the study's order.
func (r *Runs) all() []*Record {
	all := make([]*Record, 0, len(r.Records)+len(r.Missing))
	for _, records := range [][]Record{r.Records, r.Missing} {
		for i := range records {
			all = append(all, &records[i])
		}
	}
	if len(r.Missing) > 0 {
		slices.SortStableFunc(all, func(a, b *Record) int { return a.place - b.place })
	}
	return all
}
