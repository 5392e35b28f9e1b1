package main

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lsalab/lsalab/internal/hanzi"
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

func TestSolvingMakesTheShippedRecordsAgain(t *testing.T) {
	var records []hanzi.Record
	var minima []lsa.Labels
	for _, seed := range []int{1, 2, 3} {
		record, res, err := solving{}.prove(t.Context(), seed)
		ok(t, err)
		if record != hanzi.Records()[seed] {
			t.Errorf("got %+v, but %+v is shipped", record, hanzi.Records()[seed])
		}
		records, minima = append(records, record), append(minima, res.Labels)
	}
	out := t.TempDir()
	ok(t, folder(out).writeRecords(records, minima))
	lines, err := os.ReadFile(filepath.Join(out, recordsFile))
	ok(t, err)
	sheet, err := os.ReadFile(filepath.Join(out, bestFile))
	ok(t, err)
	bitmaps, err := hanzi.DecodeSheet(sheet)
	ok(t, err)
	for i, record := range records {
		if hanzi.DecodeRecords(lines)[record.Seed] != record || !slices.Equal(bitmaps[record.Seed].Ink, minima[i]) {
			t.Errorf("seed %d is not read back", record.Seed)
		}
	}
}
