package lsa_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/internal/testkit/instances"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/lsatest"
)

func gridEnergy(side int) *lsa.Energy {
	return brute.Random(1, brute.Shape{Grid: lsa.Grid{Width: side, Height: side}})
}

func TestLSAMethodsConform(t *testing.T) {
	for _, method := range append(slices.Clone(lsaMethods), lsa.Chain{lsa.Auxiliary{}, lsa.TrustRegion{}}, lsa.TrustRegion{Schedule: lsa.OpenGMSchedule{}}) {
		if err := lsatest.Check(t.Context(), method, nil); err != nil {
			t.Errorf("%s: %v", method.Name(), err)
		}
	}
}

func TestSharedInstancesAgainstOpenGM(t *testing.T) {
	// OpenGM's LSA-TR from all ones, in the order of instances.Smaller.
	theirs, above := []float64{-25953.8836, 43.0607, 605.3024, 208.4573, 4976, 54791.4305, -42669.9458}, 0
	for i, inst := range instances.Smaller[:7] {
		got := solve(t, inst.Open(t), lsa.TrustRegion{}, nil).Energy
		if i == 0 && got > -25953.88 {
			t.Errorf("the character ends at %v", got)
		}
		if got > theirs[i]+0.01*math.Abs(theirs[i]) {
			above++
			t.Logf("%s: %v against %v", inst.Name, got, theirs[i])
		}
	}
	if above > 1 {
		t.Errorf("%d energies are more than 1%% above OpenGM's", above)
	}
}

func TestEnergiesWithNothingInThem(t *testing.T) {
	empty, unaries := lsa.NewBuilder(0), lsa.NewBuilder(2)
	empty.AddConstant(7)
	unaries.AddUnary(0, 3, 5)
	unaries.AddUnary(1, 9, 4)
	for _, b := range []*lsa.Builder{empty, unaries} {
		for _, method := range append(slices.Clone(lsaMethods), lsa.TrustRegion{Distance: lsa.Hamming{}}) {
			if res := solve(t, build(t, b), method, nil); res.Energy != 7 || res.Stop != lsa.Converged {
				t.Error(res)
			}
		}
	}
	if res := solve(t, build(t, empty), lsa.TrustRegion{Distance: lsa.Euclidean{}}, nil); res.Energy != 7 {
		t.Error(res)
	}
}

func TestBadSettingsAreNamed(t *testing.T) {
	e := brute.Random(1, brute.Shape{Variables: 12})
	share := func(v float64) lsa.Method {
		return lsa.Auxiliary{Bound: lsa.BoundFunc(func(lsa.Tie) float64 { return v })}
	}
	for _, c := range []struct {
		want     string
		method   lsa.Method
		settings lsa.Settings
	}{
		{want: "needs a grid", method: lsa.TrustRegion{Distance: lsa.Euclidean{}}},
		{want: "α (Alpha) is 1", method: lsa.TrustRegion{Alpha: 1}},
		{want: "τ1 (Tau1) is 0.5", method: lsa.TrustRegion{Tau1: 0.5}},
		{want: "λ0 (Lambda0) is NaN", method: lsa.TrustRegion{Lambda0: new(math.NaN())}},
		{want: "a cost of 0", method: lsa.TrustRegion{Distance: lsa.DistanceFunc(func(*lsa.State, int) float64 { return 0 })}},
		{want: "the schedule gave λ = -1", method: lsa.TrustRegion{Schedule: lsa.ScheduleFunc(func(lsa.Step) float64 { return -1 })}},
		{want: "a share of 1.5, outside [0, 1]", method: share(1.5)},
		{want: "a share of NaN", method: share(math.NaN())},
		{want: "the bound has no function", method: lsa.Auxiliary{Bound: lsa.BoundFunc(nil)}},
		{want: "stage 2 of the chain is nil", method: lsa.Chain{lsa.Auxiliary{}, nil}},
		{want: "one of them is nil"},
		{"has 2 labels, but the model has 12", lsa.TrustRegion{}, lsa.Settings{Start: lsa.Labels{0, 1}}},
		{"variable 0 has label 2", lsa.TrustRegion{}, lsa.Settings{Start: slices.Repeat(lsa.Labels{2}, 12)}},
		{`unknown rule "twos"`, lsa.TrustRegion{}, lsa.Settings{Start: lsa.StartRule("twos")}},
		{"TimeLimit is -1s", lsa.TrustRegion{}, lsa.Settings{TimeLimit: -time.Second}},
	} {
		if _, err := lsa.Minimize(t.Context(), e, c.method, &c.settings); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestAnyScheduleEnds(t *testing.T) {
	for _, lambda := range []float64{0, 1e300} {
		stubborn := lsa.ScheduleFunc(func(lsa.Step) float64 { return lambda })
		if res := solve(t, gridEnergy(4), lsa.TrustRegion{Schedule: stubborn}, nil); res.Stop != lsa.Converged {
			t.Error(res)
		}
	}
}

func TestAFailingHookKeepsTheResult(t *testing.T) {
	broken := errors.New("broken")
	res, err := lsa.Minimize(t.Context(), gridEnergy(12), lsa.TrustRegion{}, &lsa.Settings{OnStep: func(s lsa.Step) error {
		if s.Index == 3 {
			return broken
		}
		return nil
	}})
	if !errors.Is(err, broken) || res.Stop != lsa.Failed || res.Steps != 3 || !nearly(res.Energy, res.Trace[2].Energy) {
		t.Errorf("got %v and %v", res, err)
	}
}

func TestTimeInHooksIsNotCounted(t *testing.T) {
	const pause = 400 * time.Millisecond
	began := time.Now()
	res := solve(t, gridEnergy(4), lsa.TrustRegion{}, &lsa.Settings{MaxSteps: 1, OnStep: func(lsa.Step) error {
		time.Sleep(pause)
		return nil
	}})
	if outside := time.Since(began); res.Elapsed > outside-pause {
		t.Errorf("the run counts %v of %v", res.Elapsed, outside)
	}
}

// cancelling is Hamming, and cancels the run as it prepares its second move.
type cancelling context.CancelFunc

func (cancel cancelling) Begin(s *lsa.State) (func() []float64, error) {
	measure, err := lsa.Hamming{}.Begin(s)
	return func() []float64 {
		if s.Step() > 1 {
			cancel()
		}
		return measure()
	}, err
}

func TestCancellingWithinAStepKeepsTheBest(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	res, err := lsa.Minimize(ctx, gridEnergy(12), lsa.TrustRegion{Distance: cancelling(cancel)}, nil)
	if err != nil || res.Stop != lsa.Cancelled || !(res.Energy < res.StartEnergy) || res.Cuts != res.Trace[len(res.Trace)-1].Cuts {
		t.Errorf("got %v and %v", res, err)
	}
}

func TestChainGoesOnFromTheLastStage(t *testing.T) {
	e := gridEnergy(12)
	first := solve(t, e, lsa.Auxiliary{}, nil)
	second := solve(t, e, lsa.TrustRegion{}, &lsa.Settings{Start: first.Labels})
	both := solve(t, e, lsa.Chain{lsa.Auxiliary{}, lsa.TrustRegion{}}, nil)
	if !slices.Equal(both.Labels, second.Labels) || both.Steps != first.Steps+second.Steps ||
		both.Trace[first.Steps].Source != "lsa-tr" || both.Params["2.distance"] != "euclidean" {
		t.Errorf("%v with %v, want %v", both, both.Params, second)
	}
}

// Small cases leave the shortcuts of late steps untried: few movable variables, and
// distances measured pixel by pixel.
func TestShortcutsLeaveTheTraceAsItIs(t *testing.T) {
	for _, all := range []bool{false, true} {
		for seed := range uint64(6) {
			e := brute.Random(seed, brute.Shape{Grid: lsa.Grid{Width: 41, Height: 23}})
			plain := lsa.DistanceFunc(func(s *lsa.State, p int) float64 {
				nearest := math.Inf(1)
				for q := range e.NumVariables() {
					if s.At(q) != s.At(p) {
						nearest = min(nearest, float64((p%41-q%41)*(p%41-q%41)+(p/41-q/41)*(p/41-q/41)))
					}
				}
				return math.Sqrt(nearest) - 0.5
			})
			start := make(lsa.Labels, e.NumVariables())
			start[seed*97] = 1
			settings := &lsa.Settings{Start: start, MaxSteps: 12}
			fast := solve(t, e, lsa.TrustRegion{LinearizeAll: all, Lambda0: new(1e3)}, settings)
			slow := solve(t, e, lsa.TrustRegion{LinearizeAll: all, Lambda0: new(1e3), Distance: plain, Linearization: everyStep{}}, settings)
			same := func(a, b lsa.Step) bool {
				return a.Flipped == b.Flipped && nearly(a.Distance, b.Distance) && nearly(a.Lambda, b.Lambda) && nearly(a.Energy, b.Energy)
			}
			if !slices.EqualFunc(fast.Trace, slow.Trace, same) {
				t.Errorf("seed %d: %v against %v", seed, fast, slow)
			}
		}
	}
}

// everyStep is Taylor, but not known to be.
type everyStep struct{ lsa.Taylor }

func TestAStepAllocatesNothing(t *testing.T) {
	e := gridEnergy(40)
	for _, method := range []lsa.Method{lsa.TrustRegion{}, lsa.TrustRegion{LinearizeAll: true}, lsa.Auxiliary{Bound: lsa.Permutation{}}} {
		allocations := func(steps int) float64 {
			// A pool that has lost its buffer adds one now and then, so take the fewest.
			fewest := math.Inf(1)
			for range 20 {
				fewest = min(fewest, testing.AllocsPerRun(1, func() {
					if res := solve(t, e, method, &lsa.Settings{MaxSteps: steps, NoTrace: true}); res.Steps != steps {
						t.Fatal(res)
					}
				}))
			}
			return fewest
		}
		if few, many := allocations(1), allocations(10); many != few {
			t.Errorf("%s: %v allocations with one step, and %v with ten", method.Name(), few, many)
		}
	}
}

func TestTiesDoNotHoldTheStart(t *testing.T) {
	ring := lsa.NewBuilder(4)
	for p := range 4 {
		ring.AddPotts(p, (p+1)%4, -1)
	}
	if res := solve(t, build(t, ring), lsa.TrustRegion{}, nil); res.Energy != -4 {
		t.Error(res)
	}
}

func TestAnObjectCanAppearAfterAConstantLabelling(t *testing.T) {
	// A square far from the border, under curvature: the first step clears the image.
	const side = 40
	b, inside := lsa.NewBuilder(side*side), 0.0
	b.SetGrid(lsa.Grid{Width: side, Height: side})
	for p := range side * side {
		col, row := p%side, p/side
		if min(col, row) >= 13 && max(col, row) < 27 {
			b.AddUnary(p, 1, 0)
			inside++
		} else {
			b.AddUnary(p, 0, 1)
		}
		if max(col, row) < side-1 {
			for _, q := range [][2]int{{p, p + 1}, {p, p + side}, {p + 1, p + side + 1}, {p + side, p + side + 1}} {
				b.AddPotts(q[0], q[1], 1)
			}
			b.AddPotts(p, p+side+1, -1)
			b.AddPotts(p+1, p+side, -1)
		}
	}
	if res := solve(t, build(t, b), lsa.TrustRegion{}, nil); res.Trace[0].Energy != inside || res.Energy != 4 {
		t.Errorf("%v after a first step to %v, want the four corners", res, res.Trace[0].Energy)
	}
}
