package plan

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/exact"
	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/store"
)

// A certificate is a run of the exact solver that is no row of any table: it only adds to
// its instance's reference. It is queued, stored and reused as any other run is.

// certificateMark ends the settings of a certificate.
const certificateMark = "; certificate"

// IsCertificate tells a certificate from the runs of a study's own methods.
func IsCertificate(run *store.Summary) bool { return strings.HasSuffix(run.Settings, certificateMark) }

// WithCertifier returns the variants, and after them the one that certifies, if the study has one.
func (s *Spec) WithCertifier(variants []grid.Variant) []grid.Variant {
	if s.Certify <= 0 {
		return variants
	}
	design := grid.Design{
		Methods:  []lsa.Method{lsa.Reduction{Method: exact.Solver{}}},
		Settings: lsa.Settings{TimeLimit: s.Certify, Threads: s.Settings.Threads, NoTrace: true},
	}
	certifier, _ := design.Variants() // It has no grid to be wrong.
	v := certifier[0]
	v.Label, v.Settings, v.Place = "certificate", v.Settings+certificateMark, len(variants)
	return append(slices.Clip(variants), v)
}

// listCertificates gives each instance its job.
func (p *Plan) listCertificates() {
	if p.Certify <= 0 {
		return
	}
	certifier := &p.WithCertifier(p.Variants)[len(p.Variants)]
	for i := range p.Instances {
		j := Job{Instance: &p.Instances[i], Variant: certifier}
		j.ID = j.Blank().ID
		p.certificates = append(p.certificates, j)
	}
}

// isWitness is false for a run whose model no hash stands for, as with an energy that it built.
func isWitness(run *store.Summary) bool { return run.InstanceHash != "" && run.Model == "" }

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
			enough[run.InstanceHash] = run
		}
	}
	for i := range p.certificates {
		j := &p.certificates[i]
		if j.Run = enough[j.Instance.Hash]; j.Run == nil {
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
			failed = append(failed, fmt.Sprintf("%s (%.100s)", j.Instance.Name, j.Run.Error))
		default:
			witnesses = append(witnesses, j.Run)
		}
	}
	p.warn("These instances are not certified yet", missing)
	p.warn("These instances could not be certified", failed)
	return append(witnesses, p.others...)
}
