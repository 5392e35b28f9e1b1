package simd

// AddWeighted adds weights[i]·labels[i] to sums[i], with the weight clipped to low..high.
// Labels are −1, 0 or 1, and no slice is shorter than weights.
func AddWeighted(sums, weights []float64, labels []int32, low, high float64) {
	sums, labels = sums[:len(weights)], labels[:len(weights)]
	done := addWeightedHead(sums, weights, labels, low, high)
	addWeightedGo(sums[done:], weights[done:], labels[done:], low, high)
}

func addWeightedGo(sums, weights []float64, labels []int32, low, high float64) {
	sums, labels = sums[:len(weights)], labels[:len(weights)]
	for i, w := range weights {
		if w <= low {
			w = low
		} else if w >= high {
			w = high
		}
		sums[i] += w * float64(labels[i])
	}
}
