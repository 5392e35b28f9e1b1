package approx

// HalfPlane is the sum of the ½ bounds of all supermodular pairs, in closed form:
// Σ_q (w_pq/2)(1 + x_q − x_p).
func HalfPlane(at *Point, numSupermodular int) Plane {
	if numSupermodular == 0 {
		return func() ([]float64, error) { return at.SupSlope, nil }
	}
	slopes, totals := make([]float64, len(at.X)), make([]float64, len(at.X))
	for p := range totals {
		_, weights := at.Row(p, Supermodular)
		totals[p] = Sum(weights)
	}
	return func() ([]float64, error) {
		for p, label := range at.X {
			slopes[p] = (float64(1-label)*totals[p] + at.SupSlope[p]) / 2
		}
		return slopes, nil
	}
}

// Without takes out of a plane what it has of the pairs that have been taken: their Taylor
// planes at x or, if halved, their ½ bounds.
func (r *Rest) Without(whole Plane, x []int32, halved bool) Plane {
	return func() ([]float64, error) {
		slopes, err := whole()
		if err != nil {
			return nil, err
		}
		for t := range r.Taken {
			if t.W <= 0 {
				continue
			}
			toP, toQ := float64(x[t.Q]), float64(x[t.P])
			if halved && toP == toQ {
				toP, toQ = 0.5, 0.5
			}
			slopes[t.P] -= t.W * toP
			slopes[t.Q] -= t.W * toQ
		}
		return slopes, nil
	}
}
