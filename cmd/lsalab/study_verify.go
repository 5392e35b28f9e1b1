package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/lsalab/lsalab/internal/plural"
	"github.com/lsalab/lsalab/study"
)

type studyVerify struct {
	studyFile
	Workers uint16 `placeholder:"N" help:"Runs at once (default: all cores)."`
	Runs    bool   `help:"Print one CSV row for each run, with its verdict and the reason."`
}

func (cmd *studyVerify) Run(ctx context.Context, c *console) error {
	s, err := cmd.read()
	if err != nil {
		return err
	}
	s.Workers = int(cmd.Workers)
	status, err := s.Verify(ctx)
	if err != nil {
		return err
	}
	if cmd.Runs {
		err = study.WriteCSV(c.stdout, status.Frame().Drop([]string{"task", "log"}))
	} else {
		_, err = fmt.Fprint(c.stdout, status)
	}
	switch differing := status.Count(study.Differs); {
	case err != nil:
		return err
	case differing > 0:
		return fmt.Errorf("the replay disagrees with %s", plural.Count(differing, "stored run"))
	case status.Count(study.Replayed)+status.Count(study.Evaluated) == 0:
		return errors.New("no run could be checked")
	}
	return nil
}
