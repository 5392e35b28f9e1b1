package tune

import (
	"fmt"
	"math"
	"testing"
)

func TestAScheduleKeepsToItsBudget(t *testing.T) {
	for budget := range 300 {
		for _, candidates := range []int{2, 7, math.MaxInt} {
			s := Fit(budget, candidates, 4, 20)
			if (s == nil) != (budget < 8) || s.Cost() > budget || s != nil && s[0].Blocks < 4 {
				t.Fatalf("a budget of %d for %d gives %v", budget, candidates, s)
			}
			if budget/20 >= candidates && fmt.Sprint(s) != fmt.Sprint(Schedule{{candidates, 20}}) {
				t.Fatalf("%d would try all %d on all blocks, but gives %v", budget, candidates, s)
			}
		}
	}
}

func TestMeanRanks(t *testing.T) {
	nan := math.NaN()
	// By column the ranks are 1 2.5 2.5, then 3 2 1, then 2.5 1 2.5.
	if got := MeanRanks([][]float64{{0.1, nan, nan}, {0.3, 2e9, 0}, {math.Nextafter(0.3, 1), 1e9, math.Inf(1)}}); fmt.Sprint(got) != fmt.Sprint([]float64{6.5 / 3, 5.5 / 3, 2}) {
		t.Errorf("the mean ranks are %v", got)
	}
}
