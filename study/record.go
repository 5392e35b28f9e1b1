package study

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/lsalab/lsalab/internal/exactjson"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/study/internal/analysis"
	"github.com/lsalab/lsalab/study/internal/plan"
	"github.com/lsalab/lsalab/study/internal/probe"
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
	// Metrics has the scores against the instance's ground truth, such as "iou", and
	// those of [Study.Metrics]. It lacks a metric that has no value.
	Metrics map[string]float64
	// Model is empty if the run minimised the instance's own model. Otherwise it names the
	// energy that the run built on the instance's picture, and only the energies of runs
	// with the same Model can be compared.
	Model string
	// Late is how long after its time limit the run found its answer. It is zero for an
	// answer in time, and for one that is late by less than a tenth of the limit or 10 ms.
	Late time.Duration
	// Error says why the run failed, and is otherwise empty.
	Error string

	// Workers is how many runs the process had going at once.
	Workers int
	// Hardware names the processor and the system, and Release the version of lsalab.
	Hardware, Release string
	// Commit is the one of lsalab's repository that the program was built from, with "+modified"
	// after it if the code had been edited since. It is empty if that is not known.
	Commit   string
	Finished time.Time

	id                    string
	place                 int // in the study's order
	slurmJob              string
	code                  string // the method's fingerprint
	codeChanged           bool   // in a way that only its study can see
	files                 map[string]string
	truth                 string // the hash of the truth that Metrics were measured against
	attempt               string // see store.Plan
	tunedOn               bool
	knownBound, meanSlack *exactjson.Float
	warnings              []string // among the result's notes
	result                *lsa.Result
	folder                store.Folder // holds the result if that is nil
	reading               analysis.Reading
}

// Failed reports whether the method returned an error or panicked, or the instance
// did not open. A run that a time limit ended has not failed.
func (r Record) Failed() bool { return r.Error != "" }

func (r *Record) missing() bool { return !r.Failed() && math.IsNaN(r.Energy) }

// outdated reports whether the method could now give another result.
func (r *Record) outdated() bool { return r.codeChanged || probe.Changed(r.code, r.Settings) }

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

func (r *Record) facts() store.Facts {
	type float = exactjson.Float
	return store.Facts{
		InstanceParams: store.Floats[float](r.InstanceParams), Synthetic: r.Synthetic, Maximize: r.Maximize, BestKnown: float(r.BestKnown),
		InstanceNotes: r.InstanceNotes, TruthHash: r.truth, Metrics: store.Floats[float](r.Metrics), TunedOn: r.tunedOn, KnownBound: r.knownBound,
	}
}

func (r *Record) setFacts(f store.Facts) {
	r.InstanceParams, r.Synthetic, r.Maximize, r.BestKnown = store.Floats[float64](f.InstanceParams), f.Synthetic, f.Maximize, float64(f.BestKnown)
	r.InstanceNotes, r.truth, r.Metrics, r.tunedOn = f.InstanceNotes, f.TruthHash, store.Floats[float64](f.Metrics), f.TunedOn
	r.knownBound = f.KnownBound
}

func (r *Record) summary() *store.Summary {
	type float = exactjson.Float
	return &store.Summary{
		ID: r.id, Instance: r.Instance, InstanceHash: r.InstanceHash, Set: r.Set, Facts: r.facts(),
		Method: r.Method, Label: r.Label, Params: r.Params, Settings: r.Settings, Seed: r.Seed,
		Energy: float(r.Energy), StartEnergy: float(r.StartEnergy), LowerBound: float(r.LowerBound), Optimal: r.Optimal,
		Stop: r.Stop, Steps: r.Steps, Cuts: r.Cuts, Seconds: exactjson.Time(r.Elapsed), Error: r.Error,
		Model: r.Model, Late: exactjson.Time(r.Late), MeanSlack: r.meanSlack, Warnings: r.warnings,
		Workers: r.Workers, Hardware: r.Hardware, SlurmJob: r.slurmJob, Release: r.Release, Commit: r.Commit, Code: r.code, Files: r.files, Finished: r.Finished, Attempt: r.attempt,
	}
}

func recordOf(s *store.Summary, folder store.Folder) Record {
	record := Record{
		id: s.ID, folder: folder, Instance: s.Instance, InstanceHash: s.InstanceHash, Set: plan.SetOf(s),
		Method: s.Method, Label: s.Label, Params: s.Params, Settings: s.Settings, Seed: s.Seed,
		Energy: float64(s.Energy), StartEnergy: float64(s.StartEnergy), LowerBound: float64(s.LowerBound), Optimal: s.Optimal,
		Stop: s.Stop, Steps: s.Steps, Cuts: s.Cuts, Elapsed: time.Duration(s.Seconds), Error: s.Error,
		Model: s.Model, Late: plan.LateOf(s), meanSlack: s.MeanSlack, warnings: s.Warnings,
		Workers: s.Workers, Hardware: s.Hardware, slurmJob: s.SlurmJob, Release: s.Release, Commit: s.Commit, code: s.Code, files: s.Files, Finished: s.Finished, attempt: s.Attempt,
	}
	record.setFacts(s.Facts)
	return record
}
