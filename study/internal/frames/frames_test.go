package frames

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-gota/gota/dataframe"
	"github.com/lsalab/lsalab/study/internal/analysis"
)

func TestAColumnOfOursNeverHidesOneOfTheUsers(t *testing.T) {
	r := &run{
		Instance: "i", Method: "m", Label: "m", Energy: 3, BestKnown: math.NaN(), LowerBound: 1, Model: "length=2", Late: time.Second / 2,
		Params: map[string]string{"model": "mine", "energy": "4"}, Metrics: map[string]float64{"late": 9},
	}
	frame := Runs(analysis.New([]*run{r}, nil, analysis.Options{}))
	for name, want := range map[string]string{
		"model": "mine", "run_model": "length=2", "energy": "3.000000", "method_energy": "4.000000",
		"late": "9.000000", "run_late": "0.500000", "gap_to_bound": "2.000000",
	} {
		if got := frame.Col(name); got.Err != nil || got.Records()[0] != want {
			t.Errorf("%s is %v, want %s", name, got, want)
		}
	}
	if slices.Contains(frame.Names(), "at_optimum") {
		t.Error("there is a column at_optimum, though nothing is proven")
	}
}

func TestCSVKeepsEveryDigitAndEveryType(t *testing.T) {
	rows := []int{0, 1}
	frame := dataframe.New(
		Column("x", rows, func(i int) float64 { return []float64{0.1 + 0x1p-55, 2}[i] }),
		Column("name", rows, func(i int) string { return []string{"=1+1", "007"}[i] }))
	var text strings.Builder
	if err := WriteCSV(&text, frame); err != nil {
		t.Fatal(err)
	}
	back, err := ReadCSV(strings.NewReader(text.String()))
	if err != nil || !slices.Equal(back.Col("x").Float(), frame.Col("x").Float()) || !slices.Equal(back.Col("name").Records(), []string{"=1+1", "007"}) {
		t.Errorf("%v came back as %v, %v", &text, back, err)
	}
}
