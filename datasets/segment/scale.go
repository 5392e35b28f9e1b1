package segment

import (
	"errors"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/internal/cells"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/internal/unbuilt"
	"github.com/lsalab/lsalab/lsa"
)

// Scale returns a smaller copy of img, as [vision.Scale] makes it, with the problem to solve
// on that copy. The seeds, the box, a probability map, costs and a target volume follow.
// Weights that were given stay as they are. [Solution.Enlarge] brings the mask back.
func (p Problem) Scale(img image.Image, factor float64) (Problem, image.Image, error) {
	if factor == 1 {
		return p, img, nil
	}
	clean := img
	if !p.KeepOutliers && (nilcheck.IsNil(p.Data) || p.Data.isFitted()) {
		clean = withoutOutliers(img) // A mean would smear each into a blob.
	}
	small, err := vision.Scale(clean, factor)
	if err != nil {
		return Problem{}, nil, err
	}
	if slices.ContainsFunc(p.Priors, isOwnPrior) {
		return Problem{}, nil, errors.New("segment: a PriorFunc numbers the picture's own pixels, so it cannot be scaled")
	}
	if p, err = p.onCopy(img, small); err != nil {
		return Problem{}, nil, err
	}
	return p, small, nil
}

func isOwnPrior(prior Prior) bool {
	_, is := prior.(PriorFunc)
	return is
}

// onCopy moves what the problem says of img's pixels to those of a smaller copy.
func (p Problem) onCopy(img, small image.Image) (_ Problem, err error) {
	from, to := lattice.Of(img), lattice.Of(small)
	if p.Seeds, err = shrinkSeeds(p.Seeds, img, to); err != nil {
		return p, err
	}
	if err := checkBox(p.Box, img); err != nil {
		return p, fmt.Errorf("segment: %w", err)
	} else if p.Box != (image.Rectangle{}) {
		box, x, y := p.Box.Sub(img.Bounds().Min), float64(to.Width)/float64(from.Width), float64(to.Height)/float64(from.Height)
		p.Box = image.Rect(int(x*float64(box.Min.X)), int(y*float64(box.Min.Y)), int(math.Ceil(x*float64(box.Max.X))), int(math.Ceil(y*float64(box.Max.Y))))
		if whole := image.Rect(0, 0, to.Width, to.Height); whole.In(p.Box) {
			p.Box = whole.Inset(1)
		}
	}
	p.Priors = slices.Clone(p.Priors)
	for i, prior := range p.Priors {
		if volume, ok := prior.(Volume); ok {
			volume.Target *= float64(to.Len()) / float64(from.Len())
			p.Priors[i] = volume
		}
	}
	if own, ok := p.Data.(pixelwise); ok {
		if p.Data, err = own.scaled(from, to); err != nil {
			return p, fmt.Errorf("segment: %w", err)
		}
	}
	return p, nil
}

// shrinkSeeds loses no stroke, however thin: a pixel of the copy is a seed if it covers any,
// and takes the label of most.
func shrinkSeeds(seeds vision.Seeds, img image.Image, to *lattice.Shape) (shrunk vision.Seeds, err error) {
	bounds, lead, cell := img.Bounds(), make([]int32, to.Len()), cells.Between(lattice.Of(img), to)
	for label, points := range [2][]image.Point{seeds.Background, seeds.Foreground} {
		for _, point := range points {
			if !point.In(bounds) {
				return shrunk, fmt.Errorf("segment: seed %v is outside the image %v", point, bounds)
			}
			at := point.Sub(bounds.Min)
			lead[cell.Of(at.X+bounds.Dx()*at.Y)] += int32(2*label - 1)
		}
	}
	for p, votes := range lead {
		if point := image.Pt(p%to.Width, p/to.Width); votes > 0 {
			shrunk.Foreground = append(shrunk.Foreground, point)
		} else if votes < 0 {
			shrunk.Background = append(shrunk.Background, point)
		}
	}
	return shrunk, nil
}

// Enlarge returns the solution of a smaller copy as a mask of the picture img, to score, draw
// or write. No energy of that size is built, so the result's energy is NaN and the instance's
// model cannot be evaluated. If img has the solution's own size, that is returned.
func (s *Solution) Enlarge(img image.Image) (*Solution, error) {
	to, err := shapeOf(img)
	if err != nil {
		return nil, err
	}
	from := lattice.Of(s.Instance.Image)
	if len(s.Result.Labels) != from.Len() {
		return nil, fmt.Errorf("segment: the solution has %d labels, but its picture has %d pixels", len(s.Result.Labels), from.Len())
	} else if from.String() == to.String() {
		return s, nil
	}
	labels := cells.Resize(s.Result.Labels, from, to)
	model, large := unbuilt.Model{Shape: to, Why: unbuilt.ErrEnlarged}, *s
	large.Instance = &datasets.Instance{Name: s.Instance.Name, Model: model, Image: img}
	large.Result = &lsa.Result{
		Method: s.Result.Method, Stop: s.Result.Stop, Elapsed: s.Result.Elapsed, Grid: model.Grid(), Labels: labels,
		Energy: math.NaN(), StartEnergy: math.NaN(), LowerBound: math.NaN(),
		Notes: append(slices.Clone(s.Result.Notes), fmt.Sprintf("the mask was found on a copy of %v, and enlarged to %v", from, to)),
	}
	return &large, nil
}

// imageOf returns values as a picture or a volume of that shape.
func imageOf(shape *lattice.Shape, values []float64) image.Image {
	if shape.IsVolume() {
		return &vision.Stack{Width: shape.Width, Height: shape.Height, Depth: shape.Depth, Spacing: shape.Volume.Spacing, Pix: values}
	}
	return &vision.Intensity{Width: shape.Width, Height: shape.Height, Pix: values}
}

func (m Probability) scaled(from, to *lattice.Shape) (Data, error) {
	values, missing, err := m.values(from)
	if err != nil {
		return nil, err
	}
	return Probability{Map: imageOf(to, cells.Means(values, missing, from, to))}, nil
}

func (c Costs) scaled(from, to *lattice.Shape) (Data, error) {
	if err := c.check(from); err != nil {
		return nil, err
	}
	for _, costs := range []*[]float64{&c.Foreground, &c.Background} {
		if *costs != nil {
			*costs = cells.Means(*costs, nil, from, to)
		}
	}
	return c, nil
}
