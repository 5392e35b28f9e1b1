package datasets

import (
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lsalab/lsalab/internal/hanzi"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
	"github.com/lsalab/lsalab/lsa/baseline"
)

// withoutPairs labels each pixel by its unary cost when all the others are one half.
// That is the field of the Ising form, the most that an energy says without its pairs.
func withoutPairs(e *lsa.Energy) lsa.Labels {
	x := make(lsa.Labels, e.NumVariables())
	for p := range x {
		cost := e.Unary(p)
		for _, w := range e.Neighbors(p) {
			cost += w / 2
		}
		if cost < 0 {
			x[p] = 1
		}
	}
	return x
}

// The energies are sums of whole quanta, so equality also pins all hundred instances.
func TestHanziRecordsAndCompletions(t *testing.T) {
	sheet, err := os.ReadFile("../internal/hanzi/data/best.png")
	ok(t, err)
	best, err := hanzi.DecodeSheet(sheet)
	ok(t, err)
	field, err := hanzi.Learned()
	ok(t, err)
	refs := Select("synthetic/hanzi_*")
	if len(refs) != 100 || len(best) != 100 {
		t.Fatalf("%d instances and %d labellings", len(refs), len(best))
	}
	var found, paper, unaries, ising, seenWrong float64
	for seed, ref := range refs {
		inst, err := ref.Open()
		ok(t, err)
		energy, err := inst.Energy.Eval(best[seed].Ink)
		ok(t, err)
		record := hanzi.Records()[seed]
		if energy != *inst.BestKnown || *inst.LowerBound != energy || energy < record.RoofDual || record.Open < 200 {
			t.Errorf("%s has %+v, and its best labelling has the energy %v", ref, record, energy)
		}
		listed, err := hanziSummary(recipe{seed: seed})
		if err != nil || !reflect.DeepEqual(listed, summarize(inst)) {
			t.Errorf("the catalogue's row differs from %v (%v)", inst, err)
		}
		scene, err := hanziScene(seed)
		ok(t, err)
		found += scene.HiddenError(best[seed].Ink)
		paper += scene.HiddenError(make(lsa.Labels, len(inst.Truth)))
		unaries += scene.HiddenError(field.ByUnaries(scene))
		ising += scene.HiddenError(withoutPairs(inst.Energy))
		for p, label := range inst.Truth {
			if label != best[seed].Ink[p] && !scene.Point(p).In(scene.Box) {
				seenWrong++
			}
		}
	}
	t.Logf("hidden pixels wrong: best labellings %.1f%%, paper %.1f%%, the unaries' tree %.1f%%, the Ising field %.1f%%; seen pixels wrong: %v",
		found, paper, unaries, ising, seenWrong)
	if found > 0.6*min(paper, unaries) || found > 0.9*ising {
		t.Error("the best labellings are not clearly better")
	}
	if seenWrong > 0 {
		t.Error("a best labelling changes a pixel that is seen")
	}
}

// A set on which the methods tied, or all reached the minimum, would be of no use for comparing them.
func TestHanziRanksMethods(t *testing.T) {
	const instances, apart = 8, 1.25
	ranking := []lsa.Method{lsa.Adaptive{}, lsa.TrustRegion{}, lsa.Auxiliary{}, baseline.QPBO{}}
	gaps := make([]float64, len(ranking))
	for seed := range instances {
		inst := open(t, fmt.Sprint("synthetic/hanzi_seed", seed))
		for i, method := range ranking {
			gap := minimize(t, inst, method).Energy - *inst.LowerBound
			if gaps[i] += gap / instances; gap < 0 {
				t.Errorf("%s ends %v below the minimum of seed %d", method.Name(), -gap, seed)
			}
		}
	}
	t.Log("the mean gaps are", gaps)
	for i, better := range gaps[:len(gaps)-1] {
		if better == 0 || gaps[i+1] < apart*better {
			t.Errorf("%s is not clearly ahead of %s", ranking[i].Name(), ranking[i+1].Name())
		}
	}
	t.Run("beside the real character", besideTheCharacter)
}

func besideTheCharacter(t *testing.T) {
	character := traitsOf(t, open(t, testenv.Data(t, realCharacter+".h5.gz")))
	for seed := range 4 {
		inst := open(t, fmt.Sprint("synthetic/hanzi_seed", seed))
		got := traitsOf(t, inst)
		if got.degree != character.degree || math.Abs(got.lead) < 0.01 || got.unlabelled*float64(got.variables) < 200 {
			t.Errorf("seed %d has %+v, and the character %+v", seed, got, character)
		}
	}
}

func TestHanziStandsInForTheCharacters(t *testing.T) {
	useFolder(t)
	if refs := Inpainting(); len(refs) != 100 || refs[99].Name() != "synthetic/hanzi_seed99" || Characters()[0].Name() != "synthetic/glyph_64x80_seed0" {
		t.Errorf("got %s and %s", names(refs), names(Characters()))
	}
	first, again := open(t, "synthetic/hanzi"), open(t, "synthetic/hanzi_seed100")
	if !strings.Contains(first.String(), "(synthetic data)") || !strings.Contains(first.Credit, "Open Font License") {
		t.Errorf("got %v, with the credit %q", first, first.Credit)
	}
	if !slices.Equal(first.Truth, again.Truth) || reflect.DeepEqual(first.Image, again.Image) || again.BestKnown != nil {
		t.Errorf("seed 100 should hide another box in character 0, and have no record: %v", again)
	}
	first.Truth[0], *first.BestKnown = 1, 0
	if fresh := open(t, "synthetic/hanzi"); fresh.Truth[0] != 0 || *fresh.BestKnown == 0 {
		t.Error("instances share their memory")
	}
}

func BenchmarkOpenHanzi(b *testing.B) {
	refs := Select("synthetic/hanzi_*")
	for i := 0; b.Loop(); i++ {
		if _, err := refs[i%len(refs)].Open(); err != nil {
			b.Fatal(err)
		}
	}
}
