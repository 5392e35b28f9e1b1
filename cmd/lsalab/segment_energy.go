package main

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/datasets/segment"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/known"
)

// energyFlags choose the terms of a segmentation.
type energyFlags struct {
	Scribbles       string    `placeholder:"FILE" group:"Seeds" help:"Strokes that fix pixels: on a plain ground, on a transparent layer or over the picture; or an array of 1 (object), 2 (background) and 0; or two channels."`
	ObjectColor     inkColor  `placeholder:"red" default:"red" group:"Seeds" help:"The colour of the object's strokes: a name or #rrggbb."`
	BackgroundColor inkColor  `placeholder:"blue" default:"blue" group:"Seeds" help:"The colour of the background's strokes."`
	Box             []int     `placeholder:"X0,Y0,X1,Y1" group:"Seeds" help:"A box around the object."`
	Data            string    `placeholder:"NAME" group:"Energy" help:"The data term to fit: mixtures (the default), histograms, means, or geodesic, which is best for one object with a few strokes."`
	Probability     string    `placeholder:"FILE" group:"Energy" help:"A map of the object's probability, as the data term."`
	Prior           []string  `placeholder:"NAME" group:"Energy" help:"The priors to add up: length, contrast, curvature, triple-curvature, repulsion, convexity or none (default length, plus contrast if there are seeds)."`
	Weight          []float64 `placeholder:"W" group:"Energy" help:"A weight for each prior, relative to the data term. Without --prior, that of contrast alone if there are seeds, and otherwise of length."`
	Volume          count     `placeholder:"N" group:"Energy" help:"Add a prior that the object has N pixels."`
	KeepOutliers    bool      `group:"Energy" help:"Do not take lone pixels far outside the picture's range for hot or dead ones."`
	Refits          *count    `placeholder:"N" group:"Energy" help:"The most times to fit the data term again to the mask (default 4)."`
}

const noPrior = "none"

func (f *energyFlags) checkEnergy() error {
	var fault error
	unknown := slices.IndexFunc(f.Prior, func(name string) bool { return known.Priors[name] == nil && name != noPrior })
	switch {
	case f.Data != "" && known.DataTerms[f.Data] == nil:
		fault = fmt.Errorf("--data: %q is not one of %s", f.Data, strings.Join(slices.Sorted(maps.Keys(known.DataTerms)), ", "))
	case f.Data != "" && f.Probability != "":
		fault = errors.New("--data and --probability each give the data term")
	case unknown >= 0:
		fault = fmt.Errorf("--prior: %q is not one of %s or %s", f.Prior[unknown], strings.Join(slices.Sorted(maps.Keys(known.Priors)), ", "), noPrior)
	case f.Weight != nil && len(f.Weight) != max(len(f.Prior), 1):
		fault = fmt.Errorf("--weight needs one number for each prior: %d, not %d", max(len(f.Prior), 1), len(f.Weight))
	case slices.ContainsFunc(f.Weight, func(w float64) bool { return !(w >= 0) || math.IsInf(w, 1) }):
		fault = errors.New("--weight must be finite and zero or more")
	case f.Box != nil && (len(f.Box) != 4 || f.Box[0] >= f.Box[2] || f.Box[1] >= f.Box[3]):
		fault = errors.New("--box needs four numbers: the left, top, right and bottom")
	default:
		return nil
	}
	return usageError{fault}
}

func (f *energyFlags) problem(img image.Image) (segment.Problem, error) {
	p := segment.Problem{Data: known.DataTerms[f.Data], Priors: f.priors(), Box: f.box(), Refits: (*int)(f.Refits), KeepOutliers: f.KeepOutliers}
	if f.Probability != "" {
		probability, err := vision.ReadLike(f.Probability, img)
		if err != nil {
			return p, fmt.Errorf("--probability: %w", err)
		}
		p.Data = segment.Probability{Map: probability}
	}
	if f.Scribbles != "" {
		var err error
		scribbles := vision.Scribbles{Foreground: color.RGBA(f.ObjectColor), Background: color.RGBA(f.BackgroundColor)}
		if p.Seeds, err = scribbles.Read(f.Scribbles, img); err != nil {
			return p, fmt.Errorf("--scribbles: %w", err)
		}
	}
	return p, nil
}

func (f *energyFlags) box() image.Rectangle {
	if f.Box == nil {
		return image.Rectangle{}
	}
	return image.Rect(f.Box[0], f.Box[1], f.Box[2], f.Box[3])
}

func (f *energyFlags) priors() segment.Priors {
	names := f.Prior
	if names == nil && f.Scribbles == "" && f.Box == nil {
		names = []string{"length"}
	} else if names == nil && f.Weight != nil {
		names = []string{"contrast"}
	} else if names == nil {
		names = []string{"contrast", "length"}
	}
	sum := segment.Priors{}
	for i, name := range names {
		var weight *float64
		if f.Weight != nil {
			weight = &f.Weight[i]
		}
		if name != noPrior {
			sum = append(sum, known.Priors[name](weight))
		}
	}
	if f.Volume > 0 {
		sum = append(sum, segment.Volume{Target: float64(f.Volume)})
	}
	return sum
}

// inkColor is a colour's name, as in SVG, or #rrggbb.
type inkColor color.RGBA

func (c *inkColor) UnmarshalText(text []byte) error {
	ink, err := known.Color(string(text))
	*c = inkColor(ink)
	return err
}
