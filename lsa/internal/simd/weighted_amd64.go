//go:build !purego

package simd

import "golang.org/x/sys/cpu"

//go:noescape
func addWeightedAVX2(sums, weights *float64, labels *int32, n int, low, high float64)

// addWeightedHead does the entries that fill whole vectors, and returns their number.
func addWeightedHead(sums, weights []float64, labels []int32, low, high float64) int {
	n := len(weights) &^ 3
	if n == 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	addWeightedAVX2(&sums[0], &weights[0], &labels[0], n, low, high)
	return n
}
