package segment

import (
	"errors"
	"fmt"
	"image"
	"math"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
)

// Problem is a segmentation energy. Its zero value suits objects that are brighter or
// darker than their ground.
//
// A fitted data term learns each label from its seeds. Without seeds of the object it
// learns from the rest of the picture, or of the box; without any of the background, from
// the border. With no seeds or box at all it learns from Otsu's threshold, and the object
// is the side that has less of the border.
type Problem struct {
	// Data nil means Mixtures.
	Data Data
	// Priors nil means Length, plus Contrast if there are seeds or a box.
	// An empty list, Priors{}, means none.
	Priors Priors
	// Seeds fixes the labels of some pixels.
	Seeds vision.Seeds
	// Box, unless it is zero, holds the object: all outside it is background. In a
	// volume it holds for each slice.
	Box image.Rectangle
	// Unit is what the priors' weights are multiplied by. Zero means the mean of
	// |D_p(1) − D_p(0)| at the first fit; 1 makes the weights absolute.
	Unit float64
	// Refits is the most times that Solve fits the data term again, to its last mask. Nil means 4.
	Refits *int
	// Method solves the last energy. Nil means one cut if that is submodular, [lsa.TrustRegion]
	// if it is of higher order, and otherwise [lsa.Adaptive].
	Method lsa.Method

	_ struct{}
}

// Build returns the energy of img at the first fit: an *lsa.Energy, or with a prior
// of higher order an *lsa.HigherOrder. So [datasets.FromImage] takes a Problem.
func (p Problem) Build(img image.Image) (lsa.Model, error) {
	f, err := p.begin(img)
	if err != nil {
		return nil, err
	}
	return f.model, nil
}

// fit is a problem on a picture, with its defaults resolved and its latest energy.
type fit struct {
	Problem
	pic   *picture
	fixed lsa.Labels // −1 where the label is free
	terms []term

	refits   int
	costs    [2][]float64
	pairwise *lsa.Energy
	model    lsa.Model
}

const free = -1

func (p Problem) begin(img image.Image) (*fit, error) {
	pic, err := newPicture(img)
	if err != nil {
		return nil, err
	}
	f := &fit{Problem: p, pic: pic}
	if f.fixed, err = p.Seeds.Labels(img.Bounds()); err != nil {
		return nil, err
	}
	if err := f.begin(); err != nil {
		return nil, fmt.Errorf("segment: %w", err)
	}
	return f, nil
}

func (f *fit) begin() error {
	if !(f.Unit >= 0 && numeric.IsFinite(f.Unit)) {
		return fmt.Errorf("Unit is %v, but must be finite and zero or more", f.Unit)
	}
	if err := f.fixOutsideBox(); err != nil {
		return err
	}
	if nilcheck.IsNil(f.Data) {
		f.Data = Mixtures{}
	}
	priors := Priors{Length{}}
	if slices.Max(f.fixed) != free {
		side := math.Pow(float64(f.pic.Len()), 1/(1+f.pic.planes()))
		priors, f.pic.weightFactor = Priors{Contrast{}, Length{}}, max(side/100, 1)
	}
	if f.Priors == nil {
		f.Priors = priors
	}
	if err := f.fitData(f.firstExamples()); err != nil {
		return err
	}
	if f.Unit == 0 {
		f.Unit = meanMargin(f.costs)
	}
	if err := f.layPriors(); err != nil {
		return err
	}
	return f.build()
}

func (f *fit) fixOutsideBox() error {
	if f.Box == (image.Rectangle{}) {
		return nil
	}
	corner := f.pic.source.Bounds().Min
	slice := image.Rect(0, 0, f.pic.Width, f.pic.Height).Add(corner)
	if !f.Box.Overlaps(slice) || slice.In(f.Box) {
		return fmt.Errorf("the box %v must hold some of the picture %v, but not all", f.Box, slice)
	}
	for p, at := range f.pic.Places {
		if point := corner.Add(image.Pt(at.X, at.Y)); !point.In(f.Box) {
			if f.fixed[p] == 1 {
				return fmt.Errorf("the object's seed %v is outside the box %v", point, f.Box)
			}
			f.fixed[p] = 0
		}
	}
	return nil
}

func (f *fit) firstExamples() lsa.Labels {
	if !f.Data.isFitted() {
		return nil
	}
	if slices.Max(f.fixed) == free {
		return f.pic.threshold()
	}
	examples, hasForeground, hasBackground := slices.Clone(f.fixed), slices.Contains(f.fixed, 1), slices.Contains(f.fixed, 0)
	for p, at := range f.pic.Places {
		if examples[p] == free && !hasForeground {
			examples[p] = 1
		} else if examples[p] == free && !hasBackground && f.pic.OnRim(at) {
			examples[p] = 0
		}
	}
	return examples
}

func (f *fit) fitData(examples lsa.Labels) (err error) {
	if f.costs, err = f.Data.costs(f.pic, examples); err != nil {
		return err
	}
	for label, costs := range f.costs {
		if p := slices.IndexFunc(costs, func(cost float64) bool { return !numeric.IsFinite(cost) }); p >= 0 {
			return fmt.Errorf("%s gives label %d of variable %d the cost %v", nameOf(f.Data), label, p, costs[p])
		}
	}
	return nil
}

// meanMargin is 1 if the data term prefers no label anywhere.
func meanMargin(costs [2][]float64) float64 {
	var mean float64
	for p, cost := range costs[1] {
		mean += math.Abs(cost-costs[0][p]) / float64(len(costs[1]))
	}
	if mean == 0 {
		return 1
	}
	return mean
}

func (f *fit) layPriors() error {
	for i, prior := range f.Priors {
		if own, ok := prior.(PriorFunc); nilcheck.IsNil(prior) || ok && own == nil {
			return fmt.Errorf("prior %d is nil", i)
		}
		weight := prior.weight(f.pic)
		t, err := prior.term(f.pic, weight*f.Unit)
		if !(weight >= 0 && numeric.IsFinite(weight)) {
			err = errors.New("Weight must be finite and zero or more")
		}
		if err != nil {
			return fmt.Errorf("%s of weight %v: %w", nameOf(prior), weight, err)
		}
		f.terms = append(f.terms, t)
	}
	return nil
}

func nameOf[T any](part T) string {
	name := fmt.Sprintf("%T", part)
	return name[strings.LastIndex(name, ".")+1:]
}

// build makes the energy of the current costs.
func (f *fit) build() error {
	var pairs int64
	terms := merged(f.terms)
	for _, t := range terms {
		pairs += t.pairs
	}
	b, err := f.pic.NewBuilder(pairs)
	if err != nil {
		return err
	}
	for p, label := range f.fixed {
		if b.AddUnary(p, f.costs[0][p], f.costs[1][p]); label != free {
			b.Fix(p, int(label))
		}
	}
	var higher []lsa.Term
	for _, t := range terms {
		if t.higher != nil {
			higher = append(higher, t.higher)
		} else if t.add == nil {
			f.pic.Add(b, t.potts)
		} else if err := t.add(b); err != nil {
			return err
		}
	}
	if f.pairwise, err = b.Build(); err != nil {
		return err
	}
	if f.model = f.pairwise; higher != nil {
		f.model, err = lsa.NewHigherOrder(f.pairwise, higher...)
	}
	return err
}
