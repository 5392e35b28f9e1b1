package main

import (
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/lsalab/lsalab/study"
)

type studyCommand struct {
	Run    studyRun    `cmd:"" help:"Do the runs that are missing, on this machine, and print the table."`
	Tune   studyTune   `cmd:"" help:"Search the methods' axes on the instances of [tune], then run the winners on the held-out ones."`
	Submit studySubmit `cmd:"" help:"Queue the runs that are neither done nor queued as a Slurm job array."`
	Status studyStatus `cmd:"" help:"Count the runs that are done, failed, running, pending and missing."`
	Cancel studyCancel `cmd:"" help:"Cancel the study's Slurm tasks; finished runs stay."`
	Verify studyVerify `cmd:"" help:"Evaluate every stored labelling again, replay the runs, and say which agree."`
	Runs   studyRuns   `cmd:"" help:"Print one CSV row for each finished run."`
	Table  studyTable  `cmd:"" help:"Print a table of the finished runs."`
	Report studyReport `cmd:"" help:"Write one HTML page of tables, figures, settings and versions."`
}

// studyFile is the argument that all the study commands share.
type studyFile struct {
	File   string `arg:"" name:"STUDY.toml" help:"The study file. For runs, table, report and cancel, a study's folder will do."`
	Folder string `placeholder:"DIR" help:"Keep the runs here, not in the folder that the file names."`
}

func (f *studyFile) read() (*study.Study, error) {
	s, err := study.ReadFile(f.File)
	if err == nil && f.Folder != "" {
		s.Folder = f.Folder
	}
	return s, err
}

func (f *studyFile) isFolder() bool {
	info, err := os.Stat(f.File)
	return err == nil && info.IsDir()
}

// runs returns the finished runs of a study file, or of a folder.
func (f *studyFile) runs(ctx context.Context, c *console) (*study.Runs, error) {
	if f.isFolder() {
		runs, err := study.Open(f.File)
		if err == nil {
			c.note(runs.Notes...)
		}
		return runs, err
	}
	s, err := f.read()
	if err != nil {
		return nil, err
	}
	return s.Load(ctx)
}

type studyRun struct {
	studyFile
	Workers *uint16 `placeholder:"N" help:"Runs at once. Use 1 for times that you will publish (default: all cores)."`
	Retry   bool    `help:"Run the failed runs again."`
}

// study returns the file's study with the flags applied.
func (cmd *studyRun) study() (*study.Study, error) {
	s, err := cmd.read()
	if err != nil {
		return nil, err
	}
	if s.Retry = cmd.Retry; cmd.Workers != nil {
		s.Workers = int(*cmd.Workers)
	}
	return s, nil
}

func (cmd *studyRun) Run(ctx context.Context, c *console) error {
	s, err := cmd.study()
	if err != nil {
		return err
	}
	return runStudy(ctx, c, s)
}

func runStudy(ctx context.Context, c *console, s *study.Study) error {
	runs, err := s.Run(ctx)
	if err != nil {
		return err
	}
	if len(runs.Missing) > 0 {
		return fmt.Errorf("interrupted with %v; run it again to go on", runs)
	}
	if _, err := fmt.Fprint(c.stdout, runs.Table()); err != nil {
		return err
	}
	if c.note(fmt.Sprintf("%v, in %s", runs, s.Folder)); slices.ContainsFunc(runs.Records, study.Record.Failed) {
		c.note("--retry runs the failed ones again")
	}
	return nil
}

type studyRuns struct {
	studyFile
	Traces bool `help:"Print one row for each step instead."`
}

func (cmd *studyRuns) Run(ctx context.Context, c *console) error {
	runs, err := cmd.runs(ctx, c)
	if err != nil {
		return err
	}
	if len(runs.Missing) > 0 {
		c.note(runs.String())
	}
	if !cmd.Traces {
		return study.WriteCSV(c.stdout, runs.Frame())
	}
	traces, err := runs.Traces()
	if err != nil {
		return err
	}
	return study.WriteCSV(c.stdout, traces)
}
