package viz

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/lsalab/lsalab/internal/nilcheck"
	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// maxClique variables have as many labellings as a panel can name.
const maxClique = 4

// Bounds sets side by side what each method puts in place of a model of two to four binary
// variables, in its first step from x: the bound of an [lsa.Auxiliary], or the plane of an
// [lsa.TrustRegion] without its distance. A random part draws once, with seed 0.
//
// A pair is drawn as the paper draws it, with each plane over the unit square. A clique is
// drawn labelling by labelling. Under each panel is the mean slack over all labellings.
func Bounds(model lsa.Model, x lsa.Labels, methods ...lsa.Method) *Figure {
	energy, bounds, titles, err := boundsAt(model, x, methods)
	if err != nil {
		return failed("Bounds", err)
	}
	low, high := style.Extremes(energy.Y)
	for _, bound := range bounds {
		low, high = min(low, slices.Min(bound.Y)), max(high, slices.Max(bound.Y))
	}
	if low == high {
		high++
	}
	across := []int{2: 4, 3: 3, 4: 2}[len(x)]
	f := &Figure{columns: min(len(bounds), across), cell: vg.Point{X: (layout.PageWidth - 2*layout.Margin) / vg.Length(across), Y: 1.9 * vg.Inch}}
	for i, bound := range bounds {
		var p *layout.Panel
		if len(x) == 2 {
			p = &layout.Panel{Plot: style.NewPlot(), Series: []*chart.Series{energy, bound}, Plain: true}
			p.Plot.HideAxes()
			p.Plot.Add(chart.Square{Energy: energy, Bound: bound, Low: low, High: high})
		} else {
			p = layout.Chart("labelling", chart.Named(energy.Names), "energy", chart.Linear, append([]*chart.Series{energy, bound}, slackLines(energy, bound)...))
			p.Series = p.Series[:2]
			chart.Linear(&p.Plot.Y, []float64{low, high})
		}
		p.Plot.Title.Text, p.Caption = titles[i], "x = "+labellingName(x)+", "+slackCaption(energy, bound, 1e-9*(high-low))
		f.panels = append(f.panels, p)
	}
	f.legend = []style.Key{{Label: "energy", Look: energy.Look}, {Label: "bound, which touches it at x", Look: bounds[0].Look}}
	return f
}

// boundsAt returns the model and each method's approximation of it, at every labelling.
func boundsAt(model lsa.Model, x lsa.Labels, methods []lsa.Method) (energy *chart.Series, bounds []*chart.Series, titles []string, err error) {
	if nilcheck.IsNil(model) || len(methods) == 0 {
		return nil, nil, nil, errors.New("it needs a model and at least one method")
	}
	if n := model.NumVariables(); n < 2 || n > maxClique {
		return nil, nil, nil, fmt.Errorf("the model has %d variables, but a pair or a clique of at most %d can be drawn", n, maxClique)
	}
	for _, method := range methods {
		res, err := lsa.Minimize(context.Background(), model, method, &lsa.Settings{Start: x, MaxSteps: 1, KeepSubproblems: true})
		if err != nil {
			return nil, nil, nil, err
		}
		trace := res.Trace
		if len(trace) == 0 || trace[0].Subproblem == nil || trace[0].Subproblem.NumVariables() != len(x) || trace[0].Lambda > 0 {
			return nil, nil, nil, fmt.Errorf("the first step of %s minimises no bound or plane at λ = 0 on the model's variables", method.Name())
		}
		bound, err := atEveryLabelling(trace[0].Subproblem, style.Look{Color: style.ClassColors[2], Marker: style.Square}, "bound")
		if err != nil {
			return nil, nil, nil, err
		}
		bounds, titles = append(bounds, bound), append(titles, partsLabel(res))
	}
	energy, err = atEveryLabelling(model, style.Look{Color: style.Ink, Marker: style.Circle}, "energy")
	return energy, bounds, titles, err
}

// partsLabel names a method with the parts that make its approximation.
func partsLabel(res *lsa.Result) string {
	var parts []string
	for _, key := range slices.Sorted(maps.Keys(res.Params)) {
		if part, _, _ := strings.Cut(key, "."); slices.Contains([]string{"bound", "linearization", "split", "surrogate"}, part) {
			parts = append(parts, setting(key[strings.LastIndex(key, ".")+1:], strings.TrimPrefix(res.Params[key], "main.")))
		}
	}
	return withDetails(spelling.Method(res.Method), parts)
}

// atEveryLabelling has the last variable run fastest.
func atEveryLabelling(model lsa.Model, look style.Look, label string) (*chart.Series, error) {
	s, x := &chart.Series{Look: look, Label: label, Join: chart.Unjoined}, make(lsa.Labels, model.NumVariables())
	for i := range 1 << len(x) {
		for p := range x {
			x[p] = int32(i >> (len(x) - 1 - p) & 1)
		}
		value, err := model.Eval(x)
		if err != nil {
			return nil, err
		}
		if math.IsInf(value, 1) {
			return nil, fmt.Errorf("the labelling %s breaks a hard constraint, which cannot be drawn", labellingName(x))
		}
		s.Add(float64(i), value)
		s.Names = append(s.Names, labellingName(x))
	}
	return s, nil
}

func labellingName(x lsa.Labels) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(x), "[]"), " ", "")
}

// slackLines join the energy to the bound at each labelling.
func slackLines(energy, bound *chart.Series) (lines []*chart.Series) {
	for i, x := range energy.X {
		lines = append(lines, &chart.Series{Look: style.Look{Color: bound.Look.Color}, X: []float64{x, x}, Y: []float64{energy.Y[i], bound.Y[i]}})
	}
	return lines
}

func slackCaption(energy, bound *chart.Series, tolerance float64) string {
	var total float64
	var below []string
	for i, value := range bound.Y {
		if total += value - energy.Y[i]; value < energy.Y[i]-tolerance {
			below = append(below, energy.Names[i])
		}
	}
	if len(below) > 2 {
		return fmt.Sprintf("too low at %d labellings", len(below))
	}
	if len(below) > 0 {
		return "too low at " + strings.Join(below, " and ")
	}
	return "mean slack " + style.Number(total/float64(len(bound.Y)), 3)
}
