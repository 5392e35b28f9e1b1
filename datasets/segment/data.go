package segment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/imagefile"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/lsa"
)

// Data is a data term: [Means], [Histograms], [Mixtures], [Geodesic], [Probability] or [Costs].
type Data interface {
	// fit learns each label from the pixels that have it in examples.
	fit(ctx context.Context, pic *picture, examples lsa.Labels) (fitted, error)
	isFitted() bool
}

// fitted is a data term that has learned. It applies to the picture that it learned from, or to
// a copy of another size. Each function that it returns serves one goroutine.
type fitted func(pic *picture) func(p int) (background, object float64)

// pixelwise is a data term that brings a value of its own for each pixel.
type pixelwise interface {
	scaled(from, to *lattice.Shape) (Data, error)
}

// byLabel fits each label's cost apart from the other's.
func byLabel(fit func(label int32) func(pic *picture, p int) float64) fitted {
	background, object := fit(0), fit(1)
	return func(pic *picture) func(int) (float64, float64) {
		return func(p int) (float64, float64) { return background(pic, p), object(pic, p) }
	}
}

// Means makes a pixel pay its squared difference from its label's mean.
type Means struct {
	// Foreground and Background are intensities, on the scale of [vision.IntensityOf].
	// Give both or neither. With neither, two mean colours are fitted.
	Foreground, Background *float64

	_ struct{}
}

func (m Means) isFitted() bool { return m.Foreground == nil && m.Background == nil }

func (m Means) fit(_ context.Context, pic *picture, examples lsa.Labels) (fitted, error) {
	if m.isFitted() {
		return byLabel(func(label int32) func(*picture, int) float64 {
			mean := meanOf(examplesOf(pic, examples, label, pic.Len()), pic.channels)
			return func(pic *picture, p int) float64 { return squaredDifference(pic.color(p), mean[:pic.channels]) }
		}), nil
	}
	if m.Foreground == nil || m.Background == nil {
		return nil, errors.New("Means needs both Foreground and Background, or neither")
	}
	return byLabel(func(label int32) func(*picture, int) float64 {
		mean := *[2]*float64{m.Background, m.Foreground}[label]
		return func(pic *picture, p int) float64 { return (pic.intensity[p] - mean) * (pic.intensity[p] - mean) }
	}), nil
}

// examplesOf returns the colours of at most that many pixels with the label, evenly spread.
func examplesOf(pic *picture, examples lsa.Labels, label int32, most int) []color {
	count := countOf(examples, label)
	colors, credit := make([]color, 0, min(count, most)), 0
	for p, given := range examples {
		if given != label {
			continue
		}
		if credit += min(count, most); credit >= count {
			colors, credit = append(colors, pic.colorOf(p)), credit-count
		}
	}
	return colors
}

func countOf(x lsa.Labels, label int32) (count int) {
	for _, given := range x {
		if given == label {
			count++
		}
	}
	return count
}

// uniformShare is mixed into every fitted density, so that no colour is impossible.
const uniformShare = 1e-3

// surprise returns the cost of a density on the cube of colours.
func surprise(density float64) float64 { return -math.Log((1-uniformShare)*density + uniformShare) }

// Histograms makes a pixel pay −log(0.999·h + 0.001), where h is the density of its
// colour in its label's histogram.
type Histograms struct {
	// Bins is the number along each channel, from 2 to 64. Zero means 16 for colour and 64 for grey.
	Bins int

	_ struct{}
}

func (Histograms) isFitted() bool { return true }

func (h Histograms) fit(_ context.Context, pic *picture, examples lsa.Labels) (fitted, error) {
	bins := cmp.Or(h.Bins, map[int]int{1: 64, 3: 16}[pic.channels])
	if bins < 2 || bins > 64 {
		return nil, fmt.Errorf("Histograms.Bins is %d, outside 2..64", bins)
	}
	cell := func(pic *picture, p int) (index int) {
		for _, v := range pic.color(p) {
			index = index*bins + binOf(v, bins)
		}
		return index
	}
	return byLabel(func(label int32) func(*picture, int) float64 {
		table := make([]float64, int(math.Pow(float64(bins), float64(pic.channels))))
		for p, given := range examples {
			if given == label {
				table[cell(pic, p)]++
			}
		}
		total := float64(max(countOf(examples, label), 1))
		for i, count := range table {
			table[i] = surprise(count / total * float64(len(table)))
		}
		return func(pic *picture, p int) float64 { return table[cell(pic, p)] }
	}), nil
}

// Probability makes a pixel pay −log of its label's probability, which counts as at least 10⁻⁶.
type Probability struct {
	// Map gives the probability of the object, as [vision.IntensityOf] reads it. It has the picture's size.
	// A WhiteIsZero TIFF gives its stored values, and a missing value no data term.
	Map image.Image

	_ struct{}
}

func (Probability) isFitted() bool { return false }

// leastProbability bounds a cost, and is how far rounding may take a map outside 0..1.
const leastProbability = 1e-6

func (m Probability) fit(_ context.Context, pic *picture, _ lsa.Labels) (fitted, error) {
	values, missing, err := m.values(pic.Shape)
	return byLabel(func(label int32) func(*picture, int) float64 {
		return func(_ *picture, p int) float64 {
			if missing != nil && missing[p] {
				return 0
			}
			return -math.Log(max([2]float64{1 - values[p], values[p]}[label], leastProbability))
		}
	}), err
}

func (m Probability) values(shape *lattice.Shape) (values []float64, missing []bool, err error) {
	in, missing, err := vision.FillMissing(m.Map)
	if err != nil {
		return nil, nil, fmt.Errorf("Probability.Map: %w", err)
	}
	if own := lattice.Of(m.Map); own.String() != shape.String() {
		return nil, nil, fmt.Errorf("Probability.Map is %v, but the picture is %v", own, shape)
	}
	if low, high := slices.Min(in.Pix), slices.Max(in.Pix); low < -leastProbability || high > 1+leastProbability {
		return nil, nil, fmt.Errorf("Probability.Map runs from %.4g to %.4g, outside 0..1; for logits z, give Costs with Background z and no Foreground", low, high)
	}
	if annotated, _ := m.Map.(imagefile.Annotated); annotated.Inverted {
		for p, shown := range in.Pix {
			in.Pix[p] = 1 - shown
		}
	}
	return in.Pix, missing, nil
}

// Costs is a data term of your own.
type Costs struct {
	// Foreground and Background hold each variable's finite cost of label 1 and of label 0.
	// Nil means zeros.
	Foreground, Background []float64

	_ struct{}
}

func (Costs) isFitted() bool { return false }

func (c Costs) fit(_ context.Context, pic *picture, _ lsa.Labels) (fitted, error) {
	return byLabel(func(label int32) func(*picture, int) float64 {
		costs := [2][]float64{c.Background, c.Foreground}[label]
		return func(_ *picture, p int) float64 {
			if costs == nil {
				return 0
			}
			return costs[p]
		}
	}), c.check(pic.Shape)
}

func (c Costs) check(shape *lattice.Shape) error {
	for label, costs := range [2][]float64{c.Background, c.Foreground} {
		if costs != nil && len(costs) != shape.Len() {
			return fmt.Errorf("Costs.%s has %d values, but the picture has %d pixels", [2]string{"Background", "Foreground"}[label], len(costs), shape.Len())
		}
	}
	return nil
}
