package analysis

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/statistics"
)

// Ranking is Friedman's test on the instances that every method finished.
type Ranking struct {
	Methods                          []string
	MeanRanks                        []float64
	Instances                        int
	ChiSquare, P, CriticalDifference float64

	leftOut []string
}

// Rankings are the test over all the runs, and in each part.
type Rankings struct {
	Ranking
	Level float64
	Parts map[*Part]Ranking
	// Ranks has each part's mean ranks, and the notes.
	Ranks *Pivot
}

// Friedman ranks the methods on each instance, and tests their mean ranks.
func (t *Tally) Friedman() (*Rankings, error) {
	parts, quantities, err := t.sections()
	if err != nil {
		return nil, err
	}
	q := t.energy() // The objective has the same ranks, even where its sense differs from set to set.
	if quantities[0].name != "objective" || len(t.Models) > 1 {
		if q, err = t.chosen(); err != nil && len(t.Models) > 1 {
			return nil, errors.New(`a ranking is over all the runs, and these minimised different energies; rank each part of Runs.By("model"), or take a metric, as in Of("iou")`)
		} else if err != nil {
			return nil, err
		}
	}
	r := &Rankings{Ranking: t.ranking(q), Level: t.options.Significance(), Parts: map[*Part]Ranking{}}
	if len(t.methods) < 2 {
		return nil, fmt.Errorf("a ranking takes two methods or more, and there are %d", len(t.methods))
	} else if r.Instances == 0 {
		return nil, errors.Join(fmt.Errorf("there is no instance on which every method finished with a value of %s: %v", NameOf(q.name), Progress(t.runs)), FirstFailure(t.runs))
	}
	r.Ranks = &Pivot{Down: []string{"method"}, Across: t.options.By, Measures: []Measure{{Statistic: "mean", Column: t.column(quantity{name: "rank"})}}}
	var tests []coverage
	for i, part := range parts {
		ranking := part.ranking(quantities[i])
		r.Parts[part.Part], tests = ranking, append(tests, coverage{part, ranking.leftOut})
		for m, method := range part.methods {
			entry := Entry{Sign: 1, Value: ranking.MeanRanks[m], Bar: absent, P: absent, Complete: true}
			r.Ranks.Groups = append(r.Ranks.Groups, Group{Row: Row{part.Part, method}, Entries: []Entry{entry}})
		}
	}
	r.Ranks.Notes = slices.Concat([]string{fmt.Sprintf("Mean rank by %s over %s, and Friedman's p. Two methods differ at the level %v "+
		"if their ranks are further apart than Nemenyi's critical difference (CD).", NameOf(q.name), t.testedScope(tests), r.Level)},
		leftOutNote(tests...), t.doubts())
	return r, nil
}

func (t *Tally) ranking(q quantity) Ranking {
	r := Ranking{
		Methods: list.Map(t.methods, labelOf), MeanRanks: slices.Repeat([]float64{absent}, len(t.methods)),
		ChiSquare: absent, P: absent, CriticalDifference: absent,
	}
	var ranks [][]float64
	for i, inst := range t.instances {
		if row := t.ranksOn(i, q); row != nil {
			ranks = append(ranks, row)
		} else {
			r.leftOut = append(r.leftOut, inst.name)
		}
	}
	if r.Instances = len(ranks); r.Instances > 0 && len(t.methods) > 1 {
		r.MeanRanks, r.ChiSquare, r.P = statistics.Friedman(ranks)
		r.CriticalDifference = statistics.CriticalDifference(len(t.methods), r.Instances, t.options.Significance())
	}
	return r
}
