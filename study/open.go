package study

import (
	"fmt"

	"github.com/lsalab/lsalab/study/internal/plan"
)

// Open returns the runs in a study's folder. It needs neither the instances nor
// the methods, and reads no labelling until [Record.Result] asks for one.
//
// The study that last used the folder gives the order, and says what is Missing;
// the runs of earlier studies follow, without metrics of your own. Where a method's
// settings or an instance's contents have changed, or your code may have, only the
// latest runs count, and a note says so.
func Open(folder string) (*Runs, error) {
	contents, err := plan.Open(folder)
	if err != nil {
		return nil, fmt.Errorf("study: %w", err)
	}
	runs := &Runs{Records: make([]Record, 0, len(contents.Runs)), Notes: contents.Notes, warnings: contents.Warnings}
	for i, run := range contents.Runs {
		runs.add(i, recordOf(run, contents.Folder))
	}
	runs.hear(contents.Witnesses)
	runs.Notes = append(runs.Notes, runs.recordWarnings()...)
	return runs, nil
}
