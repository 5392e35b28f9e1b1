package known

import (
	"encoding/hex"
	"fmt"
	"image/color"
	"math"
	"strings"

	"golang.org/x/image/colornames"

	"github.com/lsalab/lsalab/datasets/segment"
)

// DataTerms are the fitted data terms of a segmentation, by the names that flags and study files use.
var DataTerms = map[string]segment.Data{"mixtures": segment.Mixtures{}, "histograms": segment.Histograms{}, "means": segment.Means{}, "geodesic": segment.Geodesic{}}

// Priors make each prior of a segmentation from its weight, which is nil for the default.
var Priors = map[string]func(weight *float64) segment.Prior{
	"length":           func(w *float64) segment.Prior { return segment.Length{Weight: w} },
	"contrast":         func(w *float64) segment.Prior { return segment.Contrast{Weight: w} },
	"curvature":        func(w *float64) segment.Prior { return segment.Curvature{Weight: w} },
	"triple-curvature": func(w *float64) segment.Prior { return segment.TripleCurvature{Weight: w} },
	"repulsion":        func(w *float64) segment.Prior { return segment.Repulsion{Weight: w} },
	"convexity":        func(w *float64) segment.Prior { return segment.Convexity{Weight: w} },
}

// Color reads a colour's name, as in SVG, or #rrggbb.
func Color(text string) (color.RGBA, error) {
	if named, ok := colornames.Map[strings.ToLower(text)]; ok {
		return named, nil
	}
	levels, err := hex.DecodeString(strings.TrimPrefix(text, "#"))
	if err != nil || len(levels) != 3 {
		return color.RGBA{}, fmt.Errorf("%q is not a colour such as green or #00c800", text)
	}
	return color.RGBA{R: levels[0], G: levels[1], B: levels[2], A: math.MaxUint8}, nil
}
