package spin

import (
	"math"

	"github.com/lsalab/lsalab/internal/numeric"
)

// Floor is a sum that rounding cannot raise. Its zero value is zero.
type Floor struct {
	sum     numeric.Sum
	rounded float64 // the sizes of all results that were rounded on the way
	terms   float64
}

// Add adds a term, which may itself be the rounded result of one operation.
func (f *Floor) Add(term float64) {
	f.sum.Add(term)
	f.Allow(2 * term)
}

// Allow allows for one rounding of a result of that size, which changes it by at most 2⁻⁵³ of it.
func (f *Floor) Allow(size float64) {
	f.rounded += math.Abs(size)
	f.terms++
}

// Value returns a number at or below the exact sum, which is −Inf after an overflow.
// The margin is doubled, which covers its own rounding, and has a part for underflow.
func (f *Floor) Value() float64 {
	value := f.sum.Value() - (0x1p-52*f.rounded + 0x1p-1060*f.terms)
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return math.Inf(-1)
	}
	return value
}
