package store

import (
	"cmp"
	"iter"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/internal/exactjson"
)

// Plan is the study that last used a folder: every method, on every instance, with
// every seed. It gives the runs their order, and tells which are missing.
type Plan struct {
	Version   int        `json:"version"`
	Instances []Instance `json:"instances"`
	Methods   []Method   `json:"methods"`
	Seeds     []uint64   `json:"seeds"`
	// Attempt is in each record that this study wrote and could not have reused.
	Attempt string `json:"attempt,omitempty"`
	// Updates has, by id, the facts of the stored runs whose own are out of date.
	// A record is never rewritten.
	Updates map[string]Facts `json:"updates,omitempty"`
	// Sets, by instance, and EarlierMethods keep the last names that earlier plans gave to what this one lacks.
	Sets           map[string]string `json:"sets,omitempty"`
	EarlierMethods []Method          `json:"earlier_methods,omitempty"`
}

// Inherit keeps the names of the plan that this one replaces, since a run can be renamed
// after it is stored: by a set that is named later, or by a grid that has grown.
func (p *Plan) Inherit(earlier *Plan) {
	p.Sets = earlier.sets()
	for _, inst := range p.Instances {
		delete(p.Sets, inst.Name)
	}
	current := byIdentity(p.Methods)
	p.EarlierMethods = slices.DeleteFunc(slices.Concat(earlier.EarlierMethods, earlier.Methods), func(m Method) bool {
		return current[[2]string{m.Name, m.Settings}] != nil
	})
}

// Rename gives each run the latest set of its instance, and the latest label of its method.
func (p *Plan) Rename(runs iter.Seq[*Summary]) {
	sets, methods := p.sets(), byIdentity(slices.Concat(p.EarlierMethods, p.Methods))
	for run := range runs {
		run.Set = cmp.Or(sets[run.Instance], run.Set)
		settings, _, _ := strings.Cut(run.Settings, StartMark)
		if m := methods[[2]string{run.Method, settings}]; m != nil {
			run.Label, run.Params = m.Label, m.Params
		}
	}
}

func (p *Plan) sets() map[string]string {
	sets := map[string]string{}
	maps.Copy(sets, p.Sets)
	for _, inst := range p.Instances {
		sets[inst.Name] = inst.Set
	}
	return sets
}

func byIdentity(methods []Method) map[[2]string]*Method {
	found := map[[2]string]*Method{}
	for i, m := range methods {
		found[[2]string{m.Name, m.Settings}] = &methods[i]
	}
	return found
}

// Instance is an instance of a plan.
type Instance struct {
	Name string `json:"name"`
	Hash string `json:"hash"`
	Set  string `json:"set,omitempty"`
	// Starts has, for each method that takes its start from the instance, its hash, and
	// for each that builds an energy, that of the picture.
	Starts []string `json:"starts,omitempty"`
}

// Method is a method of a plan, at one point of its grid.
type Method struct {
	Name     string            `json:"name"`
	Label    string            `json:"label"`
	Params   map[string]string `json:"params,omitempty"`
	Settings string            `json:"settings"`
	// Model names the energy that it builds on each picture, if it does.
	Model string `json:"model,omitempty"`
	// FormerName is the name in its runs' ids, if the first release gave it another.
	FormerName string `json:"former_name,omitempty"`
	// Unversioned says that it holds a user's code without a version.
	Unversioned bool `json:"unversioned,omitempty"`
	// Files is as in a [Summary], when the plan was stored.
	Files map[string]string `json:"files,omitempty"`
}

// These come before the hash of a start, and before a version, in the settings of a run.
const (
	StartMark   = "; start "
	VersionMark = "; version "
)

// On returns the method, which has that place in its plan, as it runs on an instance.
func (m Method) On(inst Instance, place int) Method {
	if place < len(inst.Starts) && inst.Starts[place] != "" {
		m.Settings += StartMark + inst.Starts[place]
	}
	return m
}

// Blank returns the summary of a run that has not been done.
func Blank(inst Instance, method Method, place int, seed uint64) *Summary {
	method, absent := method.On(inst, place), exactjson.Float(math.NaN())
	return &Summary{
		ID:       ID(inst.Name, inst.Hash, cmp.Or(method.FormerName, method.Name), method.Settings, seed),
		Instance: inst.Name, InstanceHash: inst.Hash, Set: inst.Set,
		Method: method.Name, Label: method.Label, Params: method.Params, Settings: method.Settings, Seed: seed, Model: method.Model,
		Facts: Facts{BestKnown: absent}, Energy: absent, StartEnergy: absent, LowerBound: absent,
	}
}

// NameAs names a stored run as a plan does, whose grid may have grown since.
func (s *Summary) NameAs(planned *Summary) {
	s.Instance, s.Set, s.Method, s.Label, s.Params = planned.Instance, planned.Set, planned.Method, planned.Label, planned.Params
	s.Model = planned.Model
}

const planFile = "plan.json"

// PutPlan replaces the folder's plan.
func (f Folder) PutPlan(plan *Plan) error { return writeJSON(f.Join(planFile), plan.recoded(escape)) }

// Plan returns the folder's plan.
func (f Folder) Plan() (*Plan, error) {
	plan, err := readJSON[Plan](f.Join(planFile))
	if err != nil {
		return nil, err
	}
	return plan.recoded(unescape), nil
}

func (p Plan) recoded(code recoder) *Plan {
	p.Instances, p.Methods = slices.Clone(p.Instances), code.methods(p.Methods)
	sets := map[string]string{}
	for name, set := range p.Sets {
		sets[code(name)] = code(set)
	}
	p.Sets, p.EarlierMethods = sets, code.methods(p.EarlierMethods)
	for i := range p.Instances {
		code.apply(&p.Instances[i].Name, &p.Instances[i].Set)
	}
	return &p
}
