package viz

import (
	"errors"
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa/diagnose"
	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// Stall draws why a run stopped: its smallest move, the single flips that gain, the
// pixels that are proven, and the parts in which a better labelling differs, with
// what each would gain. The instance may be nil.
func Stall(inst *datasets.Instance, stall *diagnose.Stall) *Figure {
	if stall == nil || stall.Smallest == nil {
		return failed("Stall", errors.New("the stall is empty: diagnose.WhyStopped makes one"))
	}
	s, err := sceneOfMove(inst, stall.Smallest)
	if err != nil {
		return failed("Stall", err)
	}
	x, step := stall.Smallest.From, stall.Smallest.Step
	smallest := s.candidatePanel("smallest move", stall.Smallest)
	if smallest.Caption += "\n" + reductions(step.Predicted, step.Actual); step.Flipped == 0 {
		smallest.Caption = "nothing moves at any λ"
	}

	gainColor, gaining := gainColors[3], 0
	flips := s.highlighted("single flips that gain", x, func(p int) (color.NRGBA, bool) { return gainColor, stall.Gains[p] > 0 })
	var proven, wrong int
	for p, label := range stall.Proven {
		if stall.Gains[p] > 0 {
			gaining++
		}
		if label >= 0 {
			proven++
		}
		if label == 1-x[p] {
			wrong++
		}
	}
	if flips.Caption = "none"; gaining > 0 {
		flips.Caption = fmt.Sprintf("%d, by up to %s", gaining, style.Number(slices.Max(stall.Gains), 4))
	}

	provenColor, wrongColor := style.RGB(0x9ecae1), style.RGB(0xcc3311)
	proofs := s.highlighted("proven pixels", x, func(p int) (color.NRGBA, bool) {
		if stall.Proven[p] == x[p] {
			return style.Mix(provenColor, s.colorOf(x[p]), 0.3), true
		}
		return wrongColor, stall.Proven[p] >= 0
	})
	proofs.Caption = fmt.Sprintf("%d of %d; %d to be flipped\nlower bound %s", proven, len(x), wrong, style.Number(stall.LowerBound, 6))

	better, listing := s.blank("none is known"), ""
	better.Plot.Title.Text = "a better labelling"
	if stall.Better != nil {
		better, listing = s.partsPanel("better: "+style.EnergyText(stall.Better.Step.Candidate), stall.Better)
	}
	title := "At " + style.EnergyText(stall.Energy)
	if s.title != "" {
		title = s.title + " at " + style.EnergyText(stall.Energy)
	}
	f := galleryIn(title, []*layout.Panel{smallest, flips, proofs, better}, 4, layout.PageWidth/4)
	f.legend = append(changeLegend(), style.Swatch("gains alone", gainColor), style.Swatch("proven as it is", provenColor), style.Swatch("proven to be flipped", wrongColor))
	if listing != "" {
		f.note(listing)
	}
	return f
}

// LambdaPath draws P, R and the size of the move against λ. Each marker is a
// breakpoint, and its move holds from there leftwards to the next. A λ gains where
// R is above zero.
func LambdaPath(path *diagnose.Path) *Figure {
	if path == nil {
		return failed("LambdaPath", errors.New("the path is nil"))
	}
	along := func(l style.Look, of func(diagnose.Breakpoint) float64) *chart.Series {
		s := &chart.Series{Look: l, Join: chart.Stairs}
		for i := len(path.Breakpoints) - 1; i >= 0; i-- {
			s.Add(path.Breakpoints[i].Lambda, of(path.Breakpoints[i]))
		}
		return s
	}
	predicted := along(style.Look{Color: style.ClassColors[0], Marker: style.Circle}, func(b diagnose.Breakpoint) float64 { return b.Predicted })
	actual := along(style.Look{Color: style.ClassColors[2], Marker: style.Square}, func(b diagnose.Breakpoint) float64 { return b.Actual })
	flipped := along(style.Look{Color: style.SoftInk, Marker: style.Diamond}, func(b diagnose.Breakpoint) float64 { return float64(b.Flipped) })
	// The largest move holds down to the floor, which a bare line reaches.
	toFloor := func(all ...*chart.Series) []*chart.Series {
		for _, s := range all {
			if last := len(s.X) - 1; last >= 0 {
				all = append(all, &chart.Series{Look: style.Look{Color: s.Look.Color}, X: []float64{s.X[last], path.Floor}, Y: []float64{s.Y[last], s.Y[last]}})
			}
		}
		return all
	}
	zero := chart.Guide{Label: "no gain", Look: style.Look{Color: style.Ink, Dash: style.Dashed}, Y: func(float64) float64 { return 0 }}
	f := &Figure{
		panels: []*layout.Panel{
			layout.Chart("λ", chart.Log, "reduction", chart.LogWithZero, toFloor(predicted, actual), zero),
			layout.Chart("λ", chart.Log, "variables flipped", chart.Log, toFloor(flipped)),
		},
		columns: 2, cell: vg.Point{X: layout.PageWidth / 2, Y: 2 * vg.Inch},
		legend: []style.Key{predicted.Key("predicted, P"), actual.Key("actual, R")},
	}
	f.note(path.String())
	return f
}
