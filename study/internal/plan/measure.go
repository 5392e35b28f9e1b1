package plan

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/exactjson"
	"github.com/lsalab/lsalab/internal/numeric"
	"github.com/lsalab/lsalab/internal/summary"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/list"
	"github.com/lsalab/lsalab/study/internal/panics"
	"github.com/lsalab/lsalab/study/internal/store"
)

// Metric measures a result, and gives NaN where it does not apply.
type Metric func(*datasets.Instance, *lsa.Result) float64

// TruthMetrics are measured on every instance that has a ground truth. A study's own metric
// may take the place of a [PictureMetrics] one, since those came later.
var TruthMetrics = map[string]func(*datasets.Instance, lsa.Labels) (float64, error){
	"iou":         (*datasets.Instance).IoU,
	"pixel_error": (*datasets.Instance).PixelError,
	"dice":        (*datasets.Instance).Dice,
	"boundary_f":  (*datasets.Instance).BoundaryF,
}

// PictureMetrics are those of the TruthMetrics that only a picture or a volume gets.
var PictureMetrics = []string{"dice", "boundary_f"}

func (o *openInstance) isPicture() bool {
	return o.truth != "" && (!lsa.GridOf(o.Model).IsZero() || !lsa.VolumeOf(o.Model).IsZero())
}

// measure gives the job's record what is true of its instance now, and its metrics.
func (p *Plan) measure(ctx context.Context, j *Job, inst *openInstance) {
	run, earlier := j.Run, j.Run.Facts
	run.Facts = inst.facts()
	if run.TunedOn = j.tunedOn; run.Model != "" { // What is known of the instance's own energy does not hold for this one.
		run.BestKnown, run.KnownBound, run.Maximize = exactjson.Float(math.NaN()), nil, false
	}
	_, hasAll := earlier.Metrics[PictureMetrics[0]]
	if earlier.TruthHash == inst.truth && (hasAll || !inst.isPicture()) && len(p.Metrics) == 0 || run.Failed() || IsCertificate(run) {
		run.Metrics = OfTruth(earlier.Metrics)
		return
	}
	result, err := p.resultOf(j)
	if err == nil && len(p.Metrics) > 0 { // They may look at the energy.
		inst, err = inst.under(ctx, j.Variant)
	}
	if j.metricErr = err; err != nil {
		return
	}
	run.Metrics = map[string]exactjson.Float{}
	add := func(name string, metric func() (float64, error)) {
		if value, err := guarded(metric); err != nil {
			j.metricErr = fmt.Errorf("%s of %v: %w", name, j, err)
		} else if !math.IsNaN(value) {
			run.Metrics[name] = exactjson.Float(value)
		}
	}
	addAll := func(result *lsa.Result, column func(name string) string) {
		for name, metric := range TruthMetrics {
			if inst.truth != "" && p.Metrics[name] == nil && (inst.isPicture() || !slices.Contains(PictureMetrics, name)) {
				add(column(name), func() (float64, error) { return metric(inst.Instance, result.Labels) })
			}
		}
		for name, metric := range p.Metrics {
			add(column(name), func() (float64, error) { return metric(inst.Instance, result), nil })
		}
	}
	addAll(result, func(name string) string { return name })
	for _, budget := range j.Variant.Run.Budgets {
		if at, err := result.At(budget); err == nil && at.Labels != nil {
			addAll(at, func(name string) string { return summary.AtBudget(name, budget) })
		}
	}
}

// Remarks returns what a summary repeats of its result: the warnings, and the mean slack if it has one.
func Remarks(result *lsa.Result) (warnings []string, meanSlack *exactjson.Float) {
	if slack := result.MeanSlack(); !math.IsNaN(slack) {
		meanSlack = new(exactjson.Float(slack))
	}
	return list.Where(result.Notes, func(note string) bool { return strings.HasPrefix(note, "Warning: ") }), meanSlack
}

func guarded(metric func() (float64, error)) (value float64, err error) {
	defer panics.Catch(&err)
	return metric()
}

func (p *Plan) resultOf(j *Job) (*lsa.Result, error) {
	if j.Result != nil {
		return j.Result, nil
	}
	return p.Store.Result(j.Run.ID)
}

// OfTruth leaves out the metrics of the user's code, which may have changed since.
func OfTruth(metrics map[string]exactjson.Float) map[string]exactjson.Float {
	metrics = maps.Clone(metrics)
	maps.DeleteFunc(metrics, func(name string, _ exactjson.Float) bool { return TruthMetrics[summary.Unbudgeted(name)] == nil })
	return metrics
}

// WarnOfUnmeasured adds a warning if a metric failed on some run.
func (p *Plan) WarnOfUnmeasured() {
	var unmeasured []string
	for i := range p.Jobs {
		if err := p.Jobs[i].metricErr; err != nil {
			unmeasured = append(unmeasured, err.Error())
		}
	}
	p.warn("Metrics could not be measured", unmeasured)
}

// Remeasure opens the instances of the stored runs, since a best known energy, a
// parameter, a truth or a metric can change while the model stays the same.
func (p *Plan) Remeasure(ctx context.Context) {
	perInstance := len(p.Jobs) / len(p.Instances)
	failures, remade := make([]error, len(p.Instances)), make([]bool, len(p.Instances))
	InParallel(len(p.Instances), p.workers(), func(i int) {
		jobs := p.Jobs[i*perInstance:][:perInstance]
		if !slices.ContainsFunc(jobs, func(j Job) bool { return j.Run != nil }) {
			return
		}
		var inst *openInstance
		if failures[i] = ctx.Err(); failures[i] == nil {
			inst, failures[i] = p.Instances[i].open()
		}
		for k := range jobs {
			j := &jobs[k]
			if j.Run == nil {
				continue
			}
			if failures[i] == nil {
				failures[i] = ctx.Err()
			}
			if failures[i] == nil {
				p.measure(ctx, j, inst)
			} else {
				j.Run.Metrics, j.Run.TruthHash = nil, ""
			}
		}
		if !slices.ContainsFunc(jobs, func(j Job) bool { return j.Done() }) {
			failures[i] = nil // The runs say so themselves.
		} else if failures[i] == nil {
			remade[i] = p.isRemade(jobs, inst)
		}
	})
	var changed []string
	for i := range remade {
		if remade[i] {
			changed = append(changed, p.Instances[i].Name)
		}
	}
	p.warn("The stored labels no longer have their stored energy, so these instances are now read or generated otherwise; take a fresh folder", changed)
	var unchecked []string
	for i, err := range failures {
		if err != nil {
			unchecked = append(unchecked, fmt.Sprintf("%s (%v)", p.Instances[i].Name, err))
		}
	}
	p.warn("These instances were not opened, so their stored runs lack metrics, and may have an old best known energy", unchecked)
}

// isRemade evaluates the oldest stored labelling of an instance. A file is known by its bytes and a
// synthetic instance by its name, so no hash sees an edit that makes another model of them.
func (p *Plan) isRemade(jobs []Job, inst *openInstance) bool {
	var oldest *Job
	for i := range jobs {
		if j := &jobs[i]; j.Done() && j.Run.Model == "" && (oldest == nil || j.Run.Finished.Before(oldest.Run.Finished)) {
			oldest = j
		}
	}
	if oldest == nil || oldest.Instance.ref.Source() == "" {
		return false
	}
	result, err := p.resultOf(oldest)
	return err == nil && checkEnergy(inst.Model, result) != nil
}

// checkEnergy evaluates a result's labels again.
func checkEnergy(model lsa.Model, result *lsa.Result) error {
	energy, err := guarded(func() (float64, error) { return model.Eval(result.Labels) })
	if err == nil && !sameEnergy(energy, result.Energy, result) {
		return fmt.Errorf("its labels have the energy %.10g, not %.10g", energy, result.Energy)
	}
	return err
}

// sameEnergy allows for a sum that is taken in another order. NaN is the same as NaN.
func sameEnergy(a, b float64, in *lsa.Result) bool {
	if !numeric.IsFinite(a) || !numeric.IsFinite(b) {
		return cmp.Compare(a, b) == 0
	}
	return math.Abs(a-b) <= 1e-9*max(math.Abs(a), math.Abs(b), min(1, math.Abs(in.StartEnergy)))
}

// updates returns the facts that differ from the records' own. It keeps those that
// an earlier plan has for other runs.
func (p *Plan) updates() map[string]store.Facts {
	updates := map[string]store.Facts{}
	if earlier, err := p.Store.Plan(); err == nil {
		maps.Copy(updates, earlier.Updates)
	}
	for i := range p.Jobs {
		j := &p.Jobs[i]
		if delete(updates, j.ID); !p.Wants(j) && !j.Run.Facts.Equal(j.storedFacts) {
			updates[j.ID] = j.Run.Facts
		}
	}
	return updates
}
