package exact

import (
	"iter"
	"math"

	"github.com/lsalab/lsalab/lsa/internal/magnitude"
)

// commonStep guesses a number of which all costs are multiples, such as 1, 2⁻⁸ or 0.01, or returns 0.
// Any two energies then differ by a multiple of it, so a gap below it is closed.
func commonStep(costs iter.Seq[float64], typical float64) float64 {
	const residue, finest = 0x1p-40, 0x1p-24
	least := math.Inf(1)
	for cost := range costs {
		if size := math.Abs(cost); size > residue*typical {
			least = min(least, size)
		}
	}
	parts := 1.0
	for cost := range costs {
		if parts *= denominator(math.Abs(cost) / least * parts); !(least/parts > finest*typical) {
			if magnitude.Whole(costs) {
				return 1
			}
			return 0
		}
	}
	return least / parts
}

// denominator returns the least k for which k·ratio is a whole number but for rounding, by a continued fraction.
func denominator(ratio float64) float64 {
	before, k := 0.0, 1.0
	for rest := ratio; math.Abs(k*ratio-math.Round(k*ratio)) > 0x1p-46*k*ratio+0x1p-30; {
		rest = 1 / (rest - math.Floor(rest))
		before, k = k, math.Floor(rest)*k+before
	}
	return k
}
