package datasets

import (
	"errors"
	"fmt"
	"image"
	"strings"

	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/lsa"
)

// Instance is a model with what is known about it.
type Instance struct {
	// Name labels the instance in tables and figures.
	Name string
	// Model is the function to minimise.
	Model lsa.Model
	// Energy is Model if that is binary and pairwise, and otherwise nil.
	Energy *lsa.Energy
	// Image is the picture that the model was built from, or nil.
	Image image.Image
	// Truth is the labelling that the picture was made from, or nil.
	Truth lsa.Labels
	// Undecided marks the variables that the truth leaves open, or is nil. No score
	// counts them, and Truth is 0 there.
	Undecided []bool
	// Seeds and Box are the strokes and the box that came with the picture of a labelled set.
	Seeds vision.Seeds
	Box   image.Rectangle
	// BestKnown is the lowest energy on record, or nil. It need not be optimal.
	BestKnown *float64
	// LowerBound is the highest lower bound on record, or nil. If it equals
	// BestKnown, that energy is proven optimal.
	LowerBound *float64
	// Annealing is the published energy of simulated annealing, or nil.
	Annealing *float64
	// Synthetic says that the data were generated, not observed or published.
	Synthetic bool
	// Params are the numbers that set it apart within its family, such as
	// "sigma". A study makes columns of them.
	Params map[string]float64
	// Credit says whom to cite for the data and the recorded energies.
	Credit string
	// Maximize says that the file's objective is −Model, as a cut's weight is.
	// BestKnown is still an energy of Model.
	Maximize bool
	// Notes tell of choices made in reading the file.
	Notes []string

	_ struct{}
}

// New returns an instance of any model. If the model equals one whose best known
// energy is on record, whatever its name, the instance has that energy.
func New(name string, model lsa.Model) *Instance {
	inst := &Instance{Name: name, Model: model}
	if inst.Energy, _ = model.(*lsa.Energy); inst.Energy != nil {
		inst.recognize()
	}
	return inst
}

// Builder makes a model from an image, as the types of package vision do.
type Builder[M lsa.Model] interface {
	Build(img image.Image) (M, error)
}

// FromImage builds an instance that keeps its image. It adds to Notes if every pixel
// leans to the same label, as when the builder's means do not suit the picture.
func FromImage[M lsa.Model](name string, img image.Image, builder Builder[M]) (*Instance, error) {
	model, err := builder.Build(img)
	if err != nil {
		return nil, fmt.Errorf("datasets: %s: %w", name, err)
	}
	inst := New(name, model)
	inst.Image = img
	if note := oneSidedNote(inst.Energy, img); note != "" {
		inst.Notes = append(inst.Notes, note)
	}
	return inst, nil
}

// Rebuild builds another model on the image of an instance. The result keeps
// the image, the ground truth and whether they are synthetic.
func Rebuild[M lsa.Model](name string, from *Instance, builder Builder[M]) (*Instance, error) {
	if from == nil || from.Image == nil {
		return nil, fmt.Errorf("datasets: %s: the instance to rebuild has no image", name)
	}
	inst, err := FromImage(name, from.Image, builder)
	if err != nil {
		return nil, err
	}
	inst.Truth, inst.Undecided, inst.Synthetic = from.Truth, from.Undecided, from.Synthetic
	if inst.Credit == "" {
		inst.Credit = from.Credit
	}
	return inst, nil
}

// String describes the instance in one line, and says if it is synthetic.
func (inst *Instance) String() string {
	complete, err := inst.completed()
	if err != nil {
		return err.Error()
	}
	s := summarize(complete)
	facts := []string{fmt.Sprintf("%d variables", s.Variables)}
	if !s.Grid.IsZero() {
		facts[0] = fmt.Sprintf("%d×%d pixels", s.Grid.Width, s.Grid.Height)
	} else if v := lsa.VolumeOf(complete.Model); !v.IsZero() {
		facts[0] = fmt.Sprintf("%d×%d×%d voxels", v.Width, v.Height, v.Depth)
	}
	if s.Labels > 2 {
		facts = append(facts, fmt.Sprintf("%d labels", s.Labels))
	}
	if s.Pairs != nil {
		facts = append(facts, fmt.Sprintf("%d pairs", *s.Pairs))
	}
	if s.Supermodular != nil {
		facts = append(facts, fmt.Sprintf("%.0f%% supermodular", 100**s.Supermodular))
	}
	if s.BestKnown != nil {
		facts = append(facts, fmt.Sprintf("best known energy %.10g", *s.BestKnown))
	}
	kind := ""
	if inst.Synthetic {
		kind = " (synthetic data)"
	} else if inst.Credit != "" {
		kind = " (real data)"
	}
	line := fmt.Sprintf("%s%s: %s", inst.Name, kind, strings.Join(facts, ", "))
	return strings.Join(append([]string{line}, inst.Notes...), "; ")
}

// completed returns a copy with both Model and Energy set, since a struct
// literal may give only one.
func (inst *Instance) completed() (*Instance, error) {
	if inst == nil {
		return nil, errors.New("datasets: the instance is nil")
	}
	complete := *inst
	if inst.Model == nil {
		complete.Model = inst.Energy
	}
	if nilcheck.IsNil(complete.Model) {
		return nil, fmt.Errorf("datasets: instance %q has no model", inst.Name)
	}
	complete.Energy, _ = complete.Model.(*lsa.Energy)
	if inst.Energy != nil && inst.Energy != complete.Energy {
		return nil, fmt.Errorf("datasets: the Model and Energy of instance %q differ; make it with datasets.New", inst.Name)
	}
	return &complete, nil
}
