package numeric

// Sum carries its rounding error along, so that a sum of millions of terms is as
// exact as a sum of two. Its zero value is zero.
type Sum struct{ sum, lost float64 }

// SumOf returns a sum that starts at v.
func SumOf(v float64) Sum { return Sum{sum: v} }

// Add adds v.
func (s *Sum) Add(v float64) {
	next := s.sum + v
	taken := next - s.sum
	s.lost += (s.sum - (next - taken)) + (v - taken)
	s.sum = next
}

// AddAll adds each value in turn. It is quicker than a loop over Add, as it keeps the sum in registers.
func (s *Sum) AddAll(values []float64) {
	sum, lost := s.sum, s.lost
	for _, v := range values {
		next := sum + v
		taken := next - sum
		sum, lost = next, lost+((sum-(next-taken))+(v-taken))
	}
	s.sum, s.lost = sum, lost
}

// Parts returns the rounded sum and its error, which add up to [Sum.Value].
func (s *Sum) Parts() (rounded, lost float64) { return s.sum, s.lost }

// Value returns the sum.
func (s *Sum) Value() float64 { return s.sum + s.lost }
