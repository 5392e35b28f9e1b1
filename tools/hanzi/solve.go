package main

import (
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/lsalab/lsalab/datasets"
	"github.com/lsalab/lsalab/internal/hanzi"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
	"github.com/lsalab/lsalab/lsa/exact"
)

// solving is the command that proves the minima on record. It has no time limit,
// so its results do not depend on the machine's speed.
type solving struct {
	Threads int `help:"The most threads to use (default all cores). They change only the times."`
}

func (s solving) Run(ctx context.Context, out folder, log io.Writer) error {
	var records []hanzi.Record
	var minima []lsa.Labels
	var times []time.Duration
	for seed := range hanzi.Count {
		record, res, err := s.prove(ctx, seed)
		if err != nil {
			return fmt.Errorf("seed %d: %w", seed, err)
		}
		fmt.Fprintf(log, "seed %d: %.3f is proven in %.2f s\n", seed, res.Energy, res.Elapsed.Seconds())
		records, minima, times = append(records, record), append(minima, res.Labels), append(times, res.Elapsed)
	}
	slices.Sort(times)
	fmt.Fprintf(log, "the median is %.2f s, and the longest %.2f s\n", times[len(times)/2].Seconds(), times[len(times)-1].Seconds())
	return out.writeRecords(records, minima)
}

func (s solving) prove(ctx context.Context, seed int) (hanzi.Record, *lsa.Result, error) {
	inst, err := datasets.Open(fmt.Sprint("synthetic/hanzi_seed", seed))
	if err != nil {
		return hanzi.Record{}, nil, err
	}
	e := inst.Energy
	roof, err := lsa.Minimize(ctx, e, baseline.QPBO{}, nil)
	if err != nil {
		return hanzi.Record{}, nil, err
	}
	res, err := lsa.Minimize(ctx, e, exact.Solver{}, &lsa.Settings{Threads: s.Threads})
	if err != nil {
		return hanzi.Record{}, nil, err
	}
	if res.LowerBound != res.Energy { // The costs are whole quanta, so a proof leaves no gap at all.
		return hanzi.Record{}, nil, fmt.Errorf("no proof: %v", res)
	}
	record := hanzi.Record{
		Seed: seed, Pairs: e.NumPairs(), Supermodular: e.NumSupermodular(),
		RoofDual: roof.LowerBound, LowerBound: res.LowerBound, BestKnown: res.Energy,
	}
	for _, unlabelled := range roof.Unlabelled {
		if unlabelled {
			record.Open++
		}
	}
	return record, res, nil
}
