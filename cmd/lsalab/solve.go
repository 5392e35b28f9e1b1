package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/exactjson"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/diagnose"
	"github.com/lsalab/lsalab/lsa/format"
)

type solveCommand struct {
	File string `arg:"" help:"A model's file, - for standard input, or a name in the catalogue, such as synthetic/glyph."`
	methodFlags
	Seed      uint64   `placeholder:"N" group:"Solving" help:"The seed of every random choice (default 0)."`
	TimeLimit timeSpan `placeholder:"1s" group:"Solving" help:"Stop then with the best so far (default no limit). Loading does not count."`
	MaxSteps  count    `placeholder:"N" group:"Solving" help:"Stop after that many steps."`
	MaxCuts   count    `placeholder:"N" group:"Solving" help:"Stop after that many minimum cuts."`
	Threads   count    `placeholder:"N" group:"Solving" help:"The most threads that a method may use (default all cores)."`
	Start     string   `placeholder:"ones|zeros|random|FILE" default:"ones" group:"Solving" help:"The first labelling (default ones)."`
	Certify   timeSpan `placeholder:"5s" group:"Solving" help:"Then spend at most that long on a lower bound, by the method exact. The labels stay those of --method."`
	outputFlags
	reportFlag
	Verbose bool `short:"v" help:"Print every step on standard error."`
	readFlags
}

func (s *solveCommand) Run(c *console) error {
	if err := errors.Join(oneStandardInput(s.File, s.Start, s.Evidence), s.checkMethod()); err != nil {
		return err
	}
	if err := s.checkOutputs(s.JSON, s.File, s.Evidence); err != nil {
		return err
	}
	began := time.Now()
	problem, err := s.load(s.File, c)
	if err != nil {
		return err
	}
	loading := time.Since(began)
	if err := errors.Join(s.checkPicture(problem.Model), s.checkCertify(problem.Model)); err != nil {
		return err
	}
	method, err := s.method(problem.Model)
	if err != nil {
		return err
	}
	start, err := s.start(problem.Model)
	if err != nil {
		return err
	}

	progress := newProgress(c.stderr, s.Verbose)
	solved, failure := s.solve(problem.Model, method, &lsa.Settings{
		Start: start, Seed: s.Seed, TimeLimit: time.Duration(s.TimeLimit), MaxSteps: int(s.MaxSteps), MaxCuts: int(s.MaxCuts),
		Threads: int(s.Threads), NoTrace: s.Trace == "" && s.Explore == "", OnStep: progress.hook(),
	})
	progress.clear()
	res := solved.Result
	if res == nil {
		return withOutsideSolverFlags(failure, problem.Model)
	}
	var certifying time.Duration
	if failure == nil {
		certifying, failure = s.certify(problem.Model, res)
	}
	if res.Stop == lsa.Infeasible {
		c.note("the model is infeasible: every labelling breaks a hard constraint")
	} else if !res.Feasible() {
		c.note("no feasible labelling was found: the result's labels break a hard constraint")
	}
	unsaved := s.save(solved)
	out := c.stdout
	if s.takesStandardOutput() {
		out = c.stderr
	}
	report := newSolveReport(problem, res, loading)
	report.CertifySeconds = exactjson.Time(certifying)
	return errors.Join(failure, unsaved, s.print(out, report))
}

// solve records the steps if there is an explorer to write.
func (s *solveCommand) solve(model lsa.Model, method lsa.Method, settings *lsa.Settings) (solution, error) {
	if s.Explore == "" {
		res, err := lsa.Minimize(interruptible(), model, method, settings)
		return solution{Result: res}, err
	}
	steps, err := diagnose.Record(interruptible(), model, method, settings)
	if steps == nil {
		return solution{}, err
	}
	name := s.File
	if !isMissing(name) {
		name = filepath.Base(name)
	}
	return solution{Result: steps.Result, steps: steps, instance: datasets.New(name, model)}, err
}

func (s *solveCommand) start(model lsa.Model) (lsa.Start, error) {
	switch rule := lsa.StartRule(s.Start); {
	case rule == lsa.Ones || rule == lsa.Zeros || rule == lsa.Random:
		return rule, nil
	case s.Start != standardStream && isMissing(s.Start):
		return nil, fmt.Errorf("--start: %q is not ones, zeros, random or a file that exists", s.Start)
	}
	labels, err := format.ReadLabels(s.Start, model)
	if err != nil {
		return nil, fmt.Errorf("--start: %w", err)
	}
	return labels, nil
}
