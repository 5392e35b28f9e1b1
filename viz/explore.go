package viz

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"io"
	"strings"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/internal/resultcheck"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/diagnose"
	"github.com/lsalab/lsalab/viz/internal/style"
	"github.com/lsalab/lsalab/viz/internal/web"
)

// Beyond these the explorer thins its steps.
const (
	explorerSteps = 1000      // of each run
	explorerBytes = 6_000_000 // of compressed changes, shared among the runs
)

// Explorer is a page on which to move through the steps of runs. [Show] puts it in
// the notebook, where it needs neither the kernel nor the network. Where scripts do
// not run, a still picture stands in its place.
type Explorer struct {
	page  web.Explorer
	still string
	err   error
}

// Explore makes the explorer of runs on one instance. They are recordings from
// [diagnose.Record], or results solved with Settings.KeepLabels, which have no
// map of P − R and no prices.
//
// It keeps at most 1000 steps of a run, and 6 MB of compressed changes in all.
// Beyond that it keeps evenly spaced steps, and says so.
func Explore[R *diagnose.Recording | *lsa.Result](inst *datasets.Instance, runs ...R) *Explorer {
	e := &Explorer{}
	recordings, err := recordingsOf(inst, runs)
	if err == nil {
		err = e.build(inst, recordings)
	}
	if err != nil {
		return &Explorer{err: fmt.Errorf("viz: Explore: %w", err)}
	}
	return e
}

func recordingsOf[R *diagnose.Recording | *lsa.Result](inst *datasets.Instance, runs []R) ([]*diagnose.Recording, error) {
	if inst == nil || modelOf(inst) == nil {
		return nil, errors.New("it needs an instance with a model: datasets.New makes one")
	}
	recordings := make([]*diagnose.Recording, len(runs))
	for i, r := range runs {
		var err error
		switch r := any(r).(type) {
		case *lsa.Result:
			recordings[i], err = diagnose.Replay(modelOf(inst), r)
		case *diagnose.Recording:
			if recordings[i] = r; r == nil || r.Result == nil {
				err = errors.New("it is nil or empty")
			} else if err = resultcheck.Belongs(r.Result, modelOf(inst)); err != nil {
				err = fmt.Errorf("it is of another instance: %w", err)
			}
		}
		if err != nil {
			return nil, fmt.Errorf("run %d of %d: %w", i+1, len(runs), err)
		}
	}
	return recordings, nil
}

func (e *Explorer) build(inst *datasets.Instance, recordings []*diagnose.Recording) error {
	var results []*lsa.Result
	for _, rec := range recordings {
		results = append(results, rec.Result)
	}
	runs, err := runsOf(results)
	if err != nil {
		return err
	}
	if err := e.describe(inst, results); err != nil {
		return err
	}
	for i, r := range runs {
		outcome := fmt.Sprintf("Result: %s after %s (%s).", style.EnergyText(r.Energy), plural.Count(r.Steps, "step"), r.Stop)
		shown := web.Run{Label: r.label, Color: webColor(r.look.Color), Notes: append([]string{outcome}, r.Notes...)}
		if err := shown.SetSteps(recordings[i], explorerSteps, explorerBytes/len(runs)); err != nil {
			return err
		}
		if len(shown.Steps) == 0 {
			return fmt.Errorf("run %d of %d is empty: diagnose.Record makes a recording", i+1, len(runs))
		}
		e.page.Runs = append(e.page.Runs, shown)
	}
	return nil
}

// describe fills in all that the runs share, and the still picture.
func (e *Explorer) describe(inst *datasets.Instance, results []*lsa.Result) error {
	model := modelOf(inst)
	if model.NumVariables() == 0 {
		return errors.New("the model has no variables")
	}
	grid, volume := lsa.GridOf(model), lsa.VolumeOf(model)
	e.page.Shape = web.Shape{Variables: model.NumVariables(), Width: cmp.Or(grid.Width, volume.Width), Height: cmp.Or(grid.Height, volume.Height), Depth: volume.Depth}
	still, s := Trace(results...).Panels(0), &scene{labels: 2}
	var err error
	if grid.IsZero() {
		err = s.take(&datasets.Instance{Name: inst.Name, Synthetic: inst.Synthetic, Model: model})
	} else if s, _, err = sceneOf(inst, results); err == nil {
		still = Beside(Masks(inst, results...), still)
	}
	if err != nil {
		return err
	}
	e.page.Title = s.title
	e.page.ChangeColors = []web.RGB{webColor(style.ChangeColors[0]), webColor(style.ChangeColors[1])}
	for label := range int32(s.labels) {
		e.page.LabelColors = append(e.page.LabelColors, webColor(s.colorOf(label)))
	}
	if s.fitsImage() {
		if e.page.Image, err = imageURL(s.image); err != nil {
			return err
		}
	}
	picture, err := still.inline(1)
	e.still = imageTag("image/png", picture.PNG, picture.Width, picture.Text) +
		"<p>This is a still picture. The explorer takes its place in a trusted notebook, or once the cell is run.</p>"
	return err
}

func webColor(c color.NRGBA) web.RGB { return web.RGB{c.R, c.G, c.B} }

func dataURL(kind string, data []byte) string {
	return "data:" + kind + ";base64," + base64.StdEncoding.EncodeToString(data)
}

func imageTag(kind string, data []byte, width int, description string) string {
	return fmt.Sprintf(`<img width="%d" alt="%s" src="%s">`, width, html.EscapeString(description), dataURL(kind, data))
}

// imageURL keeps a small image exact, and a large one small.
func imageURL(img image.Image) (string, error) {
	var out bytes.Buffer
	if size := img.Bounds().Size(); size.X*size.Y <= 256*256 {
		err := png.Encode(&out, img)
		return dataURL("image/png", out.Bytes()), err
	}
	err := jpeg.Encode(&out, img, &jpeg.Options{Quality: 90})
	return dataURL("image/jpeg", out.Bytes()), err
}

// Err returns the reason why the explorer cannot be shown, or nil.
func (e *Explorer) Err() error {
	if e == nil || e.err == nil && e.page.Runs == nil {
		return errors.New("viz: the explorer is empty")
	}
	return e.err
}

// String names the runs.
func (e *Explorer) String() string {
	if err := e.Err(); err != nil {
		return err.Error()
	}
	var labels []string
	for _, r := range e.page.Runs {
		labels = append(labels, r.Label)
	}
	return "Explorer of " + strings.Join(labels, ", ") + strings.TrimSuffix(" on "+e.page.Title, " on ")
}

// element writes the explorer as a part of a page.
func (e *Explorer) element(w io.Writer) error {
	if err := e.Err(); err != nil {
		return err
	}
	return e.page.HTML(w, e.still)
}

// Encode writes the explorer as a whole HTML page.
func (e *Explorer) Encode(w io.Writer) error {
	if err := e.Err(); err != nil {
		return err
	}
	return web.Document(w, e.String(), e.element)
}

// Save writes that page to a file. A failure leaves an existing file alone.
func (e *Explorer) Save(path string) error { return save(path, e.Encode) }
