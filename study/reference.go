package study

import (
	"fmt"
	"math"
	"strings"

	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/plan"
	"github.com/lsalab/lsalab/study/internal/store"
	"github.com/lsalab/lsalab/study/internal/table"
)

// References returns each instance's reference: its lowest energy and its highest lower
// bound, where each came from, and whether they prove the optimum. All gaps are measured
// from it.
//
// The sources are the instance's own BestKnown and LowerBound, [Study.Certify], and every
// run on the same model in the study's folder. Filtering or splitting the runs, or reading
// them at a budget, does not change it.
func (r *Runs) References() *Table {
	return tabulate(r, r.tableOptions(nil), (*analysis.Tally).Standards, table.Standards)
}

// WithReferences returns the runs with all that other studies know of their instances, so that
// the gaps of one paper have one base. Studies that have the same folder need no such call.
//
// Instances match by the hash of their models, or by name where a study had no folder.
// It is an error if a study has none of these instances.
func (r *Runs) WithReferences(others ...*Runs) (*Runs, error) {
	shared := r.Filter(func(Record) bool { return true })
	for i, other := range others {
		if other == nil || !shared.learn(other) {
			return nil, fmt.Errorf("study: the references of study %d of %d are of none of these instances", i+1, len(others))
		}
	}
	return shared, nil
}

// learn adds the other runs' references to those of r's own records, and reports whether any matched.
func (r *Runs) learn(other *Runs) (matched bool) {
	byEnergy, byName := map[string][]*Record{}, map[analysis.Subject][]*Record{}
	for _, source := range other.firstOfEachModel() {
		byEnergy[source.energyID()] = append(byEnergy[source.energyID()], source)
		byName[source.subject()] = append(byName[source.subject()], source)
	}
	known, merged := analysis.References(other.plain()), analysis.References(r.plain())
	for _, record := range r.firstOfEachModel() {
		sources := byName[record.subject()]
		if record.InstanceHash != "" {
			sources = append(list.Where(sources, func(source *Record) bool { return source.InstanceHash == "" }), byEnergy[record.energyID()]...)
		}
		for _, source := range sources {
			merged[record.subject()].Merge(*known[source.subject()])
			matched = true
		}
	}
	for _, record := range r.all() {
		record.reading.Reference = merged[record.subject()]
	}
	return matched
}

func (r *Record) subject() analysis.Subject {
	return analysis.Subject{Instance: r.Instance, Model: r.Model}
}

func (r *Record) energyID() string { return plan.EnergyID(r.InstanceHash, r.Model, r.Settings) }

func (r *Runs) firstOfEachModel() []*Record {
	seen := map[analysis.Subject]bool{}
	return list.Where(r.all(), func(record *Record) bool {
		first := !seen[record.subject()]
		seen[record.subject()] = true
		return first
	})
}

// hear adds to the references what stored runs have found that are not among the records.
func (r *Runs) hear(witnesses []*store.Summary) {
	if len(witnesses) == 0 {
		return
	}
	others := new(Runs)
	for _, run := range witnesses {
		record := recordOf(run, "")
		// What the instance says of itself may have been corrected since, and so may a user's code.
		usersOwn := !plan.IsCertificate(run) && (run.Attempt != "" || strings.Contains(run.Settings, store.VersionMark))
		if record.BestKnown, record.knownBound = math.NaN(), nil; usersOwn {
			record.LowerBound, record.Optimal = math.NaN(), false
		}
		if record.InstanceHash != "" { // One name may have stood for several models.
			record.Instance = record.energyID()
		}
		others.Records = append(others.Records, record)
	}
	r.learn(others)
}
