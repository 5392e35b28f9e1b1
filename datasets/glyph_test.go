package datasets

import (
	"math"
	"testing"

	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
)

// traits are what docs/guides/datasets.md compares. With -v the tests print them.
type traits struct {
	variables, pairs, degree int
	supermodular, unlabelled float64
	// lead is how far LSA-TR ends below LSA-AUX, and gap how far above the roof dual.
	lead, gap float64
}

func traitsOf(t *testing.T, inst *Instance) traits {
	t.Helper()
	e := inst.Energy
	dual := minimize(t, inst, baseline.QPBO{})
	reached := minimize(t, inst, lsa.TrustRegion{}).Energy
	tr := traits{
		variables: e.NumVariables(), pairs: e.NumPairs(), supermodular: float64(e.NumSupermodular()) / float64(e.NumPairs()),
		lead: minimize(t, inst, lsa.Auxiliary{}).Energy - reached, gap: reached - dual.LowerBound,
	}
	for p, open := range dual.Unlabelled {
		tr.degree = max(tr.degree, e.Degree(p))
		if open {
			tr.unlabelled += 1 / float64(tr.variables)
		}
	}
	t.Logf("%s: %d variables, %d pairs, degree %d, %.1f%% supermodular, %.1f%% unlabelled, LSA-TR %.1f below LSA-AUX and %.0f above the roof dual",
		inst.Name, tr.variables, tr.pairs, tr.degree, 100*tr.supermodular, 100*tr.unlabelled, tr.lead, tr.gap)
	return tr
}

func TestGlyphsAreAFairStandIn(t *testing.T) {
	var glyphs []traits
	ties := 0
	for _, r := range Select("synthetic/glyph_*") {
		glyphs = append(glyphs, traitsOf(t, open(t, r.Name())))
		if math.Abs(glyphs[len(glyphs)-1].lead) < 0.01 {
			ties++
		}
	}
	if len(glyphs) != 10 || ties > 3 {
		t.Errorf("LSA-TR and LSA-AUX tie on %d of %d glyphs", ties, len(glyphs))
	}
	t.Run("beside the real character", func(t *testing.T) {
		character := traitsOf(t, open(t, testenv.Data(t, realCharacter+".h5.gz")))
		for seed, g := range glyphs {
			if g.variables != character.variables || g.pairs != character.pairs || g.degree != character.degree ||
				math.Abs(g.supermodular-character.supermodular) > 0.03 || math.Abs(g.unlabelled-character.unlabelled) > 0.05 {
				t.Errorf("seed %d has %+v, but the character %+v", seed, g, character)
			}
		}
	})
}
