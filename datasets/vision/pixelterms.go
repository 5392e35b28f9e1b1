package vision

import (
	"fmt"
	"image"
	"math"

	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/lsa"
)

// pixels are the intensities of an image or a stack, with its shape.
type pixels struct {
	*lattice.Shape
	pix    []float64
	bounds image.Rectangle
}

func pixelsOf(img image.Image) (pixels, error) {
	in, err := IntensityOf(img)
	if err != nil {
		return pixels{}, err
	}
	return pixels{lattice.Of(img), in.Pix, img.Bounds()}, nil
}

// newBuilder starts an energy on the pixels, with its seeds fixed and room for a
// pair at each offset.
func (in pixels) newBuilder(offsets []lattice.Offset, seeds Seeds) (*lsa.Builder, error) {
	b, err := in.NewBuilder(in.Count(offsets))
	if err != nil {
		return nil, fmt.Errorf("vision: %w", err)
	}
	return b, seeds.fix(b, in.bounds)
}

// addAppearance makes each pixel pay weight·(I − mean)², with its label's mean.
func addAppearance(b *lsa.Builder, in pixels, weight, background, foreground float64) {
	for p, v := range in.pix {
		b.AddUnary(p, float64(weight*square(v-background)), float64(weight*square(v-foreground)))
	}
}

// setting is a number with its field's name and its least valid value.
type setting struct {
	name         string
	value, least float64
}

const unbounded = -math.MaxFloat64

func checkSettings(builder string, settings ...setting) error {
	for _, s := range settings {
		if !numeric.IsFinite(s.value) {
			return fmt.Errorf("vision: %s.%s is %v", builder, s.name, s.value)
		}
		if s.value < s.least {
			return fmt.Errorf("vision: %s.%s is %v, below %v", builder, s.name, s.value, s.least)
		}
	}
	return nil
}

func valueOr[T int | float64](given *T, fallback T) T {
	if given == nil {
		return fallback
	}
	return *given
}

func square(v float64) float64 { return float64(v * v) }
