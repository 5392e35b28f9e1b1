package highorder

// Reduce writes w·Π s_p, of three or more variables, as pairs. extra adds a new variable z at
// that cost and returns it, and pair adds w·s_p·s_q. The minimum over the new variables is the product.
func Reduce(variables []int, w float64, extra func(cost float64) (z int), pair func(p, q int, w float64)) {
	// Below, S is the sum of the k variables, and addSwitch adds z·(offset + slope·S).
	k := len(variables)
	addSwitch := func(slope, offset float64) {
		z := extra(offset)
		for _, p := range variables {
			pair(p, z, slope)
		}
	}
	if w < 0 { // min_z w·z·(S − k + 1)
		addSwitch(w, w*float64(1-k))
		return
	}
	// w·S(S−1)/2 + Σ_i min_z w·z·(c·(2i − S) − 1), with c = 1 if 2i + 1 = k, else 2
	for i, p := range variables {
		for _, q := range variables[:i] {
			pair(p, q, w)
		}
	}
	for i := 1; 2*i < k; i++ {
		c := min(2, k-2*i)
		addSwitch(-w*float64(c), w*float64(2*i*c-1))
	}
}
