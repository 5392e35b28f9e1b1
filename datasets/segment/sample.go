package segment

import (
	"context"
	"errors"
	"image"
	"slices"

	"golang.org/x/image/draw"

	"github.com/lsalab/lsalab/datasets/internal/cells"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/lsa"
)

// Sizes of pictures, in pixels.
const (
	largestRefitted = 1 << 20 // A larger one is refitted on a sample
	sampleSize      = 1 << 16 // of this size.
	largestPrompt   = 1 << 15 // The set-up of one as small takes too little time to interrupt.
	sketchSize      = 1 << 13
)

// sample returns the problem on a grid of the picture's own pixels. Unlike means they keep
// its noise, so colours that are fitted to them hold at full size.
func (f *fit) sample(size int) *fit {
	factor := cells.FactorFor(f.pic.Shape, size)
	shape := cells.Scaled(f.pic.Shape, factor)
	taken := make([]int, shape.Len())
	for q, p := range cells.Between(shape, f.pic.Shape).All {
		taken[q] = p
	}
	// A stroke may be thinner than the grid, which then bends to meet it.
	for p, q := range cells.Between(f.pic.Shape, shape).All {
		if f.pic.fixed[p] > f.pic.fixed[taken[q]] {
			taken[q] = p
		}
	}
	pic := *f.pic
	pic.intensity, pic.colors = pick(f.pic.intensity, taken, 1), pick(f.pic.colors, taken, pic.channels)
	pic.fixed, pic.missing = pick(f.pic.fixed, taken, 1), pick(f.pic.missing, taken, 1)
	pic.source = imageOf(shape, pic.intensity)
	pic.Shape, pic.scale = shape, factor
	small := &fit{Problem: f.Problem, pic: &pic}
	small.Priors = slices.DeleteFunc(slices.Clone(f.Priors), func(prior Prior) bool {
		_, isVolume := prior.(Volume)
		return isVolume || isOwnPrior(prior)
	})
	return small
}

func pick[T bool | int32 | float64](values []T, taken []int, each int) (picked []T) {
	for i := 0; i < len(taken) && values != nil; i++ {
		picked = append(picked, values[taken[i]*each:][:each]...)
	}
	return picked
}

// weightOf returns a prior's weight. On a sample, boundaries shrink less than areas do, so the
// weight shrinks with it; but noise does not, so the weight keeps what it needs against that.
func (pic *picture) weightOf(prior Prior) float64 {
	const againstNoise = 0.5
	weight := prior.weight(pic)
	return max(weight*pic.scale, min(weight, againstNoise/pic.CellSize()))
}

// rough returns a mask for a solve that was interrupted before it had one at full size: a
// sample's draft, or else a sketch.
func (p Problem) rough(ctx context.Context, img image.Image, draft *Solution) (s *Solution, err error) {
	fixed, err := p.fixedLabels(img)
	if err == nil && draft == nil {
		draft, err = p.sketch(ctx, img)
	}
	if err == nil {
		s, err = draft.Enlarge(img)
	}
	if err != nil {
		return nil, err
	}
	impose(fixed, s.Result.Labels)
	if s.Result.Stop = lsa.Cancelled; errors.Is(ctx.Err(), context.DeadlineExceeded) {
		s.Result.Stop = lsa.TimeLimit
	}
	return s, nil
}

// sketch solves a tiny copy under the default priors, in a time that hardly depends on the picture's size.
func (p Problem) sketch(ctx context.Context, img image.Image) (*Solution, error) {
	small, err := pointSample(img)
	if err != nil {
		return nil, err
	}
	p.Priors, p.Refits, p.Method = nil, new(0), nil
	if p, err = p.onCopy(img, small); err != nil {
		return nil, err
	}
	return p.Solve(context.WithoutCancel(ctx), small)
}

func pointSample(img image.Image) (image.Image, error) {
	from := lattice.Of(img)
	to := cells.Scaled(from, cells.FactorFor(from, sketchSize))
	if !lattice.IsGrey(img) {
		small := image.NewRGBA64(image.Rect(0, 0, to.Width, to.Height))
		draw.NearestNeighbor.Scale(small, small.Rect, img, img.Bounds(), draw.Src, nil)
		return small, nil
	}
	in, missing, err := vision.FillMissing(img)
	if err != nil {
		return nil, err
	}
	return imageOf(to, withGaps(cells.Resize(in.Pix, from, to), cells.Resize(missing, from, to))), nil
}

// lift returns a sample's mask at full size, with every seed as it was fixed.
func (f *fit) lift(draft *Solution) lsa.Labels {
	x := cells.Resize(draft.Result.Labels, lattice.Of(draft.Instance.Image), f.pic.Shape)
	impose(f.pic.fixed, x)
	return x
}

func impose(fixed, x lsa.Labels) {
	for p, label := range fixed {
		if label != free {
			x[p] = label
		}
	}
}
