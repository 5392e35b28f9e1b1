package viz

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lsalab/lsalab/internal/spelling"
	"github.com/lsalab/lsalab/study"
	"github.com/lsalab/lsalab/viz/internal/chart"
	"github.com/lsalab/lsalab/viz/internal/layout"
	"github.com/lsalab/lsalab/viz/internal/style"
)

// CriticalDifference draws the mean ranks of [study.Runs.Friedman], the best on the left.
// A thick line joins methods that are no further apart than Nemenyi's critical difference
// (CD), or all of them if Friedman's test finds no difference.
func CriticalDifference(runs *study.Runs, options ...study.TableOption) *Figure {
	return ofRuns("CriticalDifference", runs, "", func(r recipe) (*Figure, error) {
		ranking, err := r.runs.Friedman(options...)
		if err != nil {
			return nil, err
		}
		diagram := rankDiagramOf(ranking)
		p := style.NewPlot()
		p.HideAxes()
		p.Add(diagram)
		means := &chart.Series{Names: diagram.Names, Label: "mean rank", X: diagram.Ranks, Y: diagram.Ranks}
		f := singleChart(&layout.Panel{Plot: p, Series: []*chart.Series{means}, Plain: true})
		f.cell.Y = diagram.Height() + layout.Gutter + 2
		for _, name := range diagram.Names {
			f.cell.X = max(f.cell.X, min(3.1*style.Label().Width(name)+layout.Gutter, layout.PageWidth-2*layout.Margin))
		}
		f.note(fmt.Sprintf("Mean ranks over %s. Friedman's p = %s; CD = %.2f at the level %v.",
			r.instances(ranking.Instances), style.Number(ranking.P, 2), ranking.CriticalDifference, ranking.Level))
		if total := len(r.runs.Instances()); ranking.Instances < total {
			f.note(fmt.Sprintf(warningPrefix+"over only the %d of %d instances that every method finished.", ranking.Instances, total))
		}
		return f, nil
	})
}

func rankDiagramOf(r *study.Ranking) *chart.RankDiagram {
	order := make([]int, len(r.Methods))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(r.MeanRanks[a], r.MeanRanks[b]) })
	d := &chart.RankDiagram{Critical: r.CriticalDifference}
	for _, m := range order {
		d.Names, d.Ranks = append(d.Names, spelling.Label(r.Methods[m])), append(d.Ranks, r.MeanRanks[m])
	}
	for first, reached := 0, 0; first < len(order); first++ {
		last := first
		for last+1 < len(order) && (d.Ranks[last+1]-d.Ranks[first] <= d.Critical || r.P >= r.Level) {
			last++
		}
		if last > max(first, reached) {
			d.Cliques, reached = append(d.Cliques, [2]int{first, last}), last
		}
	}
	return d
}
