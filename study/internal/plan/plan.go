// Package plan lists the runs of a study, finds those that its folder holds, does the
// others on a pool of workers, and measures them all.
package plan

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/render"
	"github.com/lsalab/lsalab/study/internal/store"
)

// Spec is what a study asks for. The fields are those of study.Study.
type Spec struct {
	grid.Design
	Instances []datasets.Ref
	Seeds     []uint64
	Metrics   map[string]Metric
	Certify   time.Duration

	Workers                    int
	Folder                     string
	Retry, Quiet, AllowOverlap bool
	// SlurmJob names the task that this process is, if any.
	SlurmJob string
	// Commit is lsalab's, in a task whose program was built from a checkout that may have moved on.
	Commit string
}

// Plan is a study with its runs listed.
type Plan struct {
	Spec
	// Store is empty if nothing is stored.
	Store     store.Folder
	Instances []Instance
	Variants  []grid.Variant
	// Jobs are by instance, then variant, then seed.
	Jobs []Job
	// Notes has the Warnings too.
	Notes, Warnings []string
	// Trusting takes even the stored runs that would not be reused, in order to check them.
	Trusting bool

	attempt      string           // tells this time that the study is run from all others
	fingerprints sync.Map         // from each variant to a function that gives its own
	certificates []Job            // by instance, if the study certifies them
	others       []*store.Summary // the folder's runs that are not the plan's
}

// Check reports a fault that needs neither a grid expanded nor an instance opened.
func (s *Spec) Check() error {
	switch {
	case len(s.Instances) == 0:
		return errors.New("there are no instances")
	case len(s.Methods) == 0:
		return errors.New("there are no methods")
	case s.Workers < 0:
		return fmt.Errorf("Workers is %d, but cannot be negative", s.Workers)
	case s.Certify < 0:
		return fmt.Errorf("Certify is %v, but cannot be negative", s.Certify)
	case s.Settings.TimeLimit < 0 || s.Settings.MaxSteps < 0 || s.Settings.MaxCuts < 0 || s.Settings.Threads < 0:
		return errors.New("TimeLimit, MaxSteps, MaxCuts and Threads cannot be negative")
	}
	for _, budget := range s.Settings.Budgets {
		if _, err := new(lsa.Result).At(budget); err != nil {
			return errors.Unwrap(err)
		}
	}
	names, seeds := map[string]bool{}, map[uint64]bool{}
	for _, ref := range s.Instances {
		if err := ref.Err(); err != nil {
			return err
		}
		if names[ref.Name()] {
			return fmt.Errorf("two instances are called %q", ref.Name())
		}
		names[ref.Name()] = true
	}
	for _, seed := range s.Seeds {
		if seeds[seed] {
			return fmt.Errorf("the seed %d is given twice", seed)
		}
		seeds[seed] = true
	}
	return nil
}

// New lists the runs. With a folder it hashes the instances, but reads no stored run.
func New(s Spec) (*Plan, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	variants, err := s.Variants()
	if err != nil {
		return nil, err
	}
	p := &Plan{Spec: s, Variants: variants, Instances: make([]Instance, len(s.Instances))}
	if len(p.Seeds) == 0 {
		p.Seeds = []uint64{s.Settings.Seed}
	}
	for i, ref := range s.Instances {
		p.Instances[i] = Instance{Instance: store.Instance{Name: ref.Name(), Set: ref.Set()}, ref: ref}
	}
	withCertifiers := s.WithCertifier(variants)
	if s.Folder != "" {
		folder, err := filepath.Abs(s.Folder)
		if err != nil {
			return nil, err
		}
		p.Store, p.attempt = store.Folder(folder), rand.Text()
		InParallel(len(p.Instances), p.workers(), func(i int) { p.Instances[i].identify(withCertifiers) })
	}
	p.Jobs = make([]Job, 0, len(p.Instances)*len(variants)*len(p.Seeds))
	for i := range p.Instances {
		for v := range variants {
			for _, seed := range p.Seeds {
				j := Job{Instance: &p.Instances[i], Variant: &variants[v], Seed: seed}
				j.ID = j.Blank().ID
				p.Jobs = append(p.Jobs, j)
			}
		}
	}
	p.listCertificates(withCertifiers[len(variants):])
	return p, p.checkHeldOut()
}

// JobAt returns a job by the places of its instance, variant and seed.
func (p *Plan) JobAt(instance, variant, seed int) *Job {
	return &p.Jobs[(instance*len(p.Variants)+variant)*len(p.Seeds)+seed]
}

func (p *Plan) workers() int {
	if p.Workers > 0 {
		return p.Workers
	}
	return max(1, runtime.GOMAXPROCS(0)/p.Threads())
}

// Threads is the most that one run uses.
func (p *Plan) Threads() int {
	most := 1
	for _, v := range p.Variants {
		most = max(most, v.Run.Threads)
	}
	return most
}

// FindStored fills the jobs from the folder. If thorough, it checks every byte.
func (p *Plan) FindStored(thorough bool) error {
	if p.Store == "" {
		return nil
	}
	failures := make([]error, len(p.Jobs))
	InParallel(len(p.Jobs), FileReaders, func(i int) { failures[i] = p.findRecord(&p.Jobs[i], thorough) })
	if i := slices.IndexFunc(failures, func(err error) bool { return err != nil }); i >= 0 {
		return failures[i]
	}
	if err := p.findOthers(); err != nil || p.Trusting {
		return err
	}
	var damaged, outdated, superseded, unversioned, unhashed []string
	for i := range p.Jobs {
		if j := &p.Jobs[i]; j.Damage != nil {
			damaged = append(damaged, fmt.Sprintf("%v (%v)", j, j.Damage))
		} else if j.superseded {
			superseded = append(superseded, j.Variant.Name)
		} else if j.Run != nil && p.Outdated(j) {
			outdated = append(outdated, j.Variant.Name)
		}
	}
	for _, v := range p.Variants {
		if v.Unversioned && !slices.Contains(unversioned, v.Name) {
			unversioned = append(unversioned, v.Name)
		}
	}
	for _, s := range p.Instances {
		if s.HashErr != nil {
			unhashed = append(unhashed, s.HashErr.Error())
		}
	}
	p.note("Stored runs were damaged, and count as not done", damaged)
	p.note("The code of these methods has changed since their runs were stored. Those are reused; to run them again, "+
		"take a fresh folder or give the method a new version", list.Unique(outdated))
	p.note("A file in the command has changed, so the stored runs of these count as not done", list.Unique(superseded))
	p.note("Stored runs are never reused for code of your own that lacks study.Versioned", unversioned)
	p.note("Stored runs are never reused for an instance that cannot be hashed", unhashed)
	return nil
}

func (p *Plan) findRecord(j *Job, thorough bool) error {
	if !j.reusable() && !p.Trusting {
		return nil
	}
	summary, err := p.Store.Get(j.ID, thorough)
	if _, damaged := errors.AsType[*store.DamageError](err); damaged {
		j.Damage = err
		return nil
	}
	if j.superseded = summary != nil && !p.Trusting && edited(summary.Files, hashFiles(j.Variant.Commands)); summary != nil && !j.superseded {
		j.adopt(summary)
	}
	return err
}

// note tells of the cases, if there are any, on standard error and in the runs' notes.
func (p *Plan) note(what string, cases []string) {
	if len(cases) > 0 {
		p.Tell(what + ": " + list.Some(cases) + ".")
	}
}

// warn is note for what tables and figures must show too.
func (p *Plan) warn(what string, cases []string) {
	if p.note(what, cases); len(cases) > 0 {
		p.Warnings = append(p.Warnings, p.Notes[len(p.Notes)-1])
	}
}

// Tell adds a note, and prints it unless the study is quiet.
func (p *Plan) Tell(note string) {
	if p.Notes = append(p.Notes, note); !p.Quiet {
		fmt.Fprintln(os.Stderr, "study: "+render.OneLine(note))
	}
}

// Begin finds and measures the stored runs, and makes this the folder's plan. A Slurm
// task leaves the plan of the study that submitted it.
func (p *Plan) Begin(ctx context.Context) error {
	if err := p.FindStored(true); err != nil {
		return err
	}
	if p.Remeasure(ctx); p.SlurmJob != "" {
		return nil
	}
	return p.StorePlan()
}

// All returns the jobs in order, and then the certificates.
func (p *Plan) All() []*Job {
	jobs := make([]*Job, 0, len(p.Jobs)+len(p.certificates))
	for i := range p.Jobs {
		jobs = append(jobs, &p.Jobs[i])
	}
	for i := range p.certificates {
		jobs = append(jobs, &p.certificates[i])
	}
	return jobs
}

// Outstanding returns the jobs that are still to run.
func (p *Plan) Outstanding() []*Job { return list.Where(p.All(), p.Wants) }

// Wants reports whether the job is still to run.
func (p *Plan) Wants(j *Job) bool { return j.Run == nil || p.Retry && j.Run.Failed() }

// StorePlan writes the plan to the folder, which also proves early that it can be written.
func (p *Plan) StorePlan() error {
	if p.Store == "" {
		return nil
	}
	stored := &store.Plan{Version: store.Version, Seeds: p.Seeds, Attempt: p.attempt, Updates: p.updates()}
	for _, s := range p.Instances {
		stored.Instances = append(stored.Instances, s.Instance)
	}
	for _, v := range p.Variants {
		v.Files = hashFiles(v.Commands)
		stored.Methods = append(stored.Methods, v.Method)
	}
	if earlier, err := p.Store.Plan(); err == nil {
		stored.Inherit(earlier)
	}
	p.Store.Sweep()
	if err := p.Store.PutPlan(stored); err != nil && len(p.Outstanding()) > 0 {
		return fmt.Errorf("the folder cannot be written: %w", err)
	}
	return nil
}

// FileReaders exceeds the cores, since a network file system mostly makes them wait.
var FileReaders = max(8, runtime.GOMAXPROCS(0))

// InParallel calls do for each i below n, on so many goroutines.
func InParallel(n, workers int, do func(i int)) {
	var next atomic.Int64
	var group sync.WaitGroup
	for range min(n, workers) {
		group.Go(func() {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				do(i)
			}
		})
	}
	group.Wait()
}
