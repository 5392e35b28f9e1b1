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
		panels = append(panels, s.maskPanel(r, nil))
	}
	if len(panels) == 0 {
		return failed("Masks", errors.New("there are no results, and the instance has no image"))
	}
	f := s.gallery(panels)
	if len(runs) > 0 || s.truth != nil {
		f.legend = append(s.legend(anyUnlabelled(runs)), s.undecidedKey()...)
	}
	return f
}

// Mask draws any labelling of a grid under a title, in the colours of [Masks].
func Mask(title string, grid lsa.Grid, labels lsa.Labels) *Figure {
	s := &scene{grid: grid, labels: 2}
	if err := s.admit("the labelling", labels); err != nil {
		return failed("Mask", err)
	}
	f := s.gallery([]*layout.Panel{s.show(title, view{paint: func() *image.NRGBA { return s.mask(labels, nil) }})})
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

// Picture is a figure of any image, with crisp pixels, under a title.
func Picture(title string, img image.Image) *Figure {
	if img == nil || img.Bounds().Empty() {
		return failed("Picture", errors.New("the image is empty"))
	}
	return gallery("", []*layout.Panel{layout.Picture(title, img)})
}

// Differences draws a reference labelling, such as the ground truth or another
// result's labels, and then where each result departs from it. Pixels that agree
// are pale, and those that are unlabelled, or undecided in the ground truth, are grey
// and are not counted.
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
	if !slices.Equal(reference, s.truth) {
		s.undecided = nil
	}
	decided := func(p int) bool { return s.undecided == nil || !s.undecided[p] }
	panels := []*layout.Panel{s.show("reference", view{paint: func() *image.NRGBA { return s.mask(reference, s.undecided) }})}
	for _, r := range runs {
		differing, counted := 0, 0
		for p, label := range r.Labels {
			if decided(p) {
				counted++
			}
			if decided(p) && label != reference[p] && (r.Unlabelled == nil || !r.Unlabelled[p]) {
				differing++
			}
		}
		colorAt := func(p int) color.NRGBA {
			switch label := r.Labels[p]; {
			case r.Unlabelled != nil && r.Unlabelled[p] || !decided(p):
				return style.Grey
			case label == reference[p]:
				return style.Mix(s.colorOf(label), style.White, 0.85)
			case s.labels > 2:
				return style.Black
			default:
				return style.ChangeColors[label]
			}
		}
		p := s.show(r.label, view{paint: func() *image.NRGBA { return s.paint(colorAt) }, result: r.Result})
		p.Caption = fmt.Sprintf("%s\n%d of %d differ", style.EnergyText(r.Energy), differing, counted)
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
	f.legend = append(f.legend, s.undecidedKey()...)
	return f
}

func anyUnlabelled(runs []run) bool {
	return slices.ContainsFunc(runs, func(r run) bool { return slices.Contains(r.Unlabelled, true) })
}

// captionOf gives a run's energy and time, and why it stopped if it did not converge.
func captionOf(res *lsa.Result) string {
	caption := style.EnergyText(res.Energy) + "\n" + style.TimeText(res.Elapsed)
	if res.Stop == lsa.StepLimit {
		caption += fmt.Sprintf(", step %d", res.Steps)
	} else if res.Stop != lsa.Converged && res.Stop != "" {
		caption += ", " + strings.ReplaceAll(string(res.Stop), "-", " ")
	}
	if res.Optimal {
		caption += ", optimal"
	}
	return caption
}
