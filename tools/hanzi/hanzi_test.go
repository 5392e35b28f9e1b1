package main

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lsalab/lsalab/internal/hanzi"
	"github.com/lsalab/lsalab/internal/testkit/brute"
	"github.com/lsalab/lsalab/internal/testkit/testenv"
	"github.com/lsalab/lsalab/lsa"
)

func ok(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestTrainingRendersTheShippedCharacters(t *testing.T) {
	small := training{
		Fonts: "/usr/share/fonts/truetype", Scenes: 20, HeldOut: 1, UnaryDepth: 4, PairDepth: 2,
		UnaryDeviation: 1, PairDeviation: []float64{0.01}, Growth: []float64{0}, Iterations: 5,
	}
	if _, err := loadTypefaces(small.Fonts); err != nil || runtime.GOARCH != "amd64" {
		testenv.Missing(t, "fonts-klee and fonts-yusei-magic, on amd64")
	}
	out := t.TempDir()
	ok(t, small.Run(t.Context(), folder(out), io.Discard))
	sheet, err := os.ReadFile(filepath.Join(out, "characters.png"))
	ok(t, err)
	rendered, err := hanzi.DecodeSheet(sheet)
	ok(t, err)
	if shipped, err := hanzi.Characters(); !reflect.DeepEqual(rendered, shipped) {
		t.Errorf("the bitmaps differ from those of the set (%v)", err)
	}
}

// The energy's own gains give the pseudo-likelihood by another way.
func TestLikelihoodIsThatOfTheEnergy(t *testing.T) {
	bitmaps, err := hanzi.Characters()
	ok(t, err)
	random := newRandom(0)
	scenes := []hanzi.Scene{hanzi.NewScene(bitmaps[0], random.IntN)}
	samples := subsample(scenes, random)
	var trees hanzi.Field
	for _, offset := range hanzi.Offsets {
		trees = append(trees, grow(samples, offset, 3, random))
	}
	l := newLikelihood(trees, samples)
	tables, direction, gradient := make([]float64, l.numEntries()), make([]float64, l.numEntries()), make([]float64, l.numEntries())
	for i := range tables {
		tables[i], direction[i] = hanzi.Quantum*float64(random.IntN(200)-100), random.NormFloat64()
	}
	e, err := l.rounded(tables).Energy(scenes[0])
	ok(t, err)
	gains, err := e.Gains(scenes[0].Ink)
	ok(t, err)
	var want float64
	for _, s := range samples {
		want += s.weight * math.Log1p(math.Exp(gains[s.scene.Variable(s.at)]))
	}
	if got := l.evaluate(tables, gradient); math.Abs(got/want-1) > 1e-9 {
		t.Errorf("the value is %v, want %v", got, want)
	}
	slope := floats.Dot(gradient, direction)
	at := func(step float64) float64 {
		return l.evaluate(floats.AddScaledTo(make([]float64, len(tables)), tables, step, direction), gradient)
	}
	if difference := (at(1e-5) - at(-1e-5)) / 2e-5; math.Abs(slope/difference-1) > 1e-6 {
		t.Errorf("the slope is %v, want %v", slope, difference)
	}
}

func TestBoundsAgainstBruteForce(t *testing.T) {
	const trials, n = 10, 14
	proofs := 0
	for seed := range uint64(trials) {
		random, b := newRandom(seed), lsa.NewBuilder(n)
		for p := range n {
			for q := range p + 1 {
				b.AddProduct(p, q, hanzi.Quantum*float64(random.IntN(201)-100))
			}
		}
		e, err := b.Build()
		ok(t, err)
		least, _ := brute.Minimum(e)
		record, _, err := solving{Rounds: 60, Anneals: 2}.solve(t.Context(), e)
		ok(t, err)
		if record.LowerBound > least || record.BestKnown != least {
			t.Errorf("seed %d gives %+v, and the minimum is %v", seed, record, least)
		}
		if record.LowerBound == least && record.RoofDual < least {
			proofs++
		}
		// A bound must also hold long before the search has settled, and about a poor labelling.
		r, poor := newRelaxation(e), brute.RandomLabels(seed, n)
		for range 3 {
			r.tighten(augmentation{penalty: 5, barrier: 1, incumbent: poor})
			if bound, err := r.boundFor(poor); err != nil || bound > least {
				t.Errorf("seed %d has the bound %v (%v), above the minimum %v", seed, bound, err, least)
			}
		}
	}
	if proofs < trials/2 {
		t.Errorf("only %d of %d were proven past roof duality", proofs, trials)
	}
}

func TestRecordsOnlyImprove(t *testing.T) {
	out := folder(t.TempDir())
	for _, r := range []hanzi.Record{{Seed: 7, LowerBound: -9, BestKnown: -2}, {Seed: 7, LowerBound: -5, BestKnown: -1}, {Seed: 3}} {
		bitmaps, err := hanzi.Characters()
		ok(t, err)
		x := make(lsa.Labels, len(bitmaps[r.Seed].Ink))
		x[-int(r.BestKnown)] = 1
		ok(t, out.improve(r, x))
	}
	records, best, err := out.readRecords()
	ok(t, err)
	if r := records[7]; len(records) != 2 || r.LowerBound != -5 || r.BestKnown != -2 || best[7].Ink[2] != 1 {
		t.Errorf("got %+v, with the labels %v", records, best[7].Ink[:3])
	}
}
