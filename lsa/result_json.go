package lsa

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/lsalab/lsalab/internal/exactjson"
)

// resultVersion is the version of a Result's stored form.
const resultVersion = 2

type stepJSON struct {
	Index           int             `json:"index"`
	Source          string          `json:"source"`
	Energy          exactjson.Float `json:"energy"`
	Candidate       exactjson.Float `json:"candidate"`
	Predicted       exactjson.Float `json:"predicted"`
	Actual          exactjson.Float `json:"actual"`
	Ratio           exactjson.Float `json:"ratio"`
	Lambda          exactjson.Float `json:"lambda"`
	Accepted        bool            `json:"accepted"`
	Flipped         int             `json:"flipped"`
	Distance        exactjson.Float `json:"distance"`
	Slack           exactjson.Float `json:"slack"`
	LowerBound      exactjson.Float `json:"lower_bound"`
	Cuts            int             `json:"cuts"`
	Seconds         exactjson.Time  `json:"seconds"`
	Labels          Labels          `json:"labels,omitzero"`
	CandidateLabels Labels          `json:"candidate_labels,omitzero"`
}

func (s *Step) stored() stepJSON {
	type float = exactjson.Float
	return stepJSON{
		Index: s.Index, Source: s.Source, Energy: float(s.Energy), Candidate: float(s.Candidate),
		Predicted: float(s.Predicted), Actual: float(s.Actual), Ratio: float(s.Ratio), Lambda: float(s.Lambda),
		Accepted: s.Accepted, Flipped: s.Flipped, Distance: float(s.Distance), Slack: float(s.Slack),
		LowerBound: float(s.LowerBound), Cuts: s.Cuts, Seconds: exactjson.Time(s.Elapsed),
		Labels: s.Labels, CandidateLabels: s.CandidateLabels,
	}
}

// MarshalJSON writes the step as one flat object, without its Subproblem. Numbers
// are as in [Result.MarshalJSON].
func (s Step) MarshalJSON() ([]byte, error) { return json.Marshal(s.stored()) }

// UnmarshalJSON reads what MarshalJSON writes. A number that is left out is absent.
func (s *Step) UnmarshalJSON(data []byte) error {
	blank := NewStep(math.NaN())
	j := blank.stored()
	if err := json.Unmarshal(data, &j); err != nil {
		return err
	}
	*s = Step{
		Index: j.Index, Source: j.Source, Energy: float64(j.Energy), Candidate: float64(j.Candidate),
		Predicted: float64(j.Predicted), Actual: float64(j.Actual), Ratio: float64(j.Ratio), Lambda: float64(j.Lambda),
		Accepted: j.Accepted, Flipped: j.Flipped, Distance: float64(j.Distance), Slack: float64(j.Slack),
		LowerBound: float64(j.LowerBound), Cuts: j.Cuts, Elapsed: time.Duration(j.Seconds),
		Labels: j.Labels, CandidateLabels: j.CandidateLabels,
	}
	return nil
}

type resultJSON struct {
	Version     int               `json:"version"`
	Method      string            `json:"method"`
	Params      map[string]string `json:"params,omitzero"`
	Seed        uint64            `json:"seed"`
	Energy      exactjson.Float   `json:"energy"`
	StartEnergy exactjson.Float   `json:"start_energy"`
	LowerBound  exactjson.Float   `json:"lower_bound"`
	Optimal     bool              `json:"optimal"`
	Stop        Stop              `json:"stop"`
	Notes       []string          `json:"notes,omitzero"`
	Steps       int               `json:"steps"`
	Cuts        int               `json:"cuts"`
	Seconds     exactjson.Time    `json:"seconds"`
	Grid        Grid              `json:"grid,omitzero"`
	Labels      Labels            `json:"labels"`
	Unlabelled  []bool            `json:"unlabelled,omitzero"`
	Trace       []Step            `json:"trace,omitzero"`
	Progress    progressJSON      `json:"progress,omitzero"` // since version 2
}

type progressJSON struct {
	Milestones []milestoneJSON `json:"best"`
	Labels     []labelsJSON    `json:"budgets,omitzero"`
	Paced      bool            `json:"paced,omitzero"`
	Limit      exactjson.Time  `json:"time_limit,omitzero"`
}

type milestoneJSON struct {
	Cuts       int             `json:"cuts"`
	Seconds    exactjson.Time  `json:"seconds"`
	Energy     exactjson.Float `json:"energy"`
	LowerBound exactjson.Float `json:"lower_bound"`
	Optimal    bool            `json:"optimal,omitzero"`
}

type labelsJSON struct {
	Cuts    int            `json:"cuts,omitzero"`
	Seconds exactjson.Time `json:"seconds,omitzero"`
	Labels  Labels         `json:"labels"`
}

func (p *progress) stored() progressJSON {
	j := progressJSON{Paced: p.paced, Limit: exactjson.Time(p.limit)}
	for _, m := range p.milestones {
		j.Milestones = append(j.Milestones, milestoneJSON{m.cuts, exactjson.Time(m.elapsed), exactjson.Float(m.energy), exactjson.Float(m.bound), m.optimal})
	}
	for _, kept := range p.labels {
		j.Labels = append(j.Labels, labelsJSON{kept.budget.Cuts, exactjson.Time(kept.budget.Time), kept.labels})
	}
	return j
}

func (j *progressJSON) progress() progress {
	p := progress{paced: j.Paced, limit: time.Duration(j.Limit)}
	for _, m := range j.Milestones {
		p.milestones = append(p.milestones, milestone{m.Cuts, time.Duration(m.Seconds), float64(m.Energy), float64(m.LowerBound), m.Optimal})
	}
	for _, kept := range j.Labels {
		p.labels = append(p.labels, budgetLabels{Budget{Cuts: kept.Cuts, Time: time.Duration(kept.Seconds)}, kept.Labels})
	}
	return p
}

// MarshalJSON writes the result's stored form, which carries a version and keeps
// every bit of every number. An absent number is null, and an infinite one is the
// string "Infinity" or "-Infinity". Times are in seconds.
func (r Result) MarshalJSON() ([]byte, error) {
	type float = exactjson.Float
	return json.Marshal(resultJSON{
		Version: resultVersion, Method: r.Method, Params: r.Params, Seed: r.Seed,
		Energy: float(r.Energy), StartEnergy: float(r.StartEnergy), LowerBound: float(r.LowerBound), Optimal: r.Optimal,
		Stop: r.Stop, Notes: r.Notes, Steps: r.Steps, Cuts: r.Cuts, Seconds: exactjson.Time(r.Elapsed),
		Grid: r.Grid, Labels: r.Labels, Unlabelled: r.Unlabelled, Trace: r.Trace, Progress: r.progress.stored(),
	})
}

// UnmarshalJSON reads what MarshalJSON writes, in this release or an earlier one.
func (r *Result) UnmarshalJSON(data []byte) error {
	absent := exactjson.Float(math.NaN())
	j := resultJSON{Energy: absent, StartEnergy: absent, LowerBound: absent}
	err := json.Unmarshal(data, &j)
	if j.Version > resultVersion {
		return fmt.Errorf("lsa: the stored result has version %d, but this release reads up to %d: upgrade lsalab", j.Version, resultVersion)
	}
	if err == nil {
		err = j.check()
	}
	if err != nil {
		return fmt.Errorf("lsa: stored result: %w", err)
	}
	*r = Result{
		Method: j.Method, Params: j.Params, Seed: j.Seed,
		Energy: float64(j.Energy), StartEnergy: float64(j.StartEnergy), LowerBound: float64(j.LowerBound), Optimal: j.Optimal,
		Stop: j.Stop, Notes: j.Notes, Steps: j.Steps, Cuts: j.Cuts, Elapsed: time.Duration(j.Seconds),
		Grid: j.Grid, Labels: j.Labels, Unlabelled: j.Unlabelled, Trace: j.Trace, progress: j.Progress.progress(),
	}
	return nil
}

func (j *resultJSON) check() error {
	n, g := len(j.Labels), j.Grid
	switch {
	case j.Version < 1:
		return errors.New(`it has no "version"`)
	case j.Unlabelled != nil && len(j.Unlabelled) != n:
		return fmt.Errorf("it has %d labels, but an unlabelled mask of %d", n, len(j.Unlabelled))
	case slices.ContainsFunc(j.Progress.Labels, func(kept labelsJSON) bool { return len(kept.Labels) != n }):
		return fmt.Errorf("it has %d labels, but another number at a budget", n)
	case !g.IsZero() && (g.Width <= 0 || n%g.Width != 0 || n/g.Width != g.Height):
		return fmt.Errorf("it has %d labels, but a grid of %d × %d", n, g.Width, g.Height)
	}
	return nil
}
