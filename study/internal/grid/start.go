package grid

import (
	"errors"
	"fmt"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/multilabel"
	"github.com/lsalab/lsalab/study/internal/panics"
)

// Start is computed from each instance.
type Start struct {
	lsa.Start // one that Minimize refuses, even if the name is that of a rule
	name      lsa.StartRule
	of        func(*datasets.Instance) (lsa.Labels, error)
}

// NewStart returns a start with that name.
func NewStart(name lsa.StartRule, of func(*datasets.Instance) (lsa.Labels, error)) *Start {
	return &Start{"study.StartFrom " + name, name, of}
}

func (s *Start) String() string { return string(s.name) }

var instanceStarts = map[lsa.StartRule]*Start{"truth": NewStart("truth", truthOf), "unaries": NewStart("unaries", unariesMinimizer)}

// instanceStartOf returns nil for a start that needs no instance.
func instanceStartOf(start lsa.Start) *Start {
	if rule, ok := start.(lsa.StartRule); ok {
		return instanceStarts[rule]
	}
	own, _ := start.(*Start)
	return own
}

// FollowsEnergy is false for a start that sees the instance as it was given, whatever energy is built on it.
func (s *Start) FollowsEnergy() bool { return s == instanceStarts["unaries"] }

// On returns the labels to start from.
func (s *Start) On(inst *datasets.Instance) (x lsa.Labels, err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("the start %q: %w", s, err)
		}
	}()
	defer panics.Catch(&err)
	if x, err = s.of(inst); err != nil {
		return nil, err
	}
	return x, x.Check(inst.Model)
}

func truthOf(inst *datasets.Instance) (lsa.Labels, error) {
	if len(inst.Truth) == 0 {
		return nil, errors.New("the instance has no ground truth")
	}
	return inst.Truth, nil
}

func unariesMinimizer(inst *datasets.Instance) (lsa.Labels, error) {
	x, pairwise := make(lsa.Labels, inst.Model.NumVariables()), inst.Energy
	if higher, ok := inst.Model.(*lsa.HigherOrder); ok {
		pairwise = higher.Pairwise()
	}
	if pairwise != nil {
		for p := range x {
			cost := pairwise.Unary(p)
			for _, w := range pairwise.Neighbors(p) {
				cost += w / 2
			}
			if cost < 0 {
				x[p] = 1
			}
		}
		return x, nil
	}
	e, err := multilabel.EnergyOf(inst.Model)
	if err != nil {
		return nil, err
	}
	for p := range x {
		for label := range e.NumLabels(p) {
			if e.Unary(p, label) < e.Unary(p, int(x[p])) {
				x[p] = int32(label)
			}
		}
	}
	return x, nil
}
