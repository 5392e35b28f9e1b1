package plan

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact"
	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/settings"
	"github.com/lsalab/lsalab/study/internal/store"
)

// A certificate is a run of the exact solver that is no row of any table: it only adds to
// its instance's reference. It is queued, stored and reused as any other run is.

// certificateMark is in the settings of a certificate.
const certificateMark = "; certificate"

// IsCertificate tells a certificate from the runs of a study's own methods.
func IsCertificate(run *store.Summary) bool { return strings.Contains(run.Settings, certificateMark) }

// isRun reports whether the job counts among the study's runs, as a certificate does not.
func (j *Job) isRun() bool { return !strings.Contains(j.Variant.Settings, certificateMark) }

// WithCertifier returns the variants, and after them one that certifies each of their energies,
// if the study asks for that.
func (s *Spec) WithCertifier(variants []grid.Variant) []grid.Variant {
	if s.Certify <= 0 {
		return variants
	}
	design := grid.Design{
		Methods:  []lsa.Method{lsa.Reduction{Method: exact.Solver{}}},
		Settings: lsa.Settings{TimeLimit: s.Certify, Threads: s.Settings.Threads, NoTrace: true},
	}
	certifier, _ := design.Variants() // It has no grid to be wrong.
	all := slices.Clip(variants)
	for _, model := range list.Distinct(variants, func(v grid.Variant) string { return v.Model }) {
		v := certifier[0]
		v.Label, v.Settings, v.Place = "certificate", v.Settings+certificateMark, len(all)
		if model != "" {
			source := variants[slices.IndexFunc(variants, func(v grid.Variant) bool { return v.Model == model })]
			v.Energy, v.Model, v.Settings = source.Energy, model, v.Settings+" of "+model
			if settings.Describe(reflect.ValueOf(*v.Energy)).Foreign { // Its name does not tell one edit from the next.
				v.Settings, v.Unversioned = v.Settings+ownEnergyMark+source.Settings, source.Unversioned
			}
		}
		all = append(all, v)
	}
	return all
}

// ownEnergyMark is in the certificate of an energy that holds a user's code.
const ownEnergyMark = "; as in "

// listCertificates gives each instance a job for each of the certifiers.
func (p *Plan) listCertificates(certifiers []grid.Variant) {
	for i := range p.Instances {
		for v := range certifiers {
			j := Job{Instance: &p.Instances[i], Variant: &certifiers[v]}
			j.ID = j.Blank().ID
			p.certificates = append(p.certificates, j)
		}
	}
}

// EnergyID tells apart the energies that runs minimised, under any names of their instances.
// It is empty if the study had no folder.
func EnergyID(instanceHash, model, settings string) string {
	if instanceHash == "" || model == "" {
		return instanceHash
	}
	_, picture, _ := strings.Cut(settings, "on picture ")
	return instanceHash + " " + picture + " " + model
}

func energyOf(run *store.Summary) string { return EnergyID(run.InstanceHash, run.Model, run.Settings) }

// isWitness reports whether a stored run may add to a reference. Of those that built their
// energy, only a certificate says enough of it.
func isWitness(run *store.Summary) bool {
	return run.InstanceHash != "" && (run.Model == "" || IsCertificate(run) && !strings.Contains(run.Settings, ownEnergyMark))
}

// findOthers reads the folder's other runs on the plan's models, and takes from them each
// certificate that has a proof or has had as much time as ours would.
func (p *Plan) findOthers() error {
	ids, err := p.Store.IDs()
	if err != nil {
		return err
	}
	ours := map[string]bool{}
	for i := range p.Jobs {
		ours[p.Jobs[i].ID] = true
	}
	ids = slices.DeleteFunc(ids, func(id string) bool { return ours[id] })
	p.others = make([]*store.Summary, len(ids))
	InParallel(len(ids), FileReaders, func(i int) { p.others[i], _ = p.Store.Get(ids[i], false) }) // Their own study reports damage.
	p.others = slices.DeleteFunc(p.others, func(run *store.Summary) bool { return run == nil || !isWitness(run) })

	enough := map[string]*store.Summary{}
	for _, run := range p.others {
		if IsCertificate(run) && !run.Failed() && (run.Optimal || time.Duration(run.Seconds) >= p.Certify) {
			enough[energyOf(run)] = run
		}
	}
	for i := range p.certificates {
		j := &p.certificates[i]
		if j.Run = enough[energyOf(j.Blank())]; j.Run == nil {
			if err := p.findRecord(j, false); err != nil {
				return err
			}
		}
	}
	return nil
}

// Witnesses returns the runs that add to the references without being the study's own: its
// certificates, and the other runs in its folder. It warns of certificates that it lacks.
func (p *Plan) Witnesses() []*store.Summary {
	var witnesses []*store.Summary
	var missing, failed []string
	for _, j := range p.certificates {
		switch {
		case j.Run == nil:
			missing = append(missing, j.Instance.Name)
		case j.Run.Failed():
			cause, _, _ := strings.Cut(strings.TrimPrefix(j.Run.Error, j.Run.Method+": "), "; ") // What follows is advice on choosing a method.
			failed = append(failed, fmt.Sprintf("%s (%.100s)", j.Instance.Name, cause))
		default:
			witnesses = append(witnesses, j.Run)
		}
	}
	p.warn("Certificates are missing for these instances", list.Unique(missing))
	p.warn("These instances could not be certified", failed)
	return append(witnesses, p.others...)
}
