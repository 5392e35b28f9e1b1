package plan

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/store"
)

// Contents are the runs that count among those of a folder.
type Contents struct {
	Folder store.Folder
	// Runs are in the order of the latest plan, with a blank for each that is missing.
	Runs []*store.Summary
	// Witnesses are the folder's other runs: those left out, and the certificates.
	Witnesses []*store.Summary
	// Notes has the Warnings too.
	Notes, Warnings []string
}

func (c *Contents) warn(warning string) {
	c.Notes, c.Warnings = append(c.Notes, warning), append(c.Warnings, warning)
}

// Open reads a folder without its study.
func Open(path string) (*Contents, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	c := &Contents{Folder: store.Folder(path)}
	stored, damaged, err := readRecords(c.Folder)
	if err != nil {
		return nil, err
	}
	if len(damaged) > 0 {
		c.warn("Stored runs were damaged, and count as not done: " + list.Some(damaged) + ".")
	}
	plan, err := c.Folder.Plan()
	switch {
	case err == nil:
	case errors.Is(err, fs.ErrNotExist) && len(stored)+len(damaged) == 0:
		return nil, fmt.Errorf("%s holds no study", path)
	case errors.Is(err, store.ErrNewer):
		return nil, err
	default:
		plan = new(store.Plan)
		c.warn(fmt.Sprintf("Runs may be missing, since the plan cannot be read: %v.", err))
	}
	for id, facts := range plan.Updates {
		if record := stored[id]; record != nil {
			record.Facts = facts
		}
	}
	plan.Rename(maps.Values(stored))
	c.Witnesses = slices.SortedFunc(maps.Values(stored), func(a, b *store.Summary) int { return cmp.Compare(a.ID, b.ID) })
	maps.DeleteFunc(stored, func(_ string, run *store.Summary) bool { return IsCertificate(run) })
	latest := newVersions()
	c.addPlanned(plan, stored, latest)
	c.addUnplanned(slices.Collect(maps.Values(stored)), latest)
	c.warnOfUnmarkedAttempts()
	counted := map[*store.Summary]bool{}
	for _, run := range c.Runs {
		counted[run] = true
	}
	c.Witnesses = slices.DeleteFunc(c.Witnesses, func(run *store.Summary) bool { return counted[run] || !isWitness(run) })
	return c, nil
}

// SetOf goes by the name for a run of the first release, which stored no set.
func SetOf(run *store.Summary) string {
	if run.Set != "" {
		return run.Set
	}
	return datasets.Lazy(run.Instance, nil).Set()
}

func readRecords(folder store.Folder) (byID map[string]*store.Summary, damaged []string, err error) {
	ids, err := folder.IDs()
	if err != nil {
		return nil, nil, err
	}
	records, failures := make([]*store.Summary, len(ids)), make([]error, len(ids))
	InParallel(len(ids), FileReaders, func(i int) { records[i], failures[i] = folder.Get(ids[i], false) })
	byID = make(map[string]*store.Summary, len(ids))
	for i, err := range failures {
		if _, isDamage := errors.AsType[*store.DamageError](err); isDamage {
			damaged = append(damaged, err.Error())
		} else if err != nil {
			return nil, nil, err
		} else if records[i] != nil {
			byID[ids[i]] = records[i]
		}
	}
	return byID, damaged, nil
}

// addPlanned takes the plan's runs out of stored.
func (c *Contents) addPlanned(plan *store.Plan, stored map[string]*store.Summary, latest *versions) {
	// The first release wrote U+FFFD for a byte that is not UTF-8, in plan and record alike.
	garbled := map[string]string{}
	for id, record := range stored {
		if strings.ContainsRune(record.Instance+record.Method+record.Settings, utf8.RuneError) {
			garbled[store.ID(record.Instance, record.InstanceHash, record.Method, record.Settings, record.Seed)] = id
		}
	}
	for _, inst := range plan.Instances {
		for m, method := range plan.Methods {
			for s, seed := range plan.Seeds {
				planned := store.Blank(inst, method, m, seed)
				if method.Unversioned || inst.Hash == "" {
					planned.Attempt = plan.Attempt
				}
				if planned.Files = method.Files; s == 0 {
					latest.set(planned)
				}
				id := cmp.Or(garbled[planned.ID], planned.ID)
				record := stored[id]
				if delete(stored, id); record != nil && (planned.Attempt != "" && record.Attempt != planned.Attempt || edited(record.Files, method.Files)) {
					record = nil
					latest.leftOut++
				} else if record != nil {
					record.NameAs(planned)
					latest.addFacts(record)
				}
				c.Runs = append(c.Runs, cmp.Or(record, planned))
			}
		}
	}
}

func (c *Contents) addUnplanned(records []*store.Summary, latest *versions) {
	slices.SortFunc(records, func(a, b *store.Summary) int { return cmp.Or(b.Finished.Compare(a.Finished), cmp.Compare(a.ID, b.ID)) })
	var current []*store.Summary
	for _, record := range records {
		if !latest.admits(record) {
			latest.leftOut++
			continue
		}
		record.Metrics = OfTruth(record.Metrics)
		latest.addFacts(record)
		shareInstance(record, latest.facts[subjectOf(record)])
		current = append(current, record)
	}
	if latest.leftOut > 0 {
		c.Notes = append(c.Notes, fmt.Sprintf("Left out: %s of settings or instances that have changed since, or of code without a version that has run again since.",
			plural.Count(latest.leftOut, "stored run")))
	}
	slices.SortFunc(current, func(a, b *store.Summary) int {
		return cmp.Or(cmp.Compare(a.Instance, b.Instance), cmp.Compare(a.Label, b.Label), cmp.Compare(a.Seed, b.Seed))
	})
	c.Runs = append(c.Runs, current...)
}

// shareInstance gives a run what a later one knows of its instance.
func shareInstance(run, later *store.Summary) {
	facts := later.Facts
	if facts.Metrics, facts.TunedOn = nil, run.TunedOn; run.TruthHash == later.TruthHash {
		facts.Metrics = run.Metrics
	}
	run.Set, run.Facts = later.Set, facts
}

// versions holds what counts where a folder has several: an instance's hash, a
// label's settings and files, and the attempt of what cannot be reused.
type versions struct {
	latest  map[versioned]string
	facts   map[subject]*store.Summary
	leftOut int
}

// versioned names a thing that can change under its name.
type versioned struct{ kind, name, instance string }

func newVersions() *versions {
	return &versions{latest: map[versioned]string{}, facts: map[subject]*store.Summary{}}
}

func versionsOf(r *store.Summary) iter.Seq2[versioned, string] {
	settings, start, _ := strings.Cut(r.Settings, store.StartMark)
	return func(yield func(versioned, string) bool) {
		for path, hash := range r.Files {
			if !yield(versioned{"file " + path, r.Label, ""}, hash) {
				return
			}
		}
		_ = yield(versioned{"hash", "", r.Instance}, cmp.Or(r.InstanceHash, r.Attempt)) &&
			yield(versioned{"settings", r.Label, ""}, settings) &&
			yield(versioned{"start", r.Label, r.Instance}, start) &&
			(r.InstanceHash == "" || yield(versioned{"attempt", r.Method, ""}, r.Attempt))
	}
}

// set takes the record's versions for the things that have none yet.
func (v *versions) set(r *store.Summary) {
	for thing, version := range versionsOf(r) {
		if _, known := v.latest[thing]; !known && (version != "" || thing.kind == "hash") {
			v.latest[thing] = version
		}
	}
}

func (v *versions) admits(r *store.Summary) bool {
	v.set(r)
	for thing, version := range versionsOf(r) {
		if v.latest[thing] != version {
			return false
		}
	}
	return true
}

func (v *versions) addFacts(r *store.Summary) {
	if first := v.facts[subjectOf(r)]; first == nil || first.Failed() && !r.Failed() {
		v.facts[subjectOf(r)] = r
	}
}

// subjectOf parts the runs that know an instance's own energy from those that built another.
func subjectOf(r *store.Summary) subject { return subject{r.Instance, r.Model != ""} }

type subject struct {
	instance string
	built    bool
}

var ownCode = regexp.MustCompile(`\bfunc\b|\bmain\.`)

// warnOfUnmarkedAttempts is for the first release, whose records do not say which
// time a study was run.
func (c *Contents) warnOfUnmarkedAttempts() {
	var labels []string
	checked := map[string]bool{}
	for _, record := range c.Runs {
		if !record.Finished.IsZero() && record.Attempt == "" && !checked[record.Label] {
			checked[record.Label] = true
			if ownCode.MatchString(record.Settings) && !strings.Contains(record.Settings, store.VersionMark) {
				labels = append(labels, record.Label)
			}
		}
	}
	if labels != nil {
		c.warn("Warning: if code without a version was edited, its stored runs may mix old and new: " + list.Some(labels) + ".")
	}
}
