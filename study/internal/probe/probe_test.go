package probe

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/fusion"
	"github.com/lsalab/lsalab/study/internal/list"
)

func TestARunIsProbedByWhatItUses(t *testing.T) {
	for text, want := range map[string]string{
		`lsa.TrustRegion{}; lsa.Settings{Start: lsa.StartRule("ones"), Threads: 1}`: "[lsa.TrustRegion{}]",
		"lsa.Auxiliary{Bound: lsa.Permutation{Fixed: true}}":                        "[lsa.Auxiliary{Bound: lsa.Permutation{Fixed: true}}]",
		`lsa.Auxiliary{Bound: main.tanh{Beta: 2, Name: "baseline.ICM{}"}}`:          "[lsa.Auxiliary{}]",
		"baseline.LBP{Damping: 0.5}":                                                "[baseline.LBP{} baseline.LBP{Damping: 0.125} baseline.LBP{Damping: 3}]",
		"lsa.Presolved{Method: baseline.ICM{}}":                                     "[lsa.Presolved{Method: probe.descent{}} baseline.ICM{}]",
		"lsa.Chain([baseline.ICM{}, baseline.IPFP{}])":                              "[baseline.ICM{} baseline.IPFP{}]",
		"main.mine{}":    "[lsa.TrustRegion{} lsa.Auxiliary{}]",
		"external.ILP{}": "[]",
		"baseline.ICM{}; energy segment.Problem{Priors: [segment.Length{Weight: 2}]}": "[baseline.ICM{} segment.Problem{} segment.Length{}]",
	} {
		if got := fmt.Sprint(list.Map(probesOf(text), func(p *probe) string { return p.text })); got != want {
			t.Errorf("%s is probed by %s, want %s", text, got, want)
		}
	}
}

func TestEveryMethodAndTermHasResultsThatRepeat(t *testing.T) {
	const nothing = "e3b0c442" // the hash of no results
	for kind, probes := range families() {
		first := probes()[0]
		if outcome := first.outcome(); outcome == nothing || outcome == nothing+","+nothing || outcome == "panic" || outcome == tooSlow {
			t.Errorf("%s has the outcome %s", kind, outcome)
		} else if again := safely(patience, first.run); again != outcome {
			t.Errorf("%s gives %s and then %s", kind, outcome, again)
		}
	}
}

func TestOnlyAChangeOfItsOwnResultsFlagsARun(t *testing.T) {
	const text = "lsa.Chain([baseline.ICM{}, baseline.IPFP{}])"
	now := Fingerprint(text)
	for stored, want := range map[string]bool{
		now: false, "": false, "0123456789ab": true,
		strings.Replace(now, "=", "=0", 1): true,
		now + " 00000000=1":                false, // a probe that is gone
		version + fields(probesOf(text)[0].id, strings.Split(probesOf(text)[0].outcome(), ",")[0]+",other", "vax"): false,
	} {
		if Changed(stored, text) != want {
			t.Errorf("%q is flagged: %v", stored, !want)
		}
	}
}

func TestRunsOfTheReleasesAreFlaggedByTheirMethod(t *testing.T) {
	const first, second = "725a7cbdae96", "bd554d4d45bd"
	if Changed(first, "baseline.ICM{}") || Changed(second, "baseline.IPFP{}") || Changed(first, "external.ILP{}") {
		t.Error("a method that has not changed is flagged")
	}
	if !Changed(first, "fusion.Search{}") {
		t.Error("lsa-fusion has had other proposals since the first release, but is not flagged")
	}
	for line := range strings.Lines(released) {
		text := strings.TrimSpace(line[strings.LastIndex(line, "\t"):])
		if !slices.ContainsFunc(families()[literalsOf(text)[0].kind](), func(p *probe) bool { return p.text == text }) {
			t.Errorf("the probe %s of a release is gone", text)
		}
	}
}

func TestAPartThatNoProbeHasIsProbedInItsMethod(t *testing.T) {
	heated := func(heat float64) string {
		return Itself(fusion.Search{Proposals: []fusion.Proposal{fusion.Anneal{Heat: heat}}})
	}
	if Itself(lsa.Auxiliary{Bound: lsa.Half{}}) != "" || !Differ(heated(0.01), heated(2)) || Differ(heated(2), heated(2)) {
		t.Error(heated(0.01), heated(2))
	}
}

func TestAResultNamesItsParts(t *testing.T) {
	res, err := lsa.Minimize(t.Context(), small()[0], lsa.TrustRegion{Distance: lsa.Hamming{}}, nil)
	if err != nil || !strings.Contains(SettingsOf(res), "lsa.Hamming{}") {
		t.Error(SettingsOf(res), err)
	}
}
