package viz

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/datasets/vision"
	"github.com/lsalab/lsalab/internal/lattice"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/picture"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// Slices is [SlicesAt] for the three slices that hold most of the object, in the
// ground truth or else in the first result.
func Slices(inst *datasets.Instance, results ...*lsa.Result) *Figure {
	v, err := volumeSceneOf(inst, results)
	if err != nil {
		return failed("Slices", err)
	}
	guide := v.truth
	if guide == nil && len(v.runs) > 0 {
		guide = v.runs[0].Labels
	}
	var through [3]int
	for axis, size := range v.size {
		counts := make([]int, size)
		for p, label := range guide {
			counts[p/v.stride[axis]%size] += int(min(label, 1))
		}
		if through[axis] = size / 2; counts[size/2] < slices.Max(counts) {
			through[axis] = slices.Index(counts, slices.Max(counts))
		}
	}
	return v.slices(through)
}

// SlicesAt draws the three slices of a volume that pass through voxel (x, y, z), in the
// proportions of its spacing: the image, and outlined on it the ground truth and each result.
func SlicesAt(inst *datasets.Instance, x, y, z int, results ...*lsa.Result) *Figure {
	v, err := volumeSceneOf(inst, results)
	if err != nil {
		return failed("SlicesAt", err)
	}
	if min(x, y, z) < 0 || x >= v.size[0] || y >= v.size[1] || z >= v.size[2] {
		return failed("SlicesAt", fmt.Errorf("voxel (%d, %d, %d) is outside the volume of %d×%d×%d", x, y, z, v.size[0], v.size[1], v.size[2]))
	}
	return v.slices([3]int{x, y, z})
}

// Projections looks through a volume along each axis, and draws the image's greatest
// intensity, and the thickness of the object in the ground truth and in each result.
func Projections(inst *datasets.Instance, results ...*lsa.Result) *Figure {
	v, err := volumeSceneOf(inst, results)
	if err != nil {
		return failed("Projections", err)
	}
	labellings := v.labellings()
	f := v.views(func(axis int) string { return "along " + axisNames[axis] }, func(axis, column int) ([]float64, lsa.Labels) {
		if column < 0 {
			return v.project(axis, func(brightest float64, p int) float64 { return max(brightest, v.levels[p]) }), nil
		}
		thickness := func(x lsa.Labels) []float64 {
			return v.project(axis, func(sum float64, p int) float64 { return sum + float64(min(x[p], 1)) })
		}
		thickest, levels := 1.0, thickness(labellings[column])
		for _, x := range labellings {
			thickest = max(thickest, slices.Max(thickness(x)))
		}
		for i := range levels {
			levels[i] = math.Sqrt(levels[i] / thickest)
		}
		return levels, nil
	})
	if len(labellings) > 0 {
		f.note("The brighter a mask, the thicker its object, on one scale for each row.")
	}
	return f
}

var axisNames = [3]string{"x", "y", "z"}

// volumeScene is the scene of a volume, whose grid holds its slices one below another.
type volumeScene struct {
	*scene
	runs         []run
	size, stride [3]int
	spacing      [3]float64
	levels       []float64 // of the image, stretched to 0..1, or nil
}

func volumeSceneOf(inst *datasets.Instance, results []*lsa.Result) (*volumeScene, error) {
	if inst == nil || modelOf(inst) == nil || lsa.VolumeOf(modelOf(inst)).IsZero() {
		return nil, errors.New("the variables are not voxels: the model has no volume (see Builder.SetVolume)")
	}
	volume := lsa.VolumeOf(modelOf(inst))
	s, runs, err := sceneOf(inst, results)
	if err != nil {
		return nil, err
	}
	v := &volumeScene{
		scene: s, runs: runs, spacing: volume.Spacing,
		size: [3]int{volume.Width, volume.Height, volume.Depth}, stride: [3]int{1, volume.Width, volume.Width * volume.Height},
	}
	if s.fitsImage() {
		in, _, err := vision.FillMissing(inst.Image)
		if err != nil {
			return nil, err
		}
		v.levels = lattice.Stretch(slices.Clone(in.Pix))
	} else if len(v.labellings()) == 0 {
		return nil, errNoResults
	}
	return v, nil
}

func (v *volumeScene) labellings() (all []lsa.Labels) {
	if v.truth != nil {
		all = append(all, v.truth)
	}
	for _, r := range v.runs {
		all = append(all, r.Labels)
	}
	return all
}

// planeAxes returns the axes that run to the right and down, looking along another.
func planeAxes(axis int) (right, down int) { return [3]int{1, 0, 0}[axis], [3]int{2, 2, 1}[axis] }

// slice returns the variables of one slice across an axis, row by row.
func (v *volumeScene) slice(axis, at int) []int {
	right, down := planeAxes(axis)
	variables := make([]int, v.size[right]*v.size[down])
	for i := range variables {
		variables[i] = at*v.stride[axis] + i%v.size[right]*v.stride[right] + i/v.size[right]*v.stride[down]
	}
	return variables
}

func (v *volumeScene) project(axis int, gather func(sofar float64, p int) float64) []float64 {
	first := v.slice(axis, 0)
	values := make([]float64, len(first))
	for at := range v.size[axis] {
		for i, p := range first {
			values[i] = gather(values[i], p+at*v.stride[axis])
		}
	}
	return values
}

func (v *volumeScene) slices(through [3]int) *Figure {
	labellings := v.labellings()
	name := func(axis int) string { return fmt.Sprintf("%s = %d", axisNames[axis], through[axis]) }
	return v.views(name, func(axis, column int) (levels []float64, x lsa.Labels) {
		for _, p := range v.slice(axis, through[axis]) {
			if column >= 0 {
				x = append(x, labellings[column][p])
			}
			if v.levels != nil {
				levels = append(levels, v.levels[p])
			} else {
				levels = append(levels, float64(min(labellings[column][p], 1)))
			}
		}
		return levels, x
	})
}

// views has a row for looking along each of z, y and x, and a column for the image, which
// is column −1, and for each labelling. View gives grey levels, and any labels to outline.
func (v *volumeScene) views(name func(axis int) string, view func(axis, column int) ([]float64, lsa.Labels)) *Figure {
	count := len(v.labellings())
	var rows []*Figure
	for _, axis := range []int{2, 1, 0} {
		var panels []*layout.Panel
		right, down := planeAxes(axis)
		grid := lsa.Grid{Width: v.size[right], Height: v.size[down]}
		for column := -1; column < count; column++ {
			if column < 0 && v.levels == nil {
				continue
			}
			levels, x := view(axis, column)
			p := v.panelOf(column, (&scene{grid: grid}).paint(func(p int) color.NRGBA { return style.Mix(style.Black, style.White, levels[p]) }))
			if axis == 2 {
				p.Plot.Title.Text += "\n" + name(axis)
			} else {
				p.Plot.Title.Text = name(axis)
			}
			if axis != 0 {
				p.Caption = ""
			}
			if p.Aspect *= v.spacing[right] / v.spacing[down]; x != nil {
				p.Plot.Add(picture.BoundaryOf(grid, x, nil))
			}
			panels = append(panels, p)
		}
		rows = append(rows, galleryIn("", panels, len(panels), layout.PageWidth/vg.Length(max(len(panels), 4))))
	}
	f := Stack(rows...).Titled(v.title)
	f.notes = slices.Clone(v.warnings)
	return f
}

func (v *volumeScene) panelOf(column int, img image.Image) *layout.Panel {
	if column < 0 {
		return layout.Picture("image", img)
	}
	if run := column - (len(v.labellings()) - len(v.runs)); run >= 0 {
		p := layout.Picture(v.runs[run].label, img)
		p.Caption = captionOf(v.runs[run].Result)
		return p
	}
	return layout.Picture("ground truth", img)
}
