package viz

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/draw"
	"maps"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study"
	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/layout"
)

// MaskGrid draws [Masks] of a study, with a row for each instance and a column for
// each method, at the study's first seed. A run that failed or is missing says so.
//
// If instances are given, the rows are theirs alone, and begin with the image and
// the ground truth where there are any. The image has its strokes and its box. For a
// paper, add [Figure.Errors], [Figure.Inset], [Figure.Captions] and [Figure.ForPaper].
func MaskGrid(runs *study.Runs, instances ...datasets.Ref) *Figure {
	f, err := maskGrid(runs, instances)
	if err != nil {
		return failed("MaskGrid", err)
	}
	return f
}

func maskGrid(runs *study.Runs, refs []datasets.Ref) (*Figure, error) {
	if runs == nil || len(runs.Records) == 0 {
		return nil, errNoResults
	}
	instances, err := rowsOf(runs, refs)
	if err != nil {
		return nil, err
	}
	hasImage := slices.ContainsFunc(instances, func(inst *datasets.Instance) bool { return inst.Image != nil })
	hasTruth := slices.ContainsFunc(instances, func(inst *datasets.Instance) bool { return inst.Truth != nil })
	f, seed := Stack(), runs.Records[0].Seed
	var methods []study.Record
	for _, r := range slices.Concat(runs.Records, runs.Missing) {
		if !slices.ContainsFunc(methods, func(m study.Record) bool { return sameMethod(m, r) }) {
			methods = append(methods, r)
		}
		if r.Seed != seed {
			f.note(fmt.Sprintf("The runs with seed %d.", seed))
		}
	}
	for i, inst := range instances {
		results, absences, err := resultsOn(runs, inst.Name, methods, seed)
		if err != nil {
			return nil, err
		}
		s, done, err := sceneOf(inst, results)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", inst.Name, err)
		}
		var panels []*layout.Panel
		add := func(title string, p *layout.Panel) {
			if p.Plot.Title.Text = ""; i == 0 {
				p.Plot.Title.Text = title
			}
			panels = append(panels, p)
		}
		if hasImage && s.image != nil {
			add("image", layout.Picture("", withStrokes(s.image, inst)))
		} else if hasImage {
			add("image", s.blank("none"))
		}
		if hasTruth && s.truth != nil {
			add("ground truth", s.truthPanel())
		} else if hasTruth {
			add("ground truth", s.blank("none"))
		}
		legend := append(s.legend(anyUnlabelled(done)), s.undecidedKey()...)
		for k, method := range methods {
			if absences[k] != "" {
				add(recordLabel(method, methods), s.blank(absences[k]))
				continue
			}
			add(recordLabel(method, methods), s.maskPanel(done[0], runs.Records[recordOn(runs, inst.Name, method, seed)].Metrics))
			done = done[1:]
		}
		// Past the width of a page, the figure grows and its pictures do not shrink.
		row := galleryIn(s.title, panels, len(panels), max(layout.PageWidth/vg.Length(max(len(panels), 5)), 0.85*vg.Inch))
		row.scene, row.legend, f.parts = s, legend, append(f.parts, row)
		for _, warning := range s.warnings {
			f.note(warning)
		}
	}
	for _, warning := range runs.Warnings() {
		f.note(warning)
	}
	if n := len(runs.Missing); n > 0 {
		f.note(fmt.Sprintf(warningPrefix+"%d of %d runs are missing.", n, n+len(runs.Records)))
	}
	f.agreeOnBlack()
	return f, nil
}

// rowsOf keeps no models, since a study may have a hundred.
func rowsOf(runs *study.Runs, refs []datasets.Ref) ([]*datasets.Instance, error) {
	var rows []*datasets.Instance
	names := runs.Instances()
	for _, ref := range refs {
		inst, err := ref.Open()
		if err != nil {
			return nil, err
		}
		if !slices.Contains(names, inst.Name) {
			return nil, errors.New("the study has no runs on " + inst.Name)
		}
		rows = append(rows, &datasets.Instance{
			Name: inst.Name, Synthetic: inst.Synthetic, Image: inst.Image,
			Truth: inst.Truth, Undecided: inst.Undecided, Seeds: inst.Seeds, Box: inst.Box,
		})
	}
	if len(refs) == 0 {
		for _, name := range names {
			synthetic := slices.ContainsFunc(runs.Records, func(r study.Record) bool { return r.Instance == name && r.Synthetic })
			rows = append(rows, &datasets.Instance{Name: name, Synthetic: synthetic})
		}
	}
	return rows, nil
}

// resultsOn returns the results that there are, and for each method why it has none.
func resultsOn(runs *study.Runs, instance string, methods []study.Record, seed uint64) ([]*lsa.Result, []string, error) {
	var results []*lsa.Result
	absences := make([]string, len(methods))
	for k, method := range methods {
		switch i := recordOn(runs, instance, method, seed); {
		case i < 0:
			absences[k] = "not run"
		case runs.Records[i].Failed():
			absences[k] = "failed"
		default:
			res, err := runs.Records[i].Result()
			if err != nil {
				return nil, nil, err
			}
			results = append(results, res)
		}
	}
	return results, absences, nil
}

func recordOn(runs *study.Runs, instance string, method study.Record, seed uint64) int {
	return slices.IndexFunc(runs.Records, func(r study.Record) bool { return r.Instance == instance && r.Seed == seed && sameMethod(r, method) })
}

// withStrokes paints the strokes and the box of a labelled set on a copy of its picture.
func withStrokes(img image.Image, inst *datasets.Instance) image.Image {
	if inst.Box.Empty() && len(inst.Seeds.Foreground)+len(inst.Seeds.Background) == 0 {
		return img
	}
	painted := image.NewNRGBA(img.Bounds())
	draw.Draw(painted, painted.Rect, img, painted.Rect.Min, draw.Src)
	if !inst.Box.Empty() {
		inner := inst.Box.Inset(1 + painted.Rect.Dx()/150)
		draw.Draw(painted, inst.Box, image.NewUniform(seedColors[0]), image.Point{}, draw.Src)
		draw.Draw(painted, inner, img, inner.Min, draw.Src)
	}
	for label, points := range [][]image.Point{inst.Seeds.Background, inst.Seeds.Foreground} {
		for _, at := range points {
			painted.SetNRGBA(at.X, at.Y, seedColors[label])
		}
	}
	return painted
}

func sameMethod(a, b study.Record) bool {
	return cmp.Or(a.Label, a.Method) == cmp.Or(b.Label, b.Method)
}

// recordLabel leaves out the settings that all the methods share.
func recordLabel(r study.Record, methods []study.Record) string {
	var details []string
	for _, key := range slices.Sorted(maps.Keys(r.Params)) {
		if slices.ContainsFunc(methods, func(m study.Record) bool { return m.Params[key] != r.Params[key] }) {
			details = append(details, setting(key, r.Params[key]))
		}
	}
	return withDetails(spelling.Method(r.Method), details)
}

// blank is an empty frame of the scene's shape, with a few words in it.
func (s *scene) blank(words string) *layout.Panel {
	p := layout.Picture("", image.NewAlpha(image.Rect(0, 0, max(s.grid.Width, 1), max(s.grid.Height, 1))))
	p.Plot.Add(chart.Remark(words))
	return p
}
