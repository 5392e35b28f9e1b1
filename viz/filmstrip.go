package viz

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// Filmstrip draws the labelling after each of the given steps, which count from 1,
// or by default after up to seven accepted steps from the first to the last. What
// changed since the picture before is in colour. A rejected step shows its candidate.
//
// The run needs Settings.KeepLabels. The instance may be nil.
func Filmstrip(inst *datasets.Instance, res *lsa.Result, steps ...int) *Figure {
	film, err := filmOf(inst, res, steps, 7)
	if err != nil {
		return failed("Filmstrip", err)
	}
	panels := make([]*layout.Panel, len(film.steps))
	for i := range panels {
		title, caption, _ := film.frame(i)
		panels[i] = film.scene.show(title, view{paint: func() *image.NRGBA { _, _, img := film.frame(i); return img }})
		panels[i].Caption = caption
	}
	f := gallery(film.title, panels)
	f.scene, f.legend, f.notes = film.scene, film.legend(), film.scene.warnings
	return f
}

// Animation plays up to 40 accepted steps of a run beside its energy, with what
// each frame changes in colour. It shows inline and saves as GIF; the other
// formats get its last frame.
//
// The run needs Settings.KeepLabels. The instance may be nil.
func Animation(inst *datasets.Instance, res *lsa.Result) *Figure {
	film, err := filmOf(inst, res, nil, 40)
	if err != nil {
		return failed("Animation", err)
	}
	_, _, first := film.frame(0)
	mask := layout.Picture("", first)
	curve := energies([]run{film.run}, lowestEnergy([]run{film.run}))[0]
	now := &chart.Series{Look: film.run.look, X: []float64{0}, Y: []float64{0}}
	curve.Look = style.Look{Color: style.RGB(0xaaaaaa)}
	curve.Rejected = nil
	const height = 2.1 * vg.Inch
	left := &Figure{panels: []*layout.Panel{mask}, columns: 1, cell: vg.Point{X: min(max(1.7*vg.Length(mask.Aspect), 1), 3)*vg.Inch + layout.Gutter, Y: height}}
	right := singleChart(layout.Chart("step", chart.Counting, "energy − lowest", chart.Log, []*chart.Series{curve, now}))
	right.cell = vg.Point{X: 2.6 * vg.Inch, Y: height}

	f := Beside(left, right)
	f.Title, f.legend, f.frames = film.title, film.legend(), len(film.steps)
	f.notes = film.scene.warnings
	f.seek = func(i int) {
		mask.Plot.Title.Text, mask.Caption, mask.Picture.Image = film.frame(i)
		now.X[0], now.Y[0] = float64(film.steps[i].Index), film.run.above(film.steps[i].Energy, res.Energy)
	}
	f.seek(f.frames - 1)
	return f
}

// film is the chosen steps of a run.
type film struct {
	scene *scene
	title string
	run   run
	steps []lsa.Step
}

func filmOf(inst *datasets.Instance, res *lsa.Result, chosen []int, most int) (*film, error) {
	s, runs, err := sceneOf(inst, []*lsa.Result{res})
	if err != nil {
		return nil, err
	}
	if len(res.Trace) == 0 {
		return nil, errors.New("the run has no steps in its trace")
	}
	f := &film{scene: s, title: runs[0].label, run: runs[0]}
	if s.title != "" {
		f.title += " on " + s.title
	}
	for _, index := range chosen {
		if index < 1 || index > len(res.Trace) {
			return nil, fmt.Errorf("there is no step %d: the run has 1..%d", index, len(res.Trace))
		}
		f.steps = append(f.steps, res.Trace[index-1])
	}
	if len(chosen) == 0 {
		f.steps = evenly(slices.DeleteFunc(slices.Clone(res.Trace), func(s lsa.Step) bool { return !s.Accepted }), most)
	}
	if len(f.steps) == 0 {
		f.steps = res.Trace[len(res.Trace)-1:]
	}
	for _, step := range f.steps {
		if step.Labels == nil {
			return nil, errors.New("the trace has no labellings: solve with Settings.KeepLabels")
		}
		what := fmt.Sprintf("step %d", step.Index)
		if err := s.admit(what, step.Labels); err != nil {
			return nil, err
		}
		if step.CandidateLabels != nil {
			if err := s.admit(what, step.CandidateLabels); err != nil {
				return nil, err
			}
		}
	}
	return f, nil
}

// evenly returns at most n of the steps, the first and the last among them.
func evenly(steps []lsa.Step, n int) []lsa.Step {
	if len(steps) <= n {
		return steps
	}
	chosen := make([]lsa.Step, n)
	for i := range chosen {
		chosen[i] = steps[i*(len(steps)-1)/(n-1)]
	}
	return chosen
}

func (f *film) frame(i int) (title, caption string, img *image.NRGBA) {
	step := f.steps[i]
	title, caption = fmt.Sprintf("step %d", step.Index), style.EnergyText(step.Energy)
	before, after := f.steps[max(i-1, 0)].Labels, step.Labels
	if !step.Accepted {
		title += ", rejected"
		if step.CandidateLabels != nil {
			before, after, caption = step.Labels, step.CandidateLabels, style.EnergyText(step.Candidate)
		}
	}
	if style.Drawable(step.Lambda) {
		caption += "\nλ = " + style.Number(step.Lambda, 2)
	}
	return title, caption, f.scene.paint(func(p int) color.NRGBA {
		if f.scene.labels > 2 || before[p] == after[p] {
			return f.scene.colorOf(after[p])
		}
		return style.ChangeColors[after[p]]
	})
}

func (f *film) legend() []style.Key {
	entries := f.scene.legend(false)
	if f.scene.labels > 2 {
		return entries
	}
	return append(entries, changeLegend()...)
}
