// Package tune finds the best point of each method's axes by successive halving.
package tune

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/grid"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/plan"
)

// Race takes the searches of all methods through their rounds side by side, so that the
// workers stay busy.
type Race struct {
	// Plan has every candidate on every block, of which the rounds take a part.
	Plan     *plan.Plan
	Searches []*Search
	// Round is the one that the race has come to, from 0.
	Round int

	methods []lsa.Method
	score   Score
	trials  map[int][]*plan.Job // by the candidate's place among the plan's methods
	entered map[*plan.Job]bool
}

// Search is the race of one method's settings. A block of it is an instance with a seed.
type Search struct {
	Name string
	// Tried counts the settings, and Runs what they take.
	Tried, Runs int

	place      int // among the study's methods
	conditions int // the runs of one candidate on one block: the points of the study's own Grid
	schedule   Schedule
	left       []*candidate // the best first
}

type candidate struct {
	grid.Point
	place int // among the plan's methods
}

// Best is the winner, once the race is over.
func (s *Search) Best() grid.Point { return s.left[0].Point }

// Enter returns a search for each method whose axes leave a choice, of at most budget
// runs, and the spec with their candidates as its methods.
func Enter(spec plan.Spec, budget int) ([]*Search, plan.Spec, error) {
	if err := spec.Check(); err != nil {
		return nil, spec, err
	}
	spaces, err := spec.Spaces()
	if err != nil {
		return nil, spec, err
	}
	blocks := len(spec.Instances) * max(1, len(spec.Seeds))
	// No setting is dropped before it has met every set.
	first := min(blocks, max(4, len(list.Distinct(spec.Instances, datasets.Ref.Set))))
	spec.Methods, spec.Partial, spec.AllowOverlap = nil, true, true
	var searches []*Search
	for i, space := range spaces {
		if space.Size() < 2 {
			continue
		}
		s := &Search{Name: space.Name(), place: i, conditions: spec.Conditions(space.Sample(1)[0])}
		s.schedule = Fit(cmp.Or(budget/s.conditions, min(budget, 1), 10*blocks), space.Size(), first, blocks)
		if s.schedule == nil {
			return nil, spec, fmt.Errorf("%s: a budget of %d runs is too small; to compare two settings takes %d", s.Name, budget, 2*first*s.conditions)
		}
		for _, point := range space.Sample(s.schedule[0].Candidates) {
			s.left, spec.Methods = append(s.left, &candidate{point, len(spec.Methods)}), append(spec.Methods, point.Method())
		}
		s.Tried, s.Runs, searches = len(s.left), s.schedule.Cost()*s.conditions, append(searches, s)
	}
	if searches == nil {
		return nil, spec, errors.New("no method has an axis to search; give one with study.Grid and study.Range or study.Vary")
	}
	return searches, spec, nil
}

// New plans the race on the spec's instances.
func New(spec plan.Spec, budget int, score Score) (*Race, error) {
	searches, entered, err := Enter(spec, budget)
	if err != nil {
		return nil, err
	}
	if err := checkComparable(searches, entered, score); err != nil {
		return nil, err
	}
	p, err := plan.New(entered)
	if err != nil {
		return nil, err
	}
	return &Race{Plan: p, Searches: searches, methods: spec.Methods, score: score, trials: trials(p), entered: map[*plan.Job]bool{}}, nil
}

// checkComparable refuses to rank different energies by their values.
func checkComparable(searches []*Search, entered plan.Spec, score Score) error {
	if score.Metric != "energy" {
		return nil
	}
	variants, err := entered.Variants()
	models := func(c *candidate) []string {
		return list.Map(list.Where(variants, func(v grid.Variant) bool { return v.Origin == c.place }), func(v grid.Variant) string { return v.Model })
	}
	for _, s := range searches {
		first := models(s.left[0])
		if slices.ContainsFunc(s.left, func(c *candidate) bool { return !slices.Equal(models(c), first) }) {
			return fmt.Errorf(`%s varies the energy, so a lower one is no better; set Tuning.Metric (metric in a study file) to one such as "iou"`, s.Name)
		}
	}
	return err
}

// Rounds is the number of rounds of the longest search.
func (r *Race) Rounds() int {
	return slices.Max(list.Map(r.Searches, func(s *Search) int { return len(s.schedule) }))
}

// Run does the runs that the folder lacks, round by round.
func (r *Race) Run(ctx context.Context) error {
	if err := r.Plan.Begin(ctx); err != nil {
		return err
	}
	total := 0
	for _, s := range r.Searches {
		total += s.Runs
	}
	bar := r.Plan.StartBar(total)
	defer bar.Close()
	return r.rounds(func(jobs []*plan.Job) error {
		for _, j := range jobs {
			if !r.Plan.Wants(j) {
				bar.Add(j.Run.Failed())
			}
		}
		if err := r.Plan.Work(ctx, list.Where(jobs, r.Plan.Wants), bar); err != nil || ctx.Err() == nil {
			return err
		}
		done := list.Count(r.Entered(), func(j *plan.Job) bool { return j.Run != nil })
		return fmt.Errorf("it was interrupted, so there are no winners yet: %d of %d runs are done, and with a Folder it resumes: %w", done, total, ctx.Err())
	})
}

// Unfinished is the error of a [Race.Replay] that came to a round with runs missing.
type Unfinished struct {
	*Race
	lacks *plan.Job
}

func (u *Unfinished) Error() string {
	return fmt.Sprintf("it is not finished, so there are no winners yet: %s lacks %v; run the study, or submit it", u.Plan.Store, u.lacks)
}

// Replay goes through the rounds with the folder's runs alone.
func (r *Race) Replay(ctx context.Context) error {
	if err := r.Plan.FindStored(false); err != nil {
		return err
	}
	r.Plan.Remeasure(ctx)
	return r.rounds(func(jobs []*plan.Job) error {
		if i := slices.IndexFunc(jobs, func(j *plan.Job) bool { return j.Run == nil }); i >= 0 {
			return &Unfinished{r, jobs[i]}
		}
		return ctx.Err()
	})
}

// rounds calls complete with the jobs that each round adds, and then ranks.
func (r *Race) rounds(complete func([]*plan.Job) error) error {
	for ; r.Round < r.Rounds(); r.Round++ {
		searches := list.Where(r.Searches, func(s *Search) bool { return r.Round < len(s.schedule) })
		var added []*plan.Job
		for _, s := range searches {
			s.left = s.left[:min(len(s.left), s.schedule[r.Round].Candidates)]
			for _, c := range s.left {
				for _, j := range r.trialsOf(s, c) {
					if !r.entered[j] {
						r.entered[j], added = true, append(added, j)
					}
				}
			}
		}
		slices.SortStableFunc(added, func(a, b *plan.Job) int { return cmp.Compare(a.Instance.Name, b.Instance.Name) })
		if err := complete(added); err != nil {
			return err
		}
		for _, s := range searches {
			if err := r.rank(s); err != nil {
				return err
			}
		}
	}
	for i := range r.Plan.Jobs { // A search with another budget may have left more.
		if j := &r.Plan.Jobs[i]; !r.entered[j] {
			j.Run = nil
		}
	}
	return nil
}

// Entered returns the jobs of the rounds so far, in the plan's order.
func (r *Race) Entered() []*plan.Job {
	return list.Where(r.Plan.All(), func(j *plan.Job) bool { return r.entered[j] })
}

// trialsOf returns a candidate's jobs up to this round.
func (r *Race) trialsOf(s *Search, c *candidate) []*plan.Job {
	return r.trials[c.place][:s.schedule[r.Round].Blocks*s.conditions]
}

// trials returns the jobs of each method in the order of the blocks: by seed, then
// by an instance of each set in turn. A hash of the name shuffles a set.
func trials(p *plan.Plan) map[int][]*plan.Job {
	order := make([]int, len(p.Instances))
	for i := range order {
		order[i] = i
	}
	shuffled := func(i int) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(p.Instances[i].Name))) }
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(shuffled(a), shuffled(b)) })
	turn, taken := make([]int, len(order)), map[string]int{}
	for _, i := range order {
		turn[i] = taken[p.Instances[i].Set]
		taken[p.Instances[i].Set]++
	}
	slices.SortStableFunc(order, func(a, b int) int { return turn[a] - turn[b] })
	trials := map[int][]*plan.Job{}
	for seed := range p.Seeds {
		for _, i := range order {
			for v := range p.Variants {
				origin := p.Variants[v].Origin
				trials[origin] = append(trials[origin], p.JobAt(i, v, seed))
			}
		}
	}
	return trials
}

// rank sorts the candidates that are left by their runs up to this round.
func (r *Race) rank(s *Search) error {
	scores, cuts, scored := make([][]float64, len(s.left)), map[*candidate]int{}, false
	var failure error
	for i, c := range s.left {
		for _, j := range r.trialsOf(s, c) {
			score := r.score.of(j.Run)
			scores[i], cuts[c], scored = append(scores[i], score), cuts[c]+j.Run.Cuts, scored || !math.IsNaN(score)
			if failure == nil && j.Run.Failed() {
				failure = fmt.Errorf("%s failed on %s, seed %d: %s", j.Run.Label, j.Run.Instance, j.Seed, strings.TrimPrefix(j.Run.Error, j.Run.Method+": "))
			}
		}
	}
	if !scored {
		return fmt.Errorf("no run of %s has a value of %s: %w", s.Name, r.score.Metric, cmp.Or(failure, errors.New("the metric does not apply to the training instances")))
	}
	ranks := map[*candidate]float64{}
	for i, rank := range MeanRanks(scores) {
		ranks[s.left[i]] = rank
	}
	slices.SortStableFunc(s.left, func(a, b *candidate) int { return cmp.Or(cmp.Compare(ranks[a], ranks[b]), cuts[a]-cuts[b]) })
	return nil
}

// Winners returns the study's methods, each that was searched at its best point.
func (r *Race) Winners() (methods []lsa.Method, err error) {
	methods, seen := slices.Clone(r.methods), slices.Concat(r.Plan.Contents()...)
	for _, s := range r.Searches {
		if methods[s.place], err = s.Best().Winner(seen); err != nil {
			return nil, err
		}
	}
	return methods, nil
}
