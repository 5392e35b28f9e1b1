package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/go-gota/gota/dataframe"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/frames"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/plan"
	"github.com/lsalab/lsalab/study/internal/tune"
)

// Tuning makes a study search each method's own axes, those of its [Grid], on training
// instances. The study then runs only the winners, on its own instances.
type Tuning struct {
	// Instances are the training instances. With none, nothing is tuned.
	Instances []datasets.Ref
	// Budget is the most runs that the search of one method may take. The default is
	// as many as 10 settings would take on all the training instances and seeds.
	Budget int
	// Metric ranks the settings on each instance: "energy" (the default), "seconds",
	// "cuts", or a metric; see [Study.Metrics]. Lower is better, but for "iou", "dice" and
	// "boundary_f", with HigherIsBetter, and where [Study.TableOptions] say so.
	Metric         string
	HigherIsBetter bool
	// AllowOverlap lets the study run a method on instances that it was tuned on.
	// Tables and figures then say so.
	AllowOverlap bool

	_ struct{}
}

// Tuned is the outcome of [Study.Tune].
type Tuned struct {
	// Methods are the study's, each with its winning settings. Its label shows
	// them, as in "lsa-tr (alpha=3.1)", unless it is [Named].
	// Any study refuses to run one on an instance that it was tuned on.
	Methods []lsa.Method
	// Settings has, by a method's name, the winning value of each axis that was searched.
	Settings map[string]map[string]string
	// Runs are those of the search. Most settings were dropped early, so they lack instances.
	Runs *Runs

	searches []*tune.Search
	metric   string
}

// Tune searches the methods' axes on the instances of [Study.Tuning], with the study's
// seeds and settings. [Study.Run] calls it, so call it yourself only to see the winners.
//
// Settings are spread evenly over each [Vary], [Range] and [LogRange]. All run on a few
// instances, taken from each set in turn; the better half by mean rank goes on to twice
// as many, and so on. A tie goes to the fewer cuts. The runs are stored in "tuning" under
// the study's Folder, so a search that was interrupted, which is an error, resumes.
func (s Study) Tune(ctx context.Context) (*Tuned, error) {
	race, methods, err := s.race(ctx, (*tune.Race).Run)
	if err != nil {
		return nil, wrap(err)
	}
	tuned := &Tuned{Methods: methods, Settings: map[string]map[string]string{}, Runs: s.runsOf(race.Plan), searches: race.Searches, metric: s.score().Metric}
	tuned.Runs.Missing = nil
	for _, search := range race.Searches {
		tuned.Settings[search.Name] = map[string]string{}
		for _, setting := range search.Best().Settings() {
			key, value, _ := strings.Cut(setting, "=")
			tuned.Settings[search.Name][key] = value
		}
	}
	return tuned, nil
}

func (s *Study) score() tune.Score {
	name := cmp.Or(s.Tuning.Metric, "energy")
	higher := s.Tuning.HigherIsBetter || summary.HigherIsBetter(name) || slices.Contains(new(Runs).tableOptions(s.TableOptions).Higher, name)
	return tune.Score{Metric: name, HigherIsBetter: higher}
}

// training is the study on its training instances.
func (s *Study) training(ctx context.Context) (plan.Spec, error) {
	spec, err := s.spec(ctx)
	if spec.Instances, spec.Certify = s.Tuning.Instances, 0; s.Folder != "" {
		spec.Folder = filepath.Join(s.Folder, "tuning")
	}
	return spec, cmp.Or(err, s.score().Check(maps.Keys(s.Metrics)))
}

// race plans the tuning, and has search take it to its end.
func (s *Study) race(ctx context.Context, search func(*tune.Race, context.Context) error) (race *tune.Race, winners []lsa.Method, err error) {
	spec, err := s.training(ctx)
	if err == nil {
		race, err = tune.New(spec, s.Tuning.Budget, s.score())
	}
	if err == nil {
		err = search(race, ctx)
	}
	if err == nil {
		winners, err = race.Winners()
	}
	if err != nil {
		return nil, nil, fmt.Errorf("tuning: %w", err)
	}
	return race, winners, nil
}

// winners are the methods to run on the held-out instances.
func (s *Study) winners(ctx context.Context, search func(*tune.Race, context.Context) error) ([]lsa.Method, error) {
	if len(s.Instances) == 0 {
		return nil, errors.New("there are no Instances to report on, besides those of Tuning")
	}
	if !s.Tuning.AllowOverlap {
		if err := plan.CheckNamesakes(s.Instances, s.Tuning.Instances); err != nil {
			return nil, err
		}
	}
	_, winners, err := s.race(ctx, search)
	return winners, err
}

// String returns the table as plain text.
func (t *Tuned) String() string { return t.Table().String() }

// Table has a row for each method that was tuned: the winning settings, and how
// many settings and runs its search took.
func (t *Tuned) Table() *Table {
	table := FrameTable(dataframe.New(
		frames.Column("method", t.searches, func(s *tune.Search) string { return s.Name }),
		frames.Column("winner", t.searches, func(s *tune.Search) string { return strings.Join(s.Best().Settings(), ", ") }),
		frames.Column("settings tried", t.searches, func(s *tune.Search) int { return s.Tried }),
		frames.Column("runs", t.searches, func(s *tune.Search) int { return s.Runs }),
	))
	table.Notes = []string{fmt.Sprintf("Tuned by the mean rank of %s, on %s.", t.metric, plural.Count(len(t.Runs.Instances()), "training instance"))}
	if err := t.Runs.Err(); err != nil {
		table.Notes = append(table.Notes, fmt.Sprintf("A run that fails ranks last. Of %d, the first: %v.", list.Count(t.Runs.Records, Record.Failed), err))
	}
	table.Notes = append(table.Notes, t.Runs.Warnings()...)
	return table
}
