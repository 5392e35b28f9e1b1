package lsa_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/lsa"
)

func TestGainOrderFreesTheVariableThatGainsMore(t *testing.T) {
	// Either flip alone gains, but not by the half of the pair's weight that the ½ bound charges.
	for _, label := range []int32{0, 1} {
		b := lsa.NewBuilder(2)
		var table [4]float64
		table[3*label], table[1+label], table[2-label], table[3-3*label] = 0, -2, -1, 7
		b.AddTable(0, 1, table[0], table[1], table[2], table[3])
		res := solve(t, build(t, b), lsa.Auxiliary{Bound: lsa.GainOrder{Noise: new(0.0)}}, &lsa.Settings{Start: lsa.Labels{label, label}})
		if !slices.Equal(res.Labels, lsa.Labels{label, 1 - label}) || res.Trace[0].Slack != 0 || res.Params["patience"] != "1" {
			t.Errorf("from %d: %v at %v", label, res, res.Labels)
		}
	}
	for _, noise := range []float64{-1, math.NaN(), math.Inf(1)} {
		if _, err := lsa.Minimize(t.Context(), brute.Random(1, brute.Shape{Variables: 5}), lsa.Auxiliary{Bound: lsa.GainOrder{Noise: &noise}}, nil); err == nil {
			t.Errorf("a noise of %v was taken", noise)
		}
	}
}

// interrupter is the split Grown, and ends the run just before that grows.
type interrupter struct {
	cancel func()
	grew   *bool
}

func (i interrupter) Begin(s *lsa.State) lsa.SplitFunc {
	grow := lsa.Grown{}.Begin(s)
	return func(s *lsa.State) lsa.Splitting {
		i.cancel()
		splitting := grow(s)
		*i.grew = splitting.Switch != nil
		return splitting
	}
}

func TestASplitStopsGrowingWhenTheRunEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	grew := true
	method := lsa.Auxiliary{Split: interrupter{cancel, &grew}, Bound: lsa.GrowthOrder{}}
	res, err := lsa.Minimize(ctx, brute.Random(1, brute.Shape{Variables: 30}), method, nil)
	if err != nil || res.Stop != lsa.Cancelled || grew {
		t.Errorf("got %v and %v; it grew: %v", res, err, grew)
	}
}
