package fusion

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lsalab/lsalab/lsa"
)

// searchRun is one run of a [Search].
type searchRun struct {
	Search
	run       *lsa.Run
	best      *incumbent
	open      *unproven
	proposers []*proposer
	stopped   error // by a hook

	width, longWidth      int       // the calls of an ordinary round, and of one of long calls
	long                  *longPlan // nil unless only time limits the run
	restarts              bool
	lastGain, lastRestart int // rounds
}

func newSearchRun(s Search, run *lsa.Run, e *lsa.Energy, names []string) (*searchRun, error) {
	best, err := newIncumbent(e, run.Start())
	if err != nil {
		return nil, err
	}
	c := &searchRun{Search: s, run: run, width: roundWidth, longWidth: longRoundWidth, best: best, open: newUnproven(e, run.Rand().Uint64())}
	for i, p := range s.Proposals {
		c.proposers = append(c.proposers, &proposer{Proposal: p, name: names[i]})
	}
	return c, run.Keep(best.x, best.energy)
}

// round makes the calls of one round, and fuses what they propose.
func (c *searchRun) round(round int) error {
	ctx, before := c.run.Context(), c.best.energy
	var jobs []func()
	var proof *persistency
	if find := c.proofIn(round); find != nil {
		proof = new(persistency)
		jobs = append(jobs, func() { *proof = find(ctx, c.open.Energy()) })
	}
	calls := c.plan(round)
	for i := range calls {
		calls[i].request.leads = i == 0
		jobs = append(jobs, func() { calls[i].propose(ctx, c.best.x) })
	}
	runAll(jobs, c.run.Threads())

	// What was found before the time ran out still counts.
	var ended error
	for i := range calls {
		if err := c.fuse(&calls[i]); ended == nil || calls[i].failed {
			ended = err
		}
	}
	if proof != nil {
		ended = cmp.Or(ended, c.narrow(proof))
	}
	if before-c.best.energy > c.best.tolerance {
		c.lastGain = round
	}
	return ended
}

// mostPairsForWideStart is the size above which the first round has only the first
// proposal. The others would take seconds, and spend them on a start that it will replace.
const mostPairsForWideStart = 1 << 18

// plan returns the calls of a round. Long anneals and restarts have a round to themselves,
// since it waits for its slowest call.
func (c *searchRun) plan(round int) []call {
	var long Proposal
	left, _ := c.run.Remaining()
	if length := c.long.next(left); length > 0 {
		long = longAnneal{length}
	} else if c.restarts && round-max(c.lastGain, c.lastRestart) > restartPatience {
		long, c.lastRestart = restart{rounds: max(minRestartRounds, c.lastGain/2)}, round
	}
	var calls []call
	for long != nil && len(calls) < c.longWidth {
		calls = append(calls, c.newCall(&proposer{Proposal: long, name: long.Name()}, round))
	}
	width := c.width
	if round == 1 && c.best.e.NumPairs() > mostPairsForWideStart {
		width = 1
	}
	for long == nil && len(calls) < width {
		calls = append(calls, c.newCall(c.nextProposer(), round))
	}
	return calls
}

// fuse takes from a call what is better, and reports it as a step.
func (c *searchRun) fuse(t *call) error {
	c.run.AddCuts(t.cuts)
	if ended := c.run.Err(); ended != nil && t.err != nil && (errors.Is(t.err, ended) || errors.Is(t.err, context.Cause(c.run.Context()))) {
		return ended
	}
	if errors.Is(t.err, ErrDone) {
		c.proposers = slices.DeleteFunc(c.proposers, func(p *proposer) bool { return p == t.proposer })
		return c.run.Err()
	}
	if t.err != nil {
		t.failed = true
		return fmt.Errorf("round %d: proposal %s: %w", t.request.Round, t.proposer.name, t.err)
	}
	if t.labels == nil {
		t.proposer.misses++
		return c.run.Err()
	}
	c.open.impose(t.labels)
	step := c.best.fuse(t.labels, !c.NoComponents)
	if t.proposer.misses++; step.Accepted {
		t.proposer.misses = 0
	}
	step.Source = t.proposer.name
	return c.report(step)
}

// narrow fixes the variables that are proven, and leaves the rest open.
func (c *searchRun) narrow(proof *persistency) error {
	if proof.err != nil {
		return proof.err
	}
	c.open = c.open.narrowed(proof.rest)
	proven := slices.Clone(c.best.x)
	c.open.impose(proven)
	step := c.best.fuse(proven, true)
	step.Source = "persistency"
	bound := math.Inf(-1)
	if proof.rest.Energy().NumVariables() == 0 {
		bound = c.best.energy
	}
	if roof := proof.roof; roof != nil {
		c.run.AddCuts(roof.Cuts)
		bound = max(roof.Bound, roof.Lowered(bound))
	}
	c.run.SetLowerBound(bound)
	return c.report(step)
}

// report records a step, even after the time is up, so that the trace has every gain.
// Once a hook has ended the run, it only keeps the labels.
func (c *searchRun) report(step lsa.Step) error {
	if c.stopped != nil {
		return cmp.Or(c.run.Keep(c.best.x, step.Energy), c.stopped)
	}
	running := c.run.Err() == nil
	err := c.run.Report(c.best.x, step)
	if left, timed := c.run.Remaining(); running && (!timed || left > 0) {
		c.stopped = err
	}
	return err
}
