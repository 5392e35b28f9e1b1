package lsa_test

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/lsalab/lsalab/lsa"
)

func TestResultJSONKeepsEveryBit(t *testing.T) {
	number := rapid.OneOf(
		rapid.Map(rapid.Uint64(), math.Float64frombits), rapid.Float64(),
		rapid.SampledFrom([]float64{math.NaN(), math.Inf(1), math.Inf(-1), math.Copysign(0, -1)}))
	rapid.Check(t, func(t *rapid.T) {
		f := func() float64 { return number.Draw(t, "number") }
		elapsed := time.Duration(rapid.Int64Min(0).Draw(t, "elapsed"))
		want := lsa.Result{
			Method: rapid.String().Draw(t, "method"), Params: map[string]string{"alpha": "2"}, Seed: rapid.Uint64().Draw(t, "seed"),
			Labels: lsa.Labels{0, 3}, Unlabelled: []bool{true, false}, Grid: lsa.Grid{Width: 1, Height: 2},
			Energy: f(), StartEnergy: f(), LowerBound: f(), Optimal: true, Stop: lsa.Hook, Notes: []string{"a", "b"}, Steps: 4, Cuts: 5, Elapsed: elapsed,
			Trace: []lsa.Step{{
				Index: 1, Source: "s", Energy: f(), Candidate: f(), Predicted: f(), Actual: f(), Ratio: f(), Lambda: f(),
				Flipped: 2, Distance: f(), Slack: f(), LowerBound: f(), Cuts: 3, Elapsed: elapsed / 3,
				Labels: lsa.Labels{1, 0}, CandidateLabels: lsa.Labels{1, 1},
			}},
		}
		data, err := json.Marshal(want)
		if err != nil {
			t.Fatal(err)
		}
		var got lsa.Result
		if err := json.Unmarshal(data, &got); err != nil {
			t.Fatal(err)
		}
		if g, w := fmt.Sprintf("%#v", got), fmt.Sprintf("%#v", want); g != w {
			t.Fatalf("got  %s\nwant %s", g, w)
		}
	})
}

func TestStepJSONHasNullForAbsentNumbers(t *testing.T) {
	data, err := json.Marshal(lsa.NewStep(math.Inf(1)))
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`"energy":"Infinity"`, `"ratio":null`, `"lower_bound":null`} {
		if !strings.Contains(string(data), want) {
			t.Errorf("%s lacks %s", data, want)
		}
	}
}

func TestResultJSONOfVersion1StillOpens(t *testing.T) {
	const stored = `{"version":1,"method":"lsa-tr","seed":7,"energy":-2.5,"start_energy":"Infinity","lower_bound":null,
		"optimal":false,"stop":"converged","steps":1,"cuts":1,"seconds":1e-05,"grid":{"width":2,"height":1},"labels":[1,0],
		"trace":[{"index":1,"energy":-2.5,"accepted":true,"seconds":0.000000004}]}`
	var r lsa.Result
	if err := json.Unmarshal([]byte(stored), &r); err != nil {
		t.Fatal(err)
	}
	if r.Energy != -2.5 || !math.IsInf(r.StartEnergy, 1) || !math.IsNaN(r.LowerBound) || r.Elapsed != 10*time.Microsecond ||
		r.Grid.Width != 2 || r.Trace[0].Elapsed != 4 || !math.IsNaN(r.Trace[0].Ratio) {
		t.Errorf("read %#v", r)
	}
}

func TestResultJSONOfVersion2KeepsItsProgress(t *testing.T) {
	const stored = `{"version":2,"method":"lsa-tr","seed":0,"energy":1,"start_energy":9,"lower_bound":null,"optimal":false,` +
		`"stop":"converged","steps":0,"cuts":3,"seconds":2,"labels":[1,0],"progress":{"best":[` +
		`{"cuts":0,"seconds":0,"energy":9,"lower_bound":null},{"cuts":1,"seconds":1,"energy":4,"lower_bound":-1},` +
		`{"cuts":3,"seconds":2,"energy":1,"lower_bound":-1}],"budgets":[{"cuts":2,"labels":[0,0]}],"paced":true}}`
	var r lsa.Result
	if err := json.Unmarshal([]byte(stored), &r); err != nil {
		t.Fatal(err)
	}
	if at, err := r.At(lsa.Budget{Cuts: 2}); err != nil || fmt.Sprint(at.Energy, at.LowerBound, at.Labels) != "4 -1 [0 0]" {
		t.Errorf("at two cuts: %#v, %v", at, err)
	}
	if again, _ := json.Marshal(r); strings.ReplaceAll(string(again), ".000000000", "") != stored {
		t.Errorf("wrote %s", again)
	}
}

func TestResultJSONRefusesWhatItCannotTrust(t *testing.T) {
	for stored, want := range map[string]string{
		`{"energy":1}`:                                             `no "version"`,
		`{"version":3,"labels":"AAE"}`:                             "upgrade",
		`{"version":1,"energy":"low"}`:                             "not a number",
		`{"version":1,"labels":[1],"unlabelled":[true,true]}`:      "mask of 2",
		`{"version":1,"labels":[1],"grid":{"width":2,"height":2}}`: "grid of 2 × 2",
	} {
		if err := json.Unmarshal([]byte(stored), new(lsa.Result)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", stored, err, want)
		}
	}
}
