package main

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestCertifyAddsABoundAndKeepsTheMethodsLabels(t *testing.T) {
	// From all zeros no single flip gains, but all ones is lower. The second model says so with a term of order three.
	const pairwise = "p qubo 0 2 2 1\n0 0 1\n1 1 1\n0 1 -5\n"
	const higher = "MARKOV\n3\n2 2 2\n1\n3 0 1 2\n8 1 0.5 0.5 0.5 0.5 0.5 0.5 20.085536923187668\n"
	for _, c := range []struct {
		file, text, start, note string
		energy                  float64
	}{
		{"m.qubo", pairwise, "zeros", "the minimum, -3; --method exact", 0},
		{"m.qubo", pairwise, "ones", "", -3},
		{"m.uai", higher, "zeros", "--method reduced-exact", 0},
		{"m.uai", higher, "ones", "", -3},
	} {
		r := lsalab(t, "solve", tempFile(t, c.file, c.text), "--method", "reduced-icm", "--start", c.start, "--certify", "1m", "--json")
		var got struct {
			Energy, Gap    float64
			LowerBound     float64 `json:"lower_bound"`
			CertifySeconds float64 `json:"certify_seconds"`
			Optimal        bool
			Method         string
			Notes          []string
		}
		if err := json.Unmarshal([]byte(r.stdout), &got); err != nil {
			t.Fatalf("%v: %+v", err, r)
		}
		requireNear(t, "the energy", got.Energy, c.energy, 1e-9)
		requireNear(t, "the bound", got.LowerBound, -3, 1e-9)
		requireNear(t, "the gap", got.Gap, c.energy+3, 1e-9)
		if got.Optimal != (c.note == "") || got.Method != "reduced-icm" || got.CertifySeconds <= 0 || !strings.Contains(strings.Join(got.Notes, " "), c.note) {
			t.Errorf("%s from %s: %s", c.file, c.start, r.stdout)
		}
	}
}

func TestCertifyRefusesMoreLabels(t *testing.T) {
	r := lsalab(t, "solve", tempFile(t, "m.uai", "MARKOV\n1\n3\n1\n1 0\n3 1 2 3\n"), "--certify", "1s")
	if r.code == 0 || r.stdout != "" || !strings.Contains(r.stderr, "--certify needs a binary model") {
		t.Errorf("got %+v", r)
	}
}
