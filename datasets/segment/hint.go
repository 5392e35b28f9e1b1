package segment

import (
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/lsa"
)

// hint says why a mask gave all its free pixels one label, or is "" if it did not.
func (f *fit) hint(x lsa.Labels) string {
	var taken [2]int
	for p, label := range x {
		if f.pic.fixed[p] == free {
			taken[label]++
		}
	}
	missing := slices.Index(taken[:], 0)
	if missing < 0 || taken == [2]int{} {
		return ""
	}
	state := [2]string{"the mask is full", "the mask is empty"}[missing]
	if slices.Contains(f.pic.fixed, int32(missing)) {
		state += " but for what was fixed"
	}
	return state + ": " + f.causes[missing]
}

// cause explains a missing label, which the data term alone gives to that many pixels.
func (f *fit) cause(preferred int, label string) string {
	_, isMeans := f.Data.(Means)
	switch {
	case preferred > 0:
		return fmt.Sprintf("the data term gives the %s %d pixels, but the priors outweigh it; lower their weights, or add seeds", label, preferred)
	case !isMeans && !f.Data.isFitted():
		return fmt.Sprintf("%s gives no pixel to the %s; check its scale", nameOf(f.Data), label)
	case slices.Max(f.pic.colors) == 0 && hasTransparent(f.pic.source):
		return "the picture is blank, since transparent pixels count as white; lay it over a dark ground"
	case slices.Max(f.pic.colors) == 0:
		return "the picture is blank"
	case !f.Data.isFitted():
		return fmt.Sprintf("no pixel is nearer to the mean of the %s; the picture's intensities run from %.3g to %.3g, and the means belong on that scale", label, slices.Min(f.pic.intensity), slices.Max(f.pic.intensity))
	}
	return "the object and the background have like colours; add seeds where they differ"
}

func hasTransparent(img image.Image) bool {
	for _, c := range lattice.Colors(img) {
		if c.A < math.MaxUint16 {
			return true
		}
	}
	return false
}
