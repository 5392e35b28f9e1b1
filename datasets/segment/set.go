package segment

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"image"
	"math"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/internal/unbuilt"
	"github.com/lsalab/lsalab/lsa"
)

// Set is a labelled set: pictures with their masks, and with any strokes or boxes. It holds
// no energy, and reads a picture only when that is needed. [Files.Open] and [SetOf] make one.
type Set struct {
	// Unpaired tells of each file that was left out, and why.
	Unpaired []string

	name, part string
	cases      []labelled
}

// labelled is a case of a set.
type labelled struct {
	name string
	// open gives the instance without an energy.
	open func() (*datasets.Instance, error)
}

// SetOf makes a set of instances that have a picture and a ground truth, such as the
// synthetic vessels. They keep their names, and their own energies are not used.
func SetOf(name string, refs ...datasets.Ref) Set {
	set := Set{name: name}
	for _, ref := range refs {
		set.cases = append(set.cases, labelled{ref.Name(), func() (*datasets.Instance, error) {
			from, err := ref.Open()
			if err != nil {
				return nil, err
			}
			if from.Image == nil {
				return nil, fmt.Errorf("segment: %s has no picture", from.Name)
			}
			return withModel(from, unbuiltModel(from.Image)), nil
		}})
	}
	return set
}

// Names returns the names of the instances that [Set.Refs] gives.
func (s Set) Names() []string {
	names := make([]string, len(s.cases))
	for i, c := range s.cases {
		names[i] = c.name
	}
	return names
}

// String counts the pictures, and lists what could not be paired.
func (s Set) String() string {
	head := fmt.Sprintf("%s: %s", strings.TrimSpace(s.name+" "+s.part), plural.Count(len(s.cases), "labelled picture"))
	return strings.Join(append([]string{head}, s.Unpaired...), "\nleft out: ")
}

// Refs refers to an instance for each picture, with its ground truth, under the energy
// that [Problem.Refit] gives it.
//
// Every Problem gives the same names in the same order. After a split, the instances are in
// the set "train" or "test".
func (s Set) Refs(p Problem) []datasets.Ref {
	return s.refs(func(c labelled) (*datasets.Instance, error) {
		inst, err := c.open()
		if err != nil {
			return nil, err
		}
		return p.Refit(context.Background(), inst)
	})
}

// Pictures is [Set.Refs] without an energy, which can take a second to fit. Take it for a study
// that varies the energy, or for a figure. A study builds the energy of the zero [Problem] for
// a method that names none; anything else that evaluates the model gets an error.
func (s Set) Pictures() []datasets.Ref {
	return s.refs(func(c labelled) (*datasets.Instance, error) { return c.open() })
}

func unbuiltModel(img image.Image) lsa.Model {
	return unbuilt.Model{Shape: lattice.Of(img), Why: unbuilt.ErrPicture}
}

func (s Set) refs(open func(labelled) (*datasets.Instance, error)) []datasets.Ref {
	refs := make([]datasets.Ref, len(s.cases))
	for i, c := range s.cases {
		refs[i] = datasets.Lazy(c.name, func() (*datasets.Instance, error) { return open(c) })
	}
	if s.part != "" {
		return datasets.InSet(s.part, refs...)
	}
	return datasets.InSet(s.name, refs...)
}

// Refit returns a copy of an instance that has another model: the last energy that
// [Problem.Solve] would reach on its picture, after the refits. So p.Method plays no part.
// The instance's own Seeds and Box, if it has them, take the place of those of p.
// The copy has no best known energy or bound, since those were another model's.
func (p Problem) Refit(ctx context.Context, from *datasets.Instance) (*datasets.Instance, error) {
	if from == nil {
		return nil, errors.New("segment: the instance is nil")
	} else if from.Image == nil {
		return nil, fmt.Errorf("segment: %s has no picture", from.Name)
	}
	if len(from.Seeds.Foreground)+len(from.Seeds.Background) > 0 {
		p.Seeds = from.Seeds
	}
	p.Box = cmp.Or(from.Box, p.Box)
	f, _, err := p.refit(ctx, from.Image)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", from.Name, err)
	}
	return withModel(from, f.model), nil
}

// withModel keeps of an instance all that does not depend on its model.
func withModel(from *datasets.Instance, model lsa.Model) *datasets.Instance {
	inst := datasets.New(from.Name, model)
	inst.Image, inst.Truth, inst.Undecided, inst.Seeds, inst.Box = from.Image, from.Truth, from.Undecided, from.Seeds, from.Box
	inst.Synthetic, inst.Params, inst.Credit, inst.Notes = from.Synthetic, from.Params, from.Credit, from.Notes
	return inst
}

// Split holds a share of the pictures out for testing, rounded to the nearest picture.
// Which they are depends only on the seed and their names.
func (s Set) Split(testShare float64, seed uint64) (train, test Set, err error) {
	held := math.Round(testShare * float64(len(s.cases)))
	if !(held >= 1 && held < float64(len(s.cases))) {
		return Set{}, Set{}, fmt.Errorf("segment: a test share of %v of %s leaves none for testing or none for training", testShare, plural.Count(len(s.cases), "picture"))
	}
	fold := s.fold(seed, func(rank int) bool { return rank < int(held) })
	return fold.Train, fold.Test, nil
}

// Fold is one round of cross-validation.
type Fold struct {
	Train, Test Set

	_ struct{}
}

// Folds deals the pictures into k test sets, whose sizes differ by at most one. Each fold
// trains on the others' pictures. The deal depends only on the seed and the names.
func (s Set) Folds(k int, seed uint64) ([]Fold, error) {
	if k < 2 || k > len(s.cases) {
		return nil, fmt.Errorf("segment: %s cannot make %d folds: there must be two or more, each with a picture", plural.Count(len(s.cases), "picture"), k)
	}
	folds := make([]Fold, k)
	for i := range folds {
		folds[i] = s.fold(seed, func(rank int) bool { return rank%k == i })
	}
	return folds, nil
}

// fold shuffles by a hash, which no release of Go can change. The set's own name is left
// out of it, so that a folder can be renamed.
func (s Set) fold(seed uint64, isTest func(rank int) bool) Fold {
	keys := make([][]byte, len(s.cases))
	for i, c := range s.cases {
		key := sha256.Sum256(fmt.Appendf(nil, "%d %s", seed, strings.TrimPrefix(c.name, s.name+"/")))
		keys[i] = key[:]
	}
	shuffled := slices.SortedFunc(slices.Values(keys), bytes.Compare)
	fold := Fold{Train: Set{name: s.name, part: "train"}, Test: Set{name: s.name, part: "test"}}
	for i, c := range s.cases {
		if rank, _ := slices.BinarySearchFunc(shuffled, keys[i], bytes.Compare); isTest(rank) {
			fold.Test.cases = append(fold.Test.cases, c)
		} else {
			fold.Train.cases = append(fold.Train.cases, c)
		}
	}
	return fold
}
