package plan

import (
	"fmt"
	"slices"
	"sync"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/study/internal/list"
)

// modelHash is the same for one model under any name and from any source. A model
// that cannot be hashed goes by its name.
func (in *Instance) modelHash() string {
	if in.Hash != "" && in.ref.Source() == "" {
		return in.Hash
	}
	if inst, err := in.open(); err == nil {
		if hash, err := inst.hash(); err == nil {
			return hash
		}
	}
	return in.Name
}

// Contents tells the instances apart, whatever their names: by their models and, in a plan
// that builds energies, also by their pictures.
func (p *Plan) Contents() [][]string {
	hashes, builds := make([][]string, len(p.Instances)), slices.ContainsFunc(p.Variants, buildsEnergy)
	InParallel(len(hashes), p.workers(), func(i int) {
		in := &p.Instances[i]
		if in.Hash == "" && builds {
			in = &Instance{Instance: in.Instance, ref: in.ref}
			in.identify(p.Variants)
		}
		if hashes[i] = []string{in.modelHash()}; in.picture != "" {
			hashes[i] = append(hashes[i], in.picture)
		}
	})
	return hashes
}

// checkHeldOut marks the jobs whose method was tuned on their instance, if that is allowed.
func (p *Plan) checkHeldOut() error {
	hashes := sync.OnceValue(p.Contents)
	for v := range p.Variants {
		seen := p.Variants[v].TunedOn()
		if len(seen) == 0 {
			continue
		}
		var overlap []string
		for i, own := range hashes() {
			if slices.ContainsFunc(own, func(hash string) bool { return slices.Contains(seen, hash) }) {
				overlap = append(overlap, p.Instances[i].Name)
				for seed := range p.Seeds {
					p.JobAt(i, v, seed).tunedOn = true
				}
			}
		}
		if overlap != nil && !p.AllowOverlap {
			return overlapError(p.Variants[v].Name+" was", overlap)
		}
	}
	return nil
}

// CheckNamesakes finds the usual overlap before the search, and opens no other instance.
func CheckNamesakes(heldOut, training []datasets.Ref) error {
	var overlap []string
	for _, ref := range heldOut {
		i := slices.IndexFunc(training, func(other datasets.Ref) bool { return other.Name() == ref.Name() })
		if i >= 0 && ref.Err() == nil && (&Instance{ref: ref}).modelHash() == (&Instance{ref: training[i]}).modelHash() {
			overlap = append(overlap, ref.Name())
		}
	}
	if overlap != nil {
		return overlapError("the methods would be", overlap)
	}
	return nil
}

func overlapError(subject string, instances []string) error {
	return fmt.Errorf("%s tuned on %s, so a result there would flatter; leave them out, or set Tuning.AllowOverlap (allow_overlap in a study file)",
		subject, list.Some(instances))
}
