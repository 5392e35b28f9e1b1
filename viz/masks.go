package viz

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// Masks draws the labelling of each result with its energy and time, after the
// instance's image and ground truth if it has them. Label 1 is black, or white
// where the image shows it as the brighter one; more than two labels are in
// colour. Unlabelled pixels are grey.
//
// A result to which the instance's model gives another energy is marked as being of
// another model. The instance may be nil if there is a result.
func Masks(inst *datasets.Instance, results ...*lsa.Result) *Figure {
	s, runs, err := sceneOf(inst, results)
	if err != nil {
		return failed("Masks", err)
	}
	panels := s.references()
	for _, r := range runs {
		panels = append(panels, r.panel(s.mask(r.Labels, r.Unlabelled)))
	}
	if len(panels) == 0 {
		return failed("Masks", errors.New("there are no results, and the instance has no image"))
	}
	f := s.gallery(panels)
	if len(runs) > 0 || s.truth != nil {
		f.legend = s.legend(anyUnlabelled(runs))
	}
	return f
}

// Mask draws any labelling of a grid under a title, in the colours of [Masks].
func Mask(title string, grid lsa.Grid, labels lsa.Labels) *Figure {
	s := &scene{grid: grid, labels: 2}
	if err := s.admit("the labelling", labels); err != nil {
		return failed("Mask", err)
	}
	f := gallery("", []*layout.Panel{layout.Picture(title, s.mask(labels, nil))})
	f.legend = s.legend(false)
	return f
}

// MaskImage returns a labelling as an image, one pixel a variable, in the colours
// that [Masks] gives it without an instance. Unlabelled may be nil.
func MaskImage(grid lsa.Grid, labels lsa.Labels, unlabelled []bool) (*image.NRGBA, error) {
	s, _, err := sceneOf(nil, []*lsa.Result{{Method: "the run", Grid: grid, Labels: labels, Unlabelled: unlabelled}})
	if err != nil {
		return nil, fmt.Errorf("viz: MaskImage: %w", err)
	}
	return s.mask(labels, unlabelled), nil
}

// panel puts a picture of the run under its name, and its numbers below.
func (r run) panel(img image.Image) *layout.Panel {
	p := layout.Picture(r.label, img)
	p.Caption = style.EnergyText(r.Energy) + "\n" + style.TimeText(r.Elapsed)
	if r.Stop == lsa.StepLimit {
		p.Caption += fmt.Sprintf(", step %d", r.Steps)
	} else if r.Stop != lsa.Converged && r.Stop != "" {
		p.Caption += ", " + strings.ReplaceAll(string(r.Stop), "-", " ")
	}
	if r.Optimal {
		p.Caption += ", optimal"
	}
	return p
}

// Picture is a figure of any image, with crisp pixels, under a title.
func Picture(title string, img image.Image) *Figure {
	if img == nil || img.Bounds().Empty() {
		return failed("Picture", errors.New("the image is empty"))
	}
	return gallery("", []*layout.Panel{layout.Picture(title, img)})
}

// Differences draws a reference labelling, such as the ground truth or another
// result's labels, and then where each result departs from it. Pixels that agree
// are pale, and unlabelled ones are grey and are not counted.
//
// The instance may be nil.
func Differences(inst *datasets.Instance, reference lsa.Labels, results ...*lsa.Result) *Figure {
	s, runs, err := sceneOf(inst, results)
	if err == nil {
		err = s.admit("the reference", reference)
	}
	if err != nil {
		return failed("Differences", err)
	}
	panels := []*layout.Panel{layout.Picture("reference", s.mask(reference, nil))}
	for _, r := range runs {
		differing := 0
		img := s.paint(func(p int) color.NRGBA {
			switch label := r.Labels[p]; {
			case r.Unlabelled != nil && r.Unlabelled[p]:
				return style.Grey
			case label == reference[p]:
				return style.Mix(s.colorOf(label), style.White, 0.85)
			case s.labels > 2:
				differing++
				return style.Black
			default:
				differing++
				return style.ChangeColors[label]
			}
		})
		p := layout.Picture(r.label, img)
		p.Caption = fmt.Sprintf("%s\n%d of %d differ", style.EnergyText(r.Energy), differing, len(reference))
		panels = append(panels, p)
	}
	f := s.gallery(panels)
	f.legend = []style.Key{style.Swatch("0 where the reference has 1", style.ChangeColors[0]), style.Swatch("1 where it has 0", style.ChangeColors[1])}
	if s.labels > 2 {
		f.legend = []style.Key{style.Swatch("differs from the reference", style.Black)}
	}
	if anyUnlabelled(runs) {
		f.legend = append(f.legend, style.Swatch("unlabelled", style.Grey))
	}
	return f
}

func anyUnlabelled(runs []run) bool {
	return slices.ContainsFunc(runs, func(r run) bool { return slices.Contains(r.Unlabelled, true) })
}
