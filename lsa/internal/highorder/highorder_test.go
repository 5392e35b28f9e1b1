package highorder

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomTable(order int, rng *rand.Rand) Table {
	table := make(Table, 1<<order)
	for i := range table {
		table[i] = float64(rng.IntN(21) - 10)
	}
	return table
}

func TestATablesBoundLiesAboveIt(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 100 {
		prices := make([]float64, 1+trial%5)
		table := randomTable(len(prices), rng)
		for at := range table {
			table.Bound(at, prices)
			for flips := range table {
				plane := table[at]
				for k, price := range prices {
					plane += price * float64(flips>>k&1)
				}
				if plane < table[at^flips]-1e-12 {
					t.Fatalf("%v from %b: the plane is %v at %b", table, at, plane, at^flips)
				}
			}
		}
	}
	prices := make([]float64, 2)
	if (Table{0, 0, 0, 4}).Bound(0, prices); !slices.Equal(prices, []float64{2, 2}) {
		t.Errorf("a supermodular pair has the prices %v, want its halves", prices)
	}
}

func TestATablesPolynomialSumsToIt(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for order := range 6 {
		table := randomTable(order, rng)
		weights := table.Polynomial()
		for ones, want := range table {
			var sum float64
			for set, w := range weights {
				if set&ones == set {
					sum += w
				}
			}
			if sum != want {
				t.Errorf("%v: the polynomial is %v at %b", table, sum, ones)
			}
		}
	}
}

func TestHeldAndPenalisedTables(t *testing.T) {
	table := Table{1, math.Inf(1), -2, 5}
	if got := table.Held(0b10, 0b10); !slices.Equal(got, Table{-2, 5, -2, 5}) {
		t.Errorf("held: %v", got)
	}
	if got := table.Penalised(100); !slices.Equal(got, Table{1, 105, -2, 5}) {
		t.Errorf("penalised: %v", got)
	}
	if low, high := (Table{math.Inf(1)}).FiniteRange(); low != 0 || high != 0 {
		t.Errorf("a table without a finite cost has the range %v to %v", low, high)
	}
}

func TestTheMinimumOfAReductionIsTheProduct(t *testing.T) {
	for order := 3; order <= 7; order++ {
		for w, extras := range map[float64]int{-3: 1, 2: (order - 1) / 2} {
			variables, n := rand.New(rand.NewPCG(3, 1)).Perm(order), order
			weights := map[int]float64{} // by the set of a term's variables
			Reduce(variables, w, func(cost float64) int {
				weights[1<<n] = cost
				n++
				return n - 1
			}, func(p, q int, w float64) { weights[1<<p|1<<q] += w })

			least := slices.Repeat([]float64{math.Inf(1)}, 1<<order)
			for ones := range 1 << n {
				var sum float64
				for set, w := range weights {
					if set&ones == set {
						sum += w
					}
				}
				least[ones%len(least)] = min(least[ones%len(least)], sum)
			}
			if want := append(make([]float64, len(least)-1), w); !slices.Equal(least, want) || n-order != extras {
				t.Errorf("order %d, weight %v: %d extra variables give %v", order, w, n-order, least)
			}
		}
	}
}
