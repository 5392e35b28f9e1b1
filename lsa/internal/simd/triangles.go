package simd

// Triangle is the inequality 1 + Σ ±x_e ≥ 0 and its multiplier. Literal 2e stands for x_e, and 2e + 1 for −x_e.
type Triangle struct {
	Literals [3]int32
	ID       int32 // the caller's
	Lambda   float64
}

// SweepTriangles takes each triangle in turn, with x_e the entry z_e clipped to ±1. It lowers λ by
// step times the slack, but not below 0, and moves the z of each literal by gamma times that change.
func SweepTriangles(triangles []Triangle, z []float64, gamma, step float64) {
	sweepTriangles(triangles, z, gamma, step)
}

func sweepTrianglesGo(triangles []Triangle, z []float64, gamma, step float64) {
	for i := range triangles {
		t := &triangles[i]
		p, q, r := &z[t.Literals[0]>>1], &z[t.Literals[1]>>1], &z[t.Literals[2]>>1]
		signP, signQ, signR := signs[t.Literals[0]&1], signs[t.Literals[1]&1], signs[t.Literals[2]&1]
		slack := (max(-1, min(1, signP**p)) + max(-1, min(1, signQ**q))) + (max(-1, min(1, signR**r)) + 1)
		fall := min(t.Lambda, float64(step*slack))
		t.Lambda -= fall
		move := float64(gamma * fall)
		*p, *q, *r = *p-signP*move, *q-signQ*move, *r-signR*move
	}
}

var signs = [2]float64{1, -1}
