package study

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/exactjson"
	"github.com/lsalab/lsalab/internal/solvercode"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/store"
)

// Record is one run of a study. A number that it lacks is NaN.
type Record struct {
	// Instance is the instance's name. InstanceHash is set in a study with a folder.
	Instance, InstanceHash string
	// Set is the instance's set; see [datasets.Ref.Set].
	Set string
	// InstanceParams, Synthetic, Maximize and BestKnown are as in [datasets.Instance].
	InstanceParams      map[string]float64
	Synthetic, Maximize bool
	BestKnown           float64
	// InstanceNotes tell of choices made in reading the instance's file.
	InstanceNotes []string

	// Method is the method's name, and Params its point in a grid. Label joins the
	// two, as in "lsa-tr (alpha=4)", and is unique in a study.
	Method, Label string
	Params        map[string]string
	// Settings writes out the method and the settings of the run.
	Settings string
	Seed     uint64

	// These are as in [lsa.Result]. A run that failed has no energy.
	Energy, StartEnergy, LowerBound float64
	Optimal                         bool
	Stop                            lsa.Stop
	Steps, Cuts                     int
	Elapsed                         time.Duration
	// Metrics has "iou" and "pixel_error" if the instance has a ground truth, and
	// those of [Study.Metrics]. It lacks a metric that has no value.
	Metrics map[string]float64
	// Error says why the run failed, and is otherwise empty.
	Error string

	// Workers is how many runs the process had going at once.
	Workers int
	// Hardware names the processor and the system, and Release the version of lsalab.
	Hardware, Release string
	Finished          time.Time

	id       string
	place    int // in the study's order
	slurmJob string
	code     string // the solvers' fingerprint
	truth    string // the hash of the truth that Metrics were measured against
	attempt  string // see store.Plan
	tunedOn  bool
	result   *lsa.Result
	folder   store.Folder // holds the result if that is nil
	reading  analysis.Reading
}

// Failed reports whether the method returned an error or panicked, or the instance
// did not open. A run that a time limit ended has not failed.
func (r Record) Failed() bool { return r.Error != "" }

func (r *Record) missing() bool { return !r.Failed() && math.IsNaN(r.Energy) }

// outdated reports whether the solvers were other than this program's.
func (r *Record) outdated() bool { return r.code != "" && r.code != solvercode.Fingerprint() }

// Result returns the run's labelling and trace, from the folder if they are stored.
func (r Record) Result() (*lsa.Result, error) {
	var err error
	result := r.result
	switch {
	case r.Failed():
		err = fmt.Errorf("it failed: %s", r.Error)
	case result != nil:
	case r.folder == "":
		err = errors.New("it has no result")
	default:
		result, err = r.folder.Result(r.id)
	}
	if err != nil {
		return nil, fmt.Errorf("study: %s on %s, seed %d: %w", r.Label, r.Instance, r.Seed, err)
	}
	return result, nil
}

func blankRecord(inst store.Instance, method store.Method, seed uint64) Record {
	absent := math.NaN()
	return Record{
		id:       store.ID(inst.Name, inst.Hash, cmp.Or(method.FormerName, method.Name), method.Settings, seed),
		Instance: inst.Name, InstanceHash: inst.Hash, Set: setOf(inst.Name, inst.Set),
		Method: method.Name, Label: method.Label, Params: method.Params, Settings: method.Settings, Seed: seed,
		BestKnown: absent, Energy: absent, StartEnergy: absent, LowerBound: absent,
	}
}

// setOf goes by the name for a run of the first release, which stored no set.
func setOf(instance, stored string) string {
	if stored != "" {
		return stored
	}
	return datasets.Lazy(instance, nil).Set()
}

// nameAs names a stored run as a plan does, whose grid may have grown since.
func (r *Record) nameAs(planned *Record) {
	r.Instance, r.Set, r.Method, r.Label, r.Params = planned.Instance, planned.Set, planned.Method, planned.Label, planned.Params
}

func (r *Record) setInstance(inst *openInstance) {
	r.InstanceParams, r.Synthetic, r.Maximize, r.InstanceNotes = inst.Params, inst.Synthetic, inst.Maximize, inst.Notes
	if r.truth, r.BestKnown = inst.truth, math.NaN(); inst.BestKnown != nil {
		r.BestKnown = *inst.BestKnown
	}
}

// shareInstance takes what a later run knows of the instance.
func (r *Record) shareInstance(later *Record) {
	facts := later.facts()
	if facts.Metrics, facts.TunedOn = nil, r.tunedOn; r.truth == later.truth {
		facts.Metrics = r.facts().Metrics
	}
	r.Set = later.Set
	r.setFacts(facts)
}

func (r *Record) facts() store.Facts {
	type float = exactjson.Float
	return store.Facts{
		InstanceParams: convertValues[float](r.InstanceParams), Synthetic: r.Synthetic, Maximize: r.Maximize, BestKnown: float(r.BestKnown),
		InstanceNotes: r.InstanceNotes, TruthHash: r.truth, Metrics: convertValues[float](r.Metrics), TunedOn: r.tunedOn,
	}
}

func (r *Record) setFacts(f store.Facts) {
	r.InstanceParams, r.Synthetic, r.Maximize, r.BestKnown = convertValues[float64](f.InstanceParams), f.Synthetic, f.Maximize, float64(f.BestKnown)
	r.InstanceNotes, r.truth, r.Metrics, r.tunedOn = f.InstanceNotes, f.TruthHash, convertValues[float64](f.Metrics), f.TunedOn
}

func (r *Record) setResult(res *lsa.Result) {
	r.result, r.Energy, r.StartEnergy, r.LowerBound = res, res.Energy, res.StartEnergy, res.LowerBound
	r.Optimal, r.Stop, r.Steps, r.Cuts, r.Elapsed = res.Optimal, res.Stop, res.Steps, res.Cuts, res.Elapsed
}

func (r *Record) summary() *store.Summary {
	type float = exactjson.Float
	return &store.Summary{
		ID: r.id, Instance: r.Instance, InstanceHash: r.InstanceHash, Set: r.Set, Facts: r.facts(),
		Method: r.Method, Label: r.Label, Params: r.Params, Settings: r.Settings, Seed: r.Seed,
		Energy: float(r.Energy), StartEnergy: float(r.StartEnergy), LowerBound: float(r.LowerBound), Optimal: r.Optimal,
		Stop: r.Stop, Steps: r.Steps, Cuts: r.Cuts, Seconds: exactjson.Time(r.Elapsed), Error: r.Error,
		Workers: r.Workers, Hardware: r.Hardware, SlurmJob: r.slurmJob, Release: r.Release, Code: r.code, Finished: r.Finished, Attempt: r.attempt,
	}
}

func recordOf(s *store.Summary, folder store.Folder) Record {
	record := Record{
		id: s.ID, folder: folder, Instance: s.Instance, InstanceHash: s.InstanceHash, Set: setOf(s.Instance, s.Set),
		Method: s.Method, Label: s.Label, Params: s.Params, Settings: s.Settings, Seed: s.Seed,
		Energy: float64(s.Energy), StartEnergy: float64(s.StartEnergy), LowerBound: float64(s.LowerBound), Optimal: s.Optimal,
		Stop: s.Stop, Steps: s.Steps, Cuts: s.Cuts, Elapsed: time.Duration(s.Seconds), Error: s.Error,
		Workers: s.Workers, Hardware: s.Hardware, slurmJob: s.SlurmJob, Release: s.Release, code: s.Code, Finished: s.Finished, attempt: s.Attempt,
	}
	record.setFacts(s.Facts)
	return record
}

func convertValues[To, From ~float64](from map[string]From) map[string]To {
	if len(from) == 0 {
		return nil
	}
	to := make(map[string]To, len(from))
	for key, value := range from {
		to[key] = To(value)
	}
	return to
}
