package segment

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/lattice"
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
//
// A pixel with no value (see [vision.FillMissing]) has no data term and shows no edge, so
// the priors decide its label.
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
	// if it is of higher order, and otherwise [lsa.Multiscale].
	Method lsa.Method
	// KeepOutliers lets a fitted data term see hot and dead pixels. Otherwise a speck of up to
	// four pixels has no value if it lies outside the range of the rest by twice that range.
	KeepOutliers bool
	// MemoryLimit, in bytes, is what [Problem.CheckMemory] allows besides GOMEMLIMIT. Zero means no limit.
	MemoryLimit int64

	_ struct{}
}

// Build returns the energy of img at the first fit: an *lsa.Energy, or with a prior
// of higher order an *lsa.HigherOrder. So [datasets.FromImage] takes a Problem.
// [Problem.Refit] gives the energy after the refits, and takes a context.
func (p Problem) Build(img image.Image) (lsa.Model, error) {
	p.Refits = new(0)
	f, _, err := p.refit(context.Background(), img)
	if err != nil {
		return nil, err
	}
	return f.model, nil
}

// withDefaults returns the problem with its data term, priors and refits filled in.
func (p Problem) withDefaults() (Problem, error) {
	if !(p.Unit >= 0 && numeric.IsFinite(p.Unit)) {
		return p, fmt.Errorf("segment: Unit is %v, but must be finite and zero or more", p.Unit)
	}
	if p.Refits = cmp.Or(p.Refits, new(4)); *p.Refits < 0 {
		return p, fmt.Errorf("segment: Refits is %d, below 0", *p.Refits)
	}
	if p.MemoryLimit < 0 {
		return p, fmt.Errorf("segment: MemoryLimit is %d, below 0", p.MemoryLimit)
	}
	if nilcheck.IsNil(p.Data) {
		p.Data = Mixtures{}
	}
	if p.Priors == nil && p.isMarked() {
		p.Priors = Priors{Contrast{}, Length{}}
	} else if p.Priors == nil {
		p.Priors = Priors{Length{}}
	}
	for i, prior := range p.Priors {
		if own, ok := prior.(PriorFunc); nilcheck.IsNil(prior) || ok && own == nil {
			return p, fmt.Errorf("segment: prior %d is nil", i)
		}
	}
	return p, nil
}

func (p Problem) isMarked() bool {
	return len(p.Seeds.Foreground)+len(p.Seeds.Background) > 0 || p.Box != image.Rectangle{}
}

// begin checks a problem, and lays it on a picture.
func (p Problem) begin(ctx context.Context, img image.Image) (*fit, error) {
	p, err := p.withDefaults()
	if err != nil {
		return nil, err
	}
	pic, err := newPicture(ctx, img, p.Data.isFitted() && !p.KeepOutliers)
	if err != nil {
		return nil, err
	}
	if pic.fixed, err = p.fixedLabels(img); err != nil {
		return nil, err
	}
	if p.isMarked() {
		side := math.Pow(float64(pic.Len()), 1/(1+pic.planes()))
		pic.weightFactor = max(side/100, 1)
	}
	return &fit{Problem: p, pic: pic}, nil
}

const free = -1

// fixedLabels returns the label that the seeds and the box give each pixel, or free.
func (p Problem) fixedLabels(img image.Image) (lsa.Labels, error) {
	fixed, err := p.Seeds.Labels(img.Bounds())
	if err != nil || p.Box == (image.Rectangle{}) {
		return fixed, err
	}
	if err := checkBox(p.Box, img); err != nil {
		return nil, fmt.Errorf("segment: %w", err)
	}
	corner := img.Bounds().Min
	for q, at := range lattice.Of(img).Places {
		if point := corner.Add(image.Pt(at.X, at.Y)); !point.In(p.Box) {
			if fixed[q] == 1 {
				return nil, fmt.Errorf("segment: the object's seed %v is outside the box %v", point, p.Box)
			}
			fixed[q] = 0
		}
	}
	return fixed, nil
}

func checkBox(box image.Rectangle, img image.Image) error {
	shape := lattice.Of(img)
	slice := image.Rect(0, 0, shape.Width, shape.Height).Add(img.Bounds().Min)
	if box != (image.Rectangle{}) && (!box.Overlaps(slice) || slice.In(box)) {
		return fmt.Errorf("the box %v must hold some of the picture %v, but not all", box, slice)
	}
	return nil
}

// firstExamples returns the labels that the first fit learns from, with free for the other pixels.
func (pic *picture) firstExamples() lsa.Labels {
	if slices.Max(pic.fixed) == free {
		return pic.threshold()
	}
	examples := slices.Clone(pic.fixed)
	if !slices.Contains(pic.fixed, 1) {
		for p := range examples {
			if examples[p] == free {
				examples[p] = 1
			}
		}
	} else if !slices.Contains(pic.fixed, 0) {
		for _, p := range pic.rim() {
			examples[p] = max(examples[p], 0)
		}
	}
	return examples
}
